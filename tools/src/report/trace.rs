//! What a simulator or a testbed saw.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::net::Ipv6Addr;

use super::Software;
use crate::Time;

/// What a payload says it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Message,
    Request,
    Reply,
}

/// A payload that reached an application.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Delivery {
    pub time: Time,
    pub node: usize,
    /// An index into [`Schedule::messages`](crate::Schedule::messages).
    pub message: usize,
    pub kind: Kind,
}

/// What a simulator observed, free of any judgement.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Trace {
    pub software: Software,
    /// The name of the link layer.
    pub mac: String,
    /// Whether SMRFET forwards by link broadcast.
    pub broadcast: bool,
    /// Whether the radios were real, so that positions do not tell the links.
    pub testbed: bool,
    /// The last time that is covered.
    pub end: Time,
    /// When each message left its application, if that was observed.
    pub sent: HashMap<usize, Time>,
    pub deliveries: Vec<Delivery>,
    /// Payloads that arrived damaged.
    pub corrupt: u64,
    pub data_tx: u64,
    pub control_tx: u64,
    /// Summaries and context updates given to the link, from the first change on.
    pub update_tx: u64,
    /// `None` on a testbed, where nobody sees every frame.
    pub frames: Option<u64>,
    /// By node, its share of `data_tx`.
    pub forwards: HashMap<usize, u64>,
    /// For each node, the part of that which no delivery needed. Only the model can tell.
    pub wasted: Vec<u64>,
    /// By node, its RPL parent at the end.
    pub parents: HashMap<usize, usize>,
    pub state_bytes_max: u64,
    /// Each address that a node has held, and the node.
    pub addresses: HashSet<(Ipv6Addr, usize)>,
    /// By node, the share of its life for which the radio was on. Empty if radios never sleep.
    pub duty_cycles: BTreeMap<usize, f64>,
    /// With Matrix, by node.
    pub matrix: HashMap<usize, TableUse>,
}

/// What a Matrix node has counted since it booted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct TableUse {
    pub peak_entries: u64,
    pub overflows: u64,
    pub searches: u64,
}
