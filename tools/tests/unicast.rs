//! Matrix and CBFR in the model.

mod common;

use common::{GRID, LINE, QUERY, error, group, topology, unicast};
use sprig::losses::Losses;
use sprig::mobility::Move;
use sprig::sim::{self, Options};
use sprig::{Report, SECOND, Scenario, Schedule, Trace, Traffic};

const TREE: &str = include_str!("../../scenarios/tree10.csv");
const OFFICE: &str = include_str!("../../scenarios/office137.csv");

fn exact(scenario: &Scenario) -> Report {
    let report = sim::run(scenario, Options::default()).unwrap();
    assert!(report.expected > 0);
    assert_eq!(report.delivered, report.expected, "{report}");
    assert_eq!((report.wrong_deliveries, report.duplicates), (0, 0));
    report
}

fn jump(second: u64, node: usize, x: f64, y: f64) -> Move {
    let time = second * SECOND;
    Move { time, node, x, y }
}

#[test]
fn matrix_takes_the_shortest_paths_with_a_quarter_of_its_table() {
    let report = exact(&unicast("matrix", GRID, Traffic::Command));
    let hops = report.by_hops.iter().zip(0..);
    let needed: u64 = hops.map(|(ring, hops)| ring.expected * hops).sum();
    assert_eq!(needed, 10_000);
    // RPL can leave a node or two a hop deeper than need be.
    assert!((needed..=10_100).contains(&report.data_tx), "{report}");
    assert_eq!(report.routing_state_bytes_max, 512);
    let matrix = report.matrix.unwrap();
    assert_eq!(matrix.peak_entries_root, 4);
    assert!((1..=5).contains(&matrix.peak_entries_others));
    assert_eq!(matrix.addresses_assigned_twice, 0);
}

#[test]
fn matrix_follows_a_node_with_unicast_and_with_ranges() {
    for mut scenario in [
        unicast("matrix", LINE, Traffic::Echo),
        group("smrfet,matrix", LINE, "kind=2"),
    ] {
        scenario.moves = vec![jump(500, 3, -40.0, 0.0)];
        assert_eq!(exact(&scenario).matrix.unwrap().peak_entries_root, 2);
    }
}

#[test]
fn cbfr_forwards_a_fifth_of_what_a_flood_does() {
    let forwards = |scheme| exact(&unicast(scheme, TREE, Traffic::Command)).data_tx - 180;
    assert_eq!(forwards("cbfr"), 200);
    assert_eq!(forwards("cbfr-paper"), 200);
    let flood = sim::run(
        &unicast("flood", TREE, Traffic::Command),
        Options::default(),
    );
    assert!(flood.unwrap().data_tx - 180 > 5 * 200);
}

#[test]
fn cbfr_delivers_nothing_twice_in_a_lossy_office() {
    for traffic in [Traffic::Command, Traffic::Echo, Traffic::Any] {
        let mut scenario = unicast("cbfr", OFFICE, traffic);
        scenario.edge_rx = 0.5;
        let report = sim::run(&scenario, Options::default()).unwrap();
        assert!(report.delivered * 5 > report.expected * 4, "{report}");
        assert_eq!(report.duplicates, 0, "{report}");
    }
}

#[test]
fn a_pair_has_the_memory_of_both() {
    let report = exact(&group("smrfet,cbfr", GRID, QUERY));
    assert_eq!(report.routing_state_bytes_max, 512 + 56 + 128);
    assert_eq!(report.matrix, None);
}

#[test]
fn a_budget_buys_the_largest_table() {
    let run = |scheme, bytes| {
        let options = Options {
            state_bytes: Some(bytes),
            ..Options::default()
        };
        sim::run(&unicast(scheme, LINE, Traffic::Command), options)
    };
    assert_eq!(run("cbfr", 247).unwrap().routing_state_bytes_max, 216);
    assert_eq!(run("matrix", 440).unwrap().routing_state_bytes_max, 432);
    assert!(error(run("matrix", 287)).starts_with("--state-bytes is 287, but matrix takes 288 to"));
}

#[test]
fn losses_are_sorted_by_what_was_happening() {
    // A round takes 2.25 s from 600 s on. Node c stirs in round 4, and d is gone from round 10.
    let mut scenario = unicast("matrix", LINE, Traffic::Command);
    scenario.moves = vec![jump(609, 2, 81.0, 0.0), jump(622, 3, 500.0, 0.0)];
    let schedule = Schedule::new(&scenario).unwrap();
    let report = Report::new("sim", &scenario, &schedule, &Trace::default());
    let expected = Losses {
        out_of_reach: 10,
        end_moving: 16,
        ends_at_rest: 34,
    };
    assert_eq!(report.losses, Some(expected));
    assert_eq!(topology(LINE).nodes.len(), report.by_hops.len());
}
