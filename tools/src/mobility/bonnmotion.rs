//! BonnMotion's `.movements`: a line for each node, of waypoints `seconds x y`.

use anyhow::Result;

use super::{Move, waypoint};
use crate::SECOND;
use crate::source::{Source, fault};

/// Bounds the jumps that two waypoints can ask for.
const MAX_STEPS: f64 = 3600.0;

/// Turns each node's straight legs into jumps. A node starts at its first waypoint, and stays at
/// its last.
pub fn parse(source: &Source, nodes: usize) -> Result<Vec<Move>> {
    let mut moves = Vec::new();
    let mut node = 0;
    for (index, line) in source.text.lines().map(str::trim).enumerate() {
        let here = |cause: String| fault(&source.name, index + 1, cause);
        if line.starts_with("#3D") {
            return Err(here("a trace in three dimensions cannot be read".into()));
        } else if line.is_empty() || line.starts_with('#') {
            continue;
        } else if node == nodes {
            return Err(here(format!("the topology has only {nodes} nodes")));
        }
        let waypoints = parse_line(line, node).map_err(here)?;
        moves.push(Move {
            time: 0,
            ..waypoints[0]
        });
        for pair in waypoints.windows(2) {
            moves.extend(jumps(pair[0], pair[1]));
        }
        node += 1;
    }
    Ok(moves)
}

fn parse_line(line: &str, node: usize) -> Result<Vec<Move>, String> {
    let words: Vec<&str> = line.split_whitespace().collect();
    let (triples, []) = words.as_chunks() else {
        let found = words.len();
        return Err(format!("{found} fields; expected threes of `seconds x y`"));
    };
    let waypoints = triples.iter().map(|&triple| waypoint(node, triple));
    let mut waypoints = waypoints.collect::<Result<Vec<_>, _>>()?;
    waypoints.sort_by_key(|step| step.time);
    Ok(waypoints)
}

/// The jumps that follow `from`, up to `to`: one a second, or one a metre if that is fewer.
pub(super) fn jumps(from: Move, to: Move) -> impl Iterator<Item = Move> {
    let duration = (to.time - from.time) as f64;
    let metres = (to.x - from.x).hypot(to.y - from.y);
    let seconds = (duration / SECOND as f64).max(1.0);
    let steps = metres.min(seconds).min(MAX_STEPS).ceil();
    (0..steps as u32).rev().map(move |left| {
        let share = f64::from(left) / steps;
        let between = |from: f64, to: f64| from * share + to * (1.0 - share);
        Move {
            time: to.time - (duration * share) as u64,
            x: between(from.x, to.x),
            y: between(from.y, to.y),
            ..to
        }
    })
}
