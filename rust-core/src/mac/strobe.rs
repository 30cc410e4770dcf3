//! The sender: rounds of strobes, and the backoff between them.

use super::ring::{Outcome, Ring, Slot};
use super::station::Station;
use crate::bytes;
use crate::wire::frame::{self, Ack, Kind, Name};

/// Rounds for a unicast. An anycast gets one, since the routing scheme knows better what to do next.
const UNICAST_ROUNDS: u8 = 5;
/// Times that a frame may find the channel busy. The backoffs between take about 11 periods.
const MAX_DEFERRALS: u8 = 36;
/// Strobes to the winner of an anycast, before others may bid again.
const CHOSEN_STROBES: u8 = 12;
/// Ticks that a round lasts beyond a period, for wake-ups that a coarse clock makes late.
const MARGIN: u16 = 512;

/// What a sender does after the gap that follows a strobe.
pub enum Next {
    /// Repeats the frame.
    Strobe,
    /// Begins a round for the next fragment, as the receiver is still awake.
    Fragment,
    /// Leaves the channel.
    Stop,
}

/// What a sender keeps.
#[repr(C)]
pub struct Strober<'a> {
    deferrals: u8,
    /// Strobes left for a winner that has not acknowledged the first frame of its datagram.
    chances: u8,
    /// A backoff, and when it began.
    backoff: u16,
    deferred: u16,
    /// Who took the last anycast.
    winner: Name,
    /// Frames at the front of the queue that have an outcome, which the stack has yet to see.
    pub finished: u8,
    pub queue: Ring<'a>,
}

impl<'a> Strober<'a> {
    pub fn new(queue: &'a mut [Slot]) -> Self {
        Self {
            deferrals: 0,
            chances: 0,
            backoff: 0,
            deferred: 0,
            winner: [0; 8],
            finished: 0,
            queue: Ring::new(queue),
        }
    }

    /// The frame that is being sent, or is next.
    pub fn current(&mut self) -> Option<&mut Slot> {
        self.queue.get(self.finished)
    }

    /// Ticks until the next frame may be sent, if there is one.
    pub fn backoff_left(&mut self, station: &Station<'_>) -> Option<u16> {
        self.backoff = self.backoff.saturating_sub(station.since(self.deferred));
        self.deferred = station.now;
        (self.finished < self.queue.len()).then_some(self.backoff)
    }

    fn back_off(&mut self, station: &mut Station<'_>, limit: u16) {
        self.backoff = (limit >> 3) + station.below(limit);
        self.deferred = station.now;
    }

    /// Somebody else has the channel.
    pub fn defer(&mut self, station: &mut Station<'_>) {
        self.deferrals += 1;
        if self.deferrals == MAX_DEFERRALS {
            self.finish(Outcome::Busy);
        }
        self.back_off(station, station.settings.period >> 1);
    }

    /// Ends the frame, and after a failure the other fragments of its datagram.
    fn finish(&mut self, outcome: Outcome) -> Next {
        self.deferrals = 0;
        while let Some(slot) = self.current() {
            slot.outcome = outcome;
            self.finished += 1;
            if self
                .current()
                .is_none_or(|next| next.continuation().is_none())
            {
                break;
            }
            if outcome == Outcome::Sent {
                return Next::Fragment;
            }
        }
        Next::Stop
    }

    /// The channel is free.
    pub fn begin_round(&mut self, station: &mut Station<'_>) {
        (station.began, self.chances) = (station.now, 0);
        let Some(slot) = self.queue.get(self.finished) else {
            return;
        };
        slot.rounds = slot.rounds.saturating_add(1);
        // The fragments of an anycast must not scatter.
        if slot.continuation() == Some(Kind::Anycast) {
            frame::choose(&mut slot.bytes, Some(&self.winner));
        }
    }

    /// The gap is over, and `heard` has come in it. `rival` tells that it is a data frame.
    pub fn handle_gap(&mut self, station: &mut Station<'_>, heard: &[u8], rival: bool) -> Next {
        let Some(slot) = self.queue.get(self.finished) else {
            return Next::Stop;
        };
        let Some(sent) = slot.data() else {
            return Next::Stop;
        };
        let (kind, period) = (sent.kind, station.settings.period);
        let ack = Ack::parse(heard).filter(|ack| ack.answers(&sent));
        if let (Some(ack), Kind::Anycast) = (ack, kind) {
            bytes::copy(&mut self.winner, ack.from);
            frame::choose(&mut slot.bytes, Some(ack.from));
            self.chances = CHOSEN_STROBES;
        } else if ack.is_some() && kind.is_named() {
            if kind == Kind::Chosen {
                station.keep(heard);
            }
            return self.finish(Outcome::Sent);
        } else if self.chances != 0 {
            self.chances -= 1;
            if self.chances == 0 {
                frame::choose(&mut slot.bytes, None);
            }
        } else if rival {
            // Two senders have begun together. This round does not count.
            slot.rounds -= 1;
            self.defer(station);
            return Next::Stop;
        } else if station.since(station.began) > period + MARGIN {
            if matches!(kind, Kind::Broadcast | Kind::AckedBroadcast) {
                self.finish(Outcome::Sent);
            } else if kind == Kind::Anycast || slot.rounds >= UNICAST_ROUNDS {
                self.finish(Outcome::Unanswered);
            }
            // Neighbours that have waited get their turn.
            let limit = match kind {
                Kind::Unicast => period,
                _ => period >> 1,
            };
            self.back_off(station, limit);
            return Next::Stop;
        } else if ack.is_some() {
            station.keep(heard);
        }
        Next::Strobe
    }
}
