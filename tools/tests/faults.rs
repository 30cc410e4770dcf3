//! Every scheme against the same faults.

mod common;

use sprig::schedule::{Message, Target};
use sprig::sim::{Options, Simulator};
use sprig::{MILLISECOND, SECOND, Schedule, Time, Traffic};
use sprig_sys as sys;

const SCHEMES: &[&str] = &["smrfet", "caesar", "matrix", "cbfr", "orpl"];
/// Those that lose nothing once their tree is mended. ORPL mends by epochs, and rations its floods.
const TREES: &[&str] = SCHEMES.split_at(4).0;
const SEEDS: [u32; 2] = [1, 2];
/// When the fault strikes, in a network that has long been quiet.
const FAULT: Time = 1500 * SECOND;

/// A table of nodes, which all match `kind=1`.
fn layout(places: impl Iterator<Item = (f64, f64)>) -> String {
    let rows = places
        .zip(1..)
        .map(|((x, y), id)| format!("{id},{x},{y},1\n"));
    format!("id,x,y,kind\n{}", rows.collect::<String>())
}

/// Four by four, with the root in a corner. Each node hears its four neighbours.
fn square() -> String {
    layout((0..16).map(|n| (f64::from(n % 4 * 40), f64::from(n / 4 * 40))))
}

/// A network whose root will send something to each of `targets`, from `start` on, `gap` apart.
struct Trial {
    simulator: Simulator,
    story: String,
    /// Message and receiver.
    owed: Vec<(usize, usize)>,
}

fn trials(schemes: &[&str], text: &str, targets: &[usize], start: Time, gap: Time) -> Vec<Trial> {
    let trial = |scheme: &str, seed: u32| {
        let groups = scheme == "smrfet";
        let mut scenario = match groups {
            true => common::group(scheme, text, "kind=1"),
            false => common::unicast(scheme, text, Traffic::Command),
        };
        scenario.seed = seed;
        let mut schedule = Schedule::new(&scenario).unwrap();
        let message = |(&target, step): (&usize, Time)| Message {
            time: start + step * gap,
            from: 0,
            to: if groups {
                Target::Group
            } else {
                Target::Node(target)
            },
        };
        schedule.messages = targets.iter().zip(0..).map(message).collect();
        schedule.end = start + targets.len() as Time * gap + 60 * SECOND;
        let mut simulator =
            Simulator::with_schedule(&scenario, Options::default(), schedule).unwrap();
        simulator.run_until(FAULT).unwrap();
        Trial {
            simulator,
            story: format!("{scheme}, seed {seed}"),
            owed: targets.iter().copied().enumerate().collect(),
        }
    };
    let each_seed = |scheme| SEEDS.map(|seed| trial(scheme, seed));
    schemes.iter().copied().flat_map(each_seed).collect()
}

impl Trial {
    /// Runs to the end, in which nothing may arrive twice or astray, and returns what is missing.
    fn missing(&mut self) -> Vec<(usize, usize)> {
        let report = self.simulator.finish().unwrap();
        assert_eq!(
            (report.duplicates, report.wrong_deliveries),
            (0, 0),
            "{}",
            self.story
        );
        let deliveries = &self.simulator.trace().deliveries;
        let arrived =
            |owed: &(usize, usize)| deliveries.iter().any(|d| (d.message, d.node) == *owed);
        self.owed
            .iter()
            .copied()
            .filter(|owed| !arrived(owed))
            .collect()
    }

    fn assert_complete(&mut self) {
        assert_eq!(self.missing(), [], "{}", self.story);
    }
}

fn all_but(dead: usize) -> Vec<usize> {
    (1..16).filter(|&node| node != dead).collect()
}

#[test]
fn delivery_is_back_three_minutes_after_a_reboot() {
    for node in [0, 1, 5] {
        for mut trial in trials(
            TREES,
            &square(),
            &all_but(0),
            FAULT + 180 * SECOND,
            4 * SECOND,
        ) {
            trial.simulator.reboot(node).unwrap();
            trial.story += &format!(", node {node}");
            trial.assert_complete();
        }
    }
}

#[test]
fn a_subtree_that_changes_parent_under_traffic_gets_nothing_twice() {
    // Nodes 3 and 4 hang from 1, and move to where they hang from 2.
    let places = [
        (0.0, 0.0),
        (40.0, 0.0),
        (0.0, 40.0),
        (80.0, 0.0),
        (120.0, 0.0),
    ];
    let text = layout(places.into_iter());
    for mut trial in trials(TREES, &text, &[4; 200], FAULT, 4 * SECOND) {
        trial.simulator.run_until(FAULT + 42 * SECOND).unwrap();
        trial.simulator.move_to(3, 0.0, 80.0);
        trial.simulator.move_to(4, 0.0, 120.0);
        let missing = trial.missing();
        assert!(
            missing.iter().all(|m| (11..100).contains(&m.0)),
            "{}: {missing:?}",
            trial.story
        );
    }
}

#[test]
fn the_siblings_of_a_dead_leaf_lose_nothing() {
    let everyone = [all_but(0), all_but(0), all_but(0)].concat();
    for mut trial in trials(SCHEMES, &square(), &everyone, FAULT + SECOND, 4 * SECOND) {
        trial.simulator.kill(15);
        trial.owed.retain(|owed| owed.1 != 15);
        trial.assert_complete();
    }
}

#[test]
fn the_children_of_a_dead_router_are_found_again() {
    for mut trial in trials(
        TREES,
        &square(),
        &all_but(1),
        FAULT + 900 * SECOND,
        4 * SECOND,
    ) {
        trial.simulator.kill(1);
        trial.assert_complete();
    }
}

#[test]
fn a_network_that_was_split_for_ten_minutes_heals() {
    // RPL Lite is slow to trust a link again: it probes one only every ten minutes.
    for mut trial in trials(
        TREES,
        &square(),
        &all_but(0),
        FAULT + 3600 * SECOND,
        4 * SECOND,
    ) {
        for shift in [500.0, 0.0] {
            for node in 8..16_u8 {
                let (x, y) = (f64::from(node % 4 * 40), f64::from(node / 4 * 40));
                trial.simulator.move_to(node.into(), x, y + shift);
            }
            trial.simulator.run_until(FAULT + 600 * SECOND).unwrap();
        }
        trial.assert_complete();
    }
}

#[test]
fn forty_children_of_one_node_are_all_reached() {
    let ring = (0..40).map(|n| (f64::from(n) * 0.157).sin_cos());
    let text = layout(
        [(0.0, 0.0)]
            .into_iter()
            .chain(ring.map(|(x, y)| (20.0 * x, 20.0 * y))),
    );
    let targets: Vec<usize> = (1..=40).collect();
    for mut trial in trials(SCHEMES, &text, &targets, FAULT, 4 * SECOND) {
        trial.assert_complete();
    }
}

#[test]
fn no_packet_of_a_burst_is_lost_uncounted() {
    for mut trial in trials(
        SCHEMES,
        common::LINE.replace(",2\n", ",1\n").as_str(),
        &[3; 40],
        FAULT,
        MILLISECOND,
    ) {
        let missing = trial.missing();
        let mut dropped = |node| {
            trial
                .simulator
                .counter(node, sys::SPRIG_COUNTER_DROPPED)
                .unwrap()
        };
        let counted: u16 = (0..4).map(&mut dropped).sum();
        assert_eq!(missing.len(), usize::from(counted), "{}", trial.story);
        assert!(
            missing.iter().all(|m| m.0 >= 20),
            "{}: {missing:?}",
            trial.story
        );
    }
}
