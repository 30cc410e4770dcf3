//! Reads a topology from comma-separated text.

use std::collections::{HashMap, HashSet};

use anyhow::Result;

use super::{MAX_NODES, Node, Position, Topology};
use crate::source::{Row, Source, fault, finite};

/// Which column holds what.
struct Columns {
    id: usize,
    x: usize,
    y: usize,
    z: Option<usize>,
    features: Vec<usize>,
}

pub(super) fn parse(source: &Source) -> Result<Topology> {
    let file = source.name.as_str();
    let rows = source.rows()?;
    let Some((header, rows)) = rows.split_first() else {
        return Err(fault(file, 1, "the file is empty"));
    };
    let columns = columns(header, rows).map_err(|cause| fault(file, header.line, cause))?;

    let mut lines = HashMap::new();
    let mut nodes = Vec::new();
    for row in rows {
        let node = node(header, &columns, row).map_err(|cause| fault(file, row.line, cause))?;
        // "7" and "07" would be the same mote.
        let key = (node.id.parse::<u64>()).map_or_else(|_| node.id.clone(), |id| id.to_string());
        if let Some(first) = lines.insert(key, row.line) {
            let cause = format!("duplicate id {:?}, first used on line {first}", node.id);
            return Err(fault(file, row.line, cause));
        }
        if nodes.len() == MAX_NODES {
            let cause = format!("more than {MAX_NODES} nodes");
            return Err(fault(file, row.line, cause));
        }
        nodes.push(node);
    }
    if nodes.len() < 2 {
        let cause = "a network needs a root and at least one more node";
        return Err(fault(file, header.line, cause));
    }

    let name = |&column: &usize| header.cells[column].to_owned();
    Ok(Topology {
        file: file.to_owned(),
        header_line: header.line,
        features: columns.features.iter().map(name).collect(),
        nodes,
    })
}

fn columns(header: &Row, rows: &[Row]) -> Result<Columns, String> {
    let names = &header.cells;
    let role = |name: &str| {
        let lower = name.to_ascii_lowercase();
        let reserved = matches!(lower.as_str(), "id" | "mac" | "x" | "y" | "z");
        if reserved { lower } else { name.to_owned() }
    };
    let roles: Vec<String> = names.iter().map(role).collect();
    let find = |name: &str| roles.iter().position(|role| role == name);
    let missing = |name: &str| format!("no column is named {name:?}; expected a header id,x,y");

    let id = find("id").or(find("mac")).ok_or_else(|| missing("id"))?;
    let x = find("x").ok_or_else(|| missing("x"))?;
    let y = find("y").ok_or_else(|| missing("y"))?;
    let z = find("z");
    let reserved = [Some(id), find("mac"), Some(x), Some(y), z];
    let mut seen = HashSet::new();
    if let Some(name) = roles
        .iter()
        .find(|name| !name.is_empty() && !seen.insert(*name))
    {
        return Err(format!("two columns are named {name:?}"));
    }

    // One number makes a column a feature, so that a typing slip is an error and not a label.
    let numeric = |column: usize| {
        let mut cells = rows.iter().filter_map(|row| row.cells.get(column));
        cells.any(|cell| finite(cell).is_some())
    };
    let features: Vec<usize> = (0..names.len())
        .filter(|&column| !reserved.contains(&Some(column)) && numeric(column))
        .collect();
    for &column in &features {
        if names[column].is_empty() {
            return Err(format!("column {} has numbers but no name", column + 1));
        }
        if names[column].contains('\0') {
            return Err(format!("the name {:?} holds a NUL", &names[column]));
        }
    }
    Ok(Columns {
        id,
        x,
        y,
        z,
        features,
    })
}

/// Reads a cell that holds a feature's value, or is blank.
pub(crate) fn feature_value(cell: &str) -> Result<Option<u8>, &'static str> {
    match finite(cell) {
        None if cell.is_empty() => Ok(None),
        Some(value) if value > 255.0 => Err("above 255"),
        Some(value) if value >= 0.0 && value.fract() == 0.0 => Ok(Some(value as u8)),
        _ => Err("not a whole number from 0 to 255"),
    }
}

fn node(header: &Row, columns: &Columns, row: &Row) -> Result<Node, String> {
    let (names, cells) = (&header.cells, &row.cells);
    if cells.len() != names.len() {
        let (found, expected) = (cells.len(), names.len());
        return Err(format!("{found} cells, but the header has {expected}"));
    }
    if cells[columns.id].is_empty() {
        return Err("the id is empty".to_owned());
    }
    let bad = |column: usize, cause: &str| {
        format!("{:?} is {:?}, {cause}", &names[column], &cells[column])
    };
    let metres = |column: usize| finite(&cells[column]).ok_or_else(|| bad(column, "not a number"));
    let value = |&column: &usize| feature_value(&cells[column]).map_err(|why| bad(column, why));
    Ok(Node {
        id: cells[columns.id].to_owned(),
        position: Position {
            x: metres(columns.x)?,
            y: metres(columns.y)?,
            z: columns.z.map_or(Ok(0.0), metres)?,
        },
        values: (columns.features.iter().map(value)).collect::<Result<_, _>>()?,
        line: row.line,
    })
}
