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

use super::Caesar;
use crate::Error;
use crate::tree::multicast::{self, Branches};
use crate::tree::outbox::{ATTEMPTS, Head, Outbox};
use crate::tree::scheme::{Arrival, Verdict};
use crate::tree::{Context, Counter};
use crate::wire::ipv6::{self, Address, field};
use crate::wire::{context, stamp};

/// A search spreads at this hop limit, which leaves it enough to cross the tree.
const SPREAD_HOP_LIMIT: u8 = 32;
/// Sets apart in the duplicate memory the shorter sequence numbers of searches.
pub const PASS: u8 = 1;

/// Whether packets for `destination` start as a search.
#[inline(never)]
pub fn is_for_one(destination: &Address) -> bool {
    destination[0] != 0xff || context::is_anycast(destination)
}

impl Caesar<'_> {
    /// Takes a packet that is searching, or is to begin.
    #[inline(always)]
    pub(super) fn handle_search(
        &mut self,
        cx: &mut Context,
        outbox: &mut Outbox<'_>,
        packet: &mut [u8],
        how: &Arrival<'_>,
    ) -> Result<Verdict, Error> {
        let Some(header) = packet.first_chunk_mut() else {
            return Ok(Verdict::Pass);
        };
        let direction = stamp::direction(header);
        let mut depth = stamp::depth(header);
        if how.from.is_none() || direction < stamp::UP {
            cx.stamp(header, stamp::SEEK);
            depth = 0;
        } else if direction > stamp::BACK {
            return Err(Error::Version);
        } else if how.broadcast {
            return Ok(Verdict::Taken);
        } else if direction == stamp::SEEK && depth != 0 && !cx.is_parent(how.from) {
            self.handle_stray(how.from);
        }
        let mine = how.joined
            || !cx.me.is(ipv6::source_iid(header)) && self.accepts(ipv6::destination(header));
        // A search may pass a node twice, but only a repeated frame has the same hop limit.
        let pass = if mine { PASS } else { header[field::HOP_LIMIT] };
        stamp::set_depth(header, 0);
        if !cx.is_new(header, pass) {
            return Ok(Verdict::Taken);
        }
        if mine {
            return Ok(Verdict::Deliver);
        }
        stamp::set_depth(header, depth);
        outbox.forward(cx, packet, how)
    }

    /// Chooses the one neighbour that is to search on, and another if the link to it fails.
    #[inline(always)]
    pub(super) fn choose_step(&mut self, cx: &mut Context, head: Head<'_>) -> bool {
        let Head { from, header, hop } = head;
        'search: {
            if stamp::direction(header) < stamp::SEEK {
                break 'search;
            }
            let mut depth = stamp::depth(header);
            // A former parent sent it, and there is no way back to that one's other children.
            let astray = stamp::direction(header) == stamp::SEEK
                && depth != 0
                && hop.to.is_none()
                && !cx.parent.is(from);
            if core::mem::take(&mut hop.upward) || !hop.to.is_none() && hop.acked {
                return false;
            } else if !hop.to.is_none() {
                depth = depth.saturating_sub(1);
            } else if stamp::direction(header) == stamp::BACK {
                hop.to.assign(from);
            }
            let found = multicast::next_branch(self, ipv6::destination(header), &mut hop.to, from);
            let blocked = found && (hop.to.is_broadcast() || depth == stamp::MAX_DEPTH);
            if blocked || astray || header[field::HOP_LIMIT] <= SPREAD_HOP_LIMIT {
                stamp::set_direction(header, stamp::UP);
                stamp::set_depth(header, 0);
                cx.is_new(header, PASS);
                hop.to.clear();
                break 'search;
            }
            if !found && cx.root {
                cx.count(Counter::NoRoute);
                return false;
            }
            let (direction, depth) = match depth {
                _ if found => (stamp::SEEK, depth + 1),
                0 => (stamp::SEEK, 0),
                _ => (stamp::BACK, depth - 1),
            };
            stamp::set_direction(header, direction);
            stamp::set_depth(header, depth);
            hop.upward = !found;
            hop.attempts = if found && self.is_suspect() {
                1
            } else {
                ATTEMPTS
            };
            return true;
        }
        multicast::choose_copy(cx, self, Head { from, header, hop })
    }
}
