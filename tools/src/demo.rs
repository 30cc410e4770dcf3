//! A range-addressed multicast on a bundled network.

use anyhow::{Context, Result};

use crate::source::Source;
use crate::{Scenario, Schedule, Topology, Traffic, layout, sim};

const QUERY: &str = "kind=2..3,temp=22..27";

/// Runs the demonstration and describes its result.
pub fn run() -> Result<String> {
    let table = layout::bundled("grid101").context("the network is not bundled")?;
    let topology = Topology::parse(&Source::new("grid101.csv", table))?;
    let scenario = Scenario {
        query: Some(QUERY.parse()?),
        ..Scenario::new("smrfet".parse()?, topology, Traffic::Group)
    };
    let schedule = Schedule::new(&scenario)?;
    let report = sim::run(&scenario, sim::Options::default())?;

    let id = |&node: &usize| scenario.topology.nodes[node].id.as_str();
    let matching: Vec<&str> = schedule.members.iter().map(id).collect();
    let reached: Vec<&str> = report.receivers.keys().map(String::as_str).collect();
    Ok(format!(
        "The root of a simulated grid sends {} messages to the address of {QUERY}.\n\n\
         Nodes that match:     {}\n\
         Nodes that received:  {}\n\n\
         {report}",
        schedule.messages.len(),
        matching.join(" "),
        reached.join(" "),
    ))
}
