//! IoT-LAB's node lists, as `iotlab-status --nodes` and `iotlab-experiment get --nodes` print them.

use anyhow::Result;
use serde_json::Value;

use super::{Node, Position, Topology};
use crate::source::{Source, finite};

const ADDRESS: &str = "network_address";

pub(super) fn parse(source: &Source) -> Result<Topology> {
    let list: Value =
        serde_json::from_str(&source.text).map_err(|error| source.fault(error.line(), error))?;
    let items = (list.get("items").unwrap_or(&list).as_array())
        .ok_or_else(|| source.fault(1, "expected IoT-LAB's list of \"items\""))?;

    // The parser keeps no positions, but items come in the order of their addresses.
    let key = format!("\"{ADDRESS}\"");
    let numbered = source.text.lines().zip(1..);
    let mut lines = numbered.flat_map(|(text, line)| text.matches(&key).map(move |_| line));
    let (mut nodes, mut down, mut unplaced) = (Vec::new(), 0, 0);
    let mut line = 1;
    for (item, number) in items.iter().zip(1..) {
        let Some(address) = item[ADDRESS].as_str() else {
            return Err(source.fault(line, format!("item {number} has no {key}")));
        };
        line = lines.next().unwrap_or(line);
        let metres = |axis: &str| match &item[axis] {
            Value::Null => Ok(None),
            Value::String(text) if text.trim().is_empty() => Ok(None),
            value => (value
                .as_f64()
                .or_else(|| finite(value.as_str()?.trim()))
                .map(Some))
            .ok_or_else(|| source.fault(line, format!("{axis:?} is {value}, not a number"))),
        };
        let state = item["state"].as_str().unwrap_or("alive").to_lowercase();
        if !matches!(state.as_str(), "alive" | "busy") {
            down += 1;
        } else if let (Some(x), Some(y)) = (metres("x")?, metres("y")?) {
            let z = metres("z")?.unwrap_or_default();
            nodes.push(Node::new(address, Position { x, y, z }, line));
        } else {
            unplaced += 1;
        }
    }
    let site = |node: &Node| node.id.split('.').nth(1).map(str::to_owned);
    if let Some(stranger) = nodes.iter().find(|node| site(node) != site(&nodes[0])) {
        let cause = format!(
            "{:?} and {:?} are at different sites",
            nodes[0].id, stranger.id
        );
        return Err(source.fault(stranger.line, cause));
    }
    let mut topology = Topology::new(source, 1, nodes)?;
    for (count, why) in [(down, "are out of service"), (unplaced, "have no position")] {
        if count > 0 {
            topology.warn(
                1,
                format!("{count} of {} nodes {why}, and are left out", items.len()),
            );
        }
    }
    Ok(topology)
}
