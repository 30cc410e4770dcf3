//! The way of a message that spreads through the tree.
//!
//! It climbs from its source to the root. The source and each ancestor also send it down their
//! other matching branches, so a message reaches each node once, by the shortest tree path.

use super::scheme::{Scheme, Walk};
use super::upkeep::Lease;
use crate::engine::context::Context;
use crate::engine::router::{Arrival, Fate, Packet, Receiver, Step, Verdict, Visit};
use crate::error::Error;
use crate::wire::iid::Iid;
use crate::wire::stamp::Direction;

/// Times that a copy is broadcast for the children that the table could not hold.
const OVERFLOW_REPEATS: u8 = 3;

/// [`Router::inspect`](crate::engine::router::Router::inspect) for such a message.
pub fn inspect(
    cx: &Context,
    lease: &mut Lease,
    packet: &mut Packet<'_>,
    how: &Arrival<'_>,
) -> Result<Option<Visit>, Error> {
    let from_parent = packet.is_from_parent(cx);
    match packet.stamp.leg.direction {
        _ if packet.from.is_none() => {}
        _ if how.broadcast && !from_parent => return Ok(None),
        // A stock parent sends no stamp.
        _ if packet.entering && from_parent => packet.stamp.leg.direction = Direction::Down,
        Direction::Up if !packet.entering => {}
        Direction::Down if from_parent => {}
        // A former parent's copy is welcome until the new branch has learnt of this node.
        Direction::Down => lease.handle_stray(packet.from),
        _ => return Err(Error::Version),
    }
    Ok(Some(Visit::SPREAD))
}

/// The fate of a message that `matches` this node or not.
pub fn accept(
    cx: &Context,
    scheme: &impl Scheme,
    packet: &Packet<'_>,
    how: &Arrival<'_>,
    matches: bool,
) -> Fate {
    Fate {
        verdict: match !how.local && (how.joined || matches) {
            true => Verdict::Deliver,
            false => Verdict::Taken,
        },
        forward: climbs(cx, packet.stamp.leg.direction)
            || branch_after(scheme, packet, None).is_some(),
    }
}

fn climbs(cx: &Context, direction: Direction) -> bool {
    direction == Direction::Up && !cx.root
}

fn branch_after<'a>(
    scheme: &'a impl Scheme,
    packet: &Packet<'_>,
    after: Option<&Iid>,
) -> Option<Receiver<'a>> {
    scheme.next_hop(&Walk {
        destination: packet.destination(),
        after,
        except: packet.from,
    })
}

/// The copy that follows the one for `last`, of a message that came in `direction`.
pub fn route<'a>(
    cx: &Context,
    scheme: &'a impl Scheme,
    packet: &Packet<'_>,
    direction: Direction,
    last: Option<Receiver<'_>>,
) -> Option<Step<'a>> {
    let branch = |to, direction: Direction| Step {
        branches: true,
        ..Step::new(to, direction.at(0))
    };
    let after = match last {
        None if climbs(cx, direction) => {
            return Some(branch(Receiver::Parent, Direction::Up));
        }
        None | Some(Receiver::Parent) => None,
        Some(Receiver::Neighbour(child)) => Some(child),
        Some(_) => return None,
    };
    let to = branch_after(scheme, packet, after)?;
    let step = branch(to, Direction::Down);
    Some(match to {
        Receiver::Everyone => step.attempts(OVERFLOW_REPEATS),
        _ => step,
    })
}
