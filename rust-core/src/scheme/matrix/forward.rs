//! The way of a packet.
//!
//! The stamp says which leg it is on. Legs only follow in this order, so no packet loops:
//!
//! 1. `Up`: it climbs until a router has a way down.
//! 2. `Down`: it descends from a router below the root.
//! 3. `Back`: that led nowhere, so it climbs to the root, which knows best.
//! 4. `Seek`: it descends from the root.
//! 5. `Seek` with a depth: that led nowhere either, so it is broadcast for that many hops, and
//!    beyond by the nodes that have a route for it. This search also tells the nodes that it finds
//!    to check their parents, which mends the route for the next packet.

use super::state::{Matrix, State};
use super::table::Kind;
use crate::engine::context::{Context, Counter};
use crate::engine::router::{
    Arrival, Fate, Outbox, Packet, Receiver, Router, Step, Tried, Verdict, Visit,
};
use crate::error::Error;
use crate::wire::ipv6::Address;
use crate::wire::join;
use crate::wire::matrix::{self, Range};
use crate::wire::notice::{Notice, Subject};
use crate::wire::stamp::{Direction, Leg, MAX_DEPTH};

/// Attempts on the way down, where a search can do better than more of them.
const DOWN_ATTEMPTS: u8 = 2;
/// Attempts on the way up. They outlast a change of parent.
const UP_ATTEMPTS: u8 = 16;
/// Searches that a node may start in a row. After that it gets one every 4 seconds.
const SEARCH_BURST: u8 = 8;
/// Neighbours hear a search together, so each waits a random part of this many ticks.
const SEARCH_JITTER: u8 = 7;

/// The address that a packet is for, or none if that is not one of Matrix's.
fn target(cx: &Context, packet: &Packet<'_>) -> Range {
    match cx.is_in_network(packet.destination()) {
        true => Range::within(packet.target()),
        false => Range::EMPTY,
    }
}

/// Whether a packet is addressed to every router on its way, as an announcement is.
fn is_for_routers(cx: &Context, packet: &Packet<'_>) -> bool {
    cx.is_in_network(packet.destination()) && join::is_for_routers(packet.destination())
}

/// Whether a packet leaves the mesh here.
fn is_leaving(cx: &Context, packet: &Packet<'_>) -> bool {
    cx.root && !cx.is_in_network(packet.destination())
}

impl Matrix<'_> {
    fn is_mine(&self, cx: &Context, packet: &Packet<'_>, how: &Arrival<'_>) -> bool {
        how.joined || !self.range.is_empty() && target(cx, packet).first == self.range.first
    }

    /// Whether this node has sent the packet up, and it has come back.
    fn has_returned(&self, packet: &Packet<'_>) -> bool {
        packet.stamp.leg.direction == Direction::Up
            && !packet.entering
            && matrix::short(packet.source()) == Some(self.range.first)
    }

    /// Takes a search. Returns the depth to pass it on with, or zero.
    fn handle_search(&mut self, cx: &mut Context, packet: &Packet<'_>, mine: bool) -> u8 {
        let target = target(cx, packet);
        let way = self.below(target).zip(packet.from);
        let ahead = way.is_some_and(|(entry, from)| !entry.is_through(from));
        if mine || ahead {
            self.probe(cx);
            let announces = mine || self.state != State::Home && self.range.covers(target);
            if announces && !packet.is_from_parent(cx) {
                self.remind();
            }
        }
        (packet.stamp.leg.depth - 1).max(ahead.into())
    }

    /// Starts the search for a packet that can go no further, after a failed link or with no route.
    fn search(
        &mut self,
        cx: &mut Context,
        target: Range,
        link_failed: bool,
    ) -> Option<Step<'static>> {
        // A hint here means that a router above has lost the route, or had no room for it. A router
        // that has just rebooted has lost them all.
        let elsewhere = self.allocation.closed != 0
            || (self.lookup(target, true)).is_some_and(|entry| entry.kind == Kind::Hint);
        let depth = if !link_failed && !elsewhere && !self.alone && self.range.covers(target) {
            // It is an unlisted child's, or nobody's.
            self.allocation.unsure.into()
        } else if self.settings.search_hops == 0 || !self.searches.take(1, SEARCH_BURST) {
            0
        } else if elsewhere || target.is_empty() {
            MAX_DEPTH
        } else {
            self.settings.search_hops
        };
        if depth == 0 {
            cx.count(Counter::NoRoute);
            return None;
        }
        cx.count(Counter::Search);
        Some(Step {
            attempts: if depth == 1 { 3 } else { 2 },
            spreads: true,
            ..Step::new(Receiver::Everyone, Direction::Seek.at(depth))
        })
    }

    /// The neighbour that a route names for a packet that goes on in `direction`.
    fn way_down(
        &self,
        cx: &Context,
        packet: &Packet<'_>,
        direction: Direction,
    ) -> Option<Receiver<'_>> {
        let entry = match direction {
            // With no way up, even a child that has been let go is worth a try.
            Direction::Up if self.state == State::SomeoneMoved => {
                self.lookup_as_before(target(cx, packet))?
            }
            Direction::Up => self.below(target(cx, packet))?,
            Direction::Back => return None,
            Direction::Down | Direction::Seek => self.lookup(target(cx, packet), false)?,
        };
        // Only the root, which starts afresh, sends a packet back where it came from.
        let back = packet.from.is_some_and(|from| entry.is_through(from));
        (!back || cx.root && is_climbing(packet.stamp.leg))
            .then_some(Receiver::Neighbour(&entry.neighbour))
    }
}

fn is_climbing(leg: Leg) -> bool {
    matches!(leg.direction, Direction::Up | Direction::Back)
}

impl Router for Matrix<'_> {
    /// Packets for the world beyond the root climb this scheme's tree too, as RPL's lags a move.
    fn routes(&self, cx: &Context, destination: &Address) -> bool {
        cx.is_global(destination)
    }

    fn counts_depth(&self, _: &Address) -> bool {
        true
    }

    fn inspect(
        &mut self,
        cx: &mut Context,
        packet: &mut Packet<'_>,
        how: &Arrival<'_>,
    ) -> Result<Option<Visit>, Error> {
        let leg = packet.stamp.leg;
        if how.broadcast != (leg.depth != 0) && !packet.entering {
            return Err(Error::Malformed);
        }
        let looped = self.has_returned(packet)
            && (self.announcements.last).is_some_and(|last| last.get() == packet.stamp.number);
        if looped || is_climbing(leg) && !packet.entering && packet.is_from_parent(cx) {
            self.handle_loop(cx);
        }
        if let Some(from) = packet.from {
            self.handle_heard(cx, from);
        }
        Ok(Some(match leg.depth {
            _ if self.is_mine(cx, packet, how) || is_leaving(cx, packet) => Visit::FINAL,
            0 => Visit::on(leg),
            _ => Visit::SPREAD,
        }))
    }

    fn accept(
        &mut self,
        cx: &mut Context,
        outbox: &mut impl Outbox,
        packet: &mut Packet<'_>,
        how: &Arrival<'_>,
    ) -> Result<Fate, Error> {
        let (mine, for_routers) = (self.is_mine(cx, packet, how), is_for_routers(cx, packet));
        if is_leaving(cx, packet) && !mine || packet.entering && mine {
            return Ok(Fate::end(Verdict::Pass));
        }
        let searching = packet.stamp.leg.depth != 0;
        if searching {
            packet.stamp.leg.depth = self.handle_search(cx, packet, mine);
            if packet.stamp.leg.depth == 0 && !mine {
                return Ok(Fate::end(Verdict::Taken));
            }
        }

        let inside = cx.is_in_network(packet.destination());
        let Some(notice) = Notice::parse(&packet.ip).filter(|_| inside && !how.local) else {
            return match (mine, for_routers) {
                (true, _) => Ok(Fate::end(Verdict::Deliver)),
                (_, true) => Err(Error::Malformed),
                _ => Ok(Fate::FORWARD),
            };
        };
        let from = self.check_notice(cx, &notice, packet)?;
        Ok(if mine {
            self.handle_request(cx, &notice);
            Fate::end(Verdict::Taken)
        } else if !for_routers {
            match notice.subject {
                Subject::Revoke if !searching => self.pass_revoke(cx, outbox, notice.range, packet),
                _ => Fate::FORWARD,
            }
        } else if packet.entering || !notice.subject.is_announcement() {
            return Err(Error::Malformed);
        } else if self.has_returned(packet) {
            Fate::end(Verdict::Taken)
        } else {
            Fate::end(self.handle_announcement(cx, outbox, &notice, packet, from))
        })
    }

    fn route<'a>(
        &'a mut self,
        cx: &mut Context,
        packet: &Packet<'a>,
        tried: Option<Tried<'a>>,
    ) -> Option<Step<'a>> {
        let (leg, for_routers) = (
            tried.map_or(packet.stamp.leg, |tried| tried.leg),
            is_for_routers(cx, packet),
        );
        if tried.is_some_and(|tried| for_routers || !matches!(tried.to, Receiver::Neighbour(_))) {
            return None;
        } else if leg.depth != 0 {
            return Some(
                Step::new(Receiver::Everyone, leg)
                    .attempts(1)
                    .jitter(SEARCH_JITTER),
            );
        }
        let direction = if cx.root {
            Direction::Seek
        } else {
            leg.direction
        };
        let has_way = tried.is_none() && self.way_down(cx, packet, direction).is_some();
        let (to, direction) = match direction {
            Direction::Seek if !has_way => {
                return self.search(cx, target(cx, packet), tried.is_some());
            }
            Direction::Seek => (self.way_down(cx, packet, direction)?, Direction::Seek),
            _ if has_way => (self.way_down(cx, packet, direction)?, Direction::Down),
            Direction::Up => (Receiver::Parent, Direction::Up),
            Direction::Down | Direction::Back => (Receiver::Parent, Direction::Back),
        };
        let step = Step::new(to, direction.at(0));
        Some(match to {
            // An announcement would be out of date under the next parent.
            Receiver::Parent if !for_routers => step.attempts(UP_ATTEMPTS),
            Receiver::Neighbour(_) if self.settings.search_hops != 0 => {
                step.attempts(DOWN_ATTEMPTS)
            }
            _ => step,
        })
    }
}
