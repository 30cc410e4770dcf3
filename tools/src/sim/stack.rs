//! A mote's network stack: it does for the library what the Contiki-NG glue does.

use std::net::Ipv6Addr;

use super::agenda::Timer;
use super::carried::{Event, Packet};
use super::lineage::Hop;
use super::tree::{Dodag, Signal, Signals};
use super::{Simulator, packet, rpl};
use crate::library::{Node, TreeRequest, Verdict};
use crate::report::{Delivery, Kind};
use crate::{MILLISECOND, SECOND, Time};

/// Compressed sizes of RPL's messages and headers.
const DIO_BYTES: usize = 80;
const DIS_BYTES: usize = 10;
const DAO_BYTES: usize = 80;
const RPL_HEADER_BYTES: usize = 8;
const ROUTE_HOP_BYTES: usize = 7;

const DAO_DELAY: Time = 4 * SECOND;
const DAO_CHECK_PERIOD: Time = 60 * SECOND;

#[derive(Clone, Debug)]
pub enum Content {
    Signal(Signal),
    /// A DAO, on its way to the root.
    Registration {
        child: usize,
        parent: usize,
    },
    /// An IPv6 packet that RPL routes, and the rest of its source route, last hop first.
    Routed {
        data: Vec<u8>,
        route: Vec<usize>,
    },
    /// An IPv6 packet from the library, which waits for the link's result.
    Polled(Vec<u8>),
}

impl Content {
    fn datagram(&self) -> Option<(usize, Kind)> {
        match self {
            Self::Routed { data, .. } | Self::Polled(data) => packet::label(data),
            _ => None,
        }
    }
}

/// What the link carries: for a datagram, also its place in the lineage.
pub type Cargo = (Content, Option<Hop>);

impl Simulator {
    pub(super) fn expire(&mut self, node: usize, timer: Timer) {
        match timer {
            Timer::Mac => {
                let library = self.motes[node].library.as_mut();
                for event in self.link.step(&mut self.agenda, node, library) {
                    self.handle_link(node, event);
                }
            }
            Timer::Advertise | Timer::Probe | Timer::Solicit | Timer::Leave => {
                let signals = self.tree.expire(&mut self.agenda, node, timer);
                self.signal(node, signals);
            }
            Timer::Register => self.register(node),
            Timer::Expire if self.tree.is_stale(node) => self.abandon(node),
            Timer::Expire => {}
            Timer::Boot | Timer::Library => self.service(node),
        }
    }

    /// The node's library, told of the time and the parent. [`Self::service`] must follow.
    pub(super) fn library(&mut self, node: usize) -> Option<&mut Node> {
        let library = self.motes[node].library.as_mut()?;
        let now_ms = (self.agenda.now / MILLISECOND) as u16;
        library.handle_status(
            now_ms,
            self.tree.is_root(node),
            self.tree.parent(node).map(packet::iid),
            self.tree.dodag_of(node).prefix,
        );
        Some(library)
    }

    /// Sends what the library has ready, and sets its timer.
    pub(super) fn service(&mut self, node: usize) {
        self.note_address(node);
        while let Some(library) = &mut self.motes[node].library {
            let Some((data, to)) = library.poll(&mut self.buffer) else {
                let request = library.poll_tree();
                let wait = Time::from(library.deadline_ms()) * MILLISECOND;
                let delay = wait - self.agenda.now % MILLISECOND;
                self.agenda.set(node, Timer::Library, delay);
                return self.obey(node, request);
            };
            if !self.transmit(node, to.map(packet::node_of), Content::Polled(data))
                && let Some(library) = &mut self.motes[node].library
            {
                library.handle_sent(false);
            }
        }
    }

    fn note_address(&mut self, node: usize) {
        let now = self.agenda.now;
        let joined = self.tree.is_root(node) || self.tree.parent(node).is_some();
        if let Some(address) = self.library(node).and_then(Node::matrix_address) {
            if self.addresses.set(node, now, address) {
                self.trace.addresses.insert((address, node));
            }
        } else if joined && self.scenario.script.is_some() {
            // A script's nodes restart and change prefixes, and then report RPL's address as the bench does.
            let address = packet::address_in(self.tree.dodag_of(node).prefix, node);
            self.addresses.set(node, now, address);
        }
    }

    /// What RPL does when it finds that the root of its DODAG is gone.
    fn abandon(&mut self, node: usize) {
        let parent = self.tree.parent(node);
        if self.source_routes.is_some() {
            self.tree.repair(&mut self.agenda, node);
            self.agenda.set(node, Timer::Expire, DAO_CHECK_PERIOD);
        } else {
            self.tree.leave(&mut self.agenda, node);
            self.agenda.set(node, Timer::Solicit, 0);
        }
        self.follow_parent(node, parent);
    }

    fn obey(&mut self, node: usize, request: Option<TreeRequest>) {
        match request {
            Some(TreeRequest::Solicit) => self.signal(node, vec![(None, Signal::Solicitation)]),
            Some(TreeRequest::Repair) => {
                let parent = self.tree.parent(node);
                self.tree.repair(&mut self.agenda, node);
                self.follow_parent(node, parent);
            }
            None => {}
        }
    }

    pub(super) fn signal(&mut self, node: usize, signals: Signals) {
        for (to, signal) in signals {
            self.transmit(node, to, Content::Signal(signal));
        }
    }

    /// Sends one of the application's datagrams.
    pub(super) fn originate(&mut self, node: usize, to: Ipv6Addr, kind: Kind, number: usize) {
        let data = packet::datagram(
            self.addresses.latest(node),
            to,
            kind,
            number,
            self.size(number),
        );
        // Matrix may have given the sender the very address that it takes for another node's.
        if self.library(node).and_then(Node::matrix_address) == Some(to) {
            return self.deliver(node, &data);
        }
        self.output(node, data, Vec::new());
    }

    /// Offers a packet to the library, and otherwise routes it as RPL would.
    fn output(&mut self, node: usize, mut data: Vec<u8>, mut route: Vec<usize>) {
        let verdict = self.library(node).map(|lib| lib.handle_output(&mut data));
        if verdict.is_some_and(|verdict| verdict != Verdict::Pass) {
            return;
        }
        if self.tree.is_root(node) {
            route = self.source_route(&data).unwrap_or_default();
        }
        if let Some(next) = route.pop().or(self.tree.parent(node)) {
            self.transmit(node, Some(next), Content::Routed { data, route });
        }
    }

    fn source_route(&self, data: &[u8]) -> Option<Vec<usize>> {
        let parents = self.source_routes.as_ref()?;
        let mut route = Vec::new();
        let (to, Dodag { root, prefix }) = (packet::destination(data), self.tree.dodag);
        let mut hop = packet::owner(to).filter(|_| packet::prefix_of(to) == prefix)?;
        // The root's knowledge lags behind the tree, so it can hold a loop.
        while hop != root && !route.contains(&hop) {
            route.push(hop);
            hop = (*parents.get(hop)?)?;
        }
        (hop == root).then_some(route)
    }

    /// Sends a DAO unless the root knows the parent. Looking there stands in for DAO-ACKs.
    fn register(&mut self, child: usize) {
        let (Some(routes), Some(parent)) = (&self.source_routes, self.tree.parent(child)) else {
            return;
        };
        if routes[child] == Some(parent) || self.tree.is_stale(child) {
            self.agenda.set(child, Timer::Register, DAO_CHECK_PERIOD);
        } else {
            self.transmit(child, Some(parent), Content::Registration { child, parent });
            (self.agenda).set_between(child, Timer::Register, DAO_DELAY, 2 * DAO_DELAY);
        }
    }

    /// Counts a packet and gives it to the link. Returns false if the link has no room.
    fn transmit(&mut self, node: usize, to: Option<usize>, content: Content) -> bool {
        self.record(node, to, &content);
        let room = self.link.room(to.is_none());
        let rpl = |bytes: usize| (vec![bytes], true);
        let ip = |data: &[u8], extension: usize| {
            (
                packet::frames(data, extension, node, to, room),
                packet::is_control(data),
            )
        };
        let (frames, control) = match &content {
            Content::Signal(Signal::Advertisement(..)) => rpl(DIO_BYTES),
            Content::Signal(Signal::Solicitation) => rpl(DIS_BYTES),
            Content::Registration { .. } => rpl(DAO_BYTES),
            Content::Routed { data, route } => {
                ip(data, RPL_HEADER_BYTES + ROUTE_HOP_BYTES * route.len())
            }
            Content::Polled(data) => ip(data, 0),
        };
        self.trace.control_tx += u64::from(control);
        self.trace.data_tx += u64::from(!control);
        if self.next_change > 0
            && matches!(&content, Content::Polled(data) if packet::is_update(data))
        {
            self.trace.update_tx += 1;
        }
        *self.trace.forwards.entry(node).or_default() += u64::from(!control);
        let hop = (content.datagram()).map(|datagram| self.lineage.send(datagram, node));
        let polled = matches!(content, Content::Polled(_));
        let origin = self.motes[node].library.as_mut().filter(|_| polled);
        let packet = Packet {
            to,
            frames,
            content: (content, hop),
        };
        self.link.send(&mut self.agenda, node, packet, origin)
    }

    fn record(&mut self, node: usize, to: Option<usize>, content: &Content) {
        let Some(capture) = &mut self.capture else {
            return;
        };
        let data = match content {
            &Content::Signal(signal) => {
                &rpl::signal(node, to, signal, self.source_routes.is_some())
            }
            &Content::Registration { child, parent } => {
                &rpl::registration(child, parent, self.tree.dodag)
            }
            Content::Routed { data, .. } | Content::Polled(data) => data,
        };
        capture.record(self.agenda.now, node, to, data);
    }

    fn handle_link(&mut self, stepped: usize, event: Event<Cargo>) {
        match event {
            Event::Received {
                node,
                from,
                addressed,
                content: (content, hop),
            } if self.motes[node].alive => {
                if let Some((datagram, hop)) = content.datagram().zip(hop) {
                    self.lineage.receive(datagram, node, hop);
                }
                self.receive(node, from, !addressed, content);
            }
            Event::Received { .. } => {}
            Event::Acked(neighbour) => {
                if let Some(library) = &mut self.motes[stepped].library {
                    library.handle_ack(packet::iid(neighbour));
                }
            }
            Event::Done {
                packet,
                success,
                attempts,
            } => self.conclude(stepped, packet, success, attempts),
        }
    }

    /// Hands a packet's result to its sender.
    fn conclude(&mut self, node: usize, packet: Packet<Cargo>, success: bool, attempts: u32) {
        if let Some(to) = packet.to.filter(|&to| to != packet::ANYCAST) {
            let parent = self.tree.parent(node);
            (self.tree).sample(&mut self.agenda, node, to, success, attempts);
            self.follow_parent(node, parent);
        }
        if let Content::Polled(_) = packet.content.0 {
            if let Some(library) = self.library(node) {
                library.handle_sent(success);
            }
            self.service(node);
        }
    }

    /// Acts on a change of parent, if there was one.
    fn follow_parent(&mut self, node: usize, before: Option<usize>) {
        if self.tree.parent(node) != before {
            (self.agenda).set_between(node, Timer::Register, DAO_DELAY / 2, DAO_DELAY * 3 / 2);
            self.service(node);
        }
    }

    fn receive(&mut self, node: usize, from: usize, broadcast: bool, content: Content) {
        let (mut data, route) = match content {
            Content::Signal(signal) => {
                let parent = self.tree.parent(node);
                (self.tree).hear(&mut self.agenda, node, from, signal);
                return self.follow_parent(node, parent);
            }
            Content::Registration { child, parent } => {
                if let (true, Some(routes)) = (self.tree.is_root(node), &mut self.source_routes) {
                    routes[child] = Some(parent);
                    self.motes[child].registered = self.agenda.now;
                } else if let Some(next) = self.tree.parent(node) {
                    self.transmit(node, Some(next), content);
                }
                return;
            }
            Content::Routed { data, route } => (data, route),
            Content::Polled(data) => (data, Vec::new()),
        };

        self.translate(from, node, &mut data);
        let to = packet::destination(&data);
        let mine = to == packet::address_in(self.tree.dodag_of(node).prefix, node);
        let verdict = self.library(node).map_or(Verdict::Pass, |library| {
            library.handle_input(&mut data, packet::iid(from), broadcast, mine)
        });
        match (verdict, packet::owner(to)) {
            (Verdict::Deliver, _) => self.deliver(node, &data),
            (Verdict::Pass, _) if mine => self.deliver(node, &data),
            (Verdict::Pass, Some(_)) if packet::spend_hop(&mut data) => {
                self.output(node, data, route);
            }
            _ => {}
        }
        self.service(node);
    }

    /// The application, which behaves like `examples/bench`.
    fn deliver(&mut self, node: usize, data: &[u8]) {
        let size = packet::label(data).map(|(number, _)| self.size(number));
        let Some((kind, message)) = size.and_then(|size| packet::open(data, size)) else {
            self.trace.corrupt += 1;
            return;
        };
        self.lineage.deliver((message, kind), node);
        self.trace.deliveries.push(Delivery {
            time: self.agenda.now,
            node,
            message,
            kind,
        });
        if kind == Kind::Request {
            self.originate(node, packet::source(data), Kind::Reply, message);
        }
    }
}
