//! A feature's readings over time, with one row for each node.

use anyhow::Result;

use crate::changes::{Change, LATEST};
use crate::schedule::START;
use crate::source::{Row, Sheet, Source};
use crate::{MILLISECOND, Time, Topology};

/// Gives the nodes the feature `name` with their first readings, and returns the later ones that
/// differ, in no order. Readings are `period` apart, and are rounded down.
pub fn add(
    source: &Source,
    name: &str,
    period: Time,
    topology: &mut Topology,
) -> Result<Vec<Change>> {
    let mut sheet = Sheet::of(source)?;
    let is_header = |row: &Row| {
        ["id", "node", "mote", "moteid", "mac"]
            .iter()
            .any(|id| row.cells[0].eq_ignore_ascii_case(id))
    };
    let labelled = sheet.take_header(is_header).is_some();
    if !labelled {
        sheet.take_titles();
    }
    let (file, nodes, rows) = (&topology.file, topology.nodes.len(), sheet.rows.len());
    if topology.features.iter().any(|known| known == name) {
        return Err(source.fault(1, format!("{file} has a feature {name:?} already")));
    }

    let (column, ids) = (topology.features.len(), topology.ids());
    let mut firsts = vec![None; nodes];
    let mut lines = vec![None; nodes];
    let mut changes = Vec::new();
    for (index, row) in sheet.rows.iter().enumerate() {
        let here = |cause: String| source.fault(row.line, cause);
        let node = match &row.cells[0] {
            id if labelled => *ids
                .get(id)
                .ok_or_else(|| here(format!("{file} has no node {id:?}")))?,
            _ if index < nodes => index,
            _ => return Err(here(format!("{rows} rows, but {file} has {nodes} nodes"))),
        };
        if let Some(first) = lines[node].replace(row.line) {
            return Err(here(format!(
                "duplicate id {:?}, first used on line {first}",
                &row.cells[0]
            )));
        }
        // Sensors are not in step, so each node has its own share of a period.
        let phase = period / MILLISECOND * node as Time / nodes as Time * MILLISECOND;
        let mut last = None;
        for (cell, step) in row.cells.iter().skip(labelled.into()).zip(0_u64..) {
            let Some(value) = reading(&sheet, cell)
                .map_err(|why| here(format!("reading {} is {cell:?}, {why}", step + 1)))?
            else {
                continue;
            };
            let time =
                (START + phase).saturating_add(period.saturating_mul(step.saturating_sub(1)));
            if step == 0 {
                firsts[node] = Some(value);
            } else if time > LATEST {
                return Err(here(format!(
                    "reading {} comes after more than a year",
                    step + 1
                )));
            } else if last != Some(value) {
                changes.push(Change {
                    time,
                    node,
                    column,
                    value: Some(value),
                });
            }
            last = Some(value);
        }
    }
    if !labelled && rows < nodes {
        let cause = format!("{rows} rows with no ids go to the first {rows} of {nodes} nodes");
        topology.warnings.push(source.fault(1, cause).to_string());
    }
    topology.features.push(name.to_owned());
    (topology.nodes.iter_mut().zip(firsts)).for_each(|(node, first)| node.values.push(first));
    Ok(changes)
}

/// `None` is a gap, over which the last reading holds.
fn reading(sheet: &Sheet, cell: &str) -> Result<Option<u8>, &'static str> {
    if ["", "na", "n/a", "#n/a", "nan", "null"]
        .iter()
        .any(|gap| cell.eq_ignore_ascii_case(gap))
    {
        return Ok(None);
    }
    match sheet.number(cell)? {
        256.0.. => Err("above 255"),
        value @ 0.0.. => Ok(Some(value as u8)),
        _ => Err("below 0"),
    }
}
