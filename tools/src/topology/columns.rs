//! Works out which column of a layout holds what, from its header or else from its numbers.

use std::collections::HashSet;

use crate::source::{Row, finite};

/// Names of the id column, the best first, with only their letters.
const ID_NAMES: [&str; 11] = [
    "id",
    "nodeid",
    "moteid",
    "sensorid",
    "node",
    "mote",
    "networkaddress",
    "mac",
    "macaddress",
    "eui",
    "name",
];
/// Words that may stand before or after x, y and z.
const AXIS_WORDS: [&str; 8] = [
    "",
    "m",
    "pos",
    "position",
    "loc",
    "location",
    "coord",
    "coordinate",
];
const METRES: [&str; 6] = ["", "m", "metre", "metres", "meter", "meters"];

pub struct Columns {
    /// For messages, and in lower case for features.
    pub names: Vec<String>,
    pub id: Option<usize>,
    pub x: usize,
    pub y: usize,
    pub z: Option<usize>,
    pub features: Vec<usize>,
}

/// A title's letters, and any unit in brackets after it.
fn parts(title: &str) -> (String, String) {
    let letters = |text: &str| {
        text.to_lowercase()
            .replace(|c: char| !c.is_alphabetic(), "")
    };
    let (name, unit) = title.split_once(['(', '[']).unwrap_or((title, ""));
    // With its digit, x2 is no axis.
    let numbered = name.ends_with(|c: char| c.is_ascii_digit()) && !name.ends_with("64");
    (
        letters(name) + if numbered { "#" } else { "" },
        letters(unit),
    )
}

fn is_axis(title: &str, axis: char) -> bool {
    let name = parts(title).0;
    let rests = [name.strip_prefix(axis), name.strip_suffix(axis)];
    // "my" and "mx" are not metres.
    rests
        .into_iter()
        .flatten()
        .any(|rest| AXIS_WORDS.contains(&rest) && name != format!("m{axis}"))
}

pub fn is_header(row: &Row) -> bool {
    ['x', 'y']
        .iter()
        .all(|&axis| row.cells.iter().any(|title| is_axis(title, axis)))
}

impl Columns {
    pub fn named(header: &Row, rows: &[Row]) -> Result<Self, String> {
        let names: Vec<String> = header.cells.iter().map(str::to_lowercase).collect();
        let mut seen = HashSet::new();
        if let Some(name) = names
            .iter()
            .find(|name| !name.is_empty() && !seen.insert(*name))
        {
            return Err(format!("two columns are named {name:?}"));
        }
        let axis = |axis: char| {
            let mut found = (0..names.len()).filter(|&column| is_axis(&names[column], axis));
            match (found.next(), found.next()) {
                (Some(a), Some(b)) => Err(format!(
                    "{:?} and {:?} could both be {axis}",
                    names[a], names[b]
                )),
                (Some(a), None) if !METRES.contains(&parts(&names[a]).1.as_str()) => {
                    Err(format!("{:?} is not in metres", names[a]))
                }
                (column, _) => Ok(column),
            }
        };
        let missing = |name: &str| format!("no column is named {name:?}; expected a header id,x,y");
        let x = axis('x')?.ok_or_else(|| missing("x"))?;
        let y = axis('y')?.ok_or_else(|| missing("y"))?;
        let z = axis('z')?;
        let titled = |wanted: &str| names.iter().position(|name| parts(name).0 == wanted);
        // A table from pandas or R starts with a nameless index, and a person's with "#".
        let index = matches!(names[0].as_str(), "" | "#").then_some(0);
        let id = ID_NAMES.into_iter().find_map(titled).or(index);
        let reserved = [id, index, titled("mac"), Some(x), Some(y), z];

        // One number makes a column a feature, so that a typing slip is an error and not a label.
        let numeric = |column: usize| {
            let mut cells = rows.iter().filter_map(|row| row.cells.get(column));
            cells.any(|cell| finite(cell).is_some())
        };
        let features: Vec<usize> = (0..names.len())
            .filter(|&column| !reserved.contains(&Some(column)) && numeric(column))
            .collect();
        if let Some(column) = features.iter().find(|&&column| names[column].is_empty()) {
            return Err(format!("column {} has numbers but no name", column + 1));
        }
        Ok(Self {
            names,
            id,
            x,
            y,
            z,
            features,
        })
    }

    /// For a table with no header, and at least one row.
    pub fn guessed(rows: &[Row]) -> Result<Self, String> {
        let firsts: Vec<&str> = rows.iter().map(|row| &row.cells[0]).collect();
        let named = firsts.iter().all(|cell| finite(cell).is_none());
        let wholes: Option<Vec<u64>> = firsts.iter().map(|cell| cell.parse().ok()).collect();
        let mut distinct = wholes.clone().unwrap_or_default();
        distinct.sort_unstable();
        distinct.dedup();
        // Ids mostly count up by one. Coordinates have fractions or signs, or else repeat in a grid.
        let steps = distinct
            .windows(2)
            .filter(|pair| pair[1] - pair[0] == 1)
            .count();
        let repeating = distinct.len() * 2 <= rows.len();
        let counting = !repeating && steps * 2 >= distinct.len() - 1;
        let names: &[&str] = match rows[0].cells.len() {
            2 => &["x", "y"],
            3 if named || counting => &["id", "x", "y"],
            3 if repeating => &["x", "y", "z"],
            3 => return Err("the columns could be id,x,y or x,y,z; add a header line".into()),
            4 if named || counting => &["id", "x", "y", "z"],
            width => {
                return Err(format!(
                    "cannot tell what the {width} columns are; add a header line such as id,x,y"
                ));
            }
        };
        Self::named(
            &Row {
                line: 0,
                cells: names.iter().collect(),
            },
            rows,
        )
    }
}
