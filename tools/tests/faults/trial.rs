//! A quiet network for each scheme and seed, and the packets that its root is about to send.

use std::collections::HashSet;

use sprig::query::Query;
use sprig::schedule::{Message, Target};
use sprig::scheme::Stack;
use sprig::sim::{Options, Simulator};
use sprig::{SECOND, Scenario, Schedule, Time, Traffic};

use crate::common;

pub const SCHEMES: &[&str] = &["smrfet", "caesar", "matrix", "cbfr", "orpl"];
/// When the fault strikes.
pub const FAULT: Time = 1500 * SECOND;
pub const GAP: Time = 4 * SECOND;

/// Two, unless `SPRIG_TEST_SEEDS` asks for more.
pub fn seeds() -> impl Iterator<Item = u32> {
    1..=std::env::var("SPRIG_TEST_SEEDS").map_or(2, |count| count.parse().unwrap())
}

/// A table of nodes, which all match `kind=1`. A node's `place` is its index.
pub fn layout(places: impl IntoIterator<Item = (f64, f64)>) -> String {
    let rows = (places.into_iter().enumerate()).map(|(n, (x, y))| format!("n{n},{x},{y},1,{n}\n"));
    format!("id,x,y,kind,place\n{}", rows.collect::<String>())
}

/// Four by four, with the root in a corner. Each node hears its four neighbours.
pub fn square() -> String {
    layout((0..16).map(|n| (f64::from(n % 4 * 40), f64::from(n / 4 * 40))))
}

/// The nodes of the square but the root and one more.
pub fn all_but(dead: usize) -> Vec<usize> {
    (1..16).filter(|&node| node != dead).collect()
}

/// Who a message from the root is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Audience {
    /// One node. A scheme for groups addresses it by its `place`.
    Target,
    /// Every node, as a group.
    Everyone,
}

pub fn routes_unicast(scheme: &str) -> bool {
    scheme.parse::<Stack>().unwrap().has_unicast()
}

/// The group of just this node.
fn place(node: usize) -> Query {
    format!("place={node}").parse().unwrap()
}

/// Whether `node` would send a message for `other` alone down.
pub fn knows(simulator: &mut Simulator, scheme: &str, node: usize, other: usize) -> bool {
    match routes_unicast(scheme) {
        true => simulator.admits(node, other).unwrap(),
        false => simulator.admits_query(node, &place(other)).unwrap(),
    }
}

/// A network in which the root sends a message for each target at its time.
pub fn simulator(
    scheme: &str,
    audience: Audience,
    text: &str,
    seed: u32,
    sends: &[(Time, usize)],
) -> Simulator {
    let groups = !routes_unicast(scheme);
    let scenario = Scenario {
        seed,
        ..match groups {
            true => common::group(scheme, text, "kind=1"),
            false => common::unicast(scheme, text, Traffic::Command),
        }
    };
    let mut schedule = Schedule::new(&scenario).unwrap();
    let message = |&(time, target): &(Time, usize)| Message {
        time,
        from: 0,
        to: match groups {
            true => Target::Group,
            false => Target::Node(target),
        },
    };
    schedule.messages = sends.iter().map(message).collect();
    schedule.end = sends.last().unwrap().0 + 120 * SECOND;
    let mut simulator = Simulator::with_schedule(&scenario, Options::default(), schedule).unwrap();
    if groups && audience == Audience::Target {
        for (number, &(_, target)) in sends.iter().enumerate() {
            simulator.set_query(number, place(target));
        }
    }
    simulator
}

/// The pairs of message and receiver so far. None may have come twice, damaged or astray.
pub fn arrivals(
    simulator: &Simulator,
    audience: Audience,
    sends: &[(Time, usize)],
    story: &str,
) -> HashSet<(usize, usize)> {
    assert_eq!(simulator.trace().corrupt, 0, "{story}");
    let mut arrived = HashSet::new();
    for delivery in &simulator.trace().deliveries {
        let pair @ (message, node) = (delivery.message, delivery.node);
        let addressed = match audience {
            Audience::Target => node == sends[message].1,
            Audience::Everyone => node != 0,
        };
        assert!(addressed, "{story}: {pair:?} went astray");
        assert!(arrived.insert(pair), "{story}: {pair:?} came twice");
    }
    arrived
}

pub struct Trial {
    pub simulator: Simulator,
    pub scheme: &'static str,
    pub story: String,
    /// Message and receiver.
    pub owed: Vec<(usize, usize)>,
    audience: Audience,
    sends: Vec<(Time, usize)>,
}

/// Networks at the time of the fault, whose roots will send to each of `targets`, from `start`
/// seconds later on, `gap` apart. A scheme for groups is also tried with messages for everyone.
pub fn trials(text: &str, targets: &[usize], start: u64, gap: Time) -> Vec<Trial> {
    let times = (0..).map(|step| FAULT + start * SECOND + step * gap);
    let sends: Vec<_> = times.zip(targets.iter().copied()).collect();
    let trial = |scheme: &'static str, audience: Audience, seed: u32| {
        let mut simulator = simulator(scheme, audience, text, seed, &sends);
        simulator.run_until(FAULT - 1).unwrap();
        Trial {
            simulator,
            scheme,
            story: format!("{scheme} to {audience:?}, seed {seed}"),
            owed: targets.iter().copied().enumerate().collect(),
            audience,
            sends: sends.clone(),
        }
    };
    let mut trials = Vec::new();
    for &scheme in SCHEMES {
        trials.extend(seeds().map(|seed| trial(scheme, Audience::Target, seed)));
        if !routes_unicast(scheme) {
            trials.extend(seeds().map(|seed| trial(scheme, Audience::Everyone, seed)));
        }
    }
    trials
}

impl Trial {
    /// Runs until so many seconds after the fault.
    pub fn run(&mut self, seconds: u64) {
        self.simulator.run_until(FAULT + seconds * SECOND).unwrap();
    }

    /// Runs to the end, in which nothing may arrive twice or astray, and returns what is missing.
    pub fn missing(&mut self) -> Vec<(usize, usize)> {
        self.simulator.finish().unwrap();
        let arrived = arrivals(&self.simulator, self.audience, &self.sends, &self.story);
        let mut missing = self.owed.clone();
        missing.retain(|owed| !arrived.contains(owed));
        missing
    }

    pub fn assert_complete(&mut self) {
        assert_eq!(self.missing(), [], "{}", self.story);
    }

    /// Whether `node` would send a packet for `other` down.
    pub fn knows(&mut self, node: usize, other: usize) -> bool {
        knows(&mut self.simulator, self.scheme, node, other)
    }

    /// The sum of a counter over some nodes.
    pub fn count(&mut self, nodes: impl IntoIterator<Item = usize>, counter: u16) -> u16 {
        let count = |node| self.simulator.counter(node, counter).unwrap();
        nodes.into_iter().map(count).sum()
    }

    /// The data packets that a node has sent so far.
    pub fn forwards(&self, node: usize) -> u64 {
        let forwards = &self.simulator.trace().forwards;
        forwards.get(&node).copied().unwrap_or(0)
    }
}
