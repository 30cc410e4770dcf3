//! The way of a packet: up to the root, and down by broadcast through the nodes whose filters match.

use core::num::NonZeroU16;

use super::settings::Mode;
use super::state::Cbfr;
use crate::engine::context::{Context, Counter};
use crate::engine::router::{
    Arrival, Fate, Outbox, Packet, Receiver, Router, Step, Tried, Verdict, Visit,
};
use crate::error::Error;
use crate::summary::counting;
use crate::wire::filter::Receipt;
use crate::wire::iid;
use crate::wire::stamp::Direction;

/// Times that a packet is broadcast while no child is heard passing it on.
const BROADCASTS: u8 = 5;
/// Neighbours hear a broadcast together, so each waits a random part of this many ticks.
const JITTER: u8 = 3;
/// A flood has more neighbours to keep apart.
const FLOOD_JITTER: u8 = 7;
/// Bytes of the largest filter that a few dozen nodes can fill.
const SMALL_FILTER: usize = 32;

fn receipt(packet: &Packet<'_>) -> Receipt {
    Receipt::new(packet.source(), packet.stamp.number)
}

/// Names the copy of a packet that has this hop limit.
fn copy_with(packet: &Packet<'_>, hop_limit: u8) -> NonZeroU16 {
    Receipt::new(
        packet.source(),
        packet.stamp.number ^ u16::from(hop_limit) << 8,
    )
    .0
}

impl Cbfr<'_> {
    /// Whether the packet ends here. In the paper, one that is climbing goes by way of the root.
    fn is_mine(&self, cx: &Context, packet: &Packet<'_>, how: &Arrival<'_>) -> bool {
        let climbing = packet.stamp.leg.direction == Direction::Up && !cx.root;
        how.joined && (self.is_reliable() || !climbing)
    }

    /// The parent listens for a broadcast, and must be told if it will hear none.
    fn owe_receipt(&mut self, cx: &Context, packet: &Packet<'_>, how: &Arrival<'_>) {
        let down = packet.stamp.leg.direction == Direction::Down;
        if down && how.broadcast && self.is_reliable() && packet.is_from_parent(cx) {
            self.receipt = Some(receipt(packet));
        }
    }
}

impl Router for Cbfr<'_> {
    fn inspect(
        &mut self,
        cx: &mut Context,
        packet: &mut Packet<'_>,
        how: &Arrival<'_>,
    ) -> Result<Option<Visit>, Error> {
        let flood = self.settings.mode == Mode::Flood;
        if packet.entering && flood {
            packet.stamp.leg.direction = Direction::Seek;
        }
        let mine = self.is_mine(cx, packet, how);
        let visit = match (packet.stamp.leg.direction, flood) {
            (Direction::Up, false) => Visit::on(Direction::Up.at(0)),
            (Direction::Seek, true) => Visit::SPREAD,
            (Direction::Down, false) => {
                // A child's copy has come one hop further than this node's own.
                if packet.from.is_some_and(|from| self.may_be_child(from)) {
                    let own = copy_with(packet, packet.ip.hop_limit().wrapping_add(1));
                    self.confirmed.insert(own);
                }
                // A sibling that matches by chance can end the parent's repeats, so a node that has
                // missed those takes the packet from whoever else passes it on.
                let listens = self.is_reliable() || packet.is_from_parent(cx);
                if !listens || !mine && !self.holds(packet.target()) {
                    return Ok(None);
                }
                Visit::SPREAD
            }
            _ => return Err(Error::Version),
        };
        Ok(Some(if mine { Visit::FINAL } else { visit }))
    }

    fn accept(
        &mut self,
        cx: &mut Context,
        _: &mut impl Outbox,
        packet: &mut Packet<'_>,
        how: &Arrival<'_>,
    ) -> Result<Fate, Error> {
        let mine = self.is_mine(cx, packet, how);
        if mine || self.may_be_child(packet.target()) {
            self.owe_receipt(cx, packet, how);
        }
        Ok(match mine {
            true => Fate::end(Verdict::Deliver),
            false => Fate::FORWARD,
        })
    }

    fn handle_duplicate(&mut self, cx: &Context, packet: &Packet<'_>, how: &Arrival<'_>) {
        self.owe_receipt(cx, packet, how);
    }

    fn route<'a>(
        &'a mut self,
        cx: &mut Context,
        packet: &Packet<'a>,
        tried: Option<Tried<'a>>,
    ) -> Option<Step<'a>> {
        let (direction, target) = (packet.stamp.leg.direction, packet.target());
        if direction == Direction::Up && tried.is_none() {
            if !cx.root {
                return Some(Step::new(Receiver::Parent, Direction::Up.at(0)));
            } else if !self.holds(target) {
                cx.count(Counter::NoRoute);
                return None;
            }
        }
        // The acknowledged frame comes first if the destination seems to be a child, or else last.
        let can_be_direct = self.is_reliable() && iid::is_name(target);
        let near = self.may_be_child(target);
        let direct = match tried.map(|tried| tried.to) {
            None => can_be_direct && near,
            Some(Receiver::Neighbour(_)) if near => false,
            Some(Receiver::Everyone) if can_be_direct && !near => true,
            Some(_) => return None,
        };
        let down = Direction::Down.at(0);
        Some(match self.settings.mode {
            _ if direct => Step::new(Receiver::Neighbour(target), down).attempts(1),
            Mode::Flood => (Step::new(Receiver::Everyone, Direction::Seek.at(0)))
                .attempts(1)
                .jitter(FLOOD_JITTER),
            mode => Step {
                attempts: if mode == Mode::Paper { 1 } else { BROADCASTS },
                jitter: JITTER,
                spreads: true,
                ..Step::new(Receiver::Everyone, down)
            },
        })
    }

    fn take_confirmation(&mut self, packet: &Packet<'_>, alone: bool) -> bool {
        // Below a full filter, some child passes every packet on, which shows nothing about its
        // siblings. So the repeats go on while no other packet waits. With small filters that is
        // the rule, and the repeats would jam the channel.
        let blind = alone && self.counters.len() > SMALL_FILTER && counting::is_full(self.counters);
        let told = self.confirmed.remove(receipt(packet).0);
        let heard = self
            .confirmed
            .remove(copy_with(packet, packet.ip.hop_limit()));
        (told || heard) && !blind
    }
}
