//! Scores what a simulator saw against what the schedule intended.

mod course;
mod ledger;
mod nodes;
mod print;
mod provenance;
mod stamp;
mod trace;

use std::collections::HashSet;

pub use course::{EventFigures, FlowFigures, ScriptFigures, Timeline};
use indexmap::IndexMap;
use ledger::Ledger;
pub use nodes::{NodeFigures, Ring};
pub use provenance::{Fingerprint, Fingerprints, Provenance, Software};
use serde::{Deserialize, Serialize};
pub use stamp::Stamp;
pub use trace::{Delivery, Kind, TableUse, Trace};

use crate::losses::Losses;
use crate::topology::ROOT;
use crate::{MILLISECOND, Scenario, Schedule, Time, Traffic};

/// Rises when a JSON field goes or changes its meaning. New fields leave it alone.
pub const FORMAT_VERSION: u32 = 1;

/// The figures that only Matrix has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
pub struct MatrixFigures {
    pub peak_entries_root: u64,
    pub peak_entries_others: u64,
    pub overflows: u64,
    pub searches: u64,
    pub addresses_assigned_twice: usize,
}

impl MatrixFigures {
    fn new(trace: &Trace, root: usize) -> Option<Self> {
        let others = trace.matrix.iter().filter(|&(&node, _)| node != root);
        let distinct: HashSet<_> = trace.addresses.iter().map(|pair| pair.0).collect();
        Some(Self {
            peak_entries_root: trace.matrix.get(&root)?.peak_entries,
            peak_entries_others: (others.map(|(_, node)| node.peak_entries).max()).unwrap_or(0),
            overflows: trace.matrix.values().map(|node| node.overflows).sum(),
            searches: trace.matrix.values().map(|node| node.searches).sum(),
            addresses_assigned_twice: trace.addresses.len() - distinct.len(),
        })
    }
}

/// The figures of one run. docs/simulating.md defines them.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
pub struct Report {
    pub format_version: u32,
    pub simulator: String,
    pub scheme: String,
    pub mac: String,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub broadcast: bool,
    pub setting: String,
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
    #[serde(skip_serializing_if = "Option::is_none")]
    pub wasted_tx: Option<u64>,
    pub control_tx: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub changes: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub update_tx: Option<u64>,
    pub frames: Option<u64>,
    pub latency_ms_mean: Option<f64>,
    pub latency_ms_percentiles: Vec<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub duty_cycle_pct: Option<f64>,
    pub routing_state_bytes_max: u64,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub killed: Vec<String>,
    /// The part of `expected` and `delivered` that was sent once those nodes were dead.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub after_kill: Option<Ring>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub matrix: Option<MatrixFigures>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub losses: Option<Losses>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub scenario: Option<ScriptFigures>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub timeline: Option<Timeline>,
    pub by_hops: Vec<Ring>,
    pub receivers: IndexMap<String, u64>,
    #[serde(default, skip_serializing_if = "IndexMap::is_empty")]
    pub duty_cycle_pct_by_node: IndexMap<String, f64>,
    pub unreachable: Vec<String>,
    pub by_node: Vec<NodeFigures>,
    /// The results of the first release have none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub provenance: Option<Provenance>,
}

impl Report {
    pub fn new(simulator: &str, scenario: &Scenario, schedule: &Schedule, trace: &Trace) -> Self {
        let nodes = &scenario.topology.nodes;
        let ledger = Ledger::new(scenario, schedule, trace);
        let dues = &ledger.dues;
        let (mut owed, mut received) = (vec![0; nodes.len()], vec![0; nodes.len()]);
        let mut tallies = vec![Ring::default(); nodes.len()];
        for due in dues {
            owed[due.node] += 1;
            received[due.node] += u64::from(due.latency.is_some());
            // A message to the root counts at the depth of its sender.
            tallies[if due.node == ROOT {
                due.message.from
            } else {
                due.node
            }]
            .count(due);
        }
        let mut latencies = Vec::from_iter(dues.iter().filter_map(|due| due.latency));
        let after_kill = dues
            .iter()
            .filter(|due| due.message.time >= schedule.halfway());
        let lost = dues.iter().filter(|due| due.latency.is_none());
        let sortable = !scenario.moves.is_empty()
            && !matches!(scenario.traffic, Traffic::Group | Traffic::Scenario);
        let hops = nodes::hops(scenario, trace);
        let by_node = nodes::figures(scenario, trace, &owed, &received);
        latencies.sort_unstable();
        let milliseconds = |time: Time| time as f64 / MILLISECOND as f64;
        let percentile =
            |rank: usize| latencies.get(latencies.len().saturating_sub(1) * rank / 100);
        let delivered: u64 = received.iter().sum();
        let id = |node: usize| nodes[node].id.clone();
        let receivers = received.into_iter().enumerate().filter(|&(_, n)| n > 0);
        let unreachable = (0..nodes.len()).filter(|&node| hops[node].is_none());
        let changing = !scenario.changes.is_empty();
        let roots = scenario.roots();
        let sleepers = (trace.duty_cycles.iter()).filter(|(node, _)| !roots.contains(node));
        let sleepers: Vec<f64> = sleepers.map(|(_, &share)| share).collect();
        let percent = |share: f64| (share * 1e6).round() / 1e4;
        Self {
            format_version: FORMAT_VERSION,
            simulator: simulator.to_owned(),
            scheme: scenario.stack.to_string(),
            mac: trace.mac.clone(),
            broadcast: trace.broadcast,
            setting: scenario.setting(trace.testbed),
            traffic: scenario.traffic,
            seed: scenario.seed,
            range: scenario.range,
            edge_rx: scenario.edge_rx,
            nodes: nodes.len(),
            expected: owed.iter().sum(),
            delivered,
            wrong_deliveries: ledger.wrong,
            duplicates: ledger.duplicates,
            data_tx: trace.data_tx,
            wasted_tx: (!trace.wasted.is_empty()).then(|| trace.wasted.iter().sum()),
            control_tx: trace.control_tx,
            changes: changing.then_some(scenario.changes.len() as u64),
            update_tx: changing.then_some(trace.update_tx),
            frames: trace.frames,
            latency_ms_mean: (latencies.iter().sum::<Time>().checked_div(delivered))
                .map(milliseconds),
            latency_ms_percentiles: (0..=100)
                .filter_map(percentile)
                .copied()
                .map(milliseconds)
                .collect(),
            duty_cycle_pct: (!sleepers.is_empty())
                .then(|| percent(sleepers.iter().sum::<f64>() / sleepers.len() as f64)),
            routing_state_bytes_max: trace.state_bytes_max,
            killed: schedule.victims.iter().copied().map(id).collect(),
            after_kill: (!schedule.victims.is_empty()).then(|| after_kill.collect()),
            matrix: MatrixFigures::new(trace, roots[roots.len() - 1]),
            losses: sortable.then(|| Losses::sort(scenario, lost.map(|due| &due.message))),
            scenario: (scenario.script.as_ref())
                .map(|script| ScriptFigures::new(scenario, script, schedule, &ledger)),
            timeline: Some(Timeline::new(dues, schedule.end)),
            by_hops: nodes::rings(&hops, &tallies),
            receivers: receivers.map(|(node, count)| (id(node), count)).collect(),
            duty_cycle_pct_by_node: (trace.duty_cycles.iter())
                .map(|(&node, &share)| (id(node), percent(share)))
                .collect(),
            unreachable: unreachable.map(id).collect(),
            by_node,
            provenance: Some(Provenance::new(&scenario.inputs, &trace.software)),
        }
    }
}
