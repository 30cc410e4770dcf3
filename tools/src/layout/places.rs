//! Where the nodes of each shape stand. The root comes first.

use std::f64::consts::PI;

use anyhow::{Result, bail, ensure};
use fastrand::Rng;

use super::RootPlace;
use crate::scenario::MAX_LINKS;
use crate::topology::{Grid, Position, ROOT};

/// How often the nodes that are cut off get another place.
const ATTEMPTS: usize = 300;

fn at(x: f64, y: f64) -> Position {
    let [x, y] = [x, y].map(|metres| (metres * 100.0).round() / 100.0);
    Position { x, y, z: 0.0 }
}

/// Rows of `columns` nodes, of which the last may be short.
pub fn grid(nodes: usize, columns: usize, spacing: f64, root: RootPlace) -> Vec<Position> {
    let place = |node: usize| {
        at(
            (node % columns) as f64 * spacing,
            (node / columns) as f64 * spacing,
        )
    };
    let mut places = Vec::from_iter((0..nodes).map(place));
    if root == RootPlace::Middle {
        let middle = (nodes - 1) / columns / 2 * columns + (columns - 1) / 2;
        places[..=middle].rotate_right(1);
    }
    places
}

/// Each node's room. The rooms fill evenly, from the root's on.
pub fn deal(nodes: usize, rooms: usize, root: RootPlace) -> Vec<u8> {
    let first = if root == RootPlace::Middle {
        rooms / 2
    } else {
        0
    };
    Vec::from_iter((0..nodes).map(|node| ((first + node) % rooms) as u8))
}

/// Square rooms in two rows, with each node anywhere in its room, and the root in the middle of its.
pub fn rooms(rooms: &[u8], side: f64, range: f64, random: &mut Rng) -> Result<Vec<Position>> {
    connected(rooms.len(), range, |node| {
        let (x, y) = if node == ROOT {
            (0.5, 0.5)
        } else {
            (random.f64(), random.f64())
        };
        at(
            (f64::from(rooms[node] / 2) + x) * side,
            (f64::from(rooms[node] % 2) + y) * side,
        )
    })
}

/// Anywhere in a square, whose size gives a node `degree` neighbours.
pub fn random(
    nodes: usize,
    degree: f64,
    root: RootPlace,
    range: f64,
    random: &mut Rng,
) -> Result<Vec<Position>> {
    let side = range * (PI * (nodes - 1) as f64 / degree).sqrt();
    connected(nodes, range, |node| match (node, root) {
        (ROOT, RootPlace::Middle) => at(side / 2.0, side / 2.0),
        (ROOT, RootPlace::Corner) => at(0.0, 0.0),
        _ => at(random.f64() * side, random.f64() * side),
    })
}

/// Draws a place for each node, and draws again for those that cannot reach the root.
fn connected(
    nodes: usize,
    range: f64,
    mut draw: impl FnMut(usize) -> Position,
) -> Result<Vec<Position>> {
    let mut places = Vec::from_iter((0..nodes).map(&mut draw));
    ensure!(
        !Grid::new(places.iter().copied(), range).has_more_links_than(MAX_LINKS),
        "that layout has more than {MAX_LINKS} radio links"
    );
    for _ in 0..ATTEMPTS {
        let hops = Grid::new(places.iter().copied(), range).hops(ROOT);
        if hops.iter().all(Option::is_some) {
            return Ok(places);
        }
        for node in (0..nodes).filter(|&node| hops[node].is_none()) {
            places[node] = draw(node);
        }
    }
    bail!("the nodes are too sparse to be connected at a range of {range} m")
}
