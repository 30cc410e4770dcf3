//! Who hears whom, and the networks that many tests start from.

use std::collections::VecDeque;

use crate::net::Net;
use crate::schema::{Sizing, parameter};
use crate::settings::{CAESAR, CBFR, MATRIX, SMRFET, Settings};

/// The schemes that follow a tree.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Smrfet,
    Caesar,
    Matrix,
    Cbfr,
}

pub const KINDS: [Kind; 4] = [Kind::Smrfet, Kind::Caesar, Kind::Matrix, Kind::Cbfr];

impl Kind {
    pub fn settings(self) -> Settings {
        match self {
            Self::Smrfet => SMRFET,
            Self::Caesar => CAESAR,
            Self::Matrix => MATRIX,
            Self::Cbfr => CBFR,
        }
    }
}

impl Net {
    /// A tree whose only links are its own.
    pub fn tree(parents: &[usize], settings: Settings) -> Self {
        let links = Vec::from_iter((1..).zip(parents.iter().copied()));
        Self::new(parents, settings).with_only(&links)
    }

    /// A square in which each node hears its four neighbours. The root is in a corner.
    pub fn grid(side: usize, settings: Settings) -> Self {
        let above_or_left = |n: usize| if n < side { n - 1 } else { n - side };
        let parents: Vec<usize> = (1..side * side).map(above_or_left).collect();
        let mut net = Self::tree(&parents, settings);
        for node in (0..side * side).filter(|node| node % side != 0) {
            net.link(node, node - 1);
        }
        net
    }

    /// A settled network in which each node's `temp` is ten times its number.
    ///
    /// ```text
    /// 0 ─┬─ 1 ─┬─ 3 ── 6
    ///    │     └─ 4
    ///    └─ 2 ─── 5
    /// ```
    pub fn seven(settings: Settings) -> Self {
        let mut net = Self::new(&[0, 0, 1, 1, 2, 3], settings).with_temperatures(63);
        net.run(60);
        net
    }

    /// A network that is yet to start. Under SMRFET or CAEsAR alone, each node's `temp` is ten times
    /// its number, and all hear each other.
    ///
    /// ```text
    /// 0 ─┬─ 1 ─┬─ 3 ─┬─ 6
    ///    │     └─ 4  └─ 7
    ///    └─ 2 ─── 5
    /// ```
    pub fn eight(kind: Kind) -> Self {
        let (parents, settings) = ([0, 0, 1, 1, 2, 3, 3], kind.settings());
        match kind {
            Kind::Smrfet | Kind::Caesar => Self::new(&parents, settings).with_temperatures(79),
            Kind::Matrix | Kind::Cbfr => Self::tree(&parents, settings),
        }
    }

    /// If the network routes groups, gives each node a `temp` of ten times its number. A schema
    /// covers those up to `max`.
    pub fn with_temperatures(mut self, max: i16) -> Self {
        if self.settings.has_schema() {
            let schema = [parameter("temp", 0, max)];
            self.set_schema(&schema, Sizing::DEFAULT).unwrap();
        }
        if self.settings.routes_groups() {
            for node in 0..self.nodes.len() {
                self.set(node, "temp", 10 * node as i16);
            }
        }
        self
    }

    /// Leaves no link but these.
    pub fn with_only(mut self, links: &[(usize, usize)]) -> Self {
        for node in 0..self.nodes.len() {
            self.place(node, &[]);
        }
        for &(a, b) in links {
            self.link(a, b);
        }
        self
    }

    pub fn settled(mut self) -> Self {
        self.run(300);
        self
    }

    pub fn link(&mut self, a: usize, b: usize) {
        for (from, to) in [(a, b), (b, a)] {
            self.cut.remove(&(from, to));
            if let Some(air) = &mut self.air {
                air.in_range[from].insert(to);
            }
        }
    }

    /// Puts a node where it hears exactly `neighbours`. RPL is not told.
    pub fn place(&mut self, node: usize, neighbours: &[usize]) {
        for other in 0..self.nodes.len() {
            for (from, to) in [(node, other), (other, node)] {
                self.cut.insert((from, to));
                if let Some(air) = &mut self.air {
                    air.in_range[from].remove(&to);
                }
            }
        }
        for &other in neighbours {
            self.link(node, other);
        }
    }

    /// The living nodes that have a path to the root, but for the root.
    pub fn connected(&self) -> Vec<usize> {
        let (mut found, mut open) = (vec![0], VecDeque::from([0]));
        while let Some(node) = open.pop_front() {
            for next in self.alive() {
                if !self.cut.contains(&(node, next)) && !found.contains(&next) {
                    found.push(next);
                    open.push_back(next);
                }
            }
        }
        found.split_off(1)
    }
}
