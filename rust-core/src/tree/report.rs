//! Summary upkeep: when a node tells its parent about its subtree.
//!
//! A summary goes up when it differs from what the parent holds, and again until the link
//! acknowledges it. A slow refresh keeps the parent's entry alive. A node that starts up solicits
//! its children's summaries. After a change of parent, the old one is told to forget only once the
//! new branch has had time to learn, so that one of the two always delivers.

use super::Context;
use super::timers::{SECOND, Timer};
use crate::Error;
use crate::hash::hash;
use crate::wire::Iid;

/// The least time between two summaries, which also bounds what a restless child can cause.
const GAP: u16 = 2 * SECOND;
/// A summary waits up to this long, since siblings often have news at the same moment.
const JITTER_MASK: u16 = 31;
/// How long a former parent keeps delivering.
const HANDOVER: u16 = 15 * SECOND;
/// Solicitations are broadcast, so they are repeated.
const SOLICITS: u8 = 3;
const SOLICIT_GAP: u16 = 4 * SECOND;

/// Digests that no summary has: the parent holds nothing, or may hold anything.
const NOTHING: u16 = 0;
const UNKNOWN: u16 = 1;

/// The shortest refresh period, in seconds.
pub const MIN_REFRESH: u16 = 10;
/// The longest that fits a countdown.
pub const MAX_REFRESH: u16 = 1000;

/// The longest lifetime that a child has reason to ask for.
const MAX_LIFETIME: u16 = 3 * MAX_REFRESH;

/// What to send next.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Due {
    /// A solicitation, to everyone.
    Solicit,
    /// The summary, if [`Reporter::offer`] finds it to be news.
    Summary,
    /// An empty summary, to a former parent.
    Leave,
}

/// The upkeep of one summary.
pub struct Reporter {
    /// Digest of what the parent holds.
    told: u16,
    refresh_seconds: u16,
    solicits_left: u8,
    /// The summary may have changed.
    dirty: bool,
    /// The control message on the link is a summary.
    awaiting_ack: bool,
    former_parent: Iid,
}

impl Reporter {
    /// A reporter that refreshes every `refresh_seconds`.
    #[inline(always)]
    pub fn new(refresh_seconds: u16) -> Self {
        Self {
            told: NOTHING,
            refresh_seconds,
            solicits_left: SOLICITS,
            dirty: false,
            awaiting_ack: false,
            former_parent: Iid::NONE,
        }
    }

    /// The seconds for which the parent should keep a summary.
    pub fn lifetime(&self) -> u16 {
        (self.refresh_seconds << 2) - self.refresh_seconds
    }

    /// The summary may have changed.
    #[inline(never)]
    pub fn touch(&mut self, cx: &mut Context) {
        self.touch_after(cx, 1);
    }

    /// The summary may have changed, and if nothing else has, that can wait for `ticks`.
    #[inline(always)]
    pub fn touch_after(&mut self, cx: &mut Context, ticks: u16) {
        if !self.dirty && cx.timers.expired(Timer::Hold) {
            cx.delay(Timer::Hold, ticks, JITTER_MASK);
        }
        self.dirty = true;
    }

    /// What the children have reported is of no more use.
    pub fn solicit(&mut self) {
        self.solicits_left = SOLICITS;
    }

    /// The seconds for which to keep a neighbour's summary, of those that it asks for.
    ///
    /// The parent's is refused: RPL has a loop, in which summaries would keep each other alive. The
    /// sender may end up as a child, so it is asked again.
    #[inline(always)]
    pub fn admit(&mut self, cx: &Context, from: &Iid, lifetime: u16) -> Result<u16, Error> {
        if lifetime != 0 && cx.is_parent(from) {
            self.solicit();
            return Err(Error::Loop);
        }
        Ok(lifetime.min(MAX_LIFETIME))
    }

    /// The parent may have lost the summary.
    #[inline(never)]
    pub fn repeat(&mut self, cx: &mut Context) {
        if self.told != NOTHING {
            self.told = UNKNOWN;
            self.touch(cx);
        }
    }

    /// `cx.parent` is about to be replaced by `parent`.
    pub fn handle_parent(&mut self, cx: &mut Context, parent: &Iid) {
        if self.told != NOTHING && (self.former_parent.is_none() || self.told != UNKNOWN) {
            self.former_parent.assign(&cx.parent.0);
        }
        if self.former_parent.is(&parent.0) {
            self.former_parent.clear();
        }
        cx.timers.set(Timer::Leave, HANDOVER);
        self.told = NOTHING;
        self.awaiting_ack = false;
        self.touch(cx);
    }

    /// `neighbour` treats this node as its child, and is not its parent.
    pub fn handle_stray(&mut self, neighbour: &Iid) {
        if self.former_parent.is_none() {
            self.former_parent.assign(&neighbour.0);
        }
    }

    /// What is due, and in `to`, for whom.
    pub fn poll(&mut self, cx: &mut Context, to: &mut Iid) -> Option<Due> {
        let has_parent = !cx.parent.is_none();
        if self.solicits_left != 0 && (has_parent || cx.root) && cx.timers.expired(Timer::Solicit) {
            self.solicits_left -= 1;
            cx.delay(Timer::Solicit, SOLICIT_GAP, 4 * SECOND - 1);
            to.set_broadcast();
            return Some(Due::Solicit);
        }
        if !has_parent {
            return None;
        }
        if cx.timers.expired(Timer::Refresh) {
            self.repeat(cx);
        }
        if self.dirty {
            if !cx.timers.expired(Timer::Hold) {
                return None;
            }
            self.dirty = false;
            to.assign(&cx.parent.0);
            return Some(Due::Summary);
        }
        if self.former_parent.is_none() || !cx.timers.expired(Timer::Leave) {
            return None;
        }
        to.assign(&self.former_parent.0);
        self.former_parent.clear();
        Some(Due::Leave)
    }

    /// Tells whether `summary` (`None` if there is nothing to advertise) is to be sent.
    pub fn offer(&mut self, cx: &mut Context, summary: Option<&[u8]>) -> bool {
        let digest = summary.map_or(NOTHING, |bytes| hash(bytes).0.max(UNKNOWN + 1));
        if digest == self.told {
            return false;
        }
        self.handle_sending(cx, true);
        self.told = digest;
        true
    }

    /// For a summary that is sent in parts: whether the parent needs all of them.
    pub fn must_repeat(&self) -> bool {
        self.told <= UNKNOWN
    }

    /// A summary is being sent: a part, or the start of the `whole`.
    #[inline(always)]
    pub fn handle_sending(&mut self, cx: &mut Context, whole: bool) {
        self.told = UNKNOWN + 1;
        self.awaiting_ack = true;
        cx.delay(Timer::Hold, GAP, JITTER_MASK);
        if whole {
            cx.delay(Timer::Refresh, self.refresh_seconds << 6, 2 * SECOND - 1);
        }
    }

    /// Takes the link's result for the last control message.
    pub fn handle_sent(&mut self, acked: bool) {
        if core::mem::take(&mut self.awaiting_ack) && !acked {
            self.told = UNKNOWN;
            self.dirty = true;
        }
    }
}
