//! The packet queue, and the progress of its first packet from one neighbour to the next.
//!
//! A packet is stored once, however many neighbours get a copy. Copies go out one at a time, so
//! they neither overrun the MAC's per-neighbour queues nor contend with each other.

use super::scheme::{Arrival, Verdict};
use super::timers::Timer;
use super::{Context, Counter};
use crate::wire::Iid;
use crate::wire::ipv6::{self, Header};
use crate::{Error, bytes};

/// What the queue stores beside each packet: the neighbour that it came from.
pub const ENTRY_OVERHEAD: usize = Iid::LEN;

/// Attempts per copy, each with the MAC's own retries.
pub const ATTEMPTS: u8 = 4;
/// The wait between attempts is this plus up to as much again. It outlasts a burst of
/// interference, and lets the receiver time out a half-reassembled datagram.
const RETRY_TICKS: u16 = 16;

/// The copy of the first packet that is being sent.
#[derive(Default)]
pub struct Hop {
    /// Attempts left. At zero, the scheme chooses the next copy. A broadcast uses them all.
    pub attempts: u8,
    /// The copy is for whoever is the parent at each attempt.
    pub upward: bool,
    /// The link reported success for the last attempt.
    pub acked: bool,
    /// The receiver: [`Iid::NONE`] before the first copy.
    pub to: Iid,
}

/// The first packet, as a scheme sees it when it chooses a copy.
pub struct Head<'a> {
    /// The neighbour that the packet came from, or [`Iid::NONE`].
    pub from: &'a [u8; Iid::LEN],
    /// The packet's header.
    pub header: &'a mut Header,
    /// The last copy, to be replaced by the next.
    pub hop: &'a mut Hop,
}

/// What the link has been given and not yet answered.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Flight {
    /// Nothing.
    #[default]
    Idle,
    /// A control message.
    Control,
    /// A copy of the first packet.
    Data,
}

/// The queue.
#[derive(Default)]
#[repr(C)]
pub struct Outbox<'a> {
    hop: Hop,
    /// What is on the link.
    pub flight: Flight,
    used: u16,
    buffer: &'a mut [u8],
}

impl<'a> Outbox<'a> {
    /// An empty queue in a buffer of at most 65,535 bytes.
    #[inline(always)]
    pub fn new(buffer: &'a mut [u8]) -> Self {
        Self {
            hop: Hop::default(),
            flight: Flight::Idle,
            used: 0,
            buffer,
        }
    }

    /// Appends a whole IPv6 packet. Unless it is this node's own, that takes one off its hop limit.
    #[inline(always)]
    pub fn push(&mut self, packet: &[u8], how: &Arrival<'_>) -> Result<(), Error> {
        let hop_limit = match bytes::get(packet, ipv6::field::HOP_LIMIT) {
            hop_limit if how.local => hop_limit,
            0 | 1 => return Err(Error::HopLimit),
            hop_limit => hop_limit - 1,
        };
        let end = usize::from(self.used) + ENTRY_OVERHEAD + packet.len();
        let entry = self.buffer.get_mut(self.used.into()..end);
        let (name, rest) = entry
            .and_then(<[u8]>::split_first_chunk_mut::<ENTRY_OVERHEAD>)
            .ok_or(Error::QueueFull)?;
        bytes::copy(name, &how.from.0);
        bytes::copy(rest, packet);
        bytes::set(rest, ipv6::field::HOP_LIMIT, hop_limit);
        self.used = end as u16;
        Ok(())
    }

    /// Takes a packet that is to travel on, or counts it as dropped.
    #[inline(always)]
    pub fn forward(
        &mut self,
        cx: &mut Context,
        packet: &[u8],
        how: &Arrival<'_>,
    ) -> Result<Verdict, Error> {
        self.push(packet, how)
            .inspect_err(|_| cx.count(Counter::Dropped))?;
        Ok(Verdict::Taken)
    }

    /// The copy that is being sent.
    #[inline(always)]
    pub fn hop(&self) -> &Hop {
        &self.hop
    }

    /// The first packet, if its last copy is done and the next is to be chosen.
    #[inline(always)]
    pub fn undecided(&mut self) -> Option<Head<'_>> {
        if self.hop.attempts != 0 {
            return None;
        }
        self.head()
    }

    /// The first packet.
    #[inline(always)]
    pub fn head(&mut self) -> Option<Head<'_>> {
        if self.used == 0 {
            return None;
        }
        let (from, packet) = self.buffer.split_first_chunk_mut::<ENTRY_OVERHEAD>()?;
        Some(Head {
            from,
            header: packet.first_chunk_mut()?,
            hop: &mut self.hop,
        })
    }

    /// Whether there is exactly one packet.
    #[inline(always)]
    pub fn holds_one(&mut self) -> bool {
        usize::from(self.used) == ENTRY_OVERHEAD + first(self.buffer).len()
    }

    /// Removes the first packet.
    #[inline(always)]
    pub fn pop(&mut self) {
        let len = ENTRY_OVERHEAD + first(self.buffer).len();
        bytes::shift_down(bytes::head_mut(self.buffer, self.used.into()), len);
        self.used -= len as u16;
        self.hop.attempts = 0;
        self.hop.to.clear();
    }

    /// The packet and its receiver, if an attempt is due. The receiver is [`Iid::NONE`] when the
    /// copy is for the parent and there is none.
    pub fn attempt(&mut self, cx: &Context) -> Option<(&[u8], &Iid)> {
        if self.hop.attempts == 0 || !cx.timers.expired(Timer::Forward) {
            return None;
        }
        if self.hop.upward {
            self.hop.to.assign(&cx.parent.0);
        }
        Some((first(self.buffer), &self.hop.to))
    }

    /// Takes the link's result for an attempt.
    #[inline(always)]
    pub fn handle_sent(&mut self, cx: &mut Context, ok: bool) {
        self.hop.attempts -= 1;
        self.hop.acked = ok;
        if ok && !self.hop.to.is_broadcast() {
            self.hop.attempts = 0;
        } else if self.hop.attempts != 0 {
            cx.delay(Timer::Forward, RETRY_TICKS, RETRY_TICKS - 1);
        } else if !ok {
            cx.count(Counter::Undelivered);
        }
    }
}

#[inline(never)]
fn first(buffer: &mut [u8]) -> &[u8] {
    ipv6::packet(bytes::tail_mut(buffer, ENTRY_OVERHEAD))
}
