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
mod strobe;

use crate::wire::Iid;
use crate::wire::frame::{self, ACK_LEN, Frame, Header, Name, Route, kind};
use crate::{Error, bytes, hash, random};
use ring::Cursor;
pub use ring::Slot;

/// From turning the radio on to a valid sample of the channel: 12 symbols, and 8.
const SETTLE: u16 = 10;
/// From one sample to the next. It is less than the shortest frame lasts.
const SPACING: u16 = 37;
/// Between looks at a radio that is receiving.
const POLL: u16 = 8;
/// Between looks at an idle radio that stays on. The frame that it catches will be repeated.
const AWAKE_POLL: u16 = 128;
/// Received frames that can wait for the stack.
pub const INBOX_SLOTS: usize = 2;
/// The shortest gap between strobes that holds an acknowledgement.
pub const MIN_GAP: u16 = 33;

/// What an operator can choose. All nodes must agree.
#[derive(Clone, Copy, Debug)]
pub struct Settings {
    /// Ticks between wake-ups, at most 32,768.
    pub period: u16,
    /// Ticks that a sender waits for an acknowledgement, at least [`MIN_GAP`].
    pub gap: u16,
    /// The PAN identifier.
    pub pan: u16,
}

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

/// What has become of a frame. The numbers are part of the C ABI.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum Outcome {
    /// It was acknowledged, or was a broadcast.
    Sent = 1,
    /// Nobody acknowledged it.
    Unanswered = 2,
    /// The channel was never free.
    Busy = 3,
}

/// What the stack is to learn. The neighbour concerned comes with it.
#[derive(Debug, PartialEq, Eq)]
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
    /// A frame is done with. Its neighbour is [`Iid::BROADCAST`] unless it was a unicast.
    Done {
        /// What [`Mac::send`] returned for it.
        slot: u8,
        /// An [`Outcome`].
        outcome: u8,
        /// The wake-up periods that it was strobed for, in whole or in part.
        rounds: u8,
    },
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum State {
    #[default]
    Idle,
    /// The radio is off between two samples.
    Paused,
    Sampling,
    Listening,
    /// The radio is turning round to send an acknowledgement.
    Turning,
    Acking,
    Strobing,
    /// Waiting in the gap after a strobe.
    Waiting,
}

/// The MAC of one node.
#[repr(C)]
pub struct Mac<'a> {
    state: State,
    /// Samples left to take, and whether they come before a send.
    samples: u8,
    sending: bool,
    sequence: u8,
    /// The oldest frame to send whose outcome the stack has not seen, the one that is being sent,
    /// and the place for the next.
    done: Cursor,
    current: Cursor,
    free: Cursor,
    /// The oldest received frame, and the place for the next.
    unread: Cursor,
    fresh: Cursor,
    now: u16,
    /// When the last wake-up was due.
    woke: u16,
    /// When the present listening or strobing began.
    began: u16,
    random: u16,
    settings: Settings,
    listener: listen::Listener,
    strober: strobe::Strober,
    me: Name,
    ack: [u8; ACK_LEN],
    inbox: &'a mut [Slot],
    queue: &'a mut [Slot],
}

impl<'a> Mac<'a> {
    /// An idle MAC. Both rings are all free, and hold 1 to 255 slots.
    #[inline(always)]
    pub fn new(inbox: &'a mut [Slot], queue: &'a mut [Slot], settings: Settings) -> Self {
        Self {
            state: State::Idle,
            samples: 0,
            sending: false,
            sequence: 0,
            done: Cursor(0),
            current: Cursor(0),
            free: Cursor(0),
            unread: Cursor(0),
            fresh: Cursor(0),
            now: 0,
            woke: 0,
            began: 0,
            random: 0,
            settings,
            listener: Default::default(),
            strober: Default::default(),
            me: [0; Iid::LEN],
            ack: [0; ACK_LEN],
            inbox,
            queue,
        }
    }

    /// Names the node, and seeds its phase and backoffs.
    #[inline(always)]
    pub fn start(&mut self, me: &Iid, seed: u16, now: u16) {
        frame::write_name(&mut self.me, me);
        self.random = seed ^ hash::hash(&me.0).1 | 1;
        self.sequence = self.random as u8;
        self.woke = now.wrapping_sub(self.below(self.settings.period));
    }

    /// A random number below `limit`.
    #[inline(never)]
    fn below(&mut self, limit: u16) -> u16 {
        self.random = random::next(self.random);
        let mut number = self.random;
        while number >= limit.max(1) {
            number >>= 1;
        }
        number
    }

    #[inline(always)]
    fn since(&self, then: u16) -> u16 {
        self.now.wrapping_sub(then)
    }

    /// The longest silence within a strobe. A slow radio needs about as much longer to load a frame
    /// as it does to answer one.
    #[inline(always)]
    fn silence(&self) -> u16 {
        2 * self.settings.gap - 30
    }

    /// Queues a frame, and returns its slot. `route` makes a broadcast an acknowledged one, and is
    /// needed for [`Iid::ANYCAST`].
    #[inline(always)]
    pub fn send(&mut self, to: &Iid, route: Option<&Route>, payload: &[u8]) -> Result<u8, Error> {
        let kind = match route {
            None if to.is_broadcast() => kind::BROADCAST,
            Some(_) if to.is_broadcast() => kind::ACKED_BROADCAST,
            _ if !to.is(&Iid::ANYCAST.0) => kind::UNICAST,
            Some(_) => kind::ANYCAST,
            None => return Err(Error::Argument),
        };
        if !(1..=frame::MAX_PAYLOAD).contains(&payload.len()) {
            return Err(Error::Argument);
        }
        let slot = self.free.slot(self.queue, false).ok_or(Error::QueueFull)?;
        self.sequence = self.sequence.wrapping_add(1);
        let header = Header {
            kind,
            sequence: self.sequence,
            pan: self.settings.pan,
            from: &self.me,
            to,
            route,
        };
        (slot.outcome, slot.rounds) = (0, 0);
        slot.len = header.emit(&mut slot.bytes, payload) as u8;
        let number = self.free.0;
        self.free.advance(self.queue.len());
        Ok(number)
    }

    /// Whether [`Mac::poll`] has something.
    #[inline(always)]
    pub fn has_event(&mut self) -> bool {
        self.unread.slot(self.inbox, true).is_some()
            || (self.done.slot(self.queue, true)).is_some_and(|slot| slot.outcome != 0)
    }

    /// The next event, and in `neighbour`, whom it concerns. A payload lasts until the next step.
    #[inline(always)]
    pub fn poll(&mut self, neighbour: &mut Iid) -> Option<Event<'_>> {
        let received = self.unread.slot(self.inbox, true).is_some();
        let (cursor, ring) = if received {
            (&mut self.unread, &mut *self.inbox)
        } else {
            (&mut self.done, &mut *self.queue)
        };
        let at = *cursor;
        let places = ring.len();
        let slot = at
            .slot(ring, true)
            .filter(|slot| received || slot.outcome != 0)?;
        cursor.advance(places);
        let len = core::mem::take(&mut slot.len);
        let frame = Frame(bytes::head(&slot.bytes, len.into()));
        let addressed = slot.fields().kind() == kind::UNICAST;
        if received {
            frame.read_source(neighbour);
            return Some(if frame.is_ack() {
                Event::Acked
            } else {
                let payload = frame.payload();
                Event::Received { payload, addressed }
            });
        }
        frame.read_destination(neighbour);
        if !addressed {
            neighbour.set_broadcast();
        }
        Some(Event::Done {
            slot: at.0,
            outcome: slot.outcome,
            rounds: slot.rounds,
        })
    }

    /// Keeps a frame for the stack, if there is room.
    #[inline(never)]
    fn keep(&mut self, frame: Frame<'_>) -> bool {
        let Some(slot) = self.fresh.slot(self.inbox, false) else {
            return false;
        };
        bytes::copy(&mut slot.bytes, frame.0);
        slot.len = frame.0.len() as u8;
        self.fresh.advance(self.inbox.len());
        true
    }

    /// Whether `frame` comes from a neighbour in this PAN that runs another MAC or version.
    #[inline(always)]
    pub fn is_foreign(&self, frame: &[u8]) -> bool {
        Frame(frame).is_foreign(self.settings.pan)
    }

    /// The frame that [`Action::Transmit`] means.
    #[inline(always)]
    pub fn outgoing(&mut self) -> &[u8] {
        match self.current.slot(self.queue, true) {
            Some(slot) if self.state != State::Acking => slot.frame(),
            _ => &self.ack,
        }
    }

    /// Moves on, once the last action is over. `judge` tells whether this node offers an anycast
    /// progress, or `None` if it cannot say at the moment.
    #[inline(always)]
    pub fn step(
        &mut self,
        heard: &Heard<'_>,
        judge: impl FnOnce(&Route) -> Option<bool>,
    ) -> Action {
        self.now = heard.now;
        let frame = Frame(heard.frame);
        // A frame that ended a while ago is too old to acknowledge, but it will be repeated.
        let active = heard.busy || !heard.frame.is_empty();
        let action = match self.state {
            State::Idle if heard.awake && active => Some(self.listen(false)),
            State::Idle => None,
            State::Paused => {
                self.state = State::Sampling;
                Some(Action::Listen(SETTLE))
            }
            State::Sampling => self.handle_sample(active),
            State::Listening => self.handle_listening(frame, active, judge),
            State::Turning => {
                self.state = State::Acking;
                Some(Action::Transmit)
            }
            State::Acking => self.handle_acked(),
            State::Strobing => Some(self.wait()),
            State::Waiting => self.handle_gap(frame, heard.busy),
        };
        match action.unwrap_or_else(|| self.idle()) {
            Action::Rest(ticks) | Action::Sleep(ticks) if heard.awake => {
                Action::Listen(ticks.min(AWAKE_POLL))
            }
            action => action,
        }
    }

    /// Starts on whatever is due, or rests until something is.
    #[inline(always)]
    fn idle(&mut self) -> Action {
        self.state = State::Idle;
        let period = self.settings.period;
        let (asleep, backoff) = (self.since(self.woke), self.backoff_left());
        self.sending = backoff == 0;
        if asleep >= period {
            self.listener.handle_wake();
            self.woke = if asleep - period < period {
                self.woke.wrapping_add(period)
            } else {
                self.now
            };
        } else if !self.sending {
            return Action::Rest(backoff.min(period - asleep));
        }
        (self.state, self.samples) = (State::Sampling, 1);
        let mut spanned = 0;
        while spanned <= self.silence() {
            (spanned, self.samples) = (spanned + SPACING, self.samples + 1);
        }
        Action::Listen(SETTLE)
    }

    #[inline(always)]
    fn handle_sample(&mut self, active: bool) -> Option<Action> {
        if active {
            if self.sending {
                self.defer();
            }
            return Some(self.listen(false));
        }
        self.samples -= 1;
        if self.samples != 0 {
            self.state = State::Paused;
            return Some(Action::Sleep(SPACING - SETTLE));
        }
        self.sending.then(|| self.begin_round())
    }
}
