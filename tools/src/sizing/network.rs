//! The library in an even tree, on links that lose nothing and take no time.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};
use std::net::Ipv6Addr;

use anyhow::{Context, Result};
use sprig_sys as sys;

use super::Request;
use crate::library::mac::{self, Mac};
use crate::library::{Node, Verdict};
use crate::report::Kind;
use crate::scenario::PAYLOAD_BYTES;
use crate::schema::{Filters, Parameter, Schema};
use crate::scheme::{SCHEMES, Scheme};
use crate::script::DEFAULT_PREFIX;
use crate::sim::packet;
use crate::topology::ROOT;
use crate::{MILLISECOND, SECOND, Time};

/// Time for the schema to go down and the filters to come up: at the start, and for each hop.
const SETTLE: Time = 60 * SECOND;
const SETTLE_HOP: Time = 10 * SECOND;
/// Matrix first waits for the tree to stop growing.
const ALLOCATION: Time = 120 * SECOND;
/// ORPL's ranks go down and its filters come up at the pace of its beacons.
const BEACONING: Time = 300 * SECOND;
const BEACONING_HOP: Time = 100 * SECOND;

/// How many values of a parameter each node has.
pub fn values_per_node(parameter: &Parameter) -> usize {
    if parameter.multi { 2 } else { 1 }
}

/// The schema of a root with these `SPRIG_SCHEME_*` bits. CAEsAR's unicast half takes no parameters.
pub fn announced(request: &Request, schemes: u16) -> Schema {
    let is_chosen = |scheme: &&Scheme| scheme.bit & schemes != 0;
    match SCHEMES.iter().filter(is_chosen).any(Scheme::has_schema) {
        true => request.schema.clone(),
        false => Schema::default(),
    }
}

/// What has happened since it was last taken.
#[derive(Debug, Default)]
pub struct Tally {
    pub data_tx: u64,
    pub control_tx: u64,
    /// Of ICMPv6 messages, without their IPv6 headers.
    pub control_bytes: usize,
    pub control_bytes_max: usize,
    /// The nodes whose applications got a datagram.
    pub receivers: Vec<usize>,
}

/// A packet on its way to `to`, or with `None` to all of the sender's neighbours.
struct Flight {
    from: usize,
    to: Option<usize>,
    /// False for a broadcast, and for an anycast that `to` has won.
    addressed: bool,
    data: Vec<u8>,
}

pub struct Network<'a> {
    pub request: &'a Request,
    /// `SPRIG_SCHEME_*` bits.
    pub schemes: u16,
    pub nodes: Vec<Node>,
    /// For each node, pairs of a parameter's index and a category that the node is in.
    pub categories: Vec<Vec<(usize, u32)>>,
    pub tally: Tally,
    now: Time,
    /// Each node's deadline. Entries of `alarms` that differ from it are stale.
    due: Vec<Time>,
    alarms: BinaryHeap<Reverse<(Time, usize)>>,
    flights: VecDeque<Flight>,
    buffer: Vec<u8>,
    /// Orders the wake-ups for an anycast.
    random: fastrand::Rng,
}

impl<'a> Network<'a> {
    /// A network that has settled, with feature values drawn evenly from the schema.
    pub fn new(
        request: &'a Request,
        config: &sys::sprig_config_t,
        filters: Option<Filters>,
    ) -> Result<Self> {
        let mut network = Self {
            request,
            schemes: config.schemes,
            nodes: Vec::new(),
            categories: vec![Vec::new(); request.nodes],
            tally: Tally::default(),
            now: 0,
            due: vec![0; request.nodes],
            alarms: (0..request.nodes).map(|node| Reverse((0, node))).collect(),
            flights: VecDeque::new(),
            buffer: vec![0; packet::MTU],
            random: fastrand::Rng::with_seed(3),
        };
        let mut random = fastrand::Rng::with_seed(1);
        for node in 0..request.nodes {
            let mut library = Node::new(&sys::sprig_config_t {
                iid: packet::iid(node),
                seed: random.u16(..),
                ..*config
            })?;
            for (index, parameter) in request.schema.0.iter().enumerate() {
                for _ in 0..values_per_node(parameter) {
                    let category = random.u32(..parameter.categories());
                    let (low, high) = parameter.bounds(category);
                    (library.add_feature(&parameter.name, random.i16(low..=high)))
                        .with_context(|| format!("{:?}", parameter.name))?;
                    network.categories[node].push((index, category));
                }
            }
            network.nodes.push(library);
        }
        if let Some(filters) = filters {
            let schema = announced(request, config.schemes);
            network.wake(ROOT).set_schema(&schema, filters)?;
        }
        if config.schemes & sys::SPRIG_SCHEME_MATRIX != 0 {
            network.run_for(ALLOCATION);
        }
        if config.schemes == sys::SPRIG_SCHEME_ORPL {
            network.run_for(BEACONING + BEACONING_HOP * request.depth() as Time);
        }
        network.run_for(SETTLE + SETTLE_HOP * request.depth() as Time);
        Ok(network)
    }

    pub fn run_for(&mut self, duration: Time) {
        let end = self.now + duration;
        loop {
            while let Some(flight) = self.flights.pop_front() {
                self.land(flight);
            }
            let Some(&Reverse((time, node))) = self.alarms.peek().filter(|a| a.0.0 <= end) else {
                self.now = end;
                return;
            };
            self.alarms.pop();
            if self.due[node] == time {
                self.now = time;
                self.service(node);
            }
        }
    }

    pub fn address(&mut self, node: usize) -> Ipv6Addr {
        (self.nodes[node].matrix_address()).unwrap_or(packet::address(node))
    }

    /// Has the root's application send a datagram.
    pub fn send(&mut self, to: Ipv6Addr, number: usize) {
        let from = self.address(ROOT);
        self.output(
            ROOT,
            packet::datagram(from, to, Kind::Message, number, PAYLOAD_BYTES),
        );
        self.service(ROOT);
    }

    fn wake(&mut self, node: usize) -> &mut Node {
        let now_ms = (self.now / MILLISECOND) as u16;
        let parent = self.request.parent(node).map(packet::iid);
        self.nodes[node].handle_status(now_ms, node == ROOT, parent, DEFAULT_PREFIX);
        &mut self.nodes[node]
    }

    fn service(&mut self, node: usize) {
        self.wake(node);
        while let Some((data, to)) = self.nodes[node].poll(&mut self.buffer) {
            if to == Some(mac::ANYCAST) {
                let taker = self.taker(node);
                self.tally.data_tx += 1;
                self.flights.extend(taker.map(|to| Flight {
                    from: node,
                    to: Some(to),
                    addressed: false,
                    data,
                }));
                self.nodes[node].handle_sent(taker.is_some());
                continue;
            }
            if to.is_none() && self.schemes == sys::SPRIG_SCHEME_ORPL {
                for neighbour in self.neighbours(node) {
                    self.nodes[node].handle_ack(packet::iid(neighbour));
                }
            }
            self.transmit(node, to.map(packet::node_of), data);
            self.nodes[node].handle_sent(true);
        }
        let due = self.now + Time::from(self.nodes[node].deadline_ms()) * MILLISECOND;
        if std::mem::replace(&mut self.due[node], due) != due {
            self.alarms.push(Reverse((due, node)));
        }
    }

    fn neighbours(&self, node: usize) -> impl Iterator<Item = usize> + use<> {
        (self.request.children(node)).chain(self.request.parent(node))
    }

    /// The first neighbour to wake whose MAC bids for the anycast that `node` has just polled.
    fn taker(&mut self, node: usize) -> Option<usize> {
        let mac = |node: usize| Mac::new(packet::iid(node), 1, 0);
        let mut sender = mac(node);
        sender.send(Some(mac::ANYCAST), &mut [0], Some(&mut self.nodes[node]));
        let strobe = sender.next_frame(&[], None)?;
        let mut neighbours: Vec<usize> = self.neighbours(node).collect();
        self.random.shuffle(&mut neighbours);
        (neighbours.into_iter()).find(|&other| {
            mac(other)
                .next_frame(&strobe, Some(&mut self.nodes[other]))
                .is_some()
        })
    }

    /// Offers a packet to the library, and otherwise sends it up as RPL would.
    fn output(&mut self, node: usize, mut data: Vec<u8>) {
        if self.wake(node).handle_output(&mut data) == Verdict::Pass
            && let Some(parent) = self.request.parent(node)
        {
            self.transmit(node, Some(parent), data);
        }
    }

    fn transmit(&mut self, from: usize, to: Option<usize>, data: Vec<u8>) {
        let tally = &mut self.tally;
        if packet::is_control(&data) {
            let bytes = data.len() - packet::IP_HEADER;
            tally.control_tx += 1;
            tally.control_bytes += bytes;
            tally.control_bytes_max = tally.control_bytes_max.max(bytes);
        } else {
            tally.data_tx += 1;
        }
        self.flights.push_back(Flight {
            from,
            to,
            addressed: to.is_some(),
            data,
        });
    }

    fn land(
        &mut self,
        Flight {
            from,
            to,
            addressed,
            data,
        }: Flight,
    ) {
        if let Some(node) = to {
            return self.receive(node, from, !addressed, data);
        }
        for node in self.neighbours(from) {
            self.receive(node, from, true, data.clone());
        }
    }

    fn receive(&mut self, node: usize, from: usize, broadcast: bool, mut data: Vec<u8>) {
        let owner = packet::owner(packet::destination(&data));
        let mine = owner == Some(node);
        match (self.wake(node)).handle_input(&mut data, packet::iid(from), broadcast, mine) {
            Verdict::Deliver => self.tally.receivers.push(node),
            Verdict::Pass if mine => self.tally.receivers.push(node),
            Verdict::Pass if owner.is_some() && packet::spend_hop(&mut data) => {
                self.output(node, data);
            }
            _ => {}
        }
        self.service(node);
    }
}
