//! What has happened in a network: questions to its logs and counters.

use crate::net::Net;
use crate::result::Counter;
use crate::wire::{self, BODY};

/// A packet that a node gave to the link.
#[derive(Clone)]
pub struct Sent {
    pub at_ms: u64,
    pub from: usize,
    /// `None` for a broadcast or an anycast.
    pub to: Option<usize>,
    pub packet: Vec<u8>,
}

impl Sent {
    pub fn is_control(&self) -> bool {
        wire::is_control(&self.packet)
    }

    /// Whether it is a control message with this code.
    pub fn is(&self, code: u8) -> bool {
        self.is_control() && self.packet[41] == code
    }
}

impl Net {
    /// The nodes that got packets, sorted and with any repeats.
    pub fn receivers(&self) -> Vec<usize> {
        let mut receivers: Vec<usize> = self.delivered.iter().map(|(node, _)| *node).collect();
        receivers.sort();
        receivers
    }

    /// The data packets that were sent, in order.
    pub fn data(&self) -> impl Iterator<Item = &Sent> {
        self.sent.iter().filter(|sent| !sent.is_control())
    }

    /// The nodes that the data went through, from its sender on.
    pub fn path(&self) -> Vec<usize> {
        let sender = self.data().next().map(|sent| sent.from);
        let receivers = self.data().map(|sent| sent.to.unwrap());
        sender.into_iter().chain(receivers).collect()
    }

    /// The links that carried data, sorted.
    pub fn data_links(&self) -> Vec<(usize, Option<usize>)> {
        self.links(false)
    }

    pub fn control_links(&self) -> Vec<(usize, Option<usize>)> {
        self.links(true)
    }

    fn links(&self, control: bool) -> Vec<(usize, Option<usize>)> {
        let sent = self.sent.iter().filter(|sent| sent.is_control() == control);
        let mut links: Vec<_> = sent.map(|sent| (sent.from, sent.to)).collect();
        links.sort();
        links
    }

    /// How many control messages of this code were sent.
    pub fn controls(&self, code: u8) -> usize {
        self.sent.iter().filter(|sent| sent.is(code)).count()
    }

    /// The body of the last control message of this code that `node` has sent.
    pub fn last_body(&self, node: usize, code: u8) -> Vec<u8> {
        let last = (self.sent.iter()).rfind(|sent| sent.from == node && sent.is(code));
        last.expect("it has sent none").packet[BODY..].to_vec()
    }

    pub fn counter(&self, node: usize, counter: Counter) -> u16 {
        self.nodes[node].counter(counter)
    }

    /// A counter's sum over all nodes.
    pub fn total(&self, counter: Counter) -> u16 {
        self.nodes.iter().map(|node| node.counter(counter)).sum()
    }
}
