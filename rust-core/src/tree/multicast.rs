//! The way of a group message through the tree.
//!
//! It climbs from its source to the root. The source and each ancestor also send it down their
//! other matching branches, so a message reaches each node once, by the shortest tree path.

use super::outbox::{ATTEMPTS, Head, Outbox};
use super::scheme::{Arrival, Scheme, Verdict};
use super::timers::Timer;
use super::{Context, Counter};
use crate::Error;
use crate::wire::ipv6::{self, Address};
use crate::wire::{Iid, stamp};

/// Times that a copy is broadcast for the children that the table could not hold.
const OVERFLOW_REPEATS: u8 = 3;
/// Siblings hear a broadcast together, and may not hear each other. Each waits a random part of
/// this many ticks before it passes the message on.
const BROADCAST_JITTER_MASK: u16 = 15;

/// What a scheme must add to have its messages carried this way.
pub trait Branches: Scheme {
    /// Whether `destination` describes this node.
    fn accepts(&self, destination: &Address) -> bool;

    /// `neighbour` treats this node as its child, and is not its parent.
    fn handle_stray(&mut self, neighbour: &Iid);

    /// Whether the child that was found last failed to acknowledge its last packet.
    fn is_suspect(&self) -> bool;

    /// Whether one unacknowledged broadcast is to serve all children.
    fn broadcasts(&self) -> bool;
}

/// Takes a group message. `pass` is for [`Context::is_new`].
#[inline(always)]
pub fn handle_data(
    cx: &mut Context,
    branches: &mut impl Branches,
    outbox: &mut Outbox<'_>,
    packet: &mut [u8],
    how: &Arrival<'_>,
    pass: u8,
) -> Result<Verdict, Error> {
    let Some(header) = packet.first_chunk_mut() else {
        return Ok(Verdict::Pass);
    };
    let from_parent = cx.is_parent(how.from);
    let direction = stamp::direction(header);
    if how.from.is_none() {
        cx.stamp(header, stamp::UP);
    } else if how.broadcast && !from_parent {
        return Ok(Verdict::Taken);
    } else if direction < stamp::UP && from_parent {
        // A stock parent sends no stamp.
        cx.stamp(header, stamp::DOWN);
    } else if direction == stamp::DOWN {
        // A former parent's copy is welcome until the new branch has learnt of this node.
        if !from_parent {
            branches.handle_stray(how.from);
        }
    } else if direction != stamp::UP {
        return Err(Error::Version);
    }
    if !cx.is_new(header, pass) {
        return Ok(Verdict::Taken);
    }
    let deliver = !how.local && (how.joined || branches.accepts(ipv6::destination(header)));
    let mut verdict = Ok(Verdict::Taken);
    // Losing it counts only if somebody would have had a copy.
    if let Err(error) = outbox.push(packet, how)
        && let Some(header) = packet.first_chunk()
        && (stamp::direction(header) == stamp::UP
            || branches.next_hop(ipv6::destination(header), &mut Iid::default()))
    {
        cx.count(Counter::Dropped);
        verdict = Err(error);
    }
    if deliver {
        Ok(Verdict::Deliver)
    } else {
        verdict
    }
}

/// [`Scheme::next_hop`], passing over the neighbour that the packet came from.
#[inline(always)]
pub fn next_branch(
    scheme: &mut impl Scheme,
    destination: &Address,
    child: &mut Iid,
    from: &[u8; Iid::LEN],
) -> bool {
    while scheme.next_hop(destination, child) {
        if !child.is(from) {
            return true;
        }
    }
    false
}

/// Chooses the next copy of a group message, or tells that there is none.
#[inline(always)]
pub fn choose_copy(cx: &mut Context, branches: &mut impl Branches, head: Head<'_>) -> bool {
    let Head { from, header, hop } = head;
    hop.attempts = ATTEMPTS;
    if stamp::direction(header) == stamp::UP {
        hop.upward = !hop.upward && !cx.root;
        if hop.upward {
            return true;
        }
        hop.to.clear();
        stamp::set_direction(header, stamp::DOWN);
    }
    if !next_branch(branches, ipv6::destination(header), &mut hop.to, from) {
        return false;
    }
    if branches.broadcasts() {
        hop.to.set_broadcast();
        hop.attempts = 1;
        cx.delay(Timer::Forward, 0, BROADCAST_JITTER_MASK);
    } else if hop.to.is_broadcast() {
        hop.attempts = OVERFLOW_REPEATS;
    } else if branches.is_suspect() {
        // A dead child must not hold up its siblings.
        hop.attempts = 1;
    }
    true
}
