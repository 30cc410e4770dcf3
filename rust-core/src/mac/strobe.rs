//! The sender: rounds of strobes, and the backoff between them.

use super::{Action, Mac, Outcome, POLL, State};
use crate::wire::frame::{self, Frame, Name, kind};

/// Rounds for a unicast. An anycast gets one, since the routing scheme knows better what to do next.
const UNICAST_ROUNDS: u8 = 5;
/// Times that a frame may find the channel busy.
const MAX_DEFERRALS: u8 = 24;
/// Strobes to the winner of an anycast, before others may bid again.
const CHOSEN_STROBES: u8 = 12;
/// Ticks that a round lasts beyond a period, for wake-ups that a coarse clock makes late.
const MARGIN: u16 = 512;
/// Looks at a gap that has energy in it, before the next strobe goes anyway.
const MAX_LOOKS: u8 = 20;

/// What a sender keeps.
#[derive(Default)]
#[repr(C)]
pub struct Strober {
    deferrals: u8,
    looks: u8,
    /// Strobes left for a winner that has not acknowledged the first frame of its datagram.
    chances: u8,
    /// A backoff, and when it began.
    backoff: u16,
    deferred: u16,
    /// Who took the last anycast.
    winner: Name,
}

impl Mac<'_> {
    /// Ticks until the next frame may be sent: all there are, if there is none.
    #[inline(always)]
    pub(super) fn backoff_left(&mut self) -> u16 {
        let left = (self.strober.backoff).saturating_sub(self.since(self.strober.deferred));
        (self.strober.backoff, self.strober.deferred) = (left, self.now);
        match self.current.slot(self.queue, true) {
            Some(slot) if slot.outcome == 0 => left,
            _ => u16::MAX,
        }
    }

    #[inline(never)]
    fn back_off(&mut self, limit: u16) {
        self.strober.backoff = (limit >> 3) + self.below(limit);
        self.strober.deferred = self.now;
    }

    /// Somebody else has the channel.
    #[inline(never)]
    pub(super) fn defer(&mut self) {
        self.strober.deferrals += 1;
        if self.strober.deferrals == MAX_DEFERRALS {
            self.finish(Outcome::Busy);
        }
        self.back_off(self.settings.period >> 1);
    }

    /// Ends the frame, and after a failure its other fragments. Tells whether one is to follow.
    #[inline(never)]
    fn finish(&mut self, outcome: Outcome) -> bool {
        self.strober.deferrals = 0;
        let mut first = true;
        while let Some(slot) = self.current.slot(self.queue, true)
            && slot.outcome == 0
            && (first || slot.fields().continues())
        {
            if !first && outcome == Outcome::Sent {
                return true;
            }
            (slot.outcome, first) = (outcome as u8, false);
            self.current.advance(self.queue.len());
        }
        false
    }

    /// The channel is free.
    #[inline(never)]
    pub(super) fn begin_round(&mut self) -> Action {
        if let Some(slot) = self.current.slot(self.queue, true) {
            slot.rounds = slot.rounds.saturating_add(1);
            if slot.fields().kind() >= kind::ANYCAST {
                // Fragments must not scatter.
                let winner = slot.fields().continues().then_some(&self.strober.winner);
                frame::choose(&mut slot.bytes, winner);
            }
        }
        (self.state, self.began, self.strober.chances) = (State::Strobing, self.now, 0);
        Action::Transmit
    }

    /// A strobe has gone.
    #[inline(always)]
    pub(super) fn wait(&mut self) -> Action {
        (self.state, self.strober.looks) = (State::Waiting, 0);
        Action::Listen(self.settings.gap)
    }

    /// The gap is over, and `heard` has come in it.
    #[inline(always)]
    pub(super) fn handle_gap(&mut self, heard: Frame<'_>, busy: bool) -> Option<Action> {
        if busy && heard.0.is_empty() && self.strober.looks < MAX_LOOKS {
            self.strober.looks += 1;
            return Some(Action::Listen(POLL));
        }
        let over = self.since(self.began) > self.settings.period + MARGIN;
        let slot = self.current.slot(self.queue, true)?;
        let (kind, rounds) = (slot.fields().kind(), slot.rounds);
        let acked = heard.acknowledges(slot.fields());
        let broadcast = matches!(kind, kind::BROADCAST | kind::ACKED_BROADCAST);
        if acked && kind == kind::ANYCAST {
            crate::bytes::copy(&mut self.strober.winner, heard.acknowledger()?);
            frame::choose(&mut slot.bytes, Some(&self.strober.winner));
            self.strober.chances = CHOSEN_STROBES;
        } else if acked && !broadcast {
            if kind == kind::CHOSEN {
                self.keep(heard);
            }
            // The receiver is still awake for the next fragment.
            return self.finish(Outcome::Sent).then(|| self.begin_round());
        } else if self.strober.chances != 0 {
            self.strober.chances -= 1;
            if self.strober.chances == 0 {
                frame::choose(&mut slot.bytes, None);
            }
        } else if heard.is_data(self.settings.pan) {
            // Two senders have begun together. This round does not count.
            slot.rounds -= 1;
            self.defer();
            return None;
        } else if over {
            if broadcast {
                self.finish(Outcome::Sent);
            } else if kind == kind::ANYCAST || rounds >= UNICAST_ROUNDS {
                self.finish(Outcome::Unanswered);
            }
            // Neighbours that have waited get their turn.
            self.back_off(self.settings.period >> u8::from(kind != kind::UNICAST));
            return None;
        } else if acked {
            self.keep(heard);
        }
        self.state = State::Strobing;
        Some(Action::Transmit)
    }
}
