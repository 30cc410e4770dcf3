//! The way of a packet: one for many nodes [spreads](spread), and one for a single node
//! [searches](search).

use super::search;
use super::state::Caesar;
use crate::engine::context::Context;
use crate::engine::router::{Arrival, Fate, Outbox, Packet, Router, Step, Tried, Verdict, Visit};
use crate::error::Error;
use crate::tree::spread;
use crate::wire::ipv6::{self, Address};
use crate::wire::stamp::Direction;
use crate::wire::{context, iid, join};

impl Caesar<'_> {
    /// Whether packets for `destination` start as a search.
    fn is_for_one(&self, destination: &Address) -> bool {
        !ipv6::is_multicast(destination) || self.has_groups() && context::is_anycast(destination)
    }

    /// Whether a search ends here. An anycast passes over its sender, which a packet that comes back
    /// need not name: beside Matrix, a source address does not hold the node's name.
    fn is_sought(&self, cx: &Context, packet: &Packet<'_>, how: &Arrival<'_>) -> bool {
        let passed_over = how.local
            || packet.stamp.leg.direction == Direction::Back
            || iid::is(Some(&cx.me), packet.source());
        how.joined && !how.local || !passed_over && self.is_member(cx, packet.destination())
    }

    fn is_join_report(&self, packet: &Packet<'_>) -> bool {
        self.has_unicast() && join::parse(&packet.ip).is_some()
    }
}

impl Router for Caesar<'_> {
    fn routes(&self, cx: &Context, destination: &Address) -> bool {
        self.has_groups() && ipv6::is_routed_multicast(destination)
            || self.has_unicast() && cx.is_in_network(destination)
    }

    fn counts_depth(&self, destination: &Address) -> bool {
        self.is_for_one(destination)
    }

    fn inspect(
        &mut self,
        cx: &mut Context,
        packet: &mut Packet<'_>,
        how: &Arrival<'_>,
    ) -> Result<Option<Visit>, Error> {
        // Link security does not vouch for what comes from outside the mesh.
        if packet.from.is_none() && !how.local && self.is_join_report(packet) {
            return Err(Error::Malformed);
        }
        let for_one = self.is_for_one(packet.destination());
        // What a stock parent sends can only go down.
        if for_one && packet.entering && !packet.is_from_parent(cx) {
            packet.stamp.leg.direction = Direction::Seek;
        } else if !for_one || !search::is_searching(packet.stamp.leg) {
            return spread::inspect(cx, &mut self.lease, packet, how);
        } else if how.broadcast {
            return Ok(None);
        } else if search::is_astray(cx, packet) {
            self.lease.handle_stray(packet.from);
        }
        // A search may pass a node twice, but only a repeated frame has the same hop limit. Its
        // destination must also know it again if it spreads.
        Ok(Some(match self.is_sought(cx, packet, how) {
            true => Visit::SPREAD,
            false => Visit::with_hop_limit(packet.ip.hop_limit()),
        }))
    }

    fn accept(
        &mut self,
        cx: &mut Context,
        _: &mut impl Outbox,
        packet: &mut Packet<'_>,
        how: &Arrival<'_>,
    ) -> Result<Fate, Error> {
        Ok(if !search::is_searching(packet.stamp.leg) {
            if cx.root && !how.local && self.is_join_report(packet) {
                return Ok(Fate::end(Verdict::Joined));
            }
            let member = self.is_member(cx, packet.destination());
            spread::accept(cx, self, packet, how, member)
        } else if self.is_sought(cx, packet, how) {
            Fate::end(Verdict::Deliver)
        } else {
            Fate::FORWARD
        })
    }

    fn route<'a>(
        &'a mut self,
        cx: &mut Context,
        packet: &Packet<'a>,
        tried: Option<Tried<'a>>,
    ) -> Option<Step<'a>> {
        let leg = tried.map_or(packet.stamp.leg, |tried| tried.leg);
        if search::is_searching(leg) {
            return search::route(cx, self, packet, tried);
        }
        spread::route(cx, self, packet, leg.direction, tried.map(|tried| tried.to))
    }
}
