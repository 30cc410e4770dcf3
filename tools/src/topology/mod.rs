//! Where the nodes are, and what their features are.

mod grid;
mod table;

use std::fmt::Display;

use anyhow::{Error, Result};

pub use grid::Grid;
pub(crate) use table::feature_value;

use crate::source::{Source, fault};

/// The index of the root in [`Topology::nodes`].
pub const ROOT: usize = 0;

/// Mote ids have 16 bits, and 0 is not one.
pub const MAX_NODES: usize = u16::MAX as usize;

/// A place, in metres.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Position {
    pub x: f64,
    pub y: f64,
    pub z: f64,
}

impl Position {
    pub fn distance(self, other: Self) -> f64 {
        let (x, y, z) = (self.x - other.x, self.y - other.y, self.z - other.z);
        (x * x + y * y + z * z).sqrt()
    }
}

#[derive(Clone, Debug)]
pub struct Node {
    /// The user's name for the node.
    pub id: String,
    pub position: Position,
    /// One entry for each of [`Topology::features`]; `None` if the node lacks that feature.
    pub values: Vec<Option<u8>>,
    /// The line of the file that describes the node.
    pub line: usize,
}

#[derive(Clone, Debug)]
pub struct Topology {
    pub file: String,
    pub header_line: usize,
    pub features: Vec<String>,
    /// At least two nodes, the root first.
    pub nodes: Vec<Node>,
}

impl Topology {
    /// Reads a table of `id,x,y`, optional `z`, and feature columns.
    pub fn parse(source: &Source) -> Result<Self> {
        table::parse(source)
    }

    /// The names and values of one node's features.
    pub fn features_of(&self, node: usize) -> impl Iterator<Item = (&str, u8)> {
        let pairs = self.features.iter().zip(&self.nodes[node].values);
        pairs.filter_map(|(name, value)| Some((name.as_str(), (*value)?)))
    }

    /// Each node's mote id: its own id if all ids fit, and otherwise its row, counted from 1.
    pub fn mote_ids(&self) -> Vec<u16> {
        let own = |node: &Node| node.id.parse().ok().filter(|&id| id != 0);
        let ids: Option<Vec<u16>> = self.nodes.iter().map(own).collect();
        ids.unwrap_or_else(|| (1..=u16::MAX).take(self.nodes.len()).collect())
    }

    /// The nodes that no chain of radio links joins to the root.
    pub fn unreachable(&self, range: f64) -> Vec<usize> {
        let hops = self.grid(range).hops(ROOT);
        (0..hops.len())
            .filter(|&node| hops[node].is_none())
            .collect()
    }

    pub fn grid(&self, range: f64) -> Grid {
        Grid::new(self.nodes.iter().map(|node| node.position), range)
    }

    pub(crate) fn header_fault(&self, cause: impl Display) -> Error {
        fault(&self.file, self.header_line, cause)
    }

    pub(crate) fn node_fault(&self, node: usize, cause: impl Display) -> Error {
        fault(&self.file, self.nodes[node].line, cause)
    }
}
