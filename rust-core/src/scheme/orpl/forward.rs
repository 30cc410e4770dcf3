//! The way of a packet.
//!
//! It climbs by anycast until a node finds its destination in its filter, and then descends. If
//! nobody below takes it, the filter was wrong or out of date. The node blacklists the packet and
//! hands it back, and it descends again by another way. When the root can do no more, or the packet
//! has been handed back too often, it is flooded. The stamp's depth counts the hand-backs.

use super::{DETACHED, Orpl, RIPE_SECONDS, STEP};
use crate::Error;
use crate::hash::hash;
use crate::tree::outbox::{Head, Outbox};
use crate::tree::scheme::{Arrival, Verdict};
use crate::tree::timers::Timer;
use crate::tree::{Context, Counter};
use crate::wire::frame::Route;
use crate::wire::ipv6::{self, Header};
use crate::wire::{Iid, stamp};

/// Rounds of strobes. Upward, the rank rises with the first failures, which finds new forwarders.
const UP_ATTEMPTS: u8 = 10;
const DOWN_ATTEMPTS: u8 = 2;
/// When the root's first hop fails, hidden senders are the likely cause, and a flood is all that is left.
const ROOT_ATTEMPTS: u8 = 8;
const MAX_HAND_BACKS: u8 = 6;
/// A flood keeps every radio on for a period. So a node takes part in one per this many units of 4
/// seconds, and in a few more after a lull.
const FLOOD_COST: u8 = 8;
const FLOOD_BURST: u8 = 4;
/// Neighbours hear a flood within a period, and each waits a random part of this many ticks.
const FLOOD_JITTER_MASK: u16 = 127;

/// Puts `item` first among the recent ones, and drops the oldest. Time pushes items out too, since
/// sequence numbers come round.
#[inline(never)]
fn remember(recent: &mut [u16], mut item: u16) {
    for place in recent {
        core::mem::swap(place, &mut item);
    }
}

/// What a node keeps between packets.
#[repr(C)]
pub struct Forwarding {
    /// Counts the time in seconds, up to a unit of 4.
    clock: u8,
    /// The cost of recent floods.
    flooded: u8,
    /// The first packet of the queue came from a node above.
    came_down: bool,
    /// Its destination is a neighbour, and gets the first round to itself. That is quicker than a
    /// chain of small steps, and no false positive can lead it astray.
    pub direct: bool,
    /// The route of the queue's first packet.
    pub route: Route,
    /// Packets that this node could not pass down.
    blacklist: [u16; 16],
    /// Packets that it has delivered: their sources' hashes and their numbers.
    delivered: [[u16; 2]; 32],
}

impl Forwarding {
    /// No packet has passed. A constant is written in place, with no copy on the stack.
    pub const EMPTY: Self = Self {
        clock: 0,
        flooded: 0,
        came_down: false,
        direct: false,
        route: Route {
            rank: 0,
            down: false,
            loose: false,
            destination: (0, 0),
            packet: 0,
        },
        blacklist: [0; 16],
        delivered: [[0; 2]; 32],
    };

    /// Lets up to 64 seconds pass.
    #[inline(always)]
    pub fn handle_time(&mut self, seconds: u16) {
        self.clock += seconds as u8;
        while self.clock >= 4 {
            self.clock -= 4;
            self.flooded = self.flooded.saturating_sub(1);
            remember(&mut self.blacklist, 0);
            self.note_delivered([0; 2]);
        }
    }

    #[inline(never)]
    fn note_delivered(&mut self, [source, number]: [u16; 2]) {
        remember(self.delivered.as_flattened_mut(), number);
        remember(self.delivered.as_flattened_mut(), source);
    }

    #[inline(never)]
    fn is_blacklisted(&self, packet: u16) -> bool {
        self.blacklist.contains(&packet)
    }
}

/// A packet's source and number, whatever its depth. The number is never zero.
#[inline(never)]
fn identity(header: &Header) -> (u16, u16) {
    let source = hash(ipv6::source_iid(header)).0;
    (source, stamp::sequence(header) | 0xf000)
}

impl Orpl<'_> {
    /// What the MAC is to put in an anycast frame of the queue's first packet.
    #[inline(always)]
    pub fn route(&mut self) -> &Route {
        let Forwarding { direct, route, .. } = &mut self.forwarding;
        // No rank is above this, so that only the destination answers.
        route.rank = if *direct { DETACHED } else { self.rank };
        route
    }

    /// The routing decision: whether this node is to take an anycast.
    #[inline(always)]
    pub fn offers_progress(&self, cx: &Context, route: &Route) -> bool {
        let nearer = if route.down {
            self.rank > route.rank && self.leads_to(route)
        } else {
            self.rank + STEP <= route.rank
        };
        // Without the prefix, the stack could do nothing with the packet.
        (nearer || route.destination == hash(&cx.me.0)) && !cx.prefix.is_none()
    }

    #[inline(never)]
    fn leads_to(&self, route: &Route) -> bool {
        let below = if route.loose {
            // A node with no child has nothing to guess about.
            self.sets.contains(route.destination) || self.guessing && self.quiet < self.age
        } else {
            (self.sets).vouches_for(route.destination, self.age >= RIPE_SECONDS)
        };
        below && !self.forwarding.is_blacklisted(route.packet)
    }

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
        let arrived = how.joined || cx.root && !cx.is_in_network(ipv6::destination(header));
        if how.from.is_none() || stamp::direction(header) < stamp::UP {
            if arrived {
                return Ok(Verdict::Pass);
            }
            cx.stamp(header, stamp::UP);
            stamp::set_depth(header, 0);
        }
        let (direction, depth) = (stamp::direction(header), stamp::depth(header));
        if direction > stamp::SEEK {
            return Err(Error::Version);
        } else if direction == stamp::DOWN {
            self.validate(cx, how.from);
        } else if direction == stamp::SEEK
            && (self.links.entry(hash(&how.from.0))).is_some_and(|link| link.is_stranger())
        {
            // One of the two has moved, which may be why there is a flood.
            self.solicit(cx);
        }
        if arrived {
            let id = identity(header);
            if (self.forwarding.delivered.iter()).any(|&[source, number]| (source, number) == id) {
                cx.count(Counter::Duplicate);
                return Ok(Verdict::Taken);
            }
            self.forwarding.note_delivered(id.into());
            return Ok(if how.joined {
                Verdict::Deliver
            } else {
                Verdict::Pass
            });
        }
        // A packet may pass a node twice, but not on the same leg.
        stamp::set_depth(header, 0);
        if !cx.is_new(header, direction | depth << 4) {
            return Ok(Verdict::Taken);
        }
        stamp::set_depth(header, depth);
        outbox.forward(cx, packet, how)
    }

    /// Chooses the packet's next leg.
    #[inline(always)]
    pub(super) fn choose_step(&mut self, cx: &mut Context, head: Head<'_>) -> bool {
        let Head { from, header, hop } = head;
        let (direction, depth) = (stamp::direction(header), stamp::depth(header));
        let tried = !hop.to.is_none();
        let anycast = hop.to.is(&Iid::ANYCAST.0);
        if tried && (hop.acked || hop.to.is_broadcast()) {
            return false;
        } else if anycast && direction == stamp::UP {
            self.solicit(cx);
            return false;
        }
        let (source, number) = identity(header);
        let destination = ipv6::destination(header);
        let mut route = Route {
            destination: hash(ipv6::iid(destination)),
            packet: (source ^ number).max(1),
            ..Route::default()
        };
        let forwarding = &mut self.forwarding;
        if !tried {
            // Only a packet that came down has a previous hop to go back to.
            forwarding.came_down = direction == stamp::DOWN;
        } else if anycast {
            remember(&mut forwarding.blacklist, route.packet);
        }
        let flood = direction == stamp::SEEK || depth > MAX_HAND_BACKS;
        // A third try takes more chances, and so does a node that has no other choice.
        route.loose = depth > 1 || (cx.root || direction == stamp::DOWN) && !self.leads_to(&route);
        // Most packets are for the root, so a false positive for it would cost the most.
        let climbs = flood || direction == stamp::UP && route.destination.0 == self.root;
        let down = !climbs && cx.is_in_network(destination) && self.leads_to(&route);
        let forwarding = &mut self.forwarding;
        forwarding.direct = down && self.links.reaches(route.destination);
        forwarding.route = Route { down, ..route };
        stamp::set_depth(header, depth + u8::from(!down && direction == stamp::DOWN));
        stamp::set_direction(header, if down { stamp::DOWN } else { stamp::UP });
        hop.to.assign(&Iid::ANYCAST.0);
        if down {
            hop.attempts = if cx.root && depth == 0 {
                ROOT_ATTEMPTS
            } else {
                DOWN_ATTEMPTS + u8::from(forwarding.direct)
            };
        } else if flood || cx.root {
            if forwarding.flooded > FLOOD_COST * (FLOOD_BURST - 1) {
                cx.count(Counter::NoRoute);
                return false;
            }
            forwarding.flooded += FLOOD_COST;
            stamp::set_depth(header, 0);
            stamp::set_direction(header, stamp::SEEK);
            if direction == stamp::SEEK {
                cx.delay(Timer::Forward, 0, FLOOD_JITTER_MASK);
            } else {
                cx.count(Counter::Search);
                cx.is_new(header, stamp::SEEK);
            }
            hop.to.set_broadcast();
            hop.attempts = 1;
        } else if core::mem::take(&mut forwarding.came_down) {
            hop.to.assign(from);
            hop.attempts = 1;
        } else {
            hop.attempts = UP_ATTEMPTS;
        }
        true
    }
}
