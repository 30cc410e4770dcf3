//! The receiver: from energy on the channel to an acknowledgement, or back to sleep.
//!
//! The acknowledgement of an anycast is only a bid. The sender repeats the frame in the name of the
//! first bidder that it hears, and only that one takes it. So neither competing bids nor a lost one
//! make copies.

use super::{Action, Mac, POLL, State};
use crate::wire::frame::{Frame, Route, kind};

/// Ticks in which a node gives up on energy that it cannot decode: about three strobes.
const PATIENCE: u16 = 460;
/// The same, once it has acknowledged a frame and more may follow.
const ENGAGED_PATIENCE: u16 = 2400;
/// What an acknowledgement by a third node may add to a gap.
const SLACK: u16 = 16;
/// The most that a node moves its wake-ups forward at once: several strobes.
const PHASE_SHIFT: u16 = 1024;
/// From receiving to sending: 12 symbols.
const TURNAROUND: u16 = 6;
/// A frame is remembered for three to four times as many wake-ups, which outlasts its repeats.
const FORGETTING_WAKES: u8 = 8;

/// What a receiver keeps.
#[derive(Default)]
#[repr(C)]
pub struct Listener {
    engaged: bool,
    /// Wake-ups, which wrap.
    wakes: u8,
    /// When there was last energy on the channel.
    heard: u16,
    /// The anycast that this node has last bid for.
    bid: [u8; 3],
    /// The last frames taken, newest first. Their senders may repeat them.
    taken: [[u8; 3]; 4],
}

impl Listener {
    #[inline(never)]
    fn note_taken(&mut self, mut id: [u8; 3]) {
        for place in &mut self.taken {
            core::mem::swap(place, &mut id);
        }
    }

    /// Time pushes frames out of memory too. Otherwise a sender's number would come round, and a new
    /// frame be acknowledged and dropped as a repeat.
    #[inline(always)]
    pub(super) fn handle_wake(&mut self) {
        self.wakes = self.wakes.wrapping_add(1);
        if self.wakes.is_multiple_of(FORGETTING_WAKES) {
            self.note_taken([0; 3]);
        }
    }
}

impl Mac<'_> {
    /// Starts to wait for a frame.
    #[inline(never)]
    pub(super) fn listen(&mut self, engaged: bool) -> Action {
        (self.state, self.listener.engaged) = (State::Listening, engaged);
        (self.began, self.listener.heard) = (self.now, self.now);
        Action::Listen(POLL)
    }

    /// The acknowledgement has gone. The sender may not have heard it, or may have more.
    #[inline(always)]
    pub(super) fn handle_acked(&mut self) -> Option<Action> {
        (self.state, self.listener.heard) = (State::Listening, self.now);
        self.listener.engaged.then_some(Action::Listen(POLL))
    }

    #[inline(always)]
    pub(super) fn handle_listening(
        &mut self,
        frame: Frame<'_>,
        active: bool,
        judge: impl FnOnce(&Route) -> Option<bool>,
    ) -> Option<Action> {
        if active {
            self.listener.heard = self.now;
        }
        if frame.is_data(self.settings.pan) && self.wants(frame, judge)? {
            frame.write_ack(&mut self.ack, &self.me);
            self.state = State::Turning;
            return Some(Action::Listen(TURNAROUND));
        }
        let patience = if self.listener.engaged {
            ENGAGED_PATIENCE
        } else {
            PATIENCE + 2 * self.settings.gap
        };
        let hopeful = self.since(self.listener.heard) <= self.silence() + SLACK
            && self.since(self.began) < patience;
        hopeful.then_some(Action::Listen(POLL))
    }

    /// Whether to acknowledge a frame or to wait for its repeat, or `None` to go to sleep.
    #[inline(always)]
    fn wants(
        &mut self,
        frame: Frame<'_>,
        judge: impl FnOnce(&Route) -> Option<bool>,
    ) -> Option<bool> {
        let (id, kind) = (frame.id(), frame.kind());
        let known = self.listener.taken.contains(&id);
        let addressed = matches!(kind, kind::UNICAST | kind::CHOSEN);
        if addressed && !frame.is_for(&self.me) || known && !addressed && kind != kind::ANYCAST {
            return None;
        }
        if kind == kind::ANYCAST {
            if self.listener.engaged && self.listener.bid == id {
                // The bid was lost, or met another. A coin tells two bidders apart.
                return Some(self.below(0x8000) & 0x10 != 0);
            }
            // A node that has the frame bids again, lest a second one take it.
            match if known {
                Some(true)
            } else {
                judge(&frame.route())
            } {
                Some(true) => self.listener.bid = id,
                Some(false) => return None,
                None => return Some(false),
            }
        } else if !known {
            if !self.keep(frame) {
                return Some(false);
            }
            if kind == kind::ACKED_BROADCAST {
                // Two nodes that wake together would spoil each other's acknowledgements for good.
                self.woke = self.woke.wrapping_sub(self.below(PHASE_SHIFT));
            }
            self.listener.note_taken(id);
        }
        self.listener.engaged = addressed || kind == kind::ANYCAST;
        self.began = self.now;
        (kind != kind::BROADCAST).then_some(true)
    }
}
