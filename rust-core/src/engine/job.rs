//! A job: one copy of a queued packet, from its first attempt to its last.
//!
//! Jobs share the queue's buffer with the packets, so each is kept as bytes and read in place.

use core::num::NonZeroU16;

use super::router::{Receiver, Step};
use crate::bytes;
use crate::hash::hash;
use crate::wire::iid::{self, Iid};
use crate::wire::stamp::{Direction, Leg};

/// Bytes of a job.
pub const LEN: usize = 18;

const KIND: usize = 0;
const NAME: usize = 1;
const LEG: usize = 9;
const FALLBACK: usize = 10;
const ALLOWED: usize = 11;
const MADE: usize = 12;
const SEQUEL: usize = 13;
const DUE: usize = 14;
const ENTRY: usize = 16;

const PARENT: u8 = 0;
const NEIGHBOUR: u8 = 1;
const ANY_ABOVE: u8 = 2;
const EVERYONE: u8 = 3;
const ANY_BELOW: u8 = 4;

/// What follows a copy.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sequel {
    /// Another way is tried, unless the copy was acknowledged.
    Alternative,
    /// The next branch gets a copy.
    Branch,
    /// Nothing, since the later branches have a job of their own.
    Nothing,
}

/// A job, for reading.
#[derive(Clone, Copy)]
pub struct Job<'a>(pub &'a [u8; LEN]);

impl<'a> Job<'a> {
    /// Where the packet lies in the queue.
    pub fn entry(self) -> usize {
        u16::from_le_bytes([self.0[ENTRY], self.0[ENTRY + 1]]).into()
    }

    /// Who is to get the copy.
    pub fn to(self) -> Receiver<'a> {
        match self.0[KIND] {
            PARENT => Receiver::Parent,
            NEIGHBOUR => Receiver::Neighbour(self.name()),
            ANY_ABOVE => Receiver::AnyAbove,
            EVERYONE => Receiver::Everyone,
            _ => Receiver::AnyBelow,
        }
    }

    fn name(self) -> &'a Iid {
        self.0[NAME..].first_chunk().unwrap_or(&iid::NOBODY)
    }

    /// A hash of the receiver's name, if it is one named neighbour.
    pub fn key(self) -> Option<NonZeroU16> {
        (self.0[KIND] == NEIGHBOUR).then(|| NonZeroU16::new(hash(self.name()).0))?
    }

    /// The leg that the copy is stamped with.
    pub fn leg(self) -> Leg {
        Direction::from_bits(self.0[LEG]).at(self.0[LEG] >> 2)
    }

    /// The attempts that have ended.
    pub fn made(self) -> u8 {
        self.0[MADE]
    }

    /// Whether an attempt has failed, or an earlier way. A first broadcast may yet be confirmed.
    pub fn has_failed(self) -> bool {
        self.0[FALLBACK] != 0 || self.made() > u8::from(self.0[KIND] == EVERYONE)
    }

    /// Whether the next attempt is the last.
    pub fn is_last_attempt(self) -> bool {
        self.0[MADE] + 1 >= self.0[ALLOWED]
    }

    /// The clock's reading at which the next attempt is due.
    pub fn due(self) -> u16 {
        u16::from_le_bytes([self.0[DUE], self.0[DUE + 1]])
    }

    /// Whether this follows the copy.
    pub fn is_followed_by(self, sequel: Sequel) -> bool {
        self.0[SEQUEL] == sequel as u8
    }

    /// Whether a `later` job must wait for this one. Copies for one neighbour keep their order, and
    /// so do broadcasts and downward anycasts for one destination.
    pub fn holds_up(self, later: Self) -> bool {
        self.0[..LEG].iter().eq(&later.0[..LEG])
    }
}

/// A job, for writing.
pub struct JobMut<'a>(pub &'a mut [u8; LEN]);

impl JobMut<'_> {
    /// Makes these zeros the job of `step`, for the packet to `target` at `entry`, from the moment `due`.
    pub fn assign(&mut self, entry: usize, target: &Iid, step: &Step<'_>, due: u16) {
        let name;
        (self.0[KIND], name) = match step.to {
            Receiver::Parent => (PARENT, &iid::NOBODY),
            Receiver::Neighbour(name) => (NEIGHBOUR, name),
            Receiver::AnyAbove => (ANY_ABOVE, &iid::NOBODY),
            Receiver::Everyone => (EVERYONE, target),
            Receiver::AnyBelow => (ANY_BELOW, target),
        };
        bytes::copy(&mut self.0[NAME..], name);
        self.0[LEG] = step.leg.depth << 2 | step.leg.direction as u8;
        self.0[ALLOWED] = step.attempts;
        self.set_sequel(match step.branches {
            true => Sequel::Branch,
            false => Sequel::Alternative,
        });
        self.set_due(due);
        self.set_entry(entry);
    }

    /// Notes where the packet has moved to.
    pub fn set_entry(&mut self, entry: usize) {
        [self.0[ENTRY], self.0[ENTRY + 1]] = (entry as u16).to_le_bytes();
    }

    fn set_due(&mut self, due: u16) {
        [self.0[DUE], self.0[DUE + 1]] = due.to_le_bytes();
    }

    /// Notes that the copy is sent because another has failed.
    pub fn set_fallback(&mut self) {
        self.0[FALLBACK] = 1;
    }

    /// Sets what follows the copy.
    pub fn set_sequel(&mut self, sequel: Sequel) {
        self.0[SEQUEL] = sequel as u8;
    }

    /// Counts an attempt, and sets when the next is due.
    pub fn retry(&mut self, due: u16) {
        self.0[MADE] += 1;
        self.set_due(due);
    }
}
