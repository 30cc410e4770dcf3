//! ORPL: opportunistic routing over low-power listening (Duquennoy and Landsiedel, SenSys 2012).
//!
//! A packet names no next hop. The first neighbour that wakes and offers progress takes it
//! (`forward`): upward by rank (`links`), downward by rank and filter (`sets`). Ranks and filters
//! spread in beacons on a Trickle timer, in place of RPL's DIOs, which have no room for a filter.
//! RPL only brings the prefix.

mod forward;
mod links;
mod sets;

use crate::Error;
use crate::hash::hash;
use crate::tree::outbox::{Head, Outbox};
use crate::tree::scheme::{Arrival, Scheme, Verdict};
use crate::tree::timers::{SECOND, Timer};
use crate::tree::{Context, Counter};
use crate::wire::Iid;
use crate::wire::beacon::{Beacon, flag};
use crate::wire::control::{Draft, MAX_BODY_LEN, code};
use crate::wire::ipv6::{self, Address};
use links::{ANSWER, HOP, Links};
pub use links::{DETACHED, Link, PERIOD};
use sets::Sets;

/// Trickle's intervals in ticks, all powers of two. The shortest gives each of some 30 neighbours
/// time for a broadcast. News that can wait a little starts from a longer one.
const URGENT_INTERVAL: u16 = 16 * SECOND;
const PROMPT_INTERVAL: u16 = 32 * SECOND;
const CALM_INTERVAL: u16 = 128 * SECOND;
const MAX_INTERVAL: u16 = 256 * SECOND;
/// A node's first beacons are all urgent, since its parents' links to it are not yet proven.
const FIRST_BEACONS: u8 = 4;
/// It asks for beacons first, even if it has heard one: after a reboot, that may be its child's.
const FIRST_SOLICITS: u8 = 2;
/// A node that no forwarder has answered for so many strobes asks for others.
const LONELY_STROBES: u8 = 3;
/// Seconds after which every child has been heard, so that a warm-up filter can stand alone.
const RIPE_SECONDS: u16 = 400;
/// The difference in rank that counts as a step. It is a little under w, as ranks drift.
const STEP: u16 = HOP - HOP / 4;
/// The shortest epoch, in seconds.
pub const MIN_EPOCH: u16 = 600;
/// The longest.
pub const MAX_EPOCH: u16 = 30_000;

/// The scheme's state on one node.
#[repr(C)]
pub struct Orpl<'a> {
    links: Links<'a>,
    /// The control message on the link is a beacon.
    beaconing: bool,
    /// Beacons left that are urgent, and that solicit.
    urgent: u8,
    solicits: u8,
    /// Strobes in a row that a forwarder should have answered, and none has.
    unanswered: u8,
    /// A beacon has told the neighbours of this node's rank.
    announced: bool,
    /// The node has started in the middle of an epoch, so its filters may lack some who are below.
    guessing: bool,
    rank: u16,
    /// Half of the root's hash, or zero.
    root: u16,
    /// The rank in the last beacon.
    told: u16,
    /// Trickle's interval, or zero before it starts; and what is left of it after its beacon.
    interval: u16,
    rest: u16,
    epoch_seconds: u16,
    /// Seconds since the filters were swapped, and since the warm-up filter last grew.
    age: u16,
    quiet: u16,
    forwarding: forward::Forwarding,
    sets: Sets,
}

impl<'a> Orpl<'a> {
    /// A node that knows nobody. `links` is all free, and holds at most 255 entries.
    #[inline(always)]
    pub fn new(links: &'a mut [Link], epoch_seconds: u16) -> Self {
        Self {
            beaconing: false,
            urgent: FIRST_BEACONS,
            solicits: FIRST_SOLICITS,
            unanswered: 0,
            announced: false,
            guessing: false,
            rank: DETACHED,
            root: 0,
            told: DETACHED,
            interval: 0,
            rest: 0,
            epoch_seconds,
            age: 0,
            quiet: 0,
            links: Links(links),
            forwarding: forward::Forwarding::EMPTY,
            sets: Sets::EMPTY,
        }
    }

    /// The node's EDC, in which [`PERIOD`] is a wake-up period, or [`DETACHED`].
    pub fn rank(&self) -> u16 {
        self.rank
    }

    /// A neighbour has acknowledged the broadcast that is on the air, or has taken an anycast.
    #[inline(always)]
    pub fn handle_ack(&mut self, from: &Iid) {
        let Some(link) = self.links.entry(hash(&from.0)) else {
            return;
        };
        if self.beaconing {
            link.note_ack();
        } else if link.rank < self.rank && core::mem::take(&mut self.unanswered) != 0 {
            // It was only out of earshot, or another sender drowned this one.
            link.forgive();
        }
    }

    /// Starts an interval, after `wait` ticks.
    #[inline(never)]
    fn start_interval(&mut self, cx: &mut Context, interval: u16, wait: u16) {
        let half = interval >> 1;
        self.interval = interval;
        self.rest = cx.random() & (half - 1);
        cx.timers.set(Timer::Probe, wait + interval - self.rest);
    }

    /// Resets Trickle to `interval`, unless it is as quick already.
    #[inline(never)]
    fn hurry(&mut self, cx: &mut Context, interval: u16) {
        if self.interval.wrapping_sub(1) >= interval {
            let left = cx.timers.left(Timer::Probe);
            self.start_interval(cx, interval, 0);
            if left != 0 && left < cx.timers.left(Timer::Probe) {
                cx.timers.set(Timer::Probe, left);
            }
        }
    }

    /// The neighbourhood has changed: asks all of it for beacons.
    #[inline(never)]
    fn solicit(&mut self, cx: &mut Context) {
        self.solicits |= 1;
        self.hurry(cx, URGENT_INTERVAL);
    }

    /// A strobe has lasted a period, in which every neighbour below `rank` should have answered.
    #[inline(never)]
    fn sample(&mut self, cx: &mut Context, rank: u16) {
        let heard = self.links.sample(rank, self.rank);
        if heard & ANSWER != 0 {
            self.unanswered = 0;
        } else if heard | self.unanswered != 0 && self.rank != DETACHED {
            // More samples, and soon, tell a dead forwarder from a lost acknowledgement.
            self.hurry(cx, PROMPT_INTERVAL);
            self.unanswered = self.unanswered.wrapping_add(1);
            if self.unanswered == LONELY_STROBES {
                self.solicit(cx);
            }
        }
        self.update_rank(cx);
    }

    #[inline(never)]
    fn update_rank(&mut self, cx: &mut Context) {
        let rank = if cx.root { 0 } else { self.links.rank() };
        // Small changes would only reorder neighbours behind their filters' backs.
        if rank.abs_diff(self.rank) >= HOP || rank == DETACHED {
            self.rank = rank;
        }
        if self.told == DETACHED && self.rank != DETACHED {
            self.hurry(cx, URGENT_INTERVAL);
        } else if self.rank.abs_diff(self.told) >= PERIOD {
            self.hurry(cx, PROMPT_INTERVAL);
        }
    }

    #[inline(never)]
    fn swap(&mut self, cx: &mut Context, epoch: u8, interval: u16) {
        self.sets.swap(epoch, self.age >= RIPE_SECONDS);
        (self.age, self.quiet) = (0, 0);
        self.hurry(cx, interval);
    }

    /// Datapath validation: `parent` has sent a packet down, so it should not be in the filter. The
    /// link's entry rules out a false positive.
    #[inline(always)]
    fn validate(&mut self, cx: &mut Context, parent: &Iid) {
        let id = hash(&parent.0);
        if self.age >= RIPE_SECONDS
            && self.sets.contains(id)
            && let Some(link) = self.links.entry(id)
            && link.rank < self.rank
            && link.take_merged()
        {
            self.swap(cx, self.sets.epoch, PROMPT_INTERVAL);
        }
    }

    #[inline(always)]
    fn handle_beacon(&mut self, cx: &mut Context, beacon: &Beacon<'_>, from: &Iid) {
        let id = hash(&from.0);
        let ahead = beacon.epoch.wrapping_sub(self.sets.epoch);
        if beacon.flags & flag::SOLICIT != 0 {
            // The sender may not know the epoch.
            if self.rank != DETACHED {
                self.hurry(cx, PROMPT_INTERVAL);
            }
        } else if ahead == 0 {
        } else if !self.announced {
            self.sets.restart(beacon.epoch);
            self.guessing = true;
        } else if beacon.rank < self.rank && ahead != u8::MAX && self.age >= RIPE_SECONDS {
            // Epochs come from above, and never so fast that a filter is lost.
            self.swap(cx, beacon.epoch, CALM_INTERVAL);
        }
        if beacon.rank < self.rank {
            self.root = if beacon.rank == 0 { id.0 } else { beacon.root };
        }
        let Some(link) = self.links.entry(id) else {
            return cx.count(Counter::Overflow);
        };
        // A rebooted node is about to have its old rank again. Its subtree need not count up.
        let booted = beacon.flags == flag::BOOTED;
        link.rank = beacon.rank.min(if booted { link.rank } else { DETACHED });
        if self.rank == DETACHED {
            link.forgive();
        }
        if link.is_good() && (self.rank + STEP..DETACHED).contains(&link.rank) {
            link.note_merged();
            // A saturated filter would draw every packet to this node and to all above it.
            let usable = cx.root || !sets::is_saturated(beacon.bits);
            if !usable {
                cx.count(Counter::Overflow);
            }
            if self.sets.merge(id, beacon, usable) && {
                self.quiet = 0;
                !cx.root
            } {
                let urgent = beacon.flags & flag::URGENT != 0;
                self.urgent = self.urgent.max(urgent.into());
                self.hurry(
                    cx,
                    if urgent {
                        PROMPT_INTERVAL
                    } else {
                        CALM_INTERVAL
                    },
                );
            }
        }
        self.update_rank(cx);
    }
}

impl Scheme for Orpl<'_> {
    fn routes_groups(&self) -> bool {
        false
    }

    fn routes_unicast(&self) -> bool {
        true
    }

    fn routes(&self, cx: &Context, destination: &Address) -> bool {
        cx.is_global(destination)
    }

    fn handle_time(&mut self, cx: &mut Context, seconds: u16) {
        self.age = self.age.saturating_add(seconds);
        self.quiet = self.quiet.saturating_add(seconds);
        self.forwarding.handle_time(seconds);
        if cx.root != (self.rank == 0) {
            self.solicits = 3;
            self.update_rank(cx);
        }
        // In a deep network, an epoch lasts until the root's filter has stopped growing.
        let settled = self.quiet >= RIPE_SECONDS || self.age >> 1 >= self.epoch_seconds;
        self.guessing &= !settled;
        if cx.root && self.age >= self.epoch_seconds && settled {
            self.swap(cx, self.sets.epoch.wrapping_add(1), CALM_INTERVAL);
        }
    }

    fn handle_parent(&mut self, cx: &mut Context, _: &Iid) {
        // There is a network. If no beacon comes, this node asks for one.
        if self.interval == 0 {
            self.hurry(cx, 2 * PROMPT_INTERVAL);
        }
    }

    fn handle_control(
        &mut self,
        cx: &mut Context,
        code: u8,
        body: &[u8],
        from: &Iid,
    ) -> Result<(), Error> {
        if code == code::BEACON {
            self.handle_beacon(cx, &Beacon::parse(body).ok_or(Error::Malformed)?, from);
        }
        Ok(())
    }

    fn poll_control(
        &mut self,
        cx: &mut Context,
        _: &mut Outbox<'_>,
        body: &mut [u8; MAX_BODY_LEN],
        to: &mut Iid,
    ) -> Option<Draft> {
        if self.interval == 0 || !cx.timers.expired(Timer::Probe) {
            return None;
        }
        self.start_interval(cx, MAX_INTERVAL.min(self.interval << 1), self.rest);
        let mut flags = 0;
        if self.solicits != 0 {
            self.solicits -= 1;
            flags = if self.urgent == FIRST_BEACONS {
                flag::BOOTED
            } else {
                flag::SOLICIT
            };
        } else if self.rank == DETACHED {
            flags = flag::SOLICIT;
        } else if self.urgent != 0 {
            self.urgent -= 1;
            flags = flag::URGENT;
        }
        (self.beaconing, self.told) = (true, self.rank);
        to.set_broadcast();
        let beacon = Beacon {
            flags,
            epoch: self.sets.epoch,
            rank: self.rank,
            bits: &self.sets.warm_up,
            root: self.root,
        };
        Some(beacon.emit(body))
    }

    fn handle_control_sent(&mut self, cx: &mut Context, ok: bool) {
        if core::mem::take(&mut self.beaconing) && ok {
            self.announced = self.told != DETACHED && self.solicits == 0;
            self.sample(cx, u16::MAX);
        }
    }

    fn handle_data(
        &mut self,
        cx: &mut Context,
        outbox: &mut Outbox<'_>,
        packet: &mut [u8],
        how: &Arrival<'_>,
    ) -> Result<Verdict, Error> {
        self.handle_packet(cx, outbox, packet, how)
    }

    fn choose_copy(&mut self, cx: &mut Context, head: Head<'_>) -> bool {
        self.choose_step(cx, head)
    }

    fn handle_data_sent(&mut self, cx: &mut Context, to: &Iid, ok: bool) {
        // A second period takes more chances than the first.
        self.forwarding.route.loose |= !core::mem::take(&mut self.forwarding.direct);
        if !ok && to.is(&Iid::ANYCAST.0) && !self.forwarding.route.down {
            // No forwarder has answered. The rank rises, so that others qualify.
            self.sample(cx, self.rank.saturating_sub(STEP));
        } else {
            self.update_rank(cx);
        }
    }

    fn next_hop(&mut self, destination: &Address, neighbour: &mut Iid) -> bool {
        let found = neighbour.is_none() && self.sets.contains(hash(ipv6::iid(destination)));
        neighbour.assign(&Iid::ANYCAST.0);
        found
    }

    fn is_reachable(&self) -> bool {
        self.announced
    }
}
