//! What an ORPL node keeps.

use core::num::NonZeroU16;

use super::links::{DETACHED, HOP, Link, Links};
use super::sets::Sets;
use crate::engine::limiter::Limiter;
use crate::engine::trickle::Trickle;

/// A node's first beacons are all urgent, since its parents' links to it are not yet proven.
pub(super) const FIRST_BEACONS: u8 = 4;
/// It asks for beacons first, even if it has heard one: after a reboot, that may be its child's.
pub(super) const FIRST_SOLICITS: u8 = 2;
/// Seconds after which every child has been heard, so that a warm-up filter can stand alone.
pub(super) const RIPE_SECONDS: u16 = 400;
/// The difference in rank that counts as a step. It is a little under w, as ranks drift.
pub(super) const STEP: u16 = HOP - HOP / 4;
/// The shortest epoch, in seconds.
pub const MIN_EPOCH: u16 = 600;
/// The longest.
pub const MAX_EPOCH: u16 = 30_000;

/// The scheme's state on one node.
#[repr(C)]
pub struct Orpl<'a> {
    pub(super) links: Links<'a>,
    /// The control message on the link is a beacon.
    pub(super) beaconing: bool,
    /// Beacons left that are urgent, and that solicit.
    pub(super) urgent: u8,
    pub(super) solicits: u8,
    /// Strobes in a row that a forwarder should have answered, and none has.
    pub(super) unanswered: u8,
    /// A beacon has told the neighbours of this node's rank.
    pub(super) announced: bool,
    /// The node has started in the middle of an epoch, so its filters may lack some who are below.
    pub(super) guessing: bool,
    pub(super) rank: u16,
    /// Half of the root's hash.
    pub(super) root: Option<NonZeroU16>,
    /// The rank in the last beacon.
    pub(super) told: u16,
    /// The time between beacons, and what is left of the interval after its beacon.
    pub(super) trickle: Trickle,
    pub(super) rest: u16,
    pub(super) epoch_seconds: u16,
    /// Seconds since the filters were swapped, and since the warm-up filter last grew.
    pub(super) age: u16,
    pub(super) quiet: u16,
    /// Limits the floods that this node takes part in.
    pub(super) floods: Limiter,
    /// Packets that this node could not pass down, the latest first.
    pub(super) blacklist: [Option<NonZeroU16>; 16],
    pub(super) sets: Sets,
}

impl<'a> Orpl<'a> {
    /// A node that knows nobody. `links` is all free, and holds at most 255 entries.
    pub fn new(links: &'a mut [Link], epoch_seconds: u16) -> Self {
        Self {
            beaconing: false,
            urgent: FIRST_BEACONS,
            solicits: FIRST_SOLICITS,
            unanswered: 0,
            announced: false,
            guessing: false,
            rank: DETACHED,
            root: None,
            told: DETACHED,
            trickle: Trickle::default(),
            rest: 0,
            epoch_seconds,
            age: 0,
            quiet: 0,
            links: Links(links),
            floods: Limiter::default(),
            blacklist: [None; _],
            sets: Sets::EMPTY,
        }
    }

    /// The node's EDC, in which [`PERIOD`] is a wake-up period, or [`DETACHED`].
    pub fn rank(&self) -> u16 {
        self.rank
    }

    /// Puts a packet first on the blacklist, and drops the oldest. Time pushes packets out too,
    /// since sequence numbers come round.
    pub(super) fn blacklist(&mut self, mut packet: Option<NonZeroU16>) {
        for place in &mut self.blacklist {
            core::mem::swap(place, &mut packet);
        }
    }
}
