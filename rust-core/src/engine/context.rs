//! What every part of a node needs at hand: its place in the tree, time, chance and counters.

use super::timers::{Elapsed, Timer, Timers};
use crate::hash::hash;
use crate::random;
use crate::wire::iid::{self, Iid};
use crate::wire::ipv6::{self, Address, Prefix};

/// Events that a deployment should be able to see. The numbers are part of the C ABI.
#[derive(Clone, Copy, Debug)]
pub enum Counter {
    /// A packet was dropped because the queue was full or its hop limit ran out.
    Dropped = 0,
    /// A neighbour acknowledged no attempt to give it a packet.
    Undelivered = 1,
    /// A second copy of a message was suppressed.
    Duplicate = 2,
    /// A packet was malformed, of another wire version, not its sender's to send, or one too many.
    Rejected = 3,
    /// A child or a neighbour did not fit the table.
    Overflow = 4,
    /// No branch could take a packet for one node.
    NoRoute = 5,
    /// An address was refused for want of any, or taken back.
    NoAddress = 6,
    /// A packet that could go no further was broadcast in search of its destination.
    Search = 7,
    /// A packet came from a neighbour that does not run Sprig, and so had no stamp.
    Unstamped = 8,
}

const COUNTERS: usize = Counter::Unstamped as usize + 1;

/// What a node asks of RPL. The numbers are part of the C ABI.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Request {
    /// Ask the neighbours for a parent, with a DIS.
    Solicit = 1,
    /// Start a local repair.
    Repair = 2,
}

/// How far a node is with its first request for a parent.
#[derive(Clone, Copy, Default)]
pub enum Boot {
    /// It has just started.
    #[default]
    Started,
    /// It waits for the moment to ask.
    Waiting,
    /// The moment has passed.
    Over,
}

/// The state that schemes share.
// Small fields come first, where short instructions reach them.
#[derive(Default)]
#[repr(C)]
pub struct Context {
    /// Whether this node is the root.
    pub root: bool,
    /// What RPL is yet to be asked for.
    pub request: Option<Request>,
    /// How far the first such request is.
    pub boot: Boot,
    /// The preferred parent.
    pub parent: Option<Iid>,
    sequence: u16,
    random: u16,
    /// The countdowns.
    pub timers: Timers,
    counters: [u16; COUNTERS],
    /// This node.
    pub me: Iid,
    /// The network's prefix, once it is known.
    pub prefix: Option<Prefix>,
    /// A sequence number has been given out.
    numbering: bool,
}

impl Context {
    /// Names the node, and seeds its generator.
    pub fn start(&mut self, me: &Iid, seed: u16) {
        // Motes often share a seed. Their names set them apart.
        self.random = seed ^ hash(me).0 | 1;
        self.sequence = self.random;
        crate::bytes::copy(&mut self.me, me);
    }

    /// Moves the clock to `now_ms`.
    pub fn advance(&mut self, now_ms: u16) -> Elapsed {
        // A mote may have the same seed at each boot, and its neighbours still remember the numbers
        // of its last life. The times of all that it hears before its first packet are different.
        if !self.numbering {
            self.sequence = random::next(self.sequence).wrapping_add(now_ms);
        }
        self.timers.advance(now_ms)
    }

    /// The sequence number for a packet that enters the mesh here.
    pub fn next_number(&mut self) -> u16 {
        self.numbering = true;
        self.sequence = self.sequence.wrapping_add(1);
        self.sequence
    }

    /// Whether `neighbour` is the preferred parent.
    pub fn is_parent(&self, neighbour: &Iid) -> bool {
        iid::is(self.parent.as_ref(), neighbour)
    }

    /// Whether `address` lies within the network's prefix.
    pub fn is_in_network(&self, address: &Address) -> bool {
        iid::is(self.prefix.as_ref(), ipv6::prefix(address))
    }

    /// Whether `address` is unicast beyond the link, and this node knows the prefix that it needs to
    /// route it.
    pub fn is_global(&self, address: &Address) -> bool {
        ipv6::is_global(address) && self.prefix.is_some()
    }

    /// A random number.
    pub fn random(&mut self) -> u16 {
        self.random = random::next(self.random);
        self.random
    }

    /// Starts a countdown of `ticks` plus a random part of `jitter_mask`.
    pub fn delay(&mut self, timer: Timer, ticks: u16, jitter_mask: u16) {
        let jitter = self.random() & jitter_mask;
        self.timers.set(timer, ticks + jitter);
    }

    /// Counts an event. Counters wrap.
    pub fn count(&mut self, counter: Counter) {
        if let Some(count) = self.counters.get_mut(counter as usize) {
            *count = count.wrapping_add(1);
        }
    }

    /// The counter with this number.
    pub fn counter(&self, number: usize) -> Option<u16> {
        self.counters.get(number).copied()
    }
}
