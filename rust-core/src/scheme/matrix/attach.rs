//! Reverse Trickle, and the engine that decides who moved.
//!
//! The paper leaves the search for a new parent to the collection protocol. RPL takes minutes over
//! it, floods the neighbourhood with DIOs, and has no reason ever to choose the IP parent again, so
//! Mtables would only fill. Here a node that has lost its parent broadcasts one seek. The offers
//! that answer it name a new parent, and tell whether the children are still there.

use core::num::NonZeroU16;

use super::state::{ANSWER, Attachment, Flight, Matrix, Offer, PROBE, State};
use crate::engine::context::Context;
use crate::engine::timers::SECOND;
use crate::error::Error;
use crate::tree::scheme::Addressee;
use crate::wire::control::code;
use crate::wire::iid::{self, Iid};
use crate::wire::matrix::{Message, Range, flag};

/// The cost of a node that cannot be a parent. Costs also count up to this in a loop.
const UNUSABLE: u8 = 64;
/// Added to the cost of a node that has moved, and may again.
const MOVER_PENALTY: u8 = 3;
/// Added to the cost of the last parent that made a loop.
const LOOP_PENALTY: u8 = 8;
/// Ticks for which offers are gathered.
const WINDOW: u16 = 40;
/// The wait between seeks doubles this often.
const MAX_BACKOFF: u8 = 6;
/// After this many seeks, a node lets its children go.
const PATIENCE: u8 = 2;
const GREETING_GAP: u16 = 2 * SECOND;
/// A greeting makes every child announce itself, so it costs its cause as much as many requests.
const GREETING_COST: u8 = 24;

impl Matrix<'_> {
    /// Whether the node has an address and a way to the root.
    pub(super) fn is_attached(&self) -> bool {
        !matches!(self.state, State::Joining | State::SomeoneMoved)
    }

    /// Whether the parent has acknowledged the last frame, and no beacon is due.
    pub(super) fn is_steady(&self, cx: &Context) -> bool {
        self.is_attached()
            && self.link.as_ref().is_some_and(|link| cx.is_parent(link))
            && self.attachment.misses == 0
            && !cx.timers.expired(PROBE)
    }

    /// What this node tells others that it costs.
    pub(super) fn cost(&self) -> u16 {
        match self.state {
            State::SomeoneMoved => UNUSABLE,
            State::NodeMoved => self.attachment.cost + MOVER_PENALTY,
            _ => self.attachment.cost,
        }
        .into()
    }

    /// Starts the slow beacons.
    pub(super) fn rest(&mut self, cx: &mut Context) {
        self.attachment = Attachment::default();
        self.attachment.beacons.reset(self.settings.beacon_max);
        cx.timers.set(PROBE, self.settings.beacon_max);
    }

    /// Takes the giver of the node's range for its parent.
    pub(super) fn settle(&mut self, cx: &mut Context, giver: &Iid, cost: u16) {
        iid::assign(&mut self.home, Some(giver));
        iid::assign(&mut self.link, Some(giver));
        self.attachment.cost = cost.min(UNUSABLE.into()) as u8 + 1;
        self.report_later(cx);
    }

    /// Sends `count` offers that ask the children to announce themselves.
    pub(super) fn greet(&mut self, cx: &mut Context, count: u8) {
        self.attachment.greetings = self.attachment.greetings.max(count);
        self.offer(cx, Offer::Firm, 0);
    }

    fn offer(&mut self, cx: &mut Context, offer: Offer, ticks: u16) {
        if self.attachment.offer.is_none() {
            cx.delay(ANSWER, ticks, if ticks == 0 { 15 } else { 3 });
        }
        self.attachment.offer = self.attachment.offer.max(Some(offer));
    }

    /// Takes the best offer when its time has come.
    pub(super) fn follow_link(&mut self, cx: &mut Context) {
        if self.state == State::SomeoneMoved && self.link.is_some() && cx.timers.expired(PROBE) {
            self.attach(cx);
        }
    }

    /// `link` has become the parent.
    fn attach(&mut self, cx: &mut Context) {
        self.attachment.beacons.reset(self.settings.beacon_max);
        self.alone = false;
        if self.attachment.score == 0 {
            self.state = State::Home;
        } else if self.attachment.accompanied {
            self.state = State::ParentMoved;
        } else {
            self.state = State::NodeMoved;
            self.part();
            // It may still be moving.
            let interval = self.settings.beacon_min.max(self.settings.beacon_max / 2);
            self.attachment.beacons.reset(interval);
        }
        if self.attachment.round > PATIENCE {
            // Others are stranded too. The wait gives a loop time to show.
            self.offer(cx, Offer::Firm, GREETING_GAP);
        } else if self.state == State::Home && self.table.children() != 0 {
            self.offer(cx, Offer::Firm, 0);
        }
        self.attachment.misses = 0;
        cx.timers.set(PROBE, self.attachment.beacons.interval());
        self.announce_move();
    }

    /// Stops routing for the nodes that were below this one.
    fn part(&mut self) {
        self.alone = self.table.children() != 0;
        self.table.age(u8::MAX);
    }

    /// The parent is of no more use.
    fn lose(&mut self, cx: &mut Context) {
        self.state = State::SomeoneMoved;
        self.link = None;
        (self.attachment.score, self.attachment.accompanied) = (u8::MAX, false);
        // Siblings often lose a parent together.
        cx.delay(PROBE, 0, 15);
    }

    /// A packet on its way up has come from the parent, or is this node's last announcement.
    pub(super) fn handle_loop(&mut self, cx: &mut Context) {
        if self.is_attached() && !cx.root {
            self.attachment.looped_address = self.attachment.link_address;
            self.lose(cx);
        }
    }

    /// The parent has lasted, so past trouble no longer counts.
    pub(super) fn forgive(&mut self) {
        (self.attachment.round, self.attachment.looped_address) = (0, None);
    }

    /// Sends a beacon at once.
    pub(super) fn probe(&mut self, cx: &mut Context) {
        if self.is_attached() {
            cx.timers.set(PROBE, 0);
        }
    }

    /// Any packet from the parent stands in for a beacon, unless the way up is in doubt.
    pub(super) fn handle_heard(&mut self, cx: &mut Context, from: &Iid) {
        if self.is_steady(cx) && cx.is_parent(from) {
            self.handle_parent_result(cx, true);
        }
    }

    /// Takes the link's result for a beacon or a packet to the parent.
    pub(super) fn handle_parent_result(&mut self, cx: &mut Context, ok: bool) {
        if !self.is_attached() {
            return;
        }
        let attachment = &mut self.attachment;
        if ok {
            attachment.misses = 0;
            cx.timers.set(PROBE, attachment.beacons.interval());
        } else if attachment.misses < self.settings.beacon_tries {
            attachment.misses += 1;
            cx.timers.set(PROBE, self.settings.beacon_min);
        } else {
            attachment.round = 0;
            self.lose(cx);
        }
    }

    /// An IP child is in reach, and takes this node for its parent.
    pub(super) fn handle_company(&mut self) {
        self.attachment.accompanied = true;
        if self.state == State::NodeMoved {
            (self.state, self.alone) = (State::ParentMoved, false);
            self.announce_move();
        }
    }

    /// Takes a child's hasMoved.
    pub(super) fn handle_beacon(
        &mut self,
        cx: &mut Context,
        beacon: &Message,
        from: &Iid,
    ) -> Result<(), Error> {
        if self.state == State::Joining || !beacon.has(flag::HOME) {
            return Ok(());
        }
        if self.range.covers(beacon.range) && self.admit(beacon.range, from, true) {
            self.handle_company();
        } else {
            self.ration.charge(from, GREETING_COST)?;
            self.greet(cx, 1);
        }
        Ok(())
    }

    /// A neighbour is looking for a parent, or for an address.
    pub(super) fn handle_seek(&mut self, cx: &mut Context, seek: &Message, from: &Iid) {
        let stranded = seek.has(flag::STRANDED);
        if !self.is_attached() {
        } else if seek.range.is_empty() {
            if !self.regrant(from) && stranded && self.has_spare() {
                self.offer(cx, Offer::Firm, 0);
            }
        } else if cx.is_parent(from) {
            if stranded {
                self.lose(cx);
            } else if !seek.has(flag::ALONE) && self.state == State::Home {
                self.offer(cx, Offer::Firm, 0);
            }
        } else if self.table.child(from).is_some() || seek.has(flag::AGAIN) {
            self.offer(cx, Offer::Firm, 0);
        } else {
            // The cheapest neighbours speak first.
            self.offer(cx, Offer::Optional, 1 + (self.cost().min(14) << 1));
        }
    }

    /// A neighbour tells its range and its cost.
    pub(super) fn handle_offer(&mut self, cx: &mut Context, offer: &Message, from: &Iid) {
        if self.state == State::Joining {
            return self.handle_spare(from);
        }
        let address = offer.range.first;
        if self.attachment.offer == Some(Offer::Optional) && offer.value <= self.cost() {
            self.attachment.offer = None;
        }
        if cx.root {
            return;
        }
        let mut home = iid::is(self.home.as_ref(), from);
        if home && (!offer.range.covers(self.range) || address == self.range.first) {
            // The IP parent has another range now. This node keeps its own, as if it were away.
            self.home = None;
            home = false;
            if self.state == State::Home {
                self.state = State::ParentMoved;
                self.announce_move();
            }
        }
        if cx.is_parent(from) && offer.has(flag::UNSURE) {
            self.probe(cx);
            self.remind();
        }

        if offer.has(flag::HOME) && self.table.child(from).is_some() {
            self.attachment.accompanied = true;
            return;
        }
        let looped = NonZeroU16::new(address) == self.attachment.looped_address;
        home &= !offer.has(flag::ALONE) && !looped;
        let seeking = self.state == State::SomeoneMoved;
        if offer.value >= UNUSABLE.into()
            || !seeking && (!home || self.state == State::Home)
            || self.below(Range::of(address)).is_some()
        {
            return;
        }
        let cost = offer.value as u8 + 1;
        let score = match (home, looped) {
            (true, _) => 0,
            (_, true) => cost + LOOP_PENALTY,
            _ => cost,
        };
        let attachment = &mut self.attachment;
        if score <= attachment.score {
            (attachment.score, attachment.cost) = (score, cost);
            attachment.link_address = NonZeroU16::new(address);
            iid::assign(&mut self.link, Some(from));
            if !seeking {
                self.attach(cx);
            } else if !looped && cx.timers.left(PROBE) > WINDOW {
                cx.timers.set(PROBE, WINDOW);
            }
        }
    }

    /// The next offer, beacon or seek.
    pub(super) fn poll_attachment(
        &mut self,
        cx: &mut Context,
        message: &mut Message,
        to: &mut Addressee<'_>,
    ) -> Option<u8> {
        if self.alone {
            message.flags = flag::ALONE;
        } else if self.state == State::Home {
            message.flags = flag::HOME;
        }
        message.value = self.cost();
        let attachment = &mut self.attachment;
        if attachment.offer.is_some() && cx.timers.expired(ANSWER) {
            attachment.offer = None;
            if attachment.greetings != 0 {
                attachment.greetings -= 1;
                message.flags |= flag::UNSURE;
            }
            if attachment.greetings != 0 {
                self.offer(cx, Offer::Firm, GREETING_GAP);
            }
            return Some(code::OFFER);
        }
        if core::mem::take(&mut attachment.homesick) && self.home.is_some() {
            to.set(self.home.as_ref());
            return Some(code::SEEK);
        }
        if cx.root || !cx.timers.expired(PROBE) {
            return None;
        }
        if self.state != State::SomeoneMoved {
            attachment.beacons.double(self.settings.beacon_max);
            self.flight = Some(Flight::ToParent);
            to.set(self.link.as_ref());
            return Some(code::HAS_MOVED);
        }
        let round = attachment.round;
        attachment.round = MAX_BACKOFF.min(round + 1);
        cx.delay(PROBE, WINDOW << round, 7);
        if round != 0 {
            message.flags |= flag::AGAIN;
        }
        if round >= PATIENCE {
            message.flags |= flag::STRANDED;
            attachment.accompanied = false;
            self.part();
        }
        Some(code::SEEK)
    }
}
