//! The receiver: from energy on the channel to an acknowledgement, or back to sleep.
//!
//! The acknowledgement of an anycast is only a bid. The sender repeats the frame in the name of the
//! first bidder that it hears, and only that one takes it. So neither competing bids nor a lost one
//! make copies.

use super::station::Station;
use crate::wire::frame::{ACK_LEN, Data, Id, Kind, Route};

/// Ticks in which a node gives up on energy that it cannot decode: about three strobes.
const PATIENCE: u16 = 460;
/// The same, once it has acknowledged a frame and more may follow.
const ENGAGED_PATIENCE: u16 = 2400;
/// What an acknowledgement by a third node may add to a gap.
const SLACK: u16 = 16;
/// The most that a node moves its wake-ups forward at once: several strobes.
const PHASE_SHIFT: u16 = 1024;
/// Frames that are remembered as taken.
const REMEMBERED: u8 = 4;
/// A frame is remembered for three to four times as many wake-ups, which outlasts its repeats.
const FORGETTING_WAKES: u8 = 8;

/// What a receiver does next.
pub enum Reply {
    /// Sends [`Listener::ack`].
    Acknowledge,
    /// Listens on.
    Wait,
    Sleep,
}

/// What a receiver keeps.
#[derive(Default)]
#[repr(C)]
pub struct Listener {
    /// It has acknowledged a frame that more may follow.
    engaged: bool,
    /// Wake-ups, which wrap.
    wakes: u8,
    /// When there was last energy on the channel.
    heard: u16,
    /// The anycast that this node has last bid for.
    bid: Option<Id>,
    /// The last frames taken, in a ring. Their senders may repeat them.
    taken: [Option<Id>; REMEMBERED as usize],
    newest: u8,
    pub ack: [u8; ACK_LEN],
}

impl Listener {
    fn remember(&mut self, id: Option<Id>) {
        self.newest = (self.newest + 1) % REMEMBERED;
        if let Some(place) = self.taken.get_mut(usize::from(self.newest)) {
            *place = id;
        }
    }

    /// Time pushes frames out of memory too. Otherwise a sender's number would come round, and a new
    /// frame be acknowledged and dropped as a repeat.
    pub fn handle_wake(&mut self) {
        self.wakes = self.wakes.wrapping_add(1);
        if self.wakes.is_multiple_of(FORGETTING_WAKES) {
            self.remember(None);
        }
    }

    /// Starts to wait for a frame.
    pub fn begin(&mut self, station: &mut Station<'_>) {
        (self.engaged, self.heard, station.began) = (false, station.now, station.now);
    }

    /// The acknowledgement has gone. The sender may not have heard it, or may have more.
    pub fn handle_acked(&mut self, now: u16) -> Reply {
        self.heard = now;
        if self.engaged {
            Reply::Wait
        } else {
            Reply::Sleep
        }
    }

    /// There is energy on the channel, or a frame has come.
    pub fn handle_energy(&mut self, now: u16) {
        self.heard = now;
    }

    /// Whether a frame may still come.
    pub fn is_hopeful(&self, station: &Station<'_>) -> bool {
        let patience = if self.engaged {
            ENGAGED_PATIENCE
        } else {
            PATIENCE + 2 * station.settings.gap
        };
        station.since(self.heard) <= station.silence() + SLACK
            && station.since(station.began) < patience
    }

    /// Takes `frame`, which reads as `data`, or bids for it, if it is for this node.
    pub fn handle_data(
        &mut self,
        station: &mut Station<'_>,
        frame: &[u8],
        data: &Data<'_>,
        judge: impl FnOnce(&Route) -> Option<bool>,
    ) -> Reply {
        if data.kind.is_named() && *data.to != station.name {
            return Reply::Sleep;
        }
        data.ack(&station.name).emit(&mut self.ack);
        let id = Some(data.id());
        let known = self.taken.contains(&id);
        let broadcast = matches!(data.kind, Kind::Broadcast | Kind::AckedBroadcast);
        if let (Kind::Anycast, Some(route)) = (data.kind, data.route) {
            if self.engaged && self.bid == id {
                // The bid was lost, or met another. A coin tells two bidders apart.
                return match station.below(2) {
                    0 => Reply::Wait,
                    _ => Reply::Acknowledge,
                };
            }
            // A node that has the frame bids again, lest a second one take it.
            if !known {
                match judge(&Route::parse(route)) {
                    Some(true) => {}
                    Some(false) => return Reply::Sleep,
                    None => return Reply::Wait,
                }
            }
            self.bid = id;
        } else if !known {
            if !station.keep(frame) {
                return Reply::Wait;
            }
            if data.kind == Kind::AckedBroadcast {
                // Two nodes that wake together would spoil each other's acknowledgements for good.
                station.woke = station.woke.wrapping_sub(station.below(PHASE_SHIFT));
            }
            self.remember(id);
        } else if broadcast {
            return Reply::Sleep;
        }
        (self.engaged, station.began) = (!broadcast, station.now);
        match data.kind {
            Kind::Broadcast => Reply::Sleep,
            _ => Reply::Acknowledge,
        }
    }
}
