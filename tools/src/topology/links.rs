//! Links that are listed one by one, and do not follow from distance.

use std::collections::{BTreeMap, VecDeque};
use std::f64::consts::TAU;

use super::{Position, ROOT};

/// Metres between the rings of a drawing.
const RING: f64 = 10.0;

/// The chance that a frame gets from one node to another, for the pairs where it is not zero.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Links(BTreeMap<(usize, usize), f64>);

impl FromIterator<((usize, usize), f64)> for Links {
    fn from_iter<I: IntoIterator<Item = ((usize, usize), f64)>>(links: I) -> Self {
        let real = |&((from, to), chance): &((usize, usize), f64)| from != to && chance > 0.0;
        Self(links.into_iter().filter(real).collect())
    }
}

impl Links {
    pub fn iter(&self) -> impl Iterator<Item = ((usize, usize), f64)> {
        self.0.iter().map(|(&pair, &chance)| (pair, chance))
    }

    /// Who hears `node`, and with what chance.
    pub fn hearers(&self, node: usize) -> impl Iterator<Item = (usize, f64)> {
        let links = self.0.range((node, 0)..(node + 1, 0));
        links.map(|(&(_, to), &chance)| (to, chance))
    }

    /// Each node's distance from the root, over links that work both ways.
    pub fn hops(&self, nodes: usize) -> Vec<Option<usize>> {
        self.hops_over(nodes, ROOT, |_| true)
    }

    /// The same from any node, where only some nodes pass packets on.
    pub(crate) fn hops_over(
        &self,
        nodes: usize,
        start: usize,
        relays: impl Fn(usize) -> bool,
    ) -> Vec<Option<usize>> {
        let mut hops = vec![None; nodes];
        hops[start] = Some(0);
        let mut frontier = VecDeque::from([(start, 0)]);
        while let Some((node, distance)) = frontier.pop_front() {
            for (other, _) in self.hearers(node).filter(|_| relays(node)) {
                if hops[other].is_none() && self.0.contains_key(&(other, node)) {
                    hops[other] = Some(distance + 1);
                    frontier.push_back((other, distance + 1));
                }
            }
        }
        hops
    }

    /// Places for drawing nodes that have none: a ring for each hop, with neighbours kept close.
    pub fn rings(&self, nodes: usize) -> Vec<Position> {
        let hops = self.hops(nodes);
        let outermost = hops.iter().flatten().max().map_or(1, |most| most + 1);
        let mut rings = vec![Vec::new(); outermost + 1];
        (0..nodes).for_each(|node| rings[hops[node].unwrap_or(outermost)].push(node));
        let (mut turns, mut places) = (vec![0.0; nodes], vec![Position::default(); nodes]);
        for (depth, ring) in rings.iter().enumerate().skip(1) {
            let inward = |node: usize| {
                let inner = self
                    .hearers(node)
                    .filter(|&(other, _)| hops[other] == Some(depth - 1));
                inner
                    .max_by(|a, b| a.1.total_cmp(&b.1))
                    .map_or(0.0, |(other, _)| turns[other])
            };
            let mut order: Vec<(f64, usize)> =
                ring.iter().map(|&node| (inward(node), node)).collect();
            order.sort_by(|a, b| a.0.total_cmp(&b.0));
            for (index, (_, node)) in order.into_iter().enumerate() {
                turns[node] = (index as f64 + 0.5) / ring.len() as f64;
                let (sin, cos) = (turns[node] * TAU).sin_cos();
                (places[node].x, places[node].y) =
                    (RING * depth as f64 * cos, RING * depth as f64 * sin);
            }
        }
        places
    }
}
