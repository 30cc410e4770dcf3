//! Where the nodes are, and what their features are.

mod columns;
mod csc;
mod grid;
mod iotlab;
mod k7;
mod links;
mod table;

use std::collections::HashMap;
use std::fmt::Display;

use anyhow::{Error, Result, ensure};

pub use grid::Grid;
pub use links::Links;
pub(crate) use table::feature_value;

use crate::mobility;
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

impl Node {
    fn new(id: &str, position: Position, line: usize) -> Self {
        Self {
            id: id.to_owned(),
            position,
            values: Vec::new(),
            line,
        }
    }
}

/// What a file says of the radio.
#[derive(Clone, Debug, PartialEq)]
pub struct Medium {
    pub range: Option<f64>,
    pub edge_rx: Option<f64>,
    /// How far a frame disturbs, as a multiple of the range.
    pub interference: f64,
    /// The chance that a frame can be received at all.
    pub tx_chance: f64,
    /// These take the place of everything above.
    pub links: Option<Links>,
}

impl Default for Medium {
    fn default() -> Self {
        Self {
            range: None,
            edge_rx: None,
            interference: 1.0,
            tx_chance: 1.0,
            links: None,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Topology {
    pub file: String,
    pub header_line: usize,
    /// In lower case.
    pub features: Vec<String>,
    /// At least two nodes, the root first.
    pub nodes: Vec<Node>,
    pub medium: Medium,
    /// Whether the file has no positions, so that the nodes' are only for drawing.
    pub unplaced: bool,
    /// What was assumed or left out, each as `file:line: cause`.
    pub warnings: Vec<String>,
}

impl Topology {
    /// Reads any of the formats of docs/experiments.md.
    pub fn parse(source: &Source) -> Result<Self> {
        Self::parse_on(source, None)
    }

    /// The same, with one channel of a k7 trace.
    pub fn parse_on(source: &Source, channel: Option<u8>) -> Result<Self> {
        let start = source.text.trim_start();
        let inner = start.strip_prefix(['{', '[']).map(str::trim_start);
        let trace = k7::recognises(source);
        ensure!(
            trace || channel.is_none(),
            "--channel is for a k7 trace, and {} is none",
            source.name
        );
        if trace {
            k7::parse(source, channel)
        } else if source.has_extension(".csc")
            || start.starts_with("<?xml")
            || start.starts_with("<simconf")
        {
            csc::parse(source)
        } else if source.has_extension(".json")
            || inner.is_some_and(|text| text.starts_with(['"', '{']))
        {
            iotlab::parse(source)
        } else if mobility::is_bonnmotion(source) {
            let starts = mobility::starts(source, MAX_NODES)?.into_iter();
            let node = |(line, step): (usize, mobility::Move)| {
                Node::new(
                    &(step.node + 1).to_string(),
                    Position {
                        x: step.x,
                        y: step.y,
                        z: 0.0,
                    },
                    line,
                )
            };
            Self::new(source, 1, starts.map(node).collect())
        } else {
            table::parse(source)
        }
    }

    /// Refuses too few or too many nodes, and an id that is used twice.
    fn new(source: &Source, header_line: usize, nodes: Vec<Node>) -> Result<Self> {
        if let Some(node) = nodes.get(MAX_NODES) {
            return Err(source.fault(node.line, format!("more than {MAX_NODES} nodes")));
        }
        let mut lines = HashMap::new();
        for Node { id, line, .. } in &nodes {
            // "7" and "07" would be the same mote.
            let key = (id.parse::<u64>()).map_or_else(|_| id.clone(), |id| id.to_string());
            if let Some(first) = lines.insert(key, line) {
                return Err(source.fault(
                    *line,
                    format!("duplicate id {id:?}, first used on line {first}"),
                ));
            }
        }
        if nodes.len() < 2 {
            return Err(source.fault(
                header_line,
                "a network needs a root and at least one more node",
            ));
        }
        Ok(Self {
            file: source.name.clone(),
            header_line,
            features: Vec::new(),
            nodes,
            medium: Medium::default(),
            unplaced: false,
            warnings: Vec::new(),
        })
    }

    /// The names and values of one node's features.
    pub fn features_of(&self, node: usize) -> impl Iterator<Item = (&str, u8)> {
        let pairs = self.features.iter().zip(&self.nodes[node].values);
        pairs.filter_map(|(name, value)| Some((name.as_str(), (*value)?)))
    }

    /// Each node's features at the start, by column.
    pub(crate) fn values(&self) -> Vec<Vec<Option<u8>>> {
        self.nodes.iter().map(|node| node.values.clone()).collect()
    }

    /// The index of a feature, whose name may be in any letter case.
    pub(crate) fn column(&self, feature: &str) -> Result<usize, String> {
        let (file, known) = (&self.file, &self.features);
        (known
            .iter()
            .position(|name| *name == feature.to_lowercase()))
        .ok_or_else(|| {
            format!("unknown feature {feature:?}; the feature columns of {file} are {known:?}")
        })
    }

    /// Each node's mote id: its own id if all ids fit, and otherwise its row, counted from 1.
    pub fn mote_ids(&self) -> Vec<u16> {
        let own = |node: &Node| node.id.parse().ok().filter(|&id| id != 0);
        let ids: Option<Vec<u16>> = self.nodes.iter().map(own).collect();
        ids.unwrap_or_else(|| (1..=u16::MAX).take(self.nodes.len()).collect())
    }

    /// The nodes that no chain of radio links joins to the root.
    pub fn unreachable(&self, range: f64) -> Vec<usize> {
        let hops = self.hops(range);
        (0..hops.len())
            .filter(|&node| hops[node].is_none())
            .collect()
    }

    /// Each node's distance from the root in radio links, if a chain of them joins the two.
    pub fn hops(&self, range: f64) -> Vec<Option<usize>> {
        match &self.medium.links {
            Some(links) => links.hops(self.nodes.len()),
            None => self.grid(range).hops(ROOT),
        }
    }

    /// Each node's index, by its id.
    pub fn ids(&self) -> HashMap<&str, usize> {
        self.nodes
            .iter()
            .map(|node| node.id.as_str())
            .zip(0..)
            .collect()
    }

    /// The node with this id, or with this host name at the start of its id.
    pub fn find(&self, id: &str) -> Result<usize> {
        let host = |node: &Node| node.id.split('.').next() == Some(id);
        (self
            .ids()
            .get(id)
            .copied()
            .or_else(|| self.nodes.iter().position(host)))
        .ok_or_else(|| self.header_fault(format!("there is no node {id:?}")))
    }

    /// Moves a node to the front. `renumber` gives each node's new index.
    pub(crate) fn make_root(&mut self, root: usize, renumber: impl Fn(usize) -> usize) {
        self.nodes[..=root].rotate_right(1);
        if let Some(links) = &mut self.medium.links {
            *links = (links
                .iter()
                .map(|((from, to), chance)| ((renumber(from), renumber(to)), chance)))
            .collect();
        }
        if self.unplaced {
            self.draw_rings();
        }
    }

    fn draw_rings(&mut self) {
        let places = self
            .medium
            .links
            .iter()
            .flat_map(|links| links.rings(self.nodes.len()));
        let places: Vec<Position> = places.collect();
        (self.nodes.iter_mut().zip(places)).for_each(|(node, place)| node.position = place);
        self.unplaced = true;
    }

    fn warn(&mut self, line: usize, cause: impl Display) {
        self.warnings
            .push(fault(&self.file, line, cause).to_string());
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
