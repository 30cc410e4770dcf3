//! The workloads: who sends to whom, and when.

use std::fmt;

use anyhow::{Result, ensure};
use clap::ValueEnum;
use serde::{Deserialize, Serialize};

use crate::query::Query;
use crate::script::{self, Flow};
use crate::topology::ROOT;
use crate::{MILLISECOND, SECOND, Scenario, Time};

/// Routing has this long to settle.
pub const START: Time = 600 * SECOND;
/// A run ends this long after its last send, change or event.
pub const DRAIN: Time = 30 * SECOND;

const ROUNDS: u64 = 20;
const GROUP_MESSAGES: u64 = 100;
/// The slow workloads, which suit duty-cycled radios, all end at this time.
const SLOW_END: Time = 80 * 60 * SECOND;
const SLOW_ROOT_PERIOD: Time = 4 * SECOND;
const SLOW_NODE_PERIOD: Time = 8 * 60 * SECOND;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize, ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum Traffic {
    /// The root sends to each other node in turn, every 0.75 s, for 20 rounds
    Command,
    /// Each node sends 20 requests to the root, one a minute, and replies count
    Echo,
    /// Each node sends 20 messages, one a minute, to random other non-root nodes
    Any,
    /// The root sends 100 messages, one every 10 s, to the nodes that match the query
    Group,
    /// Each node sends a message to the root whenever one of its features changes
    Report,
    /// For 80 minutes, each node sends to the root every 8 minutes
    SlowUp,
    /// For 80 minutes, the root sends to each other node in turn, every 4 s
    SlowDown,
    /// For 80 minutes, each node sends every 8 minutes to a random other non-root node
    SlowAny,
    /// What a scenario file says
    #[value(skip)]
    Scenario,
}

impl fmt::Display for Traffic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let value = self.to_possible_value();
        f.write_str(value.as_ref().map_or("scenario", |value| value.get_name()))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    Node(usize),
    /// A request to this node, whose reply goes back to the sender.
    Echo(usize),
    /// The nodes of [`Schedule::members`], the sender aside. With a script, those that match the
    /// query of its flow when it is sent.
    Group,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Message {
    pub time: Time,
    pub from: usize,
    pub to: Target,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Schedule {
    /// Sorted by time. A message's number is its index.
    pub messages: Vec<Message>,
    /// With a script, the index of each message's flow.
    flows: Vec<usize>,
    /// The nodes that match the query, in ascending order.
    pub members: Vec<usize>,
    /// The nodes that die at [`Self::halfway`], in ascending order.
    pub victims: Vec<usize>,
    pub end: Time,
}

impl Schedule {
    /// Checks the scenario and lays out its workload.
    pub fn new(scenario: &Scenario) -> Result<Self> {
        scenario.check()?;
        let members = match &scenario.query {
            Some(query) => query.receivers(&scenario.topology)?,
            None => Vec::new(),
        };
        let nodes = scenario.topology.nodes.len();
        let mut random = fastrand::Rng::with_seed(scenario.seed.into());
        let from_root = |index: u64, period: Time, to: Target| Message {
            time: START + index * period,
            from: ROOT,
            to,
        };

        let (mut messages, mut flows, mut drain) = (Vec::new(), Vec::new(), DRAIN);
        match scenario.traffic {
            Traffic::Scenario => {
                if let Some(script) = &scenario.script {
                    (messages, flows) = script::messages(scenario, script, &mut random)
                        .into_iter()
                        .unzip();
                    drain = drain.max(script.deadline);
                }
            }
            Traffic::Command => {
                let turns = (0..ROUNDS).flat_map(|_| 1..nodes).zip(0..);
                let period = 750 * MILLISECOND;
                messages.extend(turns.map(|(to, i)| from_root(i, period, Target::Node(to))));
            }
            Traffic::Group => {
                let send = |i| from_root(i, 10 * SECOND, Target::Group);
                messages.extend((0..GROUP_MESSAGES).map(send));
            }
            Traffic::Report => {
                let changes = scenario.changes.iter().filter(|change| change.node != ROOT);
                messages.extend(changes.map(|change| Message {
                    time: change.time,
                    from: change.node,
                    to: Target::Node(ROOT),
                }));
            }
            Traffic::Echo | Traffic::Any => {
                for from in 1..nodes {
                    let first = START + random.u64(..600_000) * MILLISECOND;
                    for round in 0..ROUNDS {
                        let to = if scenario.traffic == Traffic::Echo {
                            Target::Echo(ROOT)
                        } else {
                            peer(&mut random, nodes, from)
                        };
                        let time = first + round * 60 * SECOND;
                        messages.push(Message { time, from, to });
                    }
                }
            }
            Traffic::SlowDown => {
                let turns = (1..nodes).cycle().zip(0..);
                let all = turns.map(|(to, i)| from_root(i, SLOW_ROOT_PERIOD, Target::Node(to)));
                messages.extend(all.take_while(|message| message.time <= SLOW_END - DRAIN));
            }
            Traffic::SlowUp | Traffic::SlowAny => {
                for from in 1..nodes {
                    let first = START + random.u64(..SLOW_NODE_PERIOD / MILLISECOND) * MILLISECOND;
                    for time in (first..=SLOW_END - DRAIN).step_by(SLOW_NODE_PERIOD as usize) {
                        let to = if scenario.traffic == Traffic::SlowUp {
                            Target::Node(ROOT)
                        } else {
                            peer(&mut random, nodes, from)
                        };
                        messages.push(Message { time, from, to });
                    }
                }
            }
        }
        messages.sort_by_key(|message| message.time);
        let last_message = messages.last().map_or(START, |last| last.time);
        let last_change = scenario.changes.last().map_or(0, |last| last.time);
        let last_event = scenario.events().last().map_or(0, |last| last.time);
        let mut end = last_message.max(last_change).max(last_event) + drain;
        if let Traffic::SlowUp | Traffic::SlowDown | Traffic::SlowAny = scenario.traffic {
            end = end.max(SLOW_END);
        }
        Ok(Self {
            messages,
            flows,
            members,
            victims: victims(scenario, &mut random)?,
            end,
        })
    }

    /// The index of the flow that a message belongs to, if the scenario has a script.
    pub(crate) fn flow_index(&self, message: usize) -> Option<usize> {
        self.flows.get(message).copied()
    }

    pub(crate) fn flow<'a>(&self, scenario: &'a Scenario, message: usize) -> Option<&'a Flow> {
        scenario
            .script
            .as_ref()?
            .flows
            .get(self.flow_index(message)?)
    }

    /// The query of a group message.
    pub(crate) fn query<'a>(&self, scenario: &'a Scenario, message: usize) -> Option<&'a Query> {
        (self.flow(scenario, message)).map_or(scenario.query.as_ref(), Flow::query)
    }

    /// The middle of the time in which there is traffic, to the second.
    pub fn halfway(&self) -> Time {
        START.midpoint(self.end) / SECOND * SECOND
    }

    pub fn survives(&self, node: usize) -> bool {
        self.victims.binary_search(&node).is_err()
    }

    pub fn is_member(&self, node: usize) -> bool {
        self.members.binary_search(&node).is_ok()
    }
}

/// A random node that is neither the root nor `from`.
fn peer(random: &mut fastrand::Rng, nodes: usize, from: usize) -> Target {
    let other = random.u32(1..nodes as u32 - 1) as usize;
    Target::Node(other + usize::from(other >= from))
}

fn victims(scenario: &Scenario, random: &mut fastrand::Rng) -> Result<Vec<usize>> {
    let mut nodes: Vec<usize> = (ROOT + 1..scenario.topology.nodes.len()).collect();
    let (share, others) = (scenario.kill, nodes.len());
    let count = (share * others as f64).round() as usize;
    ensure!(
        share == 0.0 || (1..others).contains(&count),
        "--kill is {share}, which is {count} of the {others} nodes besides the root"
    );
    random.shuffle(&mut nodes);
    nodes.truncate(count);
    nodes.sort_unstable();
    Ok(nodes)
}
