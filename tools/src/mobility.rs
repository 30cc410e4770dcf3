//! Node movements, in the format of Cooja's Mobility plugin.

use anyhow::Result;

use crate::source::{Source, fault, finite};
use crate::{SECOND, Time};

/// A jump to a new place, at the same height.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Move {
    pub time: Time,
    /// The node's row in the topology, counted from 0.
    pub node: usize,
    pub x: f64,
    pub y: f64,
}

/// Reads lines of `index seconds x y` for a network of `nodes`, and sorts them by time.
pub fn parse(source: &Source, nodes: usize) -> Result<Vec<Move>> {
    let mut moves = Vec::new();
    for (index, line) in source.text.lines().enumerate() {
        let line = line.trim();
        if !line.is_empty() && !line.starts_with('#') {
            let step = parse_line(line, nodes);
            moves.push(step.map_err(|cause| fault(&source.name, index + 1, cause))?);
        }
    }
    if moves.is_empty() {
        return Err(fault(&source.name, 1, "the file holds no movement"));
    }
    moves.sort_by_key(|step| step.time);
    Ok(moves)
}

fn parse_line(line: &str, nodes: usize) -> Result<Move, String> {
    let words: Vec<&str> = line.split_whitespace().collect();
    let [node, seconds, x, y] = words[..] else {
        let found = words.len();
        return Err(format!("{found} fields; expected `index seconds x y`"));
    };
    let number = |word: &str| finite(word).ok_or_else(|| format!("{word:?} is not a number"));
    let node = (node.parse().ok().filter(|&node| node < nodes))
        .ok_or_else(|| format!("{node:?} is not a node index from 0 to {}", nodes - 1))?;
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
