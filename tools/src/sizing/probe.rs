//! Measures a settled network with packets from the root.

use std::collections::BTreeSet;
use std::net::Ipv6Addr;

use anyhow::Result;
use sprig_sys as sys;

use super::network::Network;
use super::{Cost, MAX_NODES};
use crate::SECOND;
use crate::sim::packet;
use crate::topology::ROOT;

/// The numbers of hashes to try, with the choice among equals first.
pub const HASHES: [u16; 8] = [3, 2, 4, 1, 5, 6, 7, 8];

const PROBES: usize = 2000;
/// The unicast schemes in which a parent does not pick a child.
const SELF_CHOOSING: u16 = sys::SPRIG_SCHEME_CBFR | sys::SPRIG_SCHEME_ORPL;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Service {
    /// To a random node.
    Unicast,
    /// To the nodes that share one category with a random node.
    Group,
}

struct Probe {
    address: Ipv6Addr,
    /// Stands in for the address where a filter should say no.
    decoy: Ipv6Addr,
    receivers: BTreeSet<usize>,
    /// The nodes that the packet has to reach, with the root.
    route: BTreeSet<usize>,
}

/// Packets to try. They depend on the request alone, so one set serves a whole search.
pub struct Probes(Vec<Probe>);

impl Probes {
    pub fn new(network: &mut Network<'_>, service: Service) -> Result<Self> {
        let request = network.request;
        let mut random = fastrand::Rng::with_seed(2);
        let mut probes = Vec::new();
        for _ in 0..PROBES {
            let node = random.usize(ROOT + 1..request.nodes);
            let (address, decoy, receivers);
            if service == Service::Unicast {
                // A fresh address each time gives the filters' rate, and not the luck of a few.
                decoy = packet::address(random.u32(MAX_NODES as u32..) as usize);
                address = network.address(node);
                receivers = BTreeSet::from([node]);
            } else {
                let own = &network.categories[node];
                let pair @ (index, category) = own[random.usize(..own.len())];
                let parameter = &request.schema.0[index];
                let (min, max) = parameter.bounds(category);
                address = network.nodes[ROOT].range_address([(&*parameter.name, min, max)])?;
                decoy = address;
                let matches = |&node: &usize| network.categories[node].contains(&pair);
                receivers = (ROOT + 1..request.nodes).filter(matches).collect();
            }
            let route = receivers
                .iter()
                .flat_map(|&node| request.path(node))
                .collect();
            probes.push(Probe {
                address,
                decoy,
                receivers,
                route,
            });
        }
        Ok(Self(probes))
    }

    /// The chance that a node on a packet's route picks a child with no receiver below it.
    pub fn false_positive_rate(&self, network: &mut Network<'_>) -> f64 {
        let (mut chances, mut wrong) = (0_u32, 0_u32);
        for Probe {
            address,
            decoy,
            route,
            ..
        } in &self.0
        {
            // A scheme that names no way even to a real receiver has no filters, and floods.
            let floods = network.nodes[ROOT].next_hops(*address).is_empty();
            for &node in route {
                // A unicast packet ends at its receiver.
                if !decoy.is_multicast() && route.last() == Some(&node) {
                    continue;
                }
                let children = network.request.children(node);
                let mut idle = children.filter(|child| !route.contains(child)).peekable();
                if idle.peek().is_none() {
                    continue;
                }
                let hops = network.nodes[node].next_hops(*decoy);
                let self_choosing = network.schemes & SELF_CHOOSING != 0 && !decoy.is_multicast();
                let all = floods || hops.contains(&None);
                for child in idle {
                    chances += 1;
                    wrong += u32::from(if self_choosing {
                        // Every child hears the packet, and asks its own filter.
                        !network.nodes[child].next_hops(*decoy).is_empty()
                    } else {
                        all || hops.contains(&Some(packet::iid(child)))
                    });
                }
            }
        }
        f64::from(wrong) / f64::from(chances.max(1))
    }

    /// Sends every packet, and counts.
    pub fn cost(&self, network: &mut Network<'_>) -> Cost {
        let (mut needed, mut sent, mut expected, mut delivered) = (0, 0, 0, 0);
        for (number, probe) in self.0.iter().enumerate() {
            network.send(probe.address, number);
            network.run_for(2 * SECOND);
            let tally = std::mem::take(&mut network.tally);
            needed += probe.route.len() - 1;
            sent += tally.data_tx;
            expected += probe.receivers.len();
            delivered += (probe
                .receivers
                .intersection(&BTreeSet::from_iter(tally.receivers)))
            .count();
        }
        Cost {
            false_positive_rate: self.false_positive_rate(network),
            needed_tx: needed as f64 / PROBES as f64,
            extra_tx: (sent as f64 - needed as f64) / PROBES as f64,
            delivery_rate: delivered as f64 / expected as f64,
        }
    }
}
