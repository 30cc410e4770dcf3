//! Reads a layout from a table.

use anyhow::Result;

use super::columns::{Columns, is_header};
use super::{MAX_NODES, Node, Position, Topology};
use crate::source::{Row, Sheet, Source};

pub(super) fn parse(source: &Source) -> Result<Topology> {
    let mut sheet = Sheet::read(source, MAX_NODES, "nodes")?;
    let header = sheet.take_header(is_header).or_else(|| {
        // A row of words as wide as the table is a header that lacks a name, and not a title.
        let title = sheet.take_titles().pop();
        title.filter(|title| title.filled() == sheet.rows[0].cells.len())
    });
    let line = header
        .as_ref()
        .map_or_else(|| sheet.rows[0].line, |header| header.line);
    let columns = match &header {
        Some(header) => Columns::named(header, &sheet.rows),
        None => Columns::guessed(&sheet.rows),
    };
    let columns = columns.map_err(|cause| source.fault(line, cause))?;

    let read = |(index, row): (usize, &Row)| {
        node(&sheet, &columns, index, row).map_err(|cause| source.fault(row.line, cause))
    };
    let nodes = sheet
        .rows
        .iter()
        .enumerate()
        .map(read)
        .collect::<Result<_>>()?;
    let mut topology = Topology::new(source, line, nodes)?;
    topology.features = (columns
        .features
        .iter()
        .map(|&column| columns.names[column].clone()))
    .collect();
    if header.is_none() {
        topology.warn(
            line,
            format!(
                "no header, so the columns are taken for {}",
                columns.names.join(",")
            ),
        );
    }
    Ok(topology)
}

/// Reads a cell that holds a feature's value, or is blank.
pub(crate) fn feature_value(sheet: &Sheet, cell: &str) -> Result<Option<u8>, &'static str> {
    match sheet.number(cell) {
        _ if cell.is_empty() => Ok(None),
        Ok(value) if value > 255.0 => Err("above 255"),
        Ok(value) if value >= 0.0 && value.fract() == 0.0 => Ok(Some(value as u8)),
        _ => Err("not a whole number from 0 to 255"),
    }
}

fn node(sheet: &Sheet, columns: &Columns, index: usize, row: &Row) -> Result<Node, String> {
    let (names, cells) = (&columns.names, &row.cells);
    if cells.len() != names.len() {
        let (found, expected) = (cells.len(), names.len());
        return Err(format!(
            "{found} cells, but the table has {expected} columns"
        ));
    }
    let bad = |column: usize, cause: &str| {
        format!("{:?} is {:?}, {cause}", names[column], &cells[column])
    };
    let metres = |column: usize| sheet.number(&cells[column]).map_err(|why| bad(column, why));
    let value =
        |&column: &usize| feature_value(sheet, &cells[column]).map_err(|why| bad(column, why));
    let id = (columns.id).map_or_else(
        || (index + 1).to_string(),
        |column| cells[column].to_owned(),
    );
    if id.is_empty() {
        return Err("the id is empty".to_owned());
    } else if ["total", "sum", "average", "mean"].contains(&id.to_lowercase().as_str()) {
        return Err(format!(
            "{id:?} looks like a spreadsheet's summary, not a node; remove or rename the row"
        ));
    }
    Ok(Node {
        id,
        position: Position {
            x: metres(columns.x)?,
            y: metres(columns.y)?,
            z: columns.z.map_or(Ok(0.0), metres)?,
        },
        values: (columns.features.iter().map(value)).collect::<Result<_, _>>()?,
        line: row.line,
    })
}
