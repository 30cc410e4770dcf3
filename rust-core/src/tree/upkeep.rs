//! Summary upkeep: when a node tells its parent about its subtree.
//!
//! A summary goes up when it differs from what the parent holds, and again until the link
//! acknowledges it. A slow refresh keeps the parent's entry alive. A node that starts up solicits
//! its children's summaries.

use super::repair;
use super::scheme::Addressee;
use crate::engine::context::Context;
use crate::engine::timers::{Purpose, Role, SECOND, Timer};
use crate::error::Error;
use crate::wire::iid::{self, Iid};

/// A summary waits up to this long, since siblings often have news at the same moment.
const JITTER_MASK: u16 = 31;
/// Solicitations are broadcast, so they are repeated.
const SOLICITS: u8 = 3;
const SOLICIT_GAP: u16 = 4 * SECOND;
/// The least time between two summaries that have a lifetime.
const GAP: u16 = 2 * SECOND;
/// How long a former parent keeps delivering.
const HANDOVER: u16 = 15 * SECOND;

/// The shortest refresh period, in seconds.
pub const MIN_REFRESH: u16 = 10;
/// The longest that fits a countdown.
pub const MAX_REFRESH: u16 = 1000;

/// What to send next.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Due {
    /// A solicitation, to everyone.
    Solicit,
    /// The summary, if it is news to the parent.
    Summary,
    /// An empty summary, to a former parent.
    Leave,
}

/// What the parent holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Held {
    /// Nothing.
    Nothing,
    /// Nothing, once it has acknowledged the message that is on the link.
    Withdrawing,
    /// Anything, so it needs the whole summary.
    Unknown,
    /// The last summary, once it has acknowledged the message that is on the link.
    Sending,
    /// The last summary.
    Current,
}

/// The upkeep of one summary.
pub struct Upkeep {
    role: Role,
    held: Held,
    solicits_left: u8,
    /// The summary may have changed.
    dirty: bool,
    /// A parent has acknowledged a summary.
    pub acknowledged: bool,
}

impl Upkeep {
    /// The upkeep of the scheme in `role`. If it `solicits`, it starts by asking its children.
    pub fn new(role: Role, solicits: bool) -> Self {
        Self {
            role,
            held: Held::Nothing,
            solicits_left: if solicits { SOLICITS } else { 0 },
            dirty: false,
            acknowledged: false,
        }
    }

    /// The role of its scheme.
    pub fn role(&self) -> Role {
        self.role
    }

    /// Its scheme's countdown for a purpose.
    pub fn timer(&self, purpose: Purpose) -> Timer {
        self.role.timer(purpose)
    }

    /// What the parent holds.
    pub fn held(&self) -> Held {
        self.held
    }

    /// The summary may have changed.
    pub fn touch(&mut self, cx: &mut Context) {
        self.touch_after(cx, 1);
    }

    /// The summary may have changed, and if nothing else has, that can wait for `ticks`.
    pub fn touch_after(&mut self, cx: &mut Context, ticks: u16) {
        if !self.dirty && cx.timers.expired(self.timer(Purpose::Hold)) {
            self.hold(cx, ticks);
        }
        self.dirty = true;
    }

    /// Lets no summary go for `ticks`, and a little longer.
    pub fn hold(&self, cx: &mut Context, ticks: u16) {
        cx.delay(self.timer(Purpose::Hold), ticks, JITTER_MASK);
    }

    /// What the children have reported is of no more use.
    pub fn solicit(&mut self) {
        self.solicits_left = SOLICITS;
    }

    /// The parent may have lost the summary.
    pub fn repeat(&mut self, cx: &mut Context) {
        if self.held != Held::Nothing {
            self.held = Held::Unknown;
            self.touch(cx);
        }
    }

    /// The node has another parent, or none.
    pub fn handle_parent(&mut self, cx: &mut Context) {
        self.held = Held::Nothing;
        self.touch(cx);
    }

    /// What is due, and in `to`, for whom.
    pub fn poll(&mut self, cx: &mut Context, to: &mut Addressee<'_>) -> Option<Due> {
        let solicit = self.timer(Purpose::Solicit);
        if self.solicits_left != 0 && (cx.parent.is_some() || cx.root) && cx.timers.expired(solicit)
        {
            self.solicits_left -= 1;
            cx.delay(solicit, SOLICIT_GAP, SOLICIT_GAP - 1);
            to.set(None);
            return Some(Due::Solicit);
        }
        cx.parent?;
        if self.held == Held::Current && cx.timers.expired(self.timer(Purpose::Refresh)) {
            (self.held, self.dirty) = (Held::Unknown, true);
        }
        if !self.dirty || !cx.timers.expired(self.timer(Purpose::Hold)) {
            return None;
        }
        self.dirty = false;
        to.set(cx.parent.as_ref());
        Some(Due::Summary)
    }

    /// A message is being sent, after which the parent will hold a summary or not. The next one
    /// waits for `gap` ticks, which also bounds what a restless child can cause.
    pub fn handle_sending(&mut self, cx: &mut Context, has_summary: bool, gap: u16) {
        self.held = match has_summary {
            true => Held::Sending,
            false => Held::Withdrawing,
        };
        self.hold(cx, gap);
    }

    /// Takes the link's result for the last control message. Tells whether a summary was lost.
    pub fn handle_sent(&mut self, acked: bool) -> bool {
        let on_link = matches!(self.held, Held::Sending | Held::Withdrawing);
        if on_link && !acked {
            (self.held, self.dirty) = (Held::Unknown, true);
        } else if self.held == Held::Sending {
            (self.held, self.acknowledged) = (Held::Current, true);
        } else if on_link {
            self.held = Held::Nothing;
        }
        on_link && !acked
    }
}

/// The upkeep of a summary that the parent keeps for each child, for a lifetime.
///
/// After a change of parent, the old one is told to forget only once the new branch has had time to
/// learn, so that one of the two always delivers.
pub struct Lease {
    /// When the summary goes up.
    pub upkeep: Upkeep,
    former: Option<Iid>,
    refresh_seconds: u16,
}

impl Lease {
    /// A lease that is renewed every `refresh_seconds`.
    pub fn new(role: Role, refresh_seconds: u16) -> Self {
        Self {
            upkeep: Upkeep::new(role, true),
            former: None,
            refresh_seconds,
        }
    }

    /// The seconds for which the parent should keep a summary: three refresh periods.
    pub fn lifetime(&self) -> u16 {
        self.refresh_seconds * 3
    }

    /// The seconds for which to keep a neighbour's summary, of those that it asks for.
    pub fn admit(&mut self, cx: &mut Context, from: &Iid, lifetime: u16) -> Result<u16, Error> {
        if lifetime != 0 {
            // The sender may end up as a child, so it is asked again.
            repair::check_child(cx, from).inspect_err(|_| self.upkeep.solicit())?;
        }
        Ok(lifetime.min(3 * MAX_REFRESH))
    }

    /// `cx.parent` is about to be replaced by `parent`.
    pub fn handle_parent(&mut self, cx: &mut Context, parent: Option<&Iid>) {
        match self.upkeep.held {
            Held::Nothing | Held::Withdrawing => {}
            // The parent before that one is more likely to hold something.
            Held::Unknown if self.former.is_some() => {}
            _ => iid::assign(&mut self.former, cx.parent.as_ref()),
        }
        if self
            .former
            .as_ref()
            .is_some_and(|former| iid::is(parent, former))
        {
            self.former = None;
        }
        cx.timers.set(self.upkeep.timer(Purpose::Parent), HANDOVER);
        self.upkeep.handle_parent(cx);
    }

    /// `neighbour` treats this node as its child, and is not its parent.
    pub fn handle_stray(&mut self, neighbour: Option<&Iid>) {
        if self.former.is_none() {
            iid::assign(&mut self.former, neighbour);
        }
    }

    /// What is due, and in `to`, for whom.
    pub fn poll(&mut self, cx: &mut Context, to: &mut Addressee<'_>) -> Option<Due> {
        if let due @ Some(_) = self.upkeep.poll(cx, to) {
            return due;
        }
        let settled = cx.parent.is_some()
            && !self.upkeep.dirty
            && cx.timers.expired(self.upkeep.timer(Purpose::Parent));
        to.set(Some(self.former.as_ref().filter(|_| settled)?));
        self.former = None;
        Some(Due::Leave)
    }

    /// A summary is being sent, or withdrawn. The start of a `whole` one renews the lease.
    pub fn handle_sending(&mut self, cx: &mut Context, has_summary: bool, whole: bool) {
        self.upkeep.handle_sending(cx, has_summary, GAP);
        if whole {
            let refresh = self.upkeep.timer(Purpose::Refresh);
            cx.delay(refresh, self.refresh_seconds * SECOND, 2 * SECOND - 1);
        }
    }
}
