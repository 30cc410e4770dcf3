//! Finds the nodes within radio range without comparing every pair.

use std::collections::{HashMap, VecDeque};

use super::Position;

type Cell = (i64, i64);

/// Positions, sorted into squares as wide as the range.
#[derive(Clone, Debug)]
pub struct Grid {
    range: f64,
    positions: Vec<Position>,
    cells: HashMap<Cell, Vec<usize>>,
}

impl Grid {
    pub fn new(positions: impl IntoIterator<Item = Position>, range: f64) -> Self {
        let mut grid = Self {
            range,
            positions: positions.into_iter().collect(),
            cells: HashMap::new(),
        };
        for node in 0..grid.positions.len() {
            grid.cells.entry(grid.cell(node)).or_default().push(node);
        }
        grid
    }

    pub(crate) fn position(&self, node: usize) -> Position {
        self.positions[node]
    }

    /// Moves a node, keeping its height.
    pub fn place(&mut self, node: usize, x: f64, y: f64) {
        let old = self.cells.entry(self.cell(node)).or_default();
        old.retain(|&other| other != node);
        self.positions[node].x = x;
        self.positions[node].y = y;
        self.cells.entry(self.cell(node)).or_default().push(node);
    }

    /// The other nodes in range, with their distances. As in Cooja, the edge itself is outside.
    pub fn neighbours(&self, node: usize) -> impl Iterator<Item = (usize, f64)> {
        let (x, y) = self.cell(node);
        (0..9)
            .map(move |i| (x + i / 3 - 1, y + i % 3 - 1))
            .filter_map(|cell| self.cells.get(&cell))
            .flatten()
            .map(move |&other| (other, self.positions[node].distance(self.positions[other])))
            .filter(move |&(other, distance)| other != node && distance < self.range)
    }

    /// Whether more than `limit` ordered pairs of nodes are in range. It stops counting there.
    pub fn has_more_links_than(&self, limit: usize) -> bool {
        let mut links = (0..self.positions.len()).flat_map(|node| self.neighbours(node));
        links.nth(limit).is_some()
    }

    /// Each node's distance from `start` in radio links, if a chain of them joins the two.
    pub fn hops(&self, start: usize) -> Vec<Option<usize>> {
        self.hops_over(start, |_| true)
    }

    /// The same, where only some nodes pass packets on.
    pub(crate) fn hops_over(
        &self,
        start: usize,
        relays: impl Fn(usize) -> bool,
    ) -> Vec<Option<usize>> {
        let mut hops = vec![None; self.positions.len()];
        hops[start] = Some(0);
        let mut frontier = VecDeque::from([(start, 0)]);
        while let Some((node, distance)) = frontier.pop_front() {
            for (neighbour, _) in self.neighbours(node).filter(|_| relays(node)) {
                if hops[neighbour].is_none() {
                    hops[neighbour] = Some(distance + 1);
                    frontier.push_back((neighbour, distance + 1));
                }
            }
        }
        hops
    }

    fn cell(&self, node: usize) -> Cell {
        let index = |metres: f64| (metres / self.range).floor().clamp(-1e15, 1e15) as i64;
        (index(self.positions[node].x), index(self.positions[node].y))
    }
}
