//! The way of a packet.
//!
//! It climbs by anycast until a node finds its destination in its filter, and then descends. If
//! nobody below takes it, the filter was wrong or out of date. The node blacklists the packet and
//! hands it back, and it descends again by another way. When the root can do no more, or the packet
//! has been handed back too often, it is flooded. The stamp's depth counts the hand-backs.

use core::num::NonZeroU16;

use super::links::DETACHED;
use super::state::{Orpl, RIPE_SECONDS, STEP};
use crate::engine::context::{Context, Counter};
use crate::engine::forwarder::Flight;
use crate::engine::router::{
    Arrival, Fate, Outbox, Packet, Receiver, Router, Step, Tried, Verdict, Visit,
};
use crate::error::Error;
use crate::hash::hash;
use crate::wire::frame::Route;
use crate::wire::ipv6::Address;
use crate::wire::stamp::{Direction, Leg};

/// Rounds of strobes. Upward, the rank rises with the first failures, which finds new forwarders.
const UP_ATTEMPTS: u8 = 10;
const DOWN_ATTEMPTS: u8 = 2;
/// A destination that is a neighbour may be busy with other packets, and no other way is better.
const LAST_HOP_ATTEMPTS: u8 = 5;
/// When the root's first hop fails, hidden senders are the likely cause, and a flood is all that is left.
const ROOT_ATTEMPTS: u8 = 8;
const MAX_HAND_BACKS: u8 = 6;
/// A flood keeps every radio on for a period. So a node takes part in one per this many units of 4
/// seconds, and in a few more after a lull.
const FLOOD_COST: u8 = 8;
const FLOOD_BURST: u8 = 4;
/// Neighbours hear a flood within a period, and each waits a random part of this many ticks.
const FLOOD_JITTER: u8 = 127;

/// Whether a packet ends here, or leaves the mesh.
fn has_arrived(cx: &Context, packet: &Packet<'_>, how: &Arrival<'_>) -> bool {
    how.joined || cx.root && !cx.is_in_network(packet.destination())
}

/// What names a packet and its destination in an anycast.
fn names(packet: &Packet<'_>) -> Route {
    Route {
        destination: hash(packet.target()),
        packet: Route::packet_id(hash(packet.source()).0, packet.stamp.number),
        ..Route::default()
    }
}

impl Orpl<'_> {
    /// What the MAC is to put in the anycast frames of the copy that the link has.
    pub fn anycast_route(&self, flight: &Flight<'_>) -> Route {
        let mut route = names(&flight.packet);
        route.down = matches!(flight.to, Receiver::AnyBelow);
        // A destination that is a neighbour gets the first round to itself. That is quicker than a
        // chain of small steps, and no false positive can lead it astray.
        let direct_rounds = u8::from(route.down && self.links.reaches(route.destination));
        // No rank is above this one, so that only the destination answers.
        route.rank = match flight.attempts_made < direct_rounds {
            true => DETACHED,
            false => self.rank,
        };
        // Later rounds take more chances than the first.
        route.loose = flight.attempts_made > direct_rounds
            || flight.packet.stamp.leg.depth > 1
            || !self.leads_to(&route);
        route
    }

    /// The routing decision: whether this node is to take an anycast.
    pub fn offers_progress(&self, cx: &Context, route: &Route) -> bool {
        let nearer = if route.down {
            self.rank > route.rank && self.leads_to(route)
        } else {
            self.rank + STEP <= route.rank
        };
        // Without the prefix, the stack could do nothing with the packet.
        (nearer || route.destination == hash(&cx.me)) && cx.prefix.is_some()
    }

    fn leads_to(&self, route: &Route) -> bool {
        let below = if route.loose {
            // A node with no child has nothing to guess about.
            self.sets.contains(route.destination) || self.guessing && self.quiet < self.age
        } else {
            (self.sets).vouches_for(route.destination, self.age >= RIPE_SECONDS)
        };
        below && !(self.blacklist.iter().flatten()).any(|packet| packet.get() == route.packet)
    }

    /// Whether a packet on `leg` is to go down from here.
    fn turns_down(&self, cx: &Context, packet: &Packet<'_>, leg: Leg, mut route: Route) -> bool {
        // A third try takes more chances, and so does a node that has no other choice.
        let cornered = cx.root || leg.direction == Direction::Down;
        route.loose = leg.depth > 1 || cornered && !self.leads_to(&route);
        // Most packets are for the root, so a false positive for it would cost the most.
        let for_root = self
            .root
            .is_some_and(|root| root.get() == route.destination.0);
        !(for_root && leg.direction == Direction::Up)
            && cx.is_in_network(packet.destination())
            && self.leads_to(&route)
    }

    /// This node's part in a flood, which it `starts` or passes on.
    fn flood(&mut self, cx: &mut Context, starts: bool) -> Option<Step<'static>> {
        if !self.floods.take(FLOOD_COST, FLOOD_COST * FLOOD_BURST) {
            cx.count(Counter::NoRoute);
            return None;
        }
        if starts {
            cx.count(Counter::Search);
        }
        Some(Step {
            attempts: 1,
            jitter: if starts { 0 } else { FLOOD_JITTER },
            spreads: starts,
            ..Step::new(Receiver::Everyone, Direction::Seek.at(0))
        })
    }
}

impl Router for Orpl<'_> {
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
        let visit = match (leg.direction, packet.from) {
            (Direction::Back, _) => return Err(Error::Version),
            (Direction::Down, Some(from)) => {
                self.validate(cx, from);
                Visit::on(leg)
            }
            (Direction::Seek, Some(from)) => {
                if (self.links.entry(hash(from))).is_some_and(|link| link.is_stranger()) {
                    // One of the two has moved, which may be why there is a flood.
                    self.solicit(cx);
                }
                Visit::SPREAD
            }
            _ => Visit::on(leg),
        };
        Ok(Some(match has_arrived(cx, packet, how) {
            true => Visit::FINAL,
            false => visit,
        }))
    }

    fn accept(
        &mut self,
        cx: &mut Context,
        _: &mut impl Outbox,
        packet: &mut Packet<'_>,
        how: &Arrival<'_>,
    ) -> Result<Fate, Error> {
        Ok(match has_arrived(cx, packet, how) {
            true if how.joined => Fate::end(Verdict::Deliver),
            true => Fate::end(Verdict::Pass),
            false => Fate::FORWARD,
        })
    }

    fn route<'a>(
        &'a mut self,
        cx: &mut Context,
        packet: &Packet<'a>,
        tried: Option<Tried<'a>>,
    ) -> Option<Step<'a>> {
        let route = names(packet);
        match tried.map(|tried| tried.to) {
            Some(Receiver::Everyone) => return None,
            Some(Receiver::AnyAbove) => {
                self.solicit(cx);
                return None;
            }
            Some(Receiver::AnyBelow) => self.blacklist(NonZeroU16::new(route.packet)),
            _ => {}
        }
        let leg = tried.map_or(packet.stamp.leg, |tried| tried.leg);
        let Leg { direction, depth } = leg;
        let given_up = direction == Direction::Seek || depth > MAX_HAND_BACKS;
        if !given_up && self.turns_down(cx, packet, leg, route) {
            let attempts = match depth {
                0 if cx.root => ROOT_ATTEMPTS,
                _ if self.links.reaches(route.destination) => LAST_HOP_ATTEMPTS,
                _ => DOWN_ATTEMPTS,
            };
            return Some(
                Step::new(Receiver::AnyBelow, Direction::Down.at(depth)).attempts(attempts),
            );
        }
        if given_up || cx.root {
            return self.flood(cx, direction != Direction::Seek);
        }
        let hands_back = direction == Direction::Down;
        let up = Direction::Up.at(depth + u8::from(hands_back));
        // Only a packet that came down has a previous hop to go back to.
        Some(
            match packet
                .from
                .filter(|_| hands_back && leg == packet.stamp.leg)
            {
                Some(previous) => Step::new(Receiver::Neighbour(previous), up).attempts(1),
                None => Step::new(Receiver::AnyAbove, up).attempts(UP_ATTEMPTS),
            },
        )
    }
}
