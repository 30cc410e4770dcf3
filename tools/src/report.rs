//! Scores what a simulator saw against what the schedule intended.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::fmt;
use std::net::Ipv6Addr;

use indexmap::IndexMap;
use serde::Serialize;

use crate::losses::Losses;
use crate::schedule::{Message, Target};
use crate::scheme::Addressing;
use crate::topology::ROOT;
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
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Trace {
    /// The name of the link layer.
    pub mac: String,
    /// Whether SMRFET forwards by link broadcast.
    pub broadcast: bool,
    /// When each message left its application, if that was observed.
    pub sent: HashMap<usize, Time>,
    pub deliveries: Vec<Delivery>,
    /// Payloads that arrived damaged.
    pub corrupt: u64,
    pub data_tx: u64,
    pub control_tx: u64,
    /// Summaries and context updates given to the link, from the first change on.
    pub update_tx: u64,
    /// `None` on a testbed, where nobody sees every frame.
    pub frames: Option<u64>,
    /// By node, its share of `data_tx`.
    pub forwards: HashMap<usize, u64>,
    /// For each node, the part of that which no delivery needed. Only the model can tell.
    pub wasted: Vec<u64>,
    /// By node, its RPL parent at the end.
    pub parents: HashMap<usize, usize>,
    pub state_bytes_max: u64,
    /// Each address that a node has held, and the node.
    pub addresses: HashSet<(Ipv6Addr, usize)>,
    /// By node, the share of its life for which the radio was on. Empty if radios never sleep.
    pub duty_cycles: BTreeMap<usize, f64>,
    /// With Matrix, by node.
    pub matrix: HashMap<usize, TableUse>,
}

/// What a Matrix node has counted since it booted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct TableUse {
    pub peak_entries: u64,
    pub overflows: u64,
    pub searches: u64,
}

/// The figures that only Matrix has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct MatrixFigures {
    pub peak_entries_root: u64,
    pub peak_entries_others: u64,
    pub overflows: u64,
    pub searches: u64,
    pub addresses_assigned_twice: usize,
}

impl MatrixFigures {
    fn new(trace: &Trace) -> Option<Self> {
        let others = trace.matrix.iter().filter(|&(&node, _)| node != ROOT);
        let distinct: HashSet<_> = trace.addresses.iter().map(|pair| pair.0).collect();
        Some(Self {
            peak_entries_root: trace.matrix.get(&ROOT)?.peak_entries,
            peak_entries_others: (others.map(|(_, node)| node.peak_entries).max()).unwrap_or(0),
            overflows: trace.matrix.values().map(|node| node.overflows).sum(),
            searches: trace.matrix.values().map(|node| node.searches).sum(),
            addresses_assigned_twice: trace.addresses.len() - distinct.len(),
        })
    }
}

/// The deliveries to the nodes that start at one distance from the root.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub struct Ring {
    pub expected: u64,
    pub delivered: u64,
}

/// One ring for each number of hops, from zero.
fn rings(scenario: &Scenario, owed: &[u64], received: &[u64]) -> Vec<Ring> {
    let hops = scenario.topology.hops(scenario.range);
    let mut rings = Vec::new();
    for (node, hops) in hops.into_iter().enumerate() {
        if let Some(hops) = hops {
            rings.resize(rings.len().max(hops + 1), Ring::default());
            rings[hops].expected += owed[node];
            rings[hops].delivered += received[node];
        }
    }
    rings
}

/// The figures of one run. docs/simulating.md defines them.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Report {
    pub format_version: u32,
    pub simulator: &'static str,
    pub scheme: String,
    pub mac: String,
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
    pub frames: Option<u64>,
    pub latency_ms_mean: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub duty_cycle_pct: Option<f64>,
    pub routing_state_bytes_max: u64,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub killed: Vec<String>,
    /// The part of `expected` and `delivered` that was sent once those nodes were dead.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub after_kill: Option<Ring>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub matrix: Option<MatrixFigures>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub losses: Option<Losses>,
    pub by_hops: Vec<Ring>,
    pub receivers: IndexMap<String, u64>,
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    pub duty_cycle_pct_by_node: IndexMap<String, f64>,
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
        let mut after_kill = Ring::default();
        let late = |message: &Message| u64::from(message.time >= schedule.halfway());
        let scored =
            |message: &Message, to| schedule.survives(message.from) && schedule.survives(to);

        for delivery in &trace.deliveries {
            let Some(message) = schedule.messages.get(delivery.message) else {
                wrong_deliveries += 1;
                continue;
            };
            if !is_addressed(schedule, message, delivery) {
                wrong_deliveries += u64::from(!(filtered && message.to == Target::Group));
            } else if !seen.insert((delivery.message, delivery.node, delivery.kind)) {
                duplicates += 1;
            } else if delivery.kind != Kind::Request && scored(message, delivery.node) {
                let sent = trace.sent.get(&delivery.message).unwrap_or(&message.time);
                received[delivery.node] += 1;
                after_kill.delivered += late(message);
                latency += delivery.time.saturating_sub(*sent);
            }
        }

        let mut owed = vec![0; nodes.len()];
        let mut lost = Vec::new();
        for (number, message) in schedule.messages.iter().enumerate() {
            let (node, kind) = match message.to {
                Target::Node(to) => (to, Kind::Message),
                Target::Echo(_) => (message.from, Kind::Reply),
                Target::Group => {
                    let members = schedule.members.iter().filter(|&&n| n != message.from);
                    for &node in members.filter(|&&node| scored(message, node)) {
                        owed[node] += 1;
                        after_kill.expected += late(message);
                    }
                    continue;
                }
            };
            if !scored(message, node) {
                continue;
            }
            owed[node] += 1;
            after_kill.expected += late(message);
            lost.extend((!seen.contains(&(number, node, kind))).then_some(message));
        }
        let sortable = !scenario.moves.is_empty() && scenario.traffic != Traffic::Group;
        let by_hops = rings(scenario, &owed, &received);
        let delivered: u64 = received.iter().sum();
        let id = |node: usize| nodes[node].id.clone();
        let receivers = received.into_iter().enumerate().filter(|&(_, n)| n > 0);
        let unreachable = scenario.topology.unreachable(scenario.range);
        let changing = !scenario.changes.is_empty();
        let sleepers = trace.duty_cycles.range(ROOT + 1..).map(|(_, &share)| share);
        let sleepers: Vec<f64> = sleepers.collect();
        let percent = |share: f64| (share * 1e6).round() / 1e4;
        Self {
            format_version: FORMAT_VERSION,
            simulator,
            scheme: scenario.stack.to_string(),
            mac: trace.mac.clone(),
            traffic: scenario.traffic,
            seed: scenario.seed,
            range: scenario.range,
            edge_rx: scenario.edge_rx,
            nodes: nodes.len(),
            expected: owed.iter().sum(),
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
            duty_cycle_pct: (!sleepers.is_empty())
                .then(|| percent(sleepers.iter().sum::<f64>() / sleepers.len() as f64)),
            routing_state_bytes_max: trace.state_bytes_max,
            killed: schedule.victims.iter().copied().map(id).collect(),
            after_kill: (!schedule.victims.is_empty()).then_some(after_kill),
            matrix: MatrixFigures::new(trace),
            losses: sortable.then(|| Losses::sort(scenario, lost.into_iter())),
            by_hops,
            receivers: receivers.map(|(node, count)| (id(node), count)).collect(),
            duty_cycle_pct_by_node: (trace.duty_cycles.iter())
                .map(|(&node, &share)| (id(node), percent(share)))
                .collect(),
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
        if let Some(lost) = self.losses {
            writeln!(
                f,
                "  lost           {} out of reach, {} with an end moving, {} with both at rest",
                lost.out_of_reach, lost.end_moving, lost.ends_at_rest
            )?;
        }
        if let Some(Ring {
            expected,
            delivered,
        }) = self.after_kill
        {
            let killed = self.killed.len();
            writeln!(
                f,
                "  killed         {killed} nodes; {delivered} of {expected} delivered afterwards"
            )?;
        }
        writeln!(f, "  wrong          {}", self.wrong_deliveries)?;
        writeln!(f, "  duplicates     {}", self.duplicates)?;
        let (data, control) = (self.data_tx, self.control_tx);
        writeln!(f, "  IP packets     {data} data, {control} control")?;
        if let (Some(changes), Some(updates)) = (self.changes, self.update_tx) {
            writeln!(f, "  changes        {changes}, with {updates} updates")?;
        }
        if let Some(frames) = self.frames {
            writeln!(f, "  radio frames   {frames}")?;
        }
        if let Some(latency) = self.latency_ms_mean {
            writeln!(f, "  mean latency   {latency:.0} ms")?;
        }
        if let Some(duty_cycle) = self.duty_cycle_pct {
            writeln!(f, "  duty cycle     {duty_cycle:.2}%, the root aside")?;
        }
        if let Some(matrix) = self.matrix {
            let (root, others) = (matrix.peak_entries_root, matrix.peak_entries_others);
            writeln!(f, "  peak entries   {root} at the root, {others} elsewhere")?;
            writeln!(f, "  searches       {}", matrix.searches)?;
            let twice = matrix.addresses_assigned_twice;
            writeln!(f, "  addresses      {twice} assigned twice")?;
        }
        let state = self.routing_state_bytes_max;
        write!(f, "  routing state  at most {state} bytes a node")
    }
}
