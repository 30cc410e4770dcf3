//! Divides a node's memory between a scheme for groups and the table of Matrix or CBFR.

use anyhow::{Context, Result};

use super::{Estimate, Goal, Request, search, unicast};
use crate::scheme::Stack;
use crate::table::Table;

/// Fails with the reason why the pair cannot meet the request.
pub fn estimate(request: &Request, stack: &Stack, table: Table) -> Result<Estimate> {
    let partner = stack.unicast_only().context("it has no unicast scheme")?;
    let with = |sizes: &[Table], goal: Goal| {
        let alone = Request {
            goal,
            ..request.without_schema()
        };
        let choice = unicast::choose(&alone, partner, sizes)?;
        search::estimate(request, stack, Some(choice))
    };
    let sizes = table.sizes();
    match (request.goal, table) {
        (Goal::FalsePositives(_), _) => with(&sizes, request.goal),
        // More entries than Matrix needs would only take memory from the groups.
        (Goal::StateBytes(_), Table::Entries(_)) => with(&sizes, Goal::FalsePositives(0.0)),
        (Goal::StateBytes(_), Table::Counters(_)) => {
            let mut best = with(&sizes[..1], request.goal)?;
            // The first filter that leaves too little for the groups ends the search.
            for larger in (sizes[1..].iter()).map_while(|&size| with(&[size], request.goal).ok()) {
                if worst_rate(&larger) < worst_rate(&best) {
                    best = larger;
                }
            }
            Ok(best)
        }
    }
}

fn worst_rate(estimate: &Estimate) -> f64 {
    let costs = estimate.unicast.iter().chain(&estimate.group);
    costs
        .map(|cost| cost.false_positive_rate)
        .fold(0.0, f64::max)
}
