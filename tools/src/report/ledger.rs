//! Decides who was owed each message, and matches that against what arrived.

use std::collections::HashMap;

use super::{Delivery, Kind, Ring, Trace};
use crate::schedule::{Message, Target};
use crate::scheme::Addressing;
use crate::script::World;
use crate::{Scenario, Schedule, Time};

/// One message that one node should get.
#[derive(Clone, Copy, Debug)]
pub struct Due {
    pub number: usize,
    pub message: Message,
    /// For an echo, the sender.
    pub node: usize,
    /// `None` if it is lost.
    pub latency: Option<Time>,
}

#[derive(Default)]
pub struct Ledger {
    /// In order of time.
    pub dues: Vec<Due>,
    /// Messages to the addresses of an earlier time, which need not arrive.
    pub optional: Vec<Due>,
    /// The pairs that are not owed, because an end was off or cut off.
    pub excused: u64,
    /// The dues that arrived after the deadline, and count as lost.
    pub late: u64,
    pub wrong: u64,
    pub duplicates: u64,
}

impl<'a> FromIterator<&'a Due> for Ring {
    fn from_iter<I: IntoIterator<Item = &'a Due>>(dues: I) -> Self {
        let mut ring = Self::default();
        dues.into_iter().for_each(|due| ring.count(due));
        ring
    }
}

impl Ring {
    pub(super) fn count(&mut self, due: &Due) {
        self.expected += 1;
        self.delivered += u64::from(due.latency.is_some());
    }
}

/// For each message, node and kind that was addressed, when it first arrived.
type Arrivals = HashMap<(usize, usize, Kind), Option<Time>>;

impl Ledger {
    pub fn new(scenario: &Scenario, schedule: &Schedule, trace: &Trace) -> Self {
        let mut ledger = Self::default();
        let mut arrivals = ledger.open(scenario, schedule);
        ledger.receive(scenario, schedule, trace, &mut arrivals);

        let deadline = (scenario.script.as_ref()).map_or(Time::MAX, |script| script.deadline);
        let latency = |due: &Due| {
            let sent = trace.sent.get(&due.number).unwrap_or(&due.message.time);
            let arrival = arrivals[&(due.number, due.node, last_leg(due.message.to))];
            // After a restart, another node may hold the address and answer in place of this one.
            let asked = match (due.message.to, &scenario.script) {
                (Target::Echo(to), Some(_)) => arrivals[&(due.number, to, Kind::Request)].is_some(),
                _ => true,
            };
            arrival
                .filter(|_| asked)
                .map(|time| time.saturating_sub(*sent))
        };
        for due in &mut ledger.dues {
            due.latency = latency(due);
            ledger.late += u64::from(due.latency.take_if(|time| *time > deadline).is_some());
        }
        for due in &mut ledger.optional {
            due.latency = latency(due).filter(|&time| time <= deadline);
        }
        ledger
    }

    /// Lists the dues, and returns all who are addressed.
    fn open(&mut self, scenario: &Scenario, schedule: &Schedule) -> Arrivals {
        let (mut arrivals, mut world) = (Arrivals::new(), World::new(scenario));
        for (number, &message) in schedule.messages.iter().enumerate() {
            let (from, flow) = (message.from, schedule.flow(scenario, number));
            if flow.is_some() {
                world.advance(message.time);
            }
            let mut receivers = match (message.to, flow.and_then(|flow| flow.query())) {
                (Target::Node(to) | Target::Echo(to), _) => vec![to],
                (Target::Group, None) => schedule.members.clone(),
                (Target::Group, Some(query)) => Vec::from_iter(
                    (0..world.values.len()).filter(|&node| world.matches(node, query)),
                ),
            };
            receivers.retain(|&node| message.to != Target::Group || node != from);
            for to in receivers {
                let mut node = to;
                if let Target::Echo(_) = message.to {
                    arrivals.insert((number, to, Kind::Request), None);
                    node = from;
                }
                arrivals.insert((number, node, last_leg(message.to)), None);
                let owed = match flow {
                    Some(_) => world.is_connected(from) && world.is_connected(to),
                    None => schedule.survives(from) && schedule.survives(node),
                };
                let due = Due {
                    number,
                    message,
                    node,
                    latency: None,
                };
                match flow.and_then(|flow| flow.addresses_at()) {
                    _ if !owed => self.excused += 1,
                    Some(_) => self.optional.push(due),
                    None => self.dues.push(due),
                }
            }
        }
        arrivals
    }

    fn receive(
        &mut self,
        scenario: &Scenario,
        schedule: &Schedule,
        trace: &Trace,
        arrivals: &mut Arrivals,
    ) {
        let filtered = matches!(scenario.stack.addressing(), Some(Addressing::Everyone(_)));
        let mut world = World::new(scenario);
        self.wrong = trace.corrupt;
        for &Delivery {
            time,
            node,
            message,
            kind,
        } in &trace.deliveries
        {
            match arrivals.get_mut(&(message, node, kind)) {
                Some(Some(_)) => self.duplicates += 1,
                Some(first) => *first = Some(time),
                None => {
                    let group = schedule
                        .messages
                        .get(message)
                        .filter(|m| m.to == Target::Group);
                    let query = schedule
                        .flow(scenario, message)
                        .and_then(|flow| flow.query());
                    // A node may come to match while a message is on its way.
                    let newcomer = group.zip(query).is_some_and(|(group, query)| {
                        world.advance(time);
                        kind == Kind::Message && node != group.from && world.matches(node, query)
                    });
                    self.wrong += u64::from(!(newcomer || filtered && group.is_some()));
                    if newcomer && !filtered {
                        arrivals.insert((message, node, kind), Some(time));
                    }
                }
            }
        }
    }
}

/// The kind of payload whose arrival completes a message.
fn last_leg(target: Target) -> Kind {
    match target {
        Target::Echo(_) => Kind::Reply,
        Target::Node(_) | Target::Group => Kind::Message,
    }
}
