//! What every part of a node needs at hand: its place in the tree, time, chance, the messages
//! that it has seen, and counters.

use super::seen::Seen;
use super::timers::{Timer, Timers};
use crate::hash::hash;
use crate::wire::ipv6::{Address, Header, field};
use crate::wire::{Iid, stamp};

/// Events that a deployment should be able to see. The numbers are part of the C ABI.
#[derive(Clone, Copy, Debug)]
pub enum Counter {
    /// A packet was dropped because the queue was full or its hop limit ran out.
    Dropped = 0,
    /// A neighbour acknowledged no attempt to give it a packet.
    Undelivered = 1,
    /// A second copy of a message was suppressed.
    Duplicate = 2,
    /// A packet was malformed, of another wire version or not its sender's to send.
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

/// The state that schemes share.
// Small fields first, where short instructions reach them.
#[derive(Default)]
#[repr(C)]
pub struct Context {
    /// The countdowns.
    pub timers: Timers,
    random: u16,
    sequence: u16,
    counters: [u16; COUNTERS],
    /// Whether this node is the root.
    pub root: bool,
    /// The preferred parent, or [`Iid::NONE`].
    pub parent: Iid,
    /// This node.
    pub me: Iid,
    /// The network's prefix, or all zero while it is unknown. It compares as a name does.
    pub prefix: Iid,
    seen: Seen,
}

impl Context {
    /// Names the node, and seeds its generator.
    #[inline(always)]
    pub fn start(&mut self, me: &Iid, seed: u16) {
        // Motes often share a seed. Their names set them apart.
        self.random = seed ^ hash(&me.0).0 | 1;
        self.sequence = self.random;
        self.me.assign(&me.0);
    }

    /// Moves the clock to `now_ms` and returns the seconds that have passed.
    #[inline(always)]
    pub fn advance(&mut self, now_ms: u16) -> u16 {
        let seconds = self.timers.advance(now_ms);
        self.seen.age(seconds);
        seconds
    }

    /// Whether `address` lies within the network's prefix.
    #[inline(always)]
    pub fn is_in_network(&self, address: &Address) -> bool {
        address[0] != 0 && matches!(address.first_chunk(), Some(prefix) if self.prefix.is(prefix))
    }

    /// Whether `address` is unicast beyond the link, and this node knows the prefix that it needs to
    /// route it.
    #[inline(always)]
    pub fn is_global(&self, address: &Address) -> bool {
        (0x20..0xfe).contains(&address[0]) && !self.prefix.is_none()
    }

    /// Stamps a packet that enters the mesh here.
    #[inline(never)]
    pub fn stamp(&mut self, header: &mut Header, direction: u8) {
        self.sequence = self.sequence.wrapping_add(1);
        stamp::set_direction(header, direction);
        stamp::set_sequence(header, self.sequence);
    }

    /// Remembers a stamped packet, and tells whether it is new. One that is not is counted.
    /// Packets with different values of `pass` are told apart.
    #[inline(never)]
    pub fn is_new(&mut self, header: &Header, pass: u8) -> bool {
        let source = hash(&header[field::SOURCE_IID..field::DESTINATION]).0;
        let new = self
            .seen
            .insert(source ^ u16::from(pass), stamp::sequence(header));
        if !new {
            self.count(Counter::Duplicate);
        }
        new
    }

    /// Whether `neighbour` is the preferred parent.
    #[inline(never)]
    pub fn is_parent(&self, neighbour: &Iid) -> bool {
        neighbour.is(&self.parent.0) && !neighbour.is_none()
    }

    /// The next number of a 16-bit xorshift generator.
    #[inline(never)]
    pub fn random(&mut self) -> u16 {
        self.random = crate::random::next(self.random);
        self.random
    }

    /// Starts a countdown of `ticks` plus a random part of `jitter_mask`.
    #[inline(never)]
    pub fn delay(&mut self, timer: Timer, ticks: u16, jitter_mask: u16) {
        let jitter = self.random() & jitter_mask;
        self.timers.set(timer, ticks + jitter);
    }

    /// Counts an event. Counters wrap.
    #[inline(always)]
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
