//! The way of a packet.
//!
//! The stamp says which leg it is on. Legs only follow in this order, so no packet loops:
//!
//! 1. `UP`: it climbs until a router has a way down.
//! 2. `DOWN`: it descends from a router below the root.
//! 3. `BACK`: that led nowhere, so it climbs to the root, which knows best.
//! 4. `SEEK`: it descends from the root.
//! 5. `SEEK` with a depth: that led nowhere either, so it is broadcast for that many hops, and
//!    beyond by the nodes that have a route for it. This search also tells the nodes that it finds
//!    to check their parents, which mends the route for the next packet.

use super::table::Kind;
use super::{Matrix, State};
use crate::Error;
use crate::tree::outbox::{ATTEMPTS, Head, Outbox};
use crate::tree::scheme::{Arrival, Verdict};
use crate::tree::timers::Timer;
use crate::tree::{Context, Counter};
use crate::wire::control::code;
use crate::wire::ipv6;
use crate::wire::matrix::{self, Notice, Range};
use crate::wire::{Iid, stamp};

/// Attempts on the way down, where a search can do better than more of them.
const DOWN_ATTEMPTS: u8 = 2;
/// Times that a packet waits again for a parent.
const HOLDS: u8 = 3;
/// Searches that a node may start in a row. After that it gets one every 4 seconds.
const SEARCH_BURST: u8 = 8;
/// Neighbours hear a search together, so each waits a random part of this many ticks.
const SEARCH_JITTER_MASK: u16 = 7;

/// What a node keeps between packets.
#[derive(Default)]
pub struct Forwarding {
    /// How often the first packet of the queue has waited for a parent.
    holds: u8,
    /// Searches started lately.
    searches: u8,
}

impl Forwarding {
    /// Lets units of 4 seconds pass.
    #[inline(always)]
    pub fn refill(&mut self, units: u8) {
        self.searches = self.searches.saturating_sub(units);
    }
}

impl Matrix<'_> {
    /// Takes a packet for any global address.
    #[inline(always)]
    pub(super) fn handle_packet(
        &mut self,
        cx: &mut Context,
        outbox: &mut Outbox<'_>,
        packet: &mut [u8],
        how: &Arrival<'_>,
    ) -> Result<Verdict, Error> {
        let Some(header) = packet.first_chunk_mut() else {
            return Ok(Verdict::Pass);
        };
        let destination = ipv6::destination(header);
        let inside = cx.is_in_network(destination);
        let for_routers = inside && Iid::NONE.is(ipv6::iid(destination));
        let target = Range::of(matrix::short(ipv6::iid(destination)));
        let mine = how.joined || inside && !target.is_empty() && target.first == self.range.first;
        let leaving = cx.root && !inside;
        let direction = stamp::direction(header);
        let fresh = how.from.is_none() || direction < stamp::UP;
        if fresh && (mine || leaving) {
            return Ok(Verdict::Pass);
        } else if fresh {
            cx.stamp(header, stamp::UP);
            stamp::set_depth(header, 0);
        } else if direction > stamp::BACK {
            return Err(Error::Version);
        }
        let (direction, depth) = (stamp::direction(header), stamp::depth(header));
        if how.broadcast != (depth != 0) && !fresh {
            return Err(Error::Malformed);
        }

        let source = matrix::short(ipv6::source_iid(header));
        let returned = direction == stamp::UP && source == self.range.first && !fresh;
        let looped = returned && stamp::sequence(header) == self.announcements.last;
        if looped || matches!(direction, stamp::UP | stamp::BACK) && cx.is_parent(how.from) {
            self.handle_loop(cx);
        }
        self.handle_heard(cx, how.from);
        let pass = match depth {
            _ if mine || leaving => 0,
            0 => direction,
            _ => 1,
        };
        stamp::set_depth(header, 0);
        if !cx.is_new(header, pass) {
            return Ok(Verdict::Taken);
        }
        if depth != 0 {
            let depth = self.handle_search(cx, target, mine, depth, how.from);
            if depth == 0 && !mine {
                return Ok(Verdict::Taken);
            }
            stamp::set_depth(header, depth);
        }

        let notice = Notice::parse(packet).filter(|_| inside && !how.local);
        if let Some(notice) = &notice
            && let Some(header) = packet.first_chunk()
        {
            self.check_notice(cx, notice, header, how.from)?;
        }
        match &notice {
            None if mine => return Ok(Verdict::Deliver),
            Some(notice) if mine => self.handle_request(cx, notice, packet),
            Some(notice) if for_routers && !fresh && notice.code <= code::RM_ROUTE => {
                if !returned {
                    return Ok(self.handle_announcement(cx, outbox, notice, packet, how));
                }
            }
            _ if for_routers => return Err(Error::Malformed),
            _ if leaving => return Ok(Verdict::Pass),
            Some(notice)
                if notice.code == code::REVOKE
                    && depth == 0
                    && self.pass_revoke(cx, outbox, notice.message.range, packet) => {}
            _ => return outbox.forward(cx, packet, how),
        }
        Ok(Verdict::Taken)
    }

    /// Takes a search with `depth` hops left. Returns the depth to pass it on with, or zero.
    #[inline(always)]
    fn handle_search(
        &mut self,
        cx: &mut Context,
        target: Range,
        mine: bool,
        depth: u8,
        from: &Iid,
    ) -> u8 {
        let ahead = (self.below(target)).is_some_and(|entry| !entry.neighbour.is(&from.0));
        if mine || ahead {
            self.probe(cx);
            let announces = mine || self.state != State::Home && self.range.covers(target);
            if announces && !cx.is_parent(from) {
                self.remind();
            }
        }
        (depth - 1).max(ahead.into())
    }

    /// Chooses the packet's receiver, and another if the link to it fails.
    #[inline(always)]
    pub(super) fn choose_step(&mut self, cx: &mut Context, head: Head<'_>) -> bool {
        let Head { from, header, hop } = head;
        let destination = ipv6::destination(header);
        let inside = cx.is_in_network(destination);
        let for_routers = inside && Iid::NONE.is(ipv6::iid(destination));
        let short = matrix::short(ipv6::iid(destination));
        let target = Range::of(if inside { short } else { 0 });
        let mut direction = stamp::direction(header);

        let was_upward = core::mem::take(&mut hop.upward);
        let tried = was_upward || !hop.to.is_none();
        if tried && (hop.acked || hop.to.is_broadcast()) {
            return false;
        }
        hop.attempts = ATTEMPTS;
        if was_upward {
            // The parent may be about to change. An announcement would be out of date by then.
            self.forwarding.holds += 1;
            hop.upward = self.forwarding.holds <= HOLDS && !for_routers;
            return hop.upward;
        }
        self.forwarding.holds = 0;
        if self.settings.search_hops != 0 {
            hop.attempts = DOWN_ATTEMPTS;
        }
        if stamp::depth(header) != 0 {
            hop.to.set_broadcast();
            hop.attempts = 1;
            cx.delay(Timer::Forward, 0, SEARCH_JITTER_MASK);
            return true;
        }
        if direction < stamp::UP || for_routers && direction == stamp::DOWN {
            // It was stored with its receiver.
            stamp::set_direction(header, direction | stamp::UP);
            hop.to.assign(from);
            return !tried;
        }

        let climbing = matches!(direction, stamp::UP | stamp::BACK);
        if cx.root {
            direction = stamp::SEEK;
        }
        let entry = match direction {
            _ if tried => None,
            stamp::UP => self.below(target),
            stamp::BACK => None,
            _ => self.lookup(target, false),
        };
        // Only the root, which starts afresh, sends a packet back where it came from.
        if let Some(entry) = entry.filter(|e| !e.neighbour.is(from) || climbing && cx.root) {
            hop.to.assign(&entry.neighbour.0);
            stamp::set_direction(header, direction.max(stamp::DOWN));
            return true;
        }
        if direction == stamp::DOWN {
            direction = stamp::BACK;
        }
        stamp::set_direction(header, direction);
        if direction != stamp::SEEK {
            (hop.upward, hop.attempts) = (true, ATTEMPTS);
            return true;
        }

        let depth = self.search_depth(target, tried);
        if depth == 0 {
            cx.count(Counter::NoRoute);
            return false;
        }
        cx.count(Counter::Search);
        cx.is_new(header, 1);
        stamp::set_depth(header, depth);
        hop.to.set_broadcast();
        hop.attempts = if depth == 1 { 3 } else { 2 };
        true
    }

    /// How far to search for a packet that can go no further, after a failed link or with no route.
    #[inline(always)]
    fn search_depth(&mut self, target: Range, link_failed: bool) -> u8 {
        // A hint here means that a router above has lost the route, or had no room for it. A router
        // that has just rebooted has lost them all.
        let elsewhere = self.allocation.closed != 0
            || (self.lookup(target, true)).is_some_and(|entry| entry.kind == Kind::Hint);
        if !link_failed && !elsewhere && !self.alone && self.range.covers(target) {
            // It is an unlisted child's, or nobody's.
            return self.allocation.unsure.into();
        }
        if self.settings.search_hops == 0 || self.forwarding.searches == SEARCH_BURST {
            return 0;
        }
        self.forwarding.searches += 1;
        if elsewhere || target.is_empty() {
            stamp::MAX_DEPTH
        } else {
            self.settings.search_hops
        }
    }
}
