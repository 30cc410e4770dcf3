//! The global addresses that the nodes have held, which every sender knows.

use std::net::Ipv6Addr;

use super::packet;
use crate::Time;

/// For each node, its addresses and the times from which it held them. The first is from zero.
pub struct Addresses(Vec<Vec<(Time, Ipv6Addr)>>);

impl Addresses {
    pub fn new(nodes: usize) -> Self {
        Self(Vec::from_iter(
            (0..nodes).map(|node| vec![(0, packet::address(node))]),
        ))
    }

    /// The address that the node had last taken at that time.
    pub fn at(&self, node: usize, time: Time) -> Ipv6Addr {
        let held = &self.0[node];
        held[held.partition_point(|&(since, _)| since <= time) - 1].1
    }

    pub fn latest(&self, node: usize) -> Ipv6Addr {
        self.at(node, Time::MAX)
    }

    /// Returns whether the address differs from the node's latest.
    pub fn set(&mut self, node: usize, now: Time, address: Ipv6Addr) -> bool {
        let new = self.latest(node) != address;
        self.0[node].extend(new.then_some((now, address)));
        new
    }
}
