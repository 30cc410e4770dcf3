//! A low-power-listening MAC with anycast.
//!
//! A node samples the channel once a period, and sleeps if it is quiet (`listen`). A sender repeats
//! its frame, with gaps for an acknowledgement, for up to a period (`strobe`).
//!
//! [`Mac::step`] is the radio's side: it takes what the radio has heard, and says what the radio is
//! to do next, and for how long. [`Mac::send`] and [`Mac::poll`] are the stack's side. Time is in
//! ticks of 1/32,768 s, and wraps.

mod listen;
mod ring;
mod station;
mod strobe;

use crate::error::Error;
use crate::hash;
use crate::wire::frame::{self, Ack, Data, Kind, Name, Route};
use crate::wire::iid::{self, Iid};
use listen::{Listener, Reply};
pub use ring::{Outcome, Slot};
use station::Station;
pub use station::{MIN_GAP, Settings};
use strobe::{Next, Strober};

/// From turning the radio on to a valid sample of the channel: 12 symbols, and 8.
const SETTLE: u16 = 10;
/// From one sample to the next. It is less than the shortest frame lasts.
const SPACING: u16 = 37;
/// Between looks at a radio that is receiving.
const POLL: u16 = 8;
/// Between looks at an idle radio that stays on. The frame that it catches will be repeated.
const AWAKE_POLL: u16 = 128;
/// From receiving to sending: 12 symbols.
const TURNAROUND: u16 = 6;
/// Looks at a gap that has energy in it, before the next strobe goes anyway.
const MAX_LOOKS: u8 = 20;
/// Received frames that can wait for the stack.
pub const INBOX_SLOTS: usize = 2;

/// What the radio has to tell.
#[derive(Clone, Copy, Debug)]
pub struct Heard<'a> {
    /// The time.
    pub now: u16,
    /// There is energy on the channel.
    pub busy: bool,
    /// This node is not to sleep.
    pub awake: bool,
    /// The frame that has arrived since the last step, or nothing.
    pub frame: &'a [u8],
}

/// What the radio is to do before the next step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    /// Be off for this long, or until a frame is queued.
    Rest(u16),
    /// Be off for exactly this long.
    Sleep(u16),
    /// Be on for exactly this long.
    Listen(u16),
    /// Send [`Mac::outgoing`] with no channel check, and stay on.
    Transmit,
}

/// What the stack is to learn.
#[derive(Debug)]
pub enum Event<'a> {
    /// A frame has come. Header compression has used its receiver's address only if `addressed`.
    Received {
        /// What it carries.
        payload: &'a [u8],
        /// It was a unicast.
        addressed: bool,
    },
    /// A neighbour has acknowledged the broadcast that is being sent, or has taken an anycast.
    Acked,
    /// A frame is done with.
    Done {
        /// What [`Mac::send`] returned for it.
        slot: u8,
        /// How it ended.
        outcome: Outcome,
        /// The wake-up periods that it was strobed for, in whole or in part.
        rounds: u8,
    },
}

/// What the radio is doing.
#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Idle,
    /// It is off between two samples.
    Paused,
    Sampling,
    Listening,
    /// It is turning round to send an acknowledgement.
    Turning,
    Acking,
    Strobing,
    /// It waits in the gap after a strobe.
    Waiting,
}

/// The MAC of one node.
#[repr(C)]
pub struct Mac<'a> {
    state: State,
    /// The samples of the channel come before a send.
    sending: bool,
    /// Looks so far at the present gap.
    looks: u8,
    sequence: u8,
    /// Ticks from the first sample to the present one.
    sampled: u16,
    listener: Listener,
    station: Station<'a>,
    strober: Strober<'a>,
}

impl<'a> Mac<'a> {
    /// An idle MAC. Both rings hold 1 to 127 slots.
    pub fn new(inbox: &'a mut [Slot], queue: &'a mut [Slot], settings: Settings) -> Self {
        Self {
            state: State::Idle,
            sending: false,
            looks: 0,
            sequence: 0,
            sampled: 0,
            station: Station::new(inbox, settings),
            strober: Strober::new(queue),
            listener: Listener::default(),
        }
    }

    /// Names the node, and seeds its phase and backoffs.
    pub fn start(&mut self, me: &Iid, seed: u16, now: u16) {
        let station = &mut self.station;
        frame::write_name(&mut station.name, me);
        station.random = (seed ^ hash::hash(me).1) | 1;
        self.sequence = station.random as u8;
        station.woke = now.wrapping_sub(station.below(station.settings.period));
    }

    /// Queues a frame, and returns its slot. `route` makes a broadcast an acknowledged one, and is
    /// needed for an anycast.
    pub fn send(&mut self, to: &Iid, route: Option<&Route>, payload: &[u8]) -> Result<u8, Error> {
        // The name of a unicast's receiver, or the route of an anycast.
        let mut field = [0; 8];
        let kind = match route {
            _ if iid::is_name(to) => {
                frame::write_name(&mut field, to);
                Kind::Unicast
            }
            None if iid::is(Some(to), &iid::EVERYONE) => Kind::Broadcast,
            Some(_) if iid::is(Some(to), &iid::EVERYONE) => Kind::AckedBroadcast,
            Some(route) => {
                route.emit(&mut field);
                Kind::Anycast
            }
            None => return Err(Error::Argument),
        };
        if !(1..=frame::MAX_PAYLOAD).contains(&payload.len()) {
            return Err(Error::Argument);
        }
        let queue = &mut self.strober.queue;
        let number = queue.place(queue.len());
        let slot = queue.push().ok_or(Error::QueueFull)?;
        self.sequence = self.sequence.wrapping_add(1);
        let data = Data {
            kind,
            sequence: self.sequence,
            to: if kind == Kind::Unicast {
                &field
            } else {
                &frame::UNNAMED
            },
            from: &self.station.name,
            route: (kind == Kind::Anycast).then_some(&field),
            payload,
        };
        slot.len = data.emit(self.station.settings.pan, &mut slot.bytes) as u8;
        slot.rounds = 0;
        Ok(number)
    }

    /// Whether [`Mac::poll`] has something.
    pub fn has_event(&self) -> bool {
        self.station.inbox.len() != 0 || self.strober.finished != 0
    }

    /// The next event, and the neighbour that it concerns. Only a frame that is done with and was
    /// no unicast has none. A payload lasts until the next step.
    pub fn poll(&mut self) -> Option<(Event<'_>, Option<&Name>)> {
        Some(if let Some(slot) = self.station.inbox.pop() {
            match slot.data() {
                Some(data) => {
                    let (payload, addressed) = (data.payload, data.kind == Kind::Unicast);
                    (Event::Received { payload, addressed }, Some(data.from))
                }
                None => (Event::Acked, Some(Ack::parse(slot.frame())?.from)),
            }
        } else {
            self.strober.finished = self.strober.finished.checked_sub(1)?;
            let number = self.strober.queue.place(0);
            let slot = self.strober.queue.pop()?;
            let done = Event::Done {
                slot: number,
                outcome: slot.outcome,
                rounds: slot.rounds,
            };
            let unicast = slot.data().filter(|data| data.kind == Kind::Unicast);
            (done, unicast.map(|data| data.to))
        })
    }

    /// Whether `frame` comes from a neighbour in this PAN that runs another MAC or version.
    pub fn is_foreign(&self, frame: &[u8]) -> bool {
        frame::is_in_pan(frame, self.station.settings.pan) && Data::parse(frame).is_none()
    }

    /// The frame that [`Action::Transmit`] means.
    pub fn outgoing(&mut self) -> &[u8] {
        match self.strober.current() {
            Some(slot) if self.state != State::Acking => slot.frame(),
            _ => &self.listener.ack,
        }
    }

    /// Moves on, once the last action is over. `judge` tells whether this node offers an anycast
    /// progress, or `None` if it cannot say at the moment.
    pub fn step(
        &mut self,
        heard: &Heard<'_>,
        judge: impl FnOnce(&Route) -> Option<bool>,
    ) -> Action {
        self.station.now = heard.now;
        self.state = self.next_state(heard, judge);
        let action = match self.state {
            State::Idle => self.idle(),
            State::Paused => Action::Sleep(SPACING - SETTLE),
            State::Sampling => Action::Listen(SETTLE),
            State::Turning => Action::Listen(TURNAROUND),
            State::Waiting if self.looks == 0 => Action::Listen(self.station.settings.gap),
            State::Waiting | State::Listening => Action::Listen(POLL),
            State::Acking | State::Strobing => Action::Transmit,
        };
        match action {
            Action::Rest(ticks) | Action::Sleep(ticks) if heard.awake => {
                Action::Listen(ticks.min(AWAKE_POLL))
            }
            action => action,
        }
    }

    fn next_state(
        &mut self,
        heard: &Heard<'_>,
        judge: impl FnOnce(&Route) -> Option<bool>,
    ) -> State {
        // A frame that ended a while ago is too old to acknowledge, but it will be repeated.
        let active = heard.busy || !heard.frame.is_empty();
        let ours = frame::is_in_pan(heard.frame, self.station.settings.pan);
        let data = Data::parse(if ours { heard.frame } else { &[] });
        match self.state {
            State::Idle if heard.awake && active => self.listen(),
            State::Idle => State::Idle,
            State::Paused => State::Sampling,
            State::Sampling if active => {
                if self.sending {
                    self.strober.defer(&mut self.station);
                }
                self.listen()
            }
            State::Sampling if self.sampled <= self.station.silence() => {
                self.sampled += SPACING;
                State::Paused
            }
            State::Sampling if self.sending => self.begin_round(),
            State::Sampling => State::Idle,
            State::Listening => {
                if active {
                    self.listener.handle_energy(heard.now);
                }
                let reply = data.map_or(Reply::Wait, |data| {
                    (self.listener).handle_data(&mut self.station, heard.frame, &data, judge)
                });
                match reply {
                    Reply::Acknowledge => State::Turning,
                    Reply::Wait if self.listener.is_hopeful(&self.station) => State::Listening,
                    Reply::Wait | Reply::Sleep => State::Idle,
                }
            }
            State::Turning => State::Acking,
            State::Acking => match self.listener.handle_acked(heard.now) {
                Reply::Wait => State::Listening,
                _ => State::Idle,
            },
            State::Strobing => {
                self.looks = 0;
                State::Waiting
            }
            State::Waiting if heard.busy && heard.frame.is_empty() && self.looks < MAX_LOOKS => {
                self.looks += 1;
                State::Waiting
            }
            State::Waiting => {
                match (self.strober).handle_gap(&mut self.station, heard.frame, data.is_some()) {
                    Next::Strobe => State::Strobing,
                    Next::Fragment => self.begin_round(),
                    Next::Stop => State::Idle,
                }
            }
        }
    }

    fn listen(&mut self) -> State {
        self.listener.begin(&mut self.station);
        State::Listening
    }

    fn begin_round(&mut self) -> State {
        self.strober.begin_round(&mut self.station);
        State::Strobing
    }

    /// Starts to sample the channel if a wake-up or a frame is due, and rests until then if not.
    fn idle(&mut self) -> Action {
        let station = &mut self.station;
        let (period, asleep) = (station.settings.period, station.since(station.woke));
        let backoff = self.strober.backoff_left(station);
        self.sending = backoff == Some(0);
        if asleep >= period {
            self.listener.handle_wake();
            station.woke = if asleep - period < period {
                station.woke.wrapping_add(period)
            } else {
                station.now
            };
        } else if !self.sending {
            return Action::Rest(backoff.unwrap_or(period).min(period - asleep));
        }
        (self.state, self.sampled) = (State::Sampling, 0);
        Action::Listen(SETTLE)
    }
}
