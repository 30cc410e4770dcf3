//! The figures of single nodes, and of the nodes at each depth.

use serde::{Deserialize, Serialize};

use super::Trace;
use crate::Scenario;
use crate::topology::ROOT;

/// Deliveries that were due, and those that were made.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize)]
pub struct Ring {
    pub expected: u64,
    pub delivered: u64,
}

#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
pub struct NodeFigures {
    pub id: String,
    pub x: f64,
    pub y: f64,
    /// An index into the list of nodes.
    pub parent: Option<usize>,
    pub expected: u64,
    pub delivered: u64,
    pub data_tx: u64,
    pub wasted_tx: Option<u64>,
}

pub fn figures(
    scenario: &Scenario,
    trace: &Trace,
    owed: &[u64],
    received: &[u64],
) -> Vec<NodeFigures> {
    let nodes = scenario.topology.nodes.iter().enumerate();
    let mut figures: Vec<_> = (nodes.map(|(index, node)| NodeFigures {
        id: node.id.clone(),
        x: node.position.x,
        y: node.position.y,
        parent: trace.parents.get(&index).copied(),
        expected: owed[index],
        delivered: received[index],
        data_tx: trace.forwards.get(&index).copied().unwrap_or_default(),
        wasted_tx: trace.wasted.get(index).copied(),
    }))
    .collect();
    // The tree is that of the run's end, so the places are too.
    for step in scenario
        .moves
        .iter()
        .take_while(|step| step.time <= trace.end)
    {
        (figures[step.node].x, figures[step.node].y) = (step.x, step.y);
    }
    figures
}

/// Each node's distance from the root. A testbed's links are unknown, so there it is the tree's.
pub fn hops(scenario: &Scenario, trace: &Trace) -> Vec<Option<usize>> {
    if !trace.testbed {
        return scenario.topology.hops(scenario.range);
    }
    let nodes = scenario.topology.nodes.len();
    let depth = |node: usize| {
        let ancestors = std::iter::successors(Some(node), |node| trace.parents.get(node).copied());
        ancestors.take(nodes).position(|node| node == ROOT)
    };
    (0..nodes).map(depth).collect()
}

/// One ring for each number of hops, from zero. `tallies` has each node's share.
pub fn rings(hops: &[Option<usize>], tallies: &[Ring]) -> Vec<Ring> {
    let mut rings = Vec::new();
    for (hops, tally) in hops.iter().zip(tallies) {
        if let &Some(hops) = hops {
            rings.resize(rings.len().max(hops + 1), Ring::default());
            rings[hops].expected += tally.expected;
            rings[hops].delivered += tally.delivered;
        }
    }
    rings
}
