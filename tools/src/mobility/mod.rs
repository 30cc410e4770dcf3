//! Node movements: those of Cooja's Mobility plugin, BonnMotion's, and a model that makes them.

mod bonnmotion;
pub mod crwp;

use std::fmt;

use anyhow::Result;
pub use bonnmotion::starts;

use crate::source::{Row, Sheet, Source, fault};
use crate::{SECOND, Time, Topology};

/// A jump to a new place, at the same height.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Move {
    pub time: Time,
    /// The node's row in the topology, counted from 0.
    pub node: usize,
    pub x: f64,
    pub y: f64,
}

pub fn is_bonnmotion(source: &Source) -> bool {
    source.has_extension(".movements")
}

/// Reads a trace for a network of `nodes`, and sorts it by time. A name that ends in `.movements`,
/// or in that and `.gz`, is BonnMotion's. Any other holds lines of `index seconds x y`.
pub fn parse(source: &Source, nodes: usize) -> Result<Vec<Move>> {
    let mut moves = if source.text.trim().is_empty() {
        Vec::new()
    } else if is_bonnmotion(source) {
        bonnmotion::parse(source, nodes)?
    } else {
        parse_jumps(source, nodes)?
    };
    if moves.is_empty() {
        return Err(fault(&source.name, 1, "the file holds no movement"));
    }
    moves.sort_by_key(|step| step.time);
    Ok(moves)
}

/// Takes the moves at time zero out of a sorted trace, and makes them the topology's positions.
pub fn place(moves: &mut Vec<Move>, topology: &mut Topology) {
    for step in moves.drain(..moves.partition_point(|step| step.time == 0)) {
        let position = &mut topology.nodes[step.node].position;
        (position.x, position.y) = (step.x, step.y);
    }
}

/// A line of Cooja's Mobility plugin.
impl fmt::Display for Move {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let seconds = self.time as f64 / SECOND as f64;
        write!(f, "{} {seconds} {} {}", self.node, self.x, self.y)
    }
}

fn parse_jumps(source: &Source, nodes: usize) -> Result<Vec<Move>> {
    let mut sheet = Sheet::of(source)?;
    let timed = |title: &str| ["t", "time", "seconds"].contains(&title.to_lowercase().as_str());
    if let Some(header) = sheet
        .take_titles()
        .pop()
        .filter(|title| timed(&title.cells[0]))
    {
        return Err(source.fault(
            header.line,
            "the columns must be `index seconds x y`, in that order",
        ));
    }
    let read = |row: &Row| jump(&sheet, row, nodes).map_err(|cause| source.fault(row.line, cause));
    sheet.rows.iter().map(read).collect()
}

fn jump(sheet: &Sheet, row: &Row, nodes: usize) -> Result<Move, String> {
    let words: Vec<&str> = row.cells.iter().collect();
    let [node, seconds, x, y] = words[..] else {
        let found = words.len();
        return Err(format!("{found} fields; expected `index seconds x y`"));
    };
    let node = (node.parse().ok().filter(|&node| node < nodes))
        .ok_or_else(|| format!("{node:?} is not a node index from 0 to {}", nodes - 1))?;
    waypoint(node, [seconds, x, y], |word| sheet.number(word))
}

fn waypoint(
    node: usize,
    [seconds, x, y]: [&str; 3],
    read: impl Fn(&str) -> Result<f64, &'static str>,
) -> Result<Move, String> {
    let number = |word: &str| {
        read(word).map_err(|cause| format!("{word:?} is {}", cause.trim_start_matches("which is ")))
    };
    let seconds = number(seconds)?;
    if seconds < 0.0 {
        return Err(format!("the time {seconds} is negative"));
    }
    Ok(Move {
        time: (seconds * SECOND as f64).round() as Time,
        node,
        x: number(x)?,
        y: number(y)?,
    })
}
