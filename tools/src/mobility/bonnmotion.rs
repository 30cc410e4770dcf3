//! BonnMotion's `.movements`: a line for each node, of waypoints `seconds x y`.

use anyhow::Result;

use super::{Move, waypoint};
use crate::SECOND;
use crate::source::{Source, finite};

/// Bounds the jumps that two waypoints can ask for.
const MAX_STEPS: f64 = 3600.0;
/// Bounds the jumps of a whole trace.
const MAX_MOVES: usize = 5_000_000;

/// Each node's line and its waypoints, of which there is at least one.
fn paths(source: &Source, nodes: usize) -> Result<Vec<(usize, Vec<Move>)>> {
    let mut paths = Vec::new();
    for (text, line) in source.text.lines().map(str::trim).zip(1..) {
        // A spreadsheet would have separated the numbers otherwise.
        let commas = !text.contains([' ', '\t', ';']);
        let separates = |c: char| c.is_whitespace() || c == ';' || commas && c == ',';
        let words: Vec<&str> = text
            .split(separates)
            .filter(|word| !word.is_empty())
            .collect();
        let title = || paths.is_empty() && text.starts_with(char::is_alphabetic);
        if text.starts_with("#3D") {
            return Err(source.fault(line, "a trace in three dimensions cannot be read"));
        } else if words.is_empty() || text.starts_with('#') || title() {
            continue;
        } else if paths.len() == nodes {
            return Err(source.fault(line, format!("the topology has only {nodes} nodes")));
        }
        let waypoints = parse_line(&words, paths.len());
        paths.push((line, waypoints.map_err(|cause| source.fault(line, cause))?));
    }
    Ok(paths)
}

/// Each node's line and first waypoint, for up to `nodes`.
pub fn starts(source: &Source, nodes: usize) -> Result<Vec<(usize, Move)>> {
    let paths = paths(source, nodes)?.into_iter();
    Ok(paths
        .map(|(line, waypoints)| (line, waypoints[0]))
        .collect())
}

/// Turns each node's straight legs into jumps. A node starts at its first waypoint, and stays at
/// its last.
pub fn parse(source: &Source, nodes: usize) -> Result<Vec<Move>> {
    let mut moves = Vec::new();
    for (line, waypoints) in paths(source, nodes)? {
        moves.push(Move {
            time: 0,
            ..waypoints[0]
        });
        for pair in waypoints.windows(2) {
            moves.extend(jumps(pair[0], pair[1]));
            if moves.len() > MAX_MOVES {
                return Err(
                    source.fault(line, format!("the trace makes more than {MAX_MOVES} steps"))
                );
            }
        }
    }
    Ok(moves)
}

fn parse_line(words: &[&str], node: usize) -> Result<Vec<Move>, String> {
    let (triples, []) = words.as_chunks() else {
        let found = words.len();
        return Err(format!("{found} fields; expected threes of `seconds x y`"));
    };
    let waypoints = triples
        .iter()
        .map(|&triple| waypoint(node, triple, |word| finite(word).ok_or("not a number")));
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
