//! The way of a message: it [spreads](spread) down every branch whose summary admits it.

use super::state::Smrfet;
use crate::engine::context::Context;
use crate::engine::router::{Arrival, Fate, Outbox, Packet, Receiver, Router, Step, Tried, Visit};
use crate::error::Error;
use crate::tree::spread;
use crate::wire::feature;
use crate::wire::ipv6::{self, Address};

/// Siblings hear a broadcast together, and may not hear each other. Each waits a random part of
/// this many ticks before it passes the message on.
const BROADCAST_JITTER: u8 = 15;

impl Smrfet<'_> {
    /// Whether `destination` holds ranges, and this node has a value in each.
    fn matches(&self, destination: &Address) -> bool {
        let mut any = false;
        for &[key, min, max] in feature::constraints(destination).unwrap_or_default() {
            if key != 0 {
                if !self.features.has(key, min.into(), max.into()) {
                    return false;
                }
                any = true;
            }
        }
        any
    }
}

impl Router for Smrfet<'_> {
    fn routes(&self, _: &Context, destination: &Address) -> bool {
        ipv6::is_routed_multicast(destination)
    }

    fn inspect(
        &mut self,
        cx: &mut Context,
        packet: &mut Packet<'_>,
        how: &Arrival<'_>,
    ) -> Result<Option<Visit>, Error> {
        spread::inspect(cx, &mut self.lease, packet, how)
    }

    fn accept(
        &mut self,
        cx: &mut Context,
        _: &mut impl Outbox,
        packet: &mut Packet<'_>,
        how: &Arrival<'_>,
    ) -> Result<Fate, Error> {
        let matches = self.matches(packet.destination());
        Ok(spread::accept(cx, self, packet, how, matches))
    }

    fn route<'a>(
        &'a mut self,
        cx: &mut Context,
        packet: &Packet<'a>,
        tried: Option<Tried<'a>>,
    ) -> Option<Step<'a>> {
        let (direction, last) = (packet.stamp.leg.direction, tried.map(|tried| tried.to));
        let mut step = spread::route(cx, self, packet, direction, last)?;
        if self.broadcast && !matches!(step.to, Receiver::Parent) {
            (step.to, step.attempts, step.jitter) = (Receiver::Everyone, 1, BROADCAST_JITTER);
        }
        Some(step)
    }
}
