//! A quiet network for each scheme and seed, and the packets that its root is about to send.

use sprig::schedule::{Message, Target};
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

/// A network in which the root sends a message for each target at its time. With SMRFET, that is a
/// message for everyone.
pub fn simulator(scheme: &str, text: &str, seed: u32, sends: &[(Time, usize)]) -> Simulator {
    let groups = scheme == "smrfet";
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
    Simulator::with_schedule(&scenario, Options::default(), schedule).unwrap()
}

pub struct Trial {
    pub simulator: Simulator,
    pub scheme: &'static str,
    pub story: String,
    /// Message and receiver.
    pub owed: Vec<(usize, usize)>,
}

/// Networks at the time of the fault, whose roots will send to each of `targets`, from `start`
/// seconds later on, `gap` apart.
pub fn trials(text: &str, targets: &[usize], start: u64, gap: Time) -> Vec<Trial> {
    let times = (0..).map(|step| FAULT + start * SECOND + step * gap);
    let sends: Vec<_> = times.zip(targets.iter().copied()).collect();
    let trial = |scheme: &'static str, seed: u32| {
        let mut simulator = simulator(scheme, text, seed, &sends);
        simulator.run_until(FAULT - 1).unwrap();
        Trial {
            simulator,
            scheme,
            story: format!("{scheme}, seed {seed}"),
            owed: targets.iter().copied().enumerate().collect(),
        }
    };
    let each_seed = |&scheme| seeds().map(move |seed| trial(scheme, seed));
    SCHEMES.iter().flat_map(each_seed).collect()
}

impl Trial {
    /// Runs until so many seconds after the fault.
    pub fn run(&mut self, seconds: u64) {
        self.simulator.run_until(FAULT + seconds * SECOND).unwrap();
    }

    /// Runs to the end, in which nothing may arrive twice or astray, and returns what is missing.
    pub fn missing(&mut self) -> Vec<(usize, usize)> {
        let report = self.simulator.finish().unwrap();
        let stray = (report.duplicates, report.wrong_deliveries);
        assert_eq!(stray, (0, 0), "{}", self.story);
        let deliveries = &self.simulator.trace().deliveries;
        let mut missing = self.owed.clone();
        missing.retain(|owed| !deliveries.iter().any(|d| (d.message, d.node) == *owed));
        missing
    }

    pub fn assert_complete(&mut self) {
        assert_eq!(self.missing(), [], "{}", self.story);
    }

    /// Whether `node` would send a packet for `other` down.
    pub fn knows(&mut self, node: usize, other: usize) -> bool {
        match self.scheme {
            "smrfet" => {
                let query = format!("place={other}").parse().unwrap();
                self.simulator.admits_query(node, &query).unwrap()
            }
            _ => self.simulator.admits(node, other).unwrap(),
        }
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
