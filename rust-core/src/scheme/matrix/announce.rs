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

use super::table::Kind;
use super::{Matrix, State};
use crate::Error;
use crate::tree::outbox::Outbox;
use crate::tree::scheme::{Arrival, Verdict};
use crate::tree::{Context, Counter};
use crate::wire::control::code;
use crate::wire::ipv6::{self, Address, Header};
use crate::wire::matrix::{self, Message, Notice, Range, flag};
use crate::wire::{Iid, stamp};

/// The period of keepRoute doubles this often while a node stays where it is.
const DOUBLINGS: u8 = 2;

/// When a node next announces itself.
#[derive(Default)]
#[repr(C)]
pub struct Announcements {
    /// The flags of the announcement that is due, if any is.
    due: u8,
    /// The flags that the next periodic one gains.
    later: u8,
    doublings: u8,
    /// The routes through this node to other ranges are to be announced too.
    guests: bool,
    /// Seconds until the periodic announcement.
    pub wait: u16,
    /// The sequence number of the last notice, unless the node has moved since. Should that come
    /// back, there is a loop. An older one may only have waited at a node that has moved below.
    pub last: u16,
}

impl Matrix<'_> {
    /// The longest silence of a node that is away, in seconds.
    #[inline(always)]
    pub(super) fn longest_period(&self) -> u16 {
        u16::from(self.settings.keep_seconds) << DOUBLINGS
    }

    /// Tells the routers again where this node is.
    #[inline(always)]
    pub(super) fn remind(&mut self) {
        self.announcements.due |= flag::CHANGED;
    }

    /// Tells the routers that this node, and all that are below it, are somewhere else.
    #[inline(never)]
    pub(super) fn announce_move(&mut self) {
        self.remind();
        self.announcements.last = u16::MAX;
        (self.announcements.doublings, self.announcements.guests) = (0, true);
    }

    /// Tells the root of a new address. All nodes get theirs at once, so each waits a while.
    #[inline(always)]
    pub(super) fn report_later(&mut self, cx: &mut Context) {
        self.announcements.later = flag::CHANGED | flag::REPORT;
        self.announcements.wait = 2 + (cx.random() & 31);
    }

    #[inline(never)]
    fn send_notice(
        &mut self,
        cx: &mut Context,
        outbox: &mut Outbox<'_>,
        notice: &Notice,
        holder: Option<&Iid>,
    ) -> Result<(), Error> {
        let packet = &mut [0; Notice::LEN];
        self.write_notice(packet, cx, notice, holder);
        outbox.push(packet, &Arrival::LOCAL)
    }

    #[inline(never)]
    fn write_notice(
        &mut self,
        packet: &mut [u8; Notice::LEN],
        cx: &mut Context,
        notice: &Notice,
        holder: Option<&Iid>,
    ) {
        let to = match notice.code {
            code::KEEP_ROUTE | code::RM_ROUTE => 0,
            _ => notice.message.range.first,
        };
        let ends = [self.range.first, to];
        notice.emit(packet, &cx.prefix.0, ends, holder.unwrap_or(&cx.me));
        if let Some(header) = packet.first_chunk_mut() {
            cx.stamp(header, stamp::UP);
            stamp::set_depth(header, 0);
            self.announcements.last = stamp::sequence(header);
        }
    }

    /// Asks the holder of `address` to tell the root its name.
    pub fn identify(
        &mut self,
        cx: &mut Context,
        outbox: &mut Outbox<'_>,
        address: &Address,
    ) -> Result<(), Error> {
        let range = Range::of(matrix::short(ipv6::iid(address)));
        if !cx.root || self.range.is_empty() {
            return Err(Error::NotReady);
        } else if !cx.is_in_network(address) || !self.range.covers(range) || range.first == 1 {
            return Err(Error::Argument);
        }
        self.send_notice(cx, outbox, &about(code::IDENTIFY, range), None)
    }

    /// Queues the announcements that are due.
    #[inline(always)]
    pub(super) fn poll_announcements(&mut self, cx: &mut Context, outbox: &mut Outbox<'_>) {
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
        let plan = &mut self.announcements;
        let period = u16::from(self.settings.keep_seconds) << plan.doublings;
        let mut notice = Notice {
            code: if away {
                code::KEEP_ROUTE
            } else {
                code::RM_ROUTE
            },
            // One and a half periods, as in the paper.
            lifetime: ((period >> 2) + (period >> 3) + 2) as u8,
            message: Message {
                flags: plan.due | if self.alone { flag::ALONE } else { 0 },
                range: self.range,
                value: 0,
            },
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
        if !core::mem::take(&mut plan.guests) {
            return;
        }
        notice.code = code::KEEP_ROUTE;
        for index in 0..self.table.0.len() {
            if let Some(entry) = self.table.0.get(index)
                && matches!(entry.kind, Kind::Route | Kind::Merged)
                && (self.alone || !self.range.covers(entry.range))
            {
                (notice.message.range, notice.lifetime) = (entry.range, entry.left);
                notice.message.flags = flag::CHANGED;
                // If the queue is full, the guest's own repeat mends the route.
                let _ = self.send_notice(cx, outbox, &notice, Some(&Iid::NONE));
            }
        }
    }

    /// Checks that a notice is its link sender's to send, and that this has not sent too many.
    #[inline(always)]
    pub(super) fn check_notice(
        &mut self,
        cx: &Context,
        notice: &Notice,
        header: &Header,
        from: &Iid,
    ) -> Result<(), Error> {
        let range = notice.message.range;
        let entitled = match notice.code {
            code::IDENTIFY => matrix::short(ipv6::source_iid(header)) == Range::ALL.first,
            // It starts at the range's home, which is above or down a branch that leads there.
            code::REVOKE => cx.is_parent(from) || self.table.leads(range, from),
            // The root never moves.
            _ => range.first != Range::ALL.first,
        };
        if !entitled || from.is_none() {
            return Err(Error::Malformed);
        }
        // The first router holds a source to its share, so that no later one need hold a branch.
        if header[ipv6::field::HOP_LIMIT] >= Notice::HOP_LIMIT && !cx.is_parent(from) {
            self.ration.charge(from, 1)?;
        }
        Ok(())
    }

    /// Takes a revoke on its way to a false claim, and removes the claim's route. Tells whether
    /// there was one, which it then follows.
    #[inline(always)]
    pub(super) fn pass_revoke(
        &mut self,
        cx: &mut Context,
        outbox: &mut Outbox<'_>,
        range: Range,
        packet: &mut [u8],
    ) -> bool {
        let mut next = Iid::NONE;
        self.table.withdraw(range, &mut next);
        let routed = !next.is_none();
        if routed {
            direct(packet, stamp::DOWN);
            pass_on(cx, outbox, packet, &next);
        }
        routed
    }

    /// Takes a notice that is addressed to this node.
    #[inline(always)]
    pub(super) fn handle_request(&mut self, cx: &mut Context, notice: &Notice, packet: &[u8]) {
        if notice.code == code::IDENTIFY {
            self.announcements.due |= flag::CHANGED | flag::REPORT;
        } else if notice.code == code::REVOKE && holder(packet).is(&cx.me.0) && !cx.root {
            self.leave(cx);
        }
    }

    /// Takes a keepRoute or an rmRoute, and queues its copies.
    #[inline(always)]
    pub(super) fn handle_announcement(
        &mut self,
        cx: &mut Context,
        outbox: &mut Outbox<'_>,
        notice: &Notice,
        packet: &mut [u8],
        how: &Arrival<'_>,
    ) -> Verdict {
        let Message { flags, range, .. } = notice.message;
        let climbing = packet.first_chunk().map(stamp::direction) == Some(stamp::UP);
        let holder = holder(packet);
        let away = notice.code == code::KEEP_ROUTE;
        let claim = self.range.covers(range) && !holder.is_none() && !holder.is(&cx.me.0);
        if !climbing && !cx.is_parent(how.from) {
            return Verdict::Taken;
        }
        if claim && !self.admit(range, &holder, false) {
            // The claim's own buffer saves stack. If this is lost, the next claim brings another.
            if let Some(buffer) = packet.first_chunk_mut() {
                self.write_notice(buffer, cx, &about(code::REVOKE, range), Some(&holder));
                direct(buffer, if climbing { stamp::DOWN } else { stamp::UP });
                let back = Arrival {
                    from: how.from,
                    ..Arrival::LOCAL
                };
                let _ = outbox.push(buffer, &back);
            }
            return Verdict::Taken;
        }

        let mut former = Iid::NONE;
        self.table.withdraw(range, &mut former);
        let routed = if flags & flag::ALONE != 0 {
            Range::of(range.first)
        } else {
            range
        };
        let cover = self.below(routed).map(|entry| entry.kind);
        let (mut homeward, mut known) = (Iid::NONE, false);
        if let Some(entry) = self.lookup(routed, false) {
            known = entry.neighbour.is(&how.from.0);
            if known {
                entry.left = entry.left.max(notice.lifetime);
            } else {
                homeward.assign(&entry.neighbour.0);
            }
        }
        if climbing {
            let stored =
                known && cover.is_some() || self.table.add_route(routed, how.from, notice.lifetime);
            if !stored {
                cx.count(Counter::Overflow);
            }
            if !cx.root && (!cover.is_some_and(Kind::is_child) || flags & flag::CHANGED != 0) {
                pass_on(cx, outbox, packet, how.from);
            }
        } else if away && !homeward.is_none() {
            (self.table).insert(Kind::Hint, routed, &Iid::NONE, notice.lifetime);
        }

        if let Some(header) = packet.first_chunk_mut() {
            stamp::set_direction(header, stamp::DOWN);
        }
        if !away || homeward.is(&holder.0) || homeward.is(&former.0) {
            homeward.clear();
        }
        for next in [&former, &homeward] {
            if !next.is_none() && !next.is(&how.from.0) && !next.is(&holder.0) {
                pass_on(cx, outbox, packet, next);
            }
        }
        if cx.root && flags & flag::REPORT != 0 {
            return Verdict::Joined;
        }
        Verdict::Taken
    }
}

#[inline(always)]
fn about(code: u8, range: Range) -> Notice {
    Notice {
        code,
        lifetime: 0,
        message: Message {
            range,
            ..Message::default()
        },
    }
}

#[inline(always)]
fn holder(packet: &[u8]) -> Iid {
    let mut holder = Iid::NONE;
    crate::bytes::copy(&mut holder.0, crate::bytes::tail(packet, Notice::HOLDER));
    holder
}

/// Marks a packet that is to be stored with its receiver in place of its sender, by leaving the
/// version out of its stamp until it is sent.
#[inline(never)]
fn direct(packet: &mut [u8], direction: u8) {
    if let Some(header) = packet.first_chunk_mut() {
        stamp::set_direction(header, direction - stamp::UP);
    }
}

/// Queues a copy. One that descends is stored with its receiver in place of its sender.
#[inline(never)]
fn pass_on(cx: &mut Context, outbox: &mut Outbox<'_>, packet: &[u8], neighbour: &Iid) {
    let how = Arrival {
        from: neighbour,
        local: false,
        ..Arrival::LOCAL
    };
    if outbox.push(packet, &how).is_err() {
        cx.count(Counter::Dropped);
    }
}
