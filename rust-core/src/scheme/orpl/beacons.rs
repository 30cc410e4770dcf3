//! Beacons, and what a node learns from them: its rank, its filters and the epoch.

use core::num::NonZeroU16;

use super::links::{DETACHED, HOP, Heard, PERIOD};
use super::sets;
use super::state::{FIRST_BEACONS, Orpl, RIPE_SECONDS, STEP};
use crate::engine::context::{Context, Counter};
use crate::engine::router::{Outbox, Receiver};
use crate::engine::timers::{Elapsed, Purpose, Role, SECOND, Timer};
use crate::error::Error;
use crate::hash::hash;
use crate::tree::scheme::{Addressee, Scheme, Walk};
use crate::wire::beacon::{Beacon, Reason};
use crate::wire::control::{Body, Draft, Message, code};
use crate::wire::iid::Iid;
use crate::wire::ipv6;

const BEACON: Timer = Role::Unicast.timer(Purpose::Refresh);
/// Trickle's intervals in ticks, all powers of two. The shortest gives each of some 30 neighbours
/// time for a broadcast. News that can wait a little starts from a longer one.
const URGENT_INTERVAL: u16 = 16 * SECOND;
const PROMPT_INTERVAL: u16 = 32 * SECOND;
const CALM_INTERVAL: u16 = 128 * SECOND;
const MAX_INTERVAL: u16 = 256 * SECOND;
/// A node that no forwarder has answered for so many strobes asks for others.
const LONELY_STROBES: u8 = 3;

impl Orpl<'_> {
    /// A neighbour has acknowledged the broadcast that is on the air, or has taken an anycast.
    pub fn handle_ack(&mut self, from: &Iid) {
        let Some(link) = self.links.entry(hash(from)) else {
            return;
        };
        if self.beaconing {
            link.note_ack();
        } else if link.rank < self.rank && core::mem::take(&mut self.unanswered) != 0 {
            // It was only out of earshot, or another sender drowned this one.
            link.forgive();
        }
    }

    /// Starts an interval after `wait` ticks. Its beacon comes in its second half.
    fn start_interval(&mut self, cx: &mut Context, wait: u16) {
        self.rest = (self.trickle).arm(cx, BEACON, wait, self.trickle.interval() / 2);
    }

    /// Resets Trickle to `interval`, unless it is as quick already.
    fn hurry(&mut self, cx: &mut Context, interval: u16) {
        if !(1..=interval).contains(&self.trickle.interval()) {
            let left = cx.timers.left(BEACON);
            self.trickle.reset(interval);
            self.start_interval(cx, 0);
            if left != 0 && left < cx.timers.left(BEACON) {
                cx.timers.set(BEACON, left);
            }
        }
    }

    /// The neighbourhood has changed: asks all of it for beacons.
    pub(super) fn solicit(&mut self, cx: &mut Context) {
        self.solicits |= 1;
        self.hurry(cx, URGENT_INTERVAL);
    }

    /// A strobe has lasted a period, in which every neighbour should have answered, or only those
    /// `below` a rank.
    fn sample(&mut self, cx: &mut Context, below: Option<u16>) {
        let heard = self.links.sample(below, self.rank);
        if heard == Heard::Answer {
            self.unanswered = 0;
        } else if (heard == Heard::Miss || self.unanswered != 0) && self.rank != DETACHED {
            // More samples, and soon, tell a dead forwarder from a lost acknowledgement.
            self.hurry(cx, PROMPT_INTERVAL);
            self.unanswered = self.unanswered.wrapping_add(1);
            if self.unanswered == LONELY_STROBES {
                self.solicit(cx);
            }
        }
        self.update_rank(cx);
    }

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

    fn swap(&mut self, cx: &mut Context, epoch: u8, interval: u16) {
        self.sets.swap(epoch, self.age >= RIPE_SECONDS);
        (self.age, self.quiet) = (0, 0);
        self.hurry(cx, interval);
    }

    /// Datapath validation: `parent` has sent a packet down, so it should not be in the filter. The
    /// link's entry rules out a false positive.
    pub(super) fn validate(&mut self, cx: &mut Context, parent: &Iid) {
        let id = hash(parent);
        if self.age >= RIPE_SECONDS
            && self.sets.contains(id)
            && let Some(link) = self.links.entry(id)
            && link.rank < self.rank
            && link.take_merged()
        {
            self.swap(cx, self.sets.epoch, PROMPT_INTERVAL);
        }
    }

    fn handle_beacon(&mut self, cx: &mut Context, beacon: &Beacon<'_>, from: &Iid) {
        let id = hash(from);
        let ahead = beacon.epoch.wrapping_sub(self.sets.epoch);
        if matches!(beacon.reason, Reason::Solicit | Reason::Booted) {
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
            self.root = if beacon.rank == 0 {
                NonZeroU16::new(id.0)
            } else {
                beacon.root
            };
        }
        let Some(link) = self.links.entry(id) else {
            return cx.count(Counter::Overflow);
        };
        // A rebooted node is about to have its old rank again. Its subtree need not count up.
        let booted = beacon.reason == Reason::Booted;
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
            let news = self.sets.merge(id, beacon, usable);
            if news {
                self.quiet = 0;
            }
            if news && !cx.root {
                let urgent = matches!(beacon.reason, Reason::Urgent | Reason::Booted);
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
    fn handle_time(&mut self, cx: &mut Context, Elapsed { seconds, units, .. }: Elapsed) {
        self.age = self.age.saturating_add(seconds.into());
        self.quiet = self.quiet.saturating_add(seconds.into());
        self.floods.refill(units);
        (0..units).for_each(|_| self.blacklist(None));
        if cx.root != (self.rank == 0) {
            self.solicits = 3;
            self.update_rank(cx);
        }
        // In a deep network, an epoch lasts until the root's filter has stopped growing.
        let settled = self.quiet >= RIPE_SECONDS || self.age / 2 >= self.epoch_seconds;
        self.guessing &= !settled;
        if cx.root && self.age >= self.epoch_seconds && settled {
            self.swap(cx, self.sets.epoch.wrapping_add(1), CALM_INTERVAL);
        }
    }

    fn handle_parent(&mut self, cx: &mut Context, _: Option<&Iid>) {
        // There is a network. If no beacon comes, this node asks for one.
        if self.trickle.interval() == 0 {
            self.hurry(cx, 2 * PROMPT_INTERVAL);
        }
    }

    fn handle_control(&mut self, cx: &mut Context, message: &Message<'_>) -> Result<(), Error> {
        if message.code == code::BEACON {
            let beacon = Beacon::parse(message.body).ok_or(Error::Malformed)?;
            self.handle_beacon(cx, &beacon, message.from);
        }
        Ok(())
    }

    fn poll_control(
        &mut self,
        cx: &mut Context,
        _: &mut impl Outbox,
        body: &mut Body,
        _: &mut Addressee<'_>,
    ) -> Option<Draft> {
        if self.trickle.interval() == 0 || !cx.timers.expired(BEACON) {
            return None;
        }
        self.trickle.double(MAX_INTERVAL);
        self.start_interval(cx, self.rest);
        let reason = if self.solicits != 0 {
            self.solicits -= 1;
            match self.urgent {
                FIRST_BEACONS => Reason::Booted,
                _ => Reason::Solicit,
            }
        } else if self.rank == DETACHED {
            Reason::Solicit
        } else if self.urgent != 0 {
            self.urgent -= 1;
            Reason::Urgent
        } else {
            Reason::Routine
        };
        (self.beaconing, self.told) = (true, self.rank);
        let beacon = Beacon {
            reason,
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
            self.sample(cx, None);
        }
    }

    fn handle_data_sent(&mut self, cx: &mut Context, to: Receiver<'_>, ok: bool) {
        if !ok && matches!(to, Receiver::AnyAbove) {
            // No forwarder has answered. The rank rises, so that others qualify.
            self.sample(cx, Some(self.rank.saturating_sub(STEP)));
        } else {
            self.update_rank(cx);
        }
    }

    fn next_hop(&self, walk: &Walk<'_>) -> Option<Receiver<'_>> {
        let below = self.sets.contains(hash(ipv6::iid(walk.destination)));
        below.then_some(Receiver::AnyBelow)
    }

    fn is_reachable(&self) -> bool {
        self.announced
    }
}
