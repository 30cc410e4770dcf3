//! keepRoute and rmRoute: how routers learn where a range is.
//!
//! An announcement climbs from its node, and each router that would not send the range that way
//! notes a route. Where it meets the way to the range's home, a copy follows that down to the IP
//! parent, and leaves hints to go up. Where it meets the node's former route, a copy follows that,
//! and removes it. So one message does the work of the paper's keepRoute to the IP parent and to
//! the grandparent, and of its rmRoute to a former parent that may be out of reach.
//!
//! A repeat stops at the first common ancestor. A change climbs on to the root, where it stores
//! nothing, since a former route may branch off higher up.

use core::num::NonZeroU16;

use super::state::{Matrix, State};
use super::table::Kind;
use crate::engine::context::{Context, Counter};
use crate::engine::router::{Fate, Outbox, Packet, Verdict};
use crate::error::Error;
use crate::wire::iid::{self, Iid};
use crate::wire::ipv6::{self, Address};
use crate::wire::matrix::{self, Range, flag};
use crate::wire::notice::{self, Notice, Subject};
use crate::wire::stamp::Direction;

/// The period of keepRoute doubles this often while a node stays where it is.
const DOUBLINGS: u8 = 2;

impl Matrix<'_> {
    /// The longest silence of a node that is away, in seconds.
    pub(super) fn longest_period(&self) -> u16 {
        u16::from(self.settings.keep_seconds) << DOUBLINGS
    }

    /// Tells the routers again where this node is.
    pub(super) fn remind(&mut self) {
        self.announcements.due |= flag::CHANGED;
    }

    /// Tells the routers that this node, and all that are below it, are somewhere else.
    pub(super) fn announce_move(&mut self) {
        self.remind();
        self.announcements.last = None;
        (self.announcements.doublings, self.announcements.guests) = (0, true);
    }

    /// Tells the root of a new address. All nodes get theirs at once, so each waits a while.
    pub(super) fn report_later(&mut self, cx: &mut Context) {
        self.announcements.later = flag::CHANGED | flag::REPORT;
        self.announcements.wait = 2 + (cx.random() & 31);
    }

    /// Queues a notice to climb, or to start with a `first` neighbour and direction.
    fn send_notice(
        &mut self,
        cx: &mut Context,
        outbox: &mut impl Outbox,
        notice: &Notice<'_>,
        first: Option<(&Iid, Direction)>,
    ) -> Result<(), Error> {
        let packet = &mut [0; notice::LEN];
        notice.emit(packet, iid::emit(cx.prefix.as_ref()), self.range.first);
        let leg = first
            .map_or(Direction::Up, |(_, direction)| direction)
            .at(0);
        self.announcements.last =
            NonZeroU16::new(outbox.send(cx, packet, leg, first.map(|(to, _)| to))?);
        Ok(())
    }

    /// Asks the holder of `address` to tell the root its name.
    pub fn identify(
        &mut self,
        cx: &mut Context,
        outbox: &mut impl Outbox,
        address: &Address,
    ) -> Result<(), Error> {
        let range = Range::within(ipv6::iid(address));
        if !cx.root || self.range.is_empty() {
            return Err(Error::NotReady);
        } else if !cx.is_in_network(address) || !self.range.covers(range) || range.first == 1 {
            return Err(Error::Argument);
        }
        let me = cx.me;
        self.send_notice(
            cx,
            outbox,
            &Notice::new(Subject::Identify, range, Some(&me)),
            None,
        )
    }

    /// Queues the announcements that are due.
    pub(super) fn poll_announcements(&mut self, cx: &mut Context, outbox: &mut impl Outbox) {
        if cx.root || !self.is_steady(cx) {
            return;
        }
        let away = self.state != State::Home;
        let plan = &mut self.announcements;
        let periodic = plan.wait == 0 && plan.due == 0;
        if periodic {
            plan.due = core::mem::take(&mut plan.later);
            plan.doublings = DOUBLINGS.min(plan.doublings + 1);
            self.attachment.homesick = away;
            self.forgive();
        } else if plan.due == 0 {
            return;
        }
        let (plan, me) = (&mut self.announcements, cx.me);
        let period = u16::from(self.settings.keep_seconds) << plan.doublings;
        let notice = Notice {
            subject: if away {
                Subject::KeepRoute
            } else {
                Subject::RmRoute
            },
            flags: plan.due | if self.alone { flag::ALONE } else { 0 },
            range: self.range,
            holder: Some(&me),
            // One and a half periods, as in the paper.
            lifetime: (period / 4 + period / 8 + 2) as u8,
        };
        if (away || plan.due != 0) && self.send_notice(cx, outbox, &notice, None).is_err() {
            self.announcements.wait = 2;
            return;
        }
        let plan = &mut self.announcements;
        plan.due = 0;
        if plan.later == 0 {
            plan.wait = period;
        }
        if core::mem::take(&mut plan.guests) {
            self.announce_guests(cx, outbox);
        }
    }

    /// Announces the routes through this node to ranges that its own does not stand for.
    fn announce_guests(&mut self, cx: &mut Context, outbox: &mut impl Outbox) {
        for index in 0..self.table.0.len() {
            if let Some(entry) = self.table.0.get(index)
                && matches!(entry.kind, Kind::Route | Kind::Merged)
                && (self.alone || !self.range.covers(entry.range))
            {
                let notice = Notice {
                    flags: flag::CHANGED,
                    lifetime: entry.left,
                    ..Notice::new(Subject::KeepRoute, entry.range, None)
                };
                // If the queue is full, the guest's own repeat mends the route.
                let _ = self.send_notice(cx, outbox, &notice, None);
            }
        }
    }

    /// Checks that a notice is its link sender's to send, and that this has not sent too many.
    /// Returns that sender.
    pub(super) fn check_notice<'a>(
        &mut self,
        cx: &Context,
        notice: &Notice<'_>,
        packet: &Packet<'a>,
    ) -> Result<&'a Iid, Error> {
        let from = packet.from.ok_or(Error::Malformed)?;
        let entitled = match notice.subject {
            Subject::Identify => matrix::short(packet.source()) == Some(Range::ALL.first),
            // It starts at the range's home, which is above or down a branch that leads there.
            Subject::Revoke => cx.is_parent(from) || self.table.leads(notice.range, from),
            // The root never moves.
            Subject::KeepRoute | Subject::RmRoute => notice.range.first != Range::ALL.first,
        };
        if !entitled {
            return Err(Error::Malformed);
        }
        // The first router holds a source to its share, so that no later one need hold a branch.
        if packet.ip.hop_limit() >= notice::HOP_LIMIT && !cx.is_parent(from) {
            self.ration.charge(from, 1)?;
        }
        Ok(from)
    }

    /// Takes a revoke on its way to a false claim. It follows the claim's route, if there is one,
    /// and removes it.
    pub(super) fn pass_revoke(
        &mut self,
        cx: &mut Context,
        outbox: &mut impl Outbox,
        range: Range,
        packet: &Packet<'_>,
    ) -> Fate {
        let mut next = None;
        self.table.withdraw(range, &mut next);
        let Some(next) = &next else {
            return Fate::FORWARD;
        };
        outbox.copy(cx, packet, Direction::Down.at(0), Some(next));
        Fate::end(Verdict::Taken)
    }

    /// Takes a notice that is addressed to this node.
    pub(super) fn handle_request(&mut self, cx: &mut Context, notice: &Notice<'_>) {
        match notice.subject {
            Subject::Identify => self.announcements.due |= flag::CHANGED | flag::REPORT,
            Subject::Revoke if iid::is(notice.holder, &cx.me) && !cx.root => self.leave(cx),
            _ => {}
        }
    }

    /// Takes a keepRoute or an rmRoute from a neighbour, and queues its copies. It has been of use
    /// here even if they do not fit.
    pub(super) fn handle_announcement(
        &mut self,
        cx: &mut Context,
        outbox: &mut impl Outbox,
        notice: &Notice<'_>,
        packet: &Packet<'_>,
        from: &Iid,
    ) -> Verdict {
        let &Notice { flags, range, .. } = notice;
        let climbing = packet.stamp.leg.direction == Direction::Up;
        if !climbing && !cx.is_parent(from) {
            return Verdict::Taken;
        }
        if let Some(holder) = notice.holder
            && self.range.covers(range)
            && !iid::is(notice.holder, &cx.me)
            && !self.admit(range, holder, false)
        {
            // If this is lost, the next claim brings another.
            let back = if climbing {
                Direction::Down
            } else {
                Direction::Up
            };
            let revoke = Notice::new(Subject::Revoke, range, notice.holder);
            let _ = self.send_notice(cx, outbox, &revoke, Some((from, back)));
            return Verdict::Taken;
        }

        let (mut former, mut homeward) = (None, None);
        self.table.withdraw(range, &mut former);
        let routed = match flags & flag::ALONE {
            0 => range,
            _ => Range::of(range.first),
        };
        let cover = self.below(routed).map(|entry| entry.kind);
        let mut known = false;
        match self.lookup(routed, false) {
            Some(entry) if entry.is_through(from) => {
                known = true;
                self.table.renew(entry.range, from, notice.lifetime);
            }
            Some(entry) => iid::assign(&mut homeward, Some(&entry.neighbour)),
            None => {}
        }
        let away = notice.subject == Subject::KeepRoute;
        if climbing {
            if !(known && cover.is_some() || self.table.add_route(routed, from, notice.lifetime)) {
                cx.count(Counter::Overflow);
            }
            if !cx.root && (!cover.is_some_and(Kind::is_child) || flags & flag::CHANGED != 0) {
                outbox.copy(cx, packet, Direction::Up.at(0), None);
            }
        } else if away && homeward.is_some() {
            (self.table).insert(Kind::Hint, routed, &iid::NOBODY, notice.lifetime);
        }

        let homeward = (homeward.as_ref()).filter(|next| away && !iid::is(former.as_ref(), next));
        for next in [former.as_ref(), homeward] {
            if let Some(next) = next
                && !iid::is(Some(from), next)
                && !iid::is(notice.holder, next)
            {
                outbox.copy(cx, packet, Direction::Down.at(0), Some(next));
            }
        }
        match cx.root && flags & flag::REPORT != 0 {
            true => Verdict::Joined,
            false => Verdict::Taken,
        }
    }
}
