//! The network, and the part that each node's IP stack plays in it.

use std::collections::BTreeSet;

use sprig_ffi::*;

use crate::air::{Air, SECOND};
use crate::log::Sent;
use crate::node::{Node, Polled};
use crate::result::{Error, TreeRequest, Verdict};
use crate::settings::Settings;
use crate::wire::{Address, PREFIX, address, code};

pub struct Net {
    /// Node 0 is the root.
    pub nodes: Vec<Node>,
    /// Each node's parent, as RPL would choose it.
    pub parents: Vec<Option<usize>>,
    /// The groups that each node's stack has joined.
    pub joined: Vec<Vec<Address>>,
    pub dead: BTreeSet<usize>,
    /// Nodes that run no scheme. On instant links they acknowledge frames and pass unicast to their
    /// parents, as stock RPL does. On the air, their radios only record the MAC's events.
    pub stock: BTreeSet<usize>,
    /// Directed links that lose every frame. Cutting the way back loses the acknowledgements.
    pub cut: BTreeSet<(usize, usize)>,
    /// The channel, or `None` for instant links.
    pub air: Option<Air>,
    /// What a node gets when it reboots.
    pub settings: Settings,
    /// The logs, which [`Net::run`] clears: packets given to the link, packets delivered with their
    /// receivers, the nodes whose joins the root was told of, and who asked what of RPL.
    pub sent: Vec<Sent>,
    pub delivered: Vec<(usize, Vec<u8>)>,
    pub joins: Vec<usize>,
    pub requests: Vec<(usize, TreeRequest)>,
    pub(crate) now_ms: u64,
}

impl Net {
    /// Nodes that all hear each other. Node `n + 1` is a child of `parents[n]`.
    pub fn new(parents: &[usize], settings: Settings) -> Self {
        let count = parents.len() + 1;
        let nodes = Vec::from_iter((0..count).map(|node| Node::boot(node, settings).unwrap()));
        let parents = parents.iter().copied().map(Some);
        Self {
            air: (settings.has(SPRIG_SCHEME_ORPL)).then(|| Air::new(&nodes, settings.seed)),
            nodes,
            parents: [None].into_iter().chain(parents).collect(),
            joined: vec![Vec::new(); count],
            dead: BTreeSet::new(),
            stock: BTreeSet::new(),
            cut: BTreeSet::new(),
            settings,
            sent: Vec::new(),
            delivered: Vec::new(),
            joins: Vec::new(),
            requests: Vec::new(),
            now_ms: 0,
        }
    }

    /// Starts a node afresh with [`Net::settings`]. Its clock runs on.
    pub fn reboot(&mut self, node: usize) {
        self.reboot_with(node, self.settings);
    }

    pub fn reboot_with(&mut self, node: usize, settings: Settings) {
        self.nodes[node] = Node::boot(node, settings).unwrap();
        if let Some(air) = &mut self.air {
            air.reboot(node, &self.nodes[node]);
        }
    }

    /// Reboots a node, and starts its clock from zero.
    pub fn power_cycle(&mut self, node: usize) {
        self.reboot(node);
        self.nodes[node].ahead_ms = (self.now_ms as u16).wrapping_neg();
    }

    /// Clears the logs, and lets `seconds` of 1,024 ms pass, which are what the library counts.
    pub fn run(&mut self, seconds: u32) {
        self.run_ms(seconds * 1024);
    }

    pub fn run_ms(&mut self, ms: u32) {
        self.sent.clear();
        self.delivered.clear();
        self.joins.clear();
        self.requests.clear();
        self.run_on_ms(ms);
    }

    /// Lets time pass, and adds to the logs.
    pub fn run_on_ms(&mut self, ms: u32) {
        match self.air {
            Some(_) => self.run_ticks(u64::from(ms) * SECOND / 1000),
            None => self.run_instantly(ms),
        }
    }

    pub(crate) fn alive(&self) -> Vec<usize> {
        Vec::from_iter((0..self.nodes.len()).filter(|node| !self.dead.contains(node)))
    }

    /// Gives a node its status and its groups, as is due before any event, and returns it.
    pub fn update(&mut self, node: usize) -> &mut Node {
        let this = &mut self.nodes[node];
        this.handle_status(self.now_ms as u16, self.parents[node]);
        this.handle_groups(&self.joined[node]);
        this
    }

    /// Shows a node a packet that its stack is about to send.
    pub fn output(&mut self, node: usize, packet: &[u8]) -> Result<Verdict, Error> {
        let flags = self.joined_flag(node, packet);
        self.update(node).handle_output(flags, &mut packet.to_vec())
    }

    /// Gives `to` a packet as if the link had brought it from `from`.
    pub fn inject(
        &mut self,
        from: usize,
        to: usize,
        packet: &[u8],
        broadcast: bool,
    ) -> Result<Verdict, Error> {
        self.update(to);
        self.receive(from, to, packet, broadcast)
    }

    pub(crate) fn receive(
        &mut self,
        from: usize,
        to: usize,
        packet: &[u8],
        broadcast: bool,
    ) -> Result<Verdict, Error> {
        if self.stock.contains(&to) {
            return match self.parents[to] {
                Some(parent) if !broadcast && packet[24..32] == PREFIX => {
                    self.receive(to, parent, packet, false)
                }
                _ => Ok(Verdict::Pass),
            };
        }
        let flags = self.joined_flag(to, packet) + u16::from(broadcast) * SPRIG_PACKET_BROADCAST;
        let mut packet = packet.to_vec();
        let verdict = self.nodes[to].handle_input(from, flags, &mut packet)?;
        match verdict {
            Verdict::Deliver => self.delivered.push((to, packet)),
            Verdict::Joined => {
                assert!(self.nodes[to].root, "only the root is told of joins");
                let name = match packet[41] {
                    code::JOIN => 16,
                    _ => usize::from(SPRIG_MATRIX_HOLDER_OFFSET),
                };
                self.joins.push(packet[name + 7].into());
            }
            Verdict::Pass | Verdict::Taken => {}
        }
        Ok(verdict)
    }

    fn joined_flag(&self, node: usize, packet: &[u8]) -> u16 {
        let is_destination = |own: &Address| packet.get(24..40) == Some(own);
        let joined = is_destination(&address(node)) || self.joined[node].iter().any(is_destination);
        u16::from(joined) * SPRIG_PACKET_JOINED
    }

    /// Takes a node's next packet for the link, and logs it.
    pub(crate) fn poll(&mut self, from: usize) -> Option<Polled> {
        let polled = self.nodes[from].poll();
        if let Some(request) = self.nodes[from].poll_tree() {
            self.requests.push((from, request));
        }
        let polled = polled?;
        assert!(self.nodes[from].poll().is_none(), "two packets at once");
        self.sent.push(Sent {
            at_ms: self.now_ms,
            from,
            to: (!polled.broadcast).then_some(polled.peer[7].into()),
            packet: polled.packet.clone(),
        });
        Some(polled)
    }

    pub fn now_ms(&self) -> u64 {
        self.now_ms
    }
}
