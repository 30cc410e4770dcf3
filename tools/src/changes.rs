//! Features that change during a run.

use std::collections::HashMap;

use anyhow::Result;

use crate::schedule::START;
use crate::source::{Row, Sheet, Source, fault};
use crate::topology::feature_value;
use crate::{MILLISECOND, SECOND, Time, Topology};

const HEADER: [&str; 4] = ["seconds", "id", "feature", "value"];
/// A year. A later time is more likely a date than a run that anyone would wait for.
pub(crate) const LATEST: Time = 366 * 24 * 3600 * SECOND;

/// A feature takes a value that differs from its last.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Change {
    pub time: Time,
    pub node: usize,
    /// An index into [`Topology::features`].
    pub column: usize,
    /// `None` takes the feature away.
    pub value: Option<u8>,
}

/// Reads a table of `seconds,id,feature,value`, sorts it by time, and drops the rows that repeat
/// a node's present value.
pub fn parse(source: &Source, topology: &Topology) -> Result<Vec<Change>> {
    let (mut changes, header) = rows(source, topology)?;
    drop_repeats(&mut changes, topology);
    if changes.is_empty() {
        return Err(source.fault(header, "no row changes a value"));
    }
    Ok(changes)
}

/// All of the table's rows, sorted by time, and the line of its header.
pub(crate) fn rows(source: &Source, topology: &Topology) -> Result<(Vec<Change>, usize)> {
    let file = &source.name;
    let mut sheet = Sheet::of(source)?;
    let is_header = |row: &Row| row.cells.iter().map(str::to_ascii_lowercase).eq(HEADER);
    let Some(header) = sheet.take_header(is_header) else {
        let cause = format!("expected the header {}", HEADER.join(","));
        return Err(fault(file, sheet.rows[0].line, cause));
    };

    let (nodes, rows) = (topology.ids(), &sheet.rows);
    let read =
        |row: &Row| change(&sheet, row, topology, &nodes).map_err(|why| fault(file, row.line, why));
    let mut changes = rows.iter().map(read).collect::<Result<Vec<_>>>()?;
    changes.sort_by_key(|change| change.time);
    Ok((changes, header.line))
}

/// Takes out of a sorted list the changes that repeat a node's present value.
pub(crate) fn drop_repeats(changes: &mut Vec<Change>, topology: &Topology) {
    let mut values = topology.values();
    changes.retain(|c| std::mem::replace(&mut values[c.node][c.column], c.value) != c.value);
}

fn change(
    sheet: &Sheet,
    row: &Row,
    topology: &Topology,
    nodes: &HashMap<&str, usize>,
) -> Result<Change, String> {
    let cells: Vec<&str> = row.cells.iter().collect();
    let [seconds, id, feature, value] = cells[..] else {
        let (found, expected) = (cells.len(), HEADER.len());
        return Err(format!("{found} cells, but the header has {expected}"));
    };
    let (first, last) = (START / SECOND, LATEST / SECOND);
    let seconds = (sheet.number(seconds).ok())
        .filter(|seconds| (first as f64..=last as f64).contains(seconds))
        .ok_or_else(|| format!("{seconds:?} is not a time from {first} to {last} seconds"))?;
    let file = &topology.file;
    Ok(Change {
        // Cooja's scripts keep time in milliseconds.
        time: (seconds * 1000.0).round() as Time * MILLISECOND,
        node: *(nodes.get(id)).ok_or_else(|| format!("{file} has no node {id:?}"))?,
        column: topology.column(feature)?,
        value: feature_value(sheet, value)
            .map_err(|cause| format!("the value is {value:?}, {cause}"))?,
    })
}
