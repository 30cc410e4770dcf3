//! The way of a group message through the tree.
//!
//! It climbs from its source to the root. The source and each ancestor also send it down their
//! other matching branches, so a message reaches each node once, by the shortest tree path.

use super::Context;
use super::outbox::{ATTEMPTS, Head};
use super::timers::Timer;
use crate::wire::Iid;
use crate::wire::ipv6::{self, Address};
use crate::wire::stamp;

/// Times that a copy is broadcast for the children that the table could not hold.
const OVERFLOW_REPEATS: u8 = 3;
/// Siblings hear a broadcast together, and may not hear each other. Each waits a random part of
/// this many ticks before it passes the message on.
const BROADCAST_JITTER_MASK: u16 = 15;

/// What a group scheme knows about the branches below a node.
pub trait Branches {
    /// Moves `child` to the next child after it, in order of name, whose branch may hold a
    /// receiver. [`Iid::BROADCAST`] stands for those that the table could not hold.
    fn next_child(&mut self, destination: &Address, child: &mut Iid) -> bool;

    /// Whether the child that was found last failed to acknowledge its last packet.
    fn is_suspect(&self) -> bool;

    /// Whether one unacknowledged broadcast is to serve all children.
    fn broadcasts(&self) -> bool;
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
    loop {
        if !branches.next_child(ipv6::destination(header), &mut hop.to) {
            return false;
        }
        if !hop.to.is(from) {
            break;
        }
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
