//! Scores what a simulator saw against what the schedule intended.

use std::collections::{HashMap, HashSet};
use std::fmt;

use indexmap::IndexMap;
use serde::Serialize;

use crate::schedule::{Message, Target};
use crate::scheme::Addressing;
use crate::{MILLISECOND, Scenario, Schedule, Time, Traffic};

/// Rises when a JSON field goes or changes its meaning. New fields leave it alone.
pub const FORMAT_VERSION: u32 = 1;

/// What a payload says it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Message,
    Request,
    Reply,
}

/// A payload that reached an application.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Delivery {
    pub time: Time,
    pub node: usize,
    /// An index into [`Schedule::messages`].
    pub message: usize,
    pub kind: Kind,
}

/// What a simulator observed, free of any judgement.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Trace {
    /// When each message left its application, if that was observed.
    pub sent: HashMap<usize, Time>,
    pub deliveries: Vec<Delivery>,
    /// Payloads that arrived damaged.
    pub corrupt: u64,
    pub data_tx: u64,
    pub control_tx: u64,
    /// Summaries and context updates given to the link, from the first change on.
    pub update_tx: u64,
    pub frames: u64,
    pub state_bytes_max: u64,
}

/// The figures of one run. docs/simulating.md defines them.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Report {
    pub format_version: u32,
    pub simulator: &'static str,
    pub scheme: String,
    pub traffic: Traffic,
    pub seed: u32,
    pub range: f64,
    pub edge_rx: f64,
    pub nodes: usize,
    pub expected: u64,
    pub delivered: u64,
    pub wrong_deliveries: u64,
    pub duplicates: u64,
    pub data_tx: u64,
    pub control_tx: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub changes: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub update_tx: Option<u64>,
    pub frames: u64,
    pub latency_ms_mean: Option<f64>,
    pub routing_state_bytes_max: u64,
    pub receivers: IndexMap<String, u64>,
    pub unreachable: Vec<String>,
}

impl Report {
    pub fn new(
        simulator: &'static str,
        scenario: &Scenario,
        schedule: &Schedule,
        trace: &Trace,
    ) -> Self {
        let nodes = &scenario.topology.nodes;
        let filtered = matches!(scenario.stack.addressing(), Some(Addressing::Everyone(_)));
        let mut seen = HashSet::new();
        let mut received = vec![0; nodes.len()];
        let (mut wrong_deliveries, mut duplicates, mut latency) = (trace.corrupt, 0, 0);

        for delivery in &trace.deliveries {
            let Some(message) = schedule.messages.get(delivery.message) else {
                wrong_deliveries += 1;
                continue;
            };
            if !is_addressed(schedule, message, delivery) {
                wrong_deliveries += u64::from(!(filtered && message.to == Target::Group));
            } else if !seen.insert((delivery.message, delivery.node, delivery.kind)) {
                duplicates += 1;
            } else if delivery.kind != Kind::Request {
                let sent = trace.sent.get(&delivery.message).unwrap_or(&message.time);
                received[delivery.node] += 1;
                latency += delivery.time.saturating_sub(*sent);
            }
        }

        let expected = |message: &Message| match message.to {
            Target::Group => {
                (schedule.members.len() - usize::from(schedule.is_member(message.from))) as u64
            }
            Target::Node(_) | Target::Echo(_) => 1,
        };
        let delivered: u64 = received.iter().sum();
        let id = |node: usize| nodes[node].id.clone();
        let receivers = received.into_iter().enumerate().filter(|&(_, n)| n > 0);
        let unreachable = scenario.topology.unreachable(scenario.range);
        let changing = !scenario.changes.is_empty();
        Self {
            format_version: FORMAT_VERSION,
            simulator,
            scheme: scenario.stack.to_string(),
            traffic: scenario.traffic,
            seed: scenario.seed,
            range: scenario.range,
            edge_rx: scenario.edge_rx,
            nodes: nodes.len(),
            expected: schedule.messages.iter().map(expected).sum(),
            delivered,
            wrong_deliveries,
            duplicates,
            data_tx: trace.data_tx,
            control_tx: trace.control_tx,
            changes: changing.then_some(scenario.changes.len() as u64),
            update_tx: changing.then_some(trace.update_tx),
            frames: trace.frames,
            latency_ms_mean: (latency.checked_div(delivered))
                .map(|mean| mean as f64 / MILLISECOND as f64),
            routing_state_bytes_max: trace.state_bytes_max,
            receivers: receivers.map(|(node, count)| (id(node), count)).collect(),
            unreachable: unreachable.into_iter().map(id).collect(),
        }
    }
}

fn is_addressed(schedule: &Schedule, message: &Message, delivery: &Delivery) -> bool {
    let node = delivery.node;
    match (message.to, delivery.kind) {
        (Target::Node(to), Kind::Message) | (Target::Echo(to), Kind::Request) => node == to,
        (Target::Echo(_), Kind::Reply) => node == message.from,
        (Target::Group, Kind::Message) => node != message.from && schedule.is_member(node),
        _ => false,
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (scheme, traffic, nodes) = (&self.scheme, self.traffic, self.nodes);
        writeln!(f, "{scheme}, {traffic} traffic, {nodes} nodes")?;
        write!(
            f,
            "  delivered      {} of {}",
            self.delivered, self.expected
        )?;
        // Rounded down, so that a loss never shows as 100%.
        if let Some(hundredths) = (self.delivered * 10_000).checked_div(self.expected) {
            let share = hundredths as f64 / 100.0;
            write!(f, " ({share}%), to {} nodes", self.receivers.len())?;
        }
        writeln!(f)?;
        writeln!(f, "  wrong          {}", self.wrong_deliveries)?;
        writeln!(f, "  duplicates     {}", self.duplicates)?;
        let (data, control) = (self.data_tx, self.control_tx);
        writeln!(f, "  IP packets     {data} data, {control} control")?;
        if let (Some(changes), Some(updates)) = (self.changes, self.update_tx) {
            writeln!(f, "  changes        {changes}, with {updates} updates")?;
        }
        writeln!(f, "  radio frames   {}", self.frames)?;
        if let Some(latency) = self.latency_ms_mean {
            writeln!(f, "  mean latency   {latency:.0} ms")?;
        }
        let state = self.routing_state_bytes_max;
        write!(f, "  routing state  at most {state} bytes a node")
    }
}
