//! Networks in which only some nodes hear each other.

use std::collections::VecDeque;

use crate::net::{DEFAULT, Net, Settings, Unicast};

fn settings(unicast: Unicast) -> Settings {
    Settings {
        unicast: Some(unicast),
        ..DEFAULT
    }
}

impl Net {
    /// A tree whose only links are its own.
    pub fn tree(parents: &[usize], unicast: Unicast) -> Self {
        let mut net = Self::new(parents, settings(unicast));
        for node in 0..net.nodes.len() {
            net.place(node, &[]);
        }
        for (index, &parent) in parents.iter().enumerate() {
            net.link(index + 1, parent);
        }
        net
    }

    /// A square in which each node hears its four neighbours. The root is in a corner.
    pub fn grid(side: usize, unicast: Unicast) -> Self {
        let above_or_left = |n: usize| if n < side { n - 1 } else { n - side };
        let parents: Vec<usize> = (1..side * side).map(above_or_left).collect();
        let mut net = Self::tree(&parents, unicast);
        for node in (0..side * side).filter(|node| node % side != 0) {
            net.link(node, node - 1);
        }
        net
    }

    pub fn link(&mut self, a: usize, b: usize) {
        self.cut.remove(&(a, b));
        self.cut.remove(&(b, a));
    }

    /// Puts a node where it hears exactly `neighbours`. RPL is not told.
    pub fn place(&mut self, node: usize, neighbours: &[usize]) {
        for other in 0..self.nodes.len() {
            self.cut.extend([(node, other), (other, node)]);
        }
        for &other in neighbours {
            self.link(node, other);
        }
    }

    /// The living nodes that have a path to the root, but for the root.
    pub fn connected(&self) -> Vec<usize> {
        let (mut found, mut open) = (vec![0], VecDeque::from([0]));
        while let Some(node) = open.pop_front() {
            for next in 0..self.nodes.len() {
                let heard = !self.cut.contains(&(node, next)) && !self.dead.contains(&next);
                if heard && !found.contains(&next) {
                    found.push(next);
                    open.push_back(next);
                }
            }
        }
        found.split_off(1)
    }

    /// How many control messages of this code the last run had.
    pub fn controls(&self, code: u8) -> usize {
        let sent = self.sent.iter();
        sent.filter(|sent| sent.is_control() && sent.packet[41] == code)
            .count()
    }
}
