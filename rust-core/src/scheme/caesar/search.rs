//! The way of a packet that is for one node: unicast, and anycast to a context.
//!
//! It is a depth-first search. A node hands the packet to its first matching child. After a false
//! positive the packet comes back, and goes to the next. When no child is left, it returns to the
//! parent, or climbs on if it came from below; at the root it dies. Nodes keep nothing meanwhile:
//! the stamp counts the hops down since the packet last climbed, and children are tried in order
//! of name, so the search cannot loop.
//!
//! A search *spreads* if it has grown long, meets children which did not fit the table, or follows
//! a link that has left the tree: the packet goes on as a group message does, to every matching
//! branch at once.

use crate::engine::context::{Context, Counter};
use crate::engine::router::{Packet, Receiver, Step, Tried};
use crate::tree::scheme::{Scheme, Walk};
use crate::tree::spread;
use crate::wire::stamp::{Direction, Leg, MAX_DEPTH};

/// A search spreads at this hop limit, which leaves it enough to cross the tree.
const SPREAD_HOP_LIMIT: u8 = 32;

/// Whether a packet on this leg is searching, and not spreading.
pub fn is_searching(leg: Leg) -> bool {
    matches!(leg.direction, Direction::Seek | Direction::Back)
}

/// Whether a former parent has sent the search down. There is no way back to its other children.
pub fn is_astray(cx: &Context, packet: &Packet<'_>) -> bool {
    let Leg { direction, depth } = packet.stamp.leg;
    direction == Direction::Seek && depth != 0 && !packet.is_from_parent(cx)
}

/// The one neighbour that is to search on, or another if the link to it has failed.
pub fn route<'a>(
    cx: &mut Context,
    scheme: &'a impl Scheme,
    packet: &Packet<'a>,
    tried: Option<Tried<'a>>,
) -> Option<Step<'a>> {
    let Leg { direction, depth } = packet.stamp.leg;
    let after = match tried.map(|tried| tried.to) {
        None => packet.from.filter(|_| direction == Direction::Back),
        Some(Receiver::Neighbour(child)) => Some(child),
        Some(_) => return None,
    };
    let child = scheme.next_hop(&Walk {
        destination: packet.destination(),
        after,
        except: packet.from,
    });
    let blocked = child.is_some_and(|to| matches!(to, Receiver::Everyone) || depth == MAX_DEPTH);
    let astray = tried.is_none() && is_astray(cx, packet);
    if blocked || astray || packet.ip.hop_limit() <= SPREAD_HOP_LIMIT {
        let step = spread::route(cx, scheme, packet, Direction::Up, None)?;
        return Some(Step {
            spreads: true,
            ..step
        });
    }
    Some(match (child, depth) {
        (Some(child), _) => Step::new(child, Direction::Seek.at(depth + 1)),
        (None, _) if cx.root => {
            cx.count(Counter::NoRoute);
            return None;
        }
        (None, 0) => Step::new(Receiver::Parent, Direction::Seek.at(0)),
        (None, _) => Step::new(Receiver::Parent, Direction::Back.at(depth - 1)),
    })
}
