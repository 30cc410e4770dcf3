//! One table of countdowns, with one next deadline.
//!
//! The caller's clock is 16 bits of milliseconds and may wrap. Countdowns run in ticks of 16 ms,
//! and lifetimes in seconds of 1,024 ms, so both come from the clock by shifts.

const TICK_SHIFT: u32 = 4;
const SECOND_SHIFT: u32 = 10;
const UNIT_SHIFT: u32 = 12;

/// Ticks in a second.
pub const SECOND: u16 = 1 << (SECOND_SHIFT - TICK_SHIFT);
/// The longest wait between two readings of the clock: a quarter of its range.
pub const MAX_SLEEP: u16 = 16 * SECOND;

/// What a scheme routes. A node has at most one scheme in each role.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// Multicast.
    Group,
    /// Unicast.
    Unicast,
}

/// What a scheme uses a countdown for.
#[derive(Clone, Copy)]
pub enum Purpose {
    /// Spacing out summaries.
    Hold,
    /// Its periodic message.
    Refresh,
    /// Spacing out solicitations.
    Solicit,
    /// Waiting for a change of parent to take effect.
    Parent,
    /// Delaying an answer.
    Answer,
}

const ROLE_TIMERS: usize = 2 * (Purpose::Answer as usize + 1);

/// A countdown. Each role has one for each purpose.
#[derive(Clone, Copy)]
pub struct Timer(usize);

impl Timer {
    /// The first of the waits that are kept elsewhere: those of copies, and of entries that expire.
    pub const WAKE: Self = Self(ROLE_TIMERS);
}

impl Role {
    /// This role's countdown for a purpose.
    pub const fn timer(self, purpose: Purpose) -> Timer {
        // With one role built in, every place is a constant. That saves 92 bytes on MSP430.
        let both = cfg!(all(feature = "groups", feature = "unicast"));
        Timer(2 * purpose as usize + if both { self as usize } else { 0 })
    }
}

/// The time between two readings of the clock, in two units.
#[derive(Clone, Copy)]
pub struct Elapsed {
    /// Seconds.
    pub seconds: u8,
    /// Units of 4 seconds.
    pub units: u8,
}

/// Subtracts down to zero.
pub fn count_down(left: u16, by: u16) -> u16 {
    left.saturating_sub(by)
}

/// The clock and the countdowns. All start expired.
#[derive(Default)]
#[repr(C)]
pub struct Timers {
    left: [u16; ROLE_TIMERS + 1],
    now_ms: u16,
}

impl Timers {
    /// Moves the clock to `now_ms`.
    pub fn advance(&mut self, now_ms: u16) -> Elapsed {
        let since = |shift: u32| now_ms.wrapping_sub(self.now_ms >> shift << shift) >> shift;
        let ticks = since(TICK_SHIFT);
        let elapsed = Elapsed {
            seconds: since(SECOND_SHIFT) as u8,
            units: since(UNIT_SHIFT) as u8,
        };
        self.now_ms = now_ms;
        for left in &mut self.left {
            *left = count_down(*left, ticks);
        }
        elapsed
    }

    /// Starts a countdown.
    pub fn set(&mut self, timer: Timer, ticks: u16) {
        if let Some(left) = self.left.get_mut(timer.0) {
            *left = ticks;
        }
    }

    /// The ticks that a countdown has left.
    pub fn left(&self, timer: Timer) -> u16 {
        self.left.get(timer.0).copied().unwrap_or(0)
    }

    /// Whether a countdown has run out.
    pub fn expired(&self, timer: Timer) -> bool {
        self.left(timer) == 0
    }

    /// Starts a countdown, unless it is running and ends sooner.
    pub fn set_sooner(&mut self, timer: Timer, ticks: u16) {
        if !(1..=ticks).contains(&self.left(timer)) {
            self.set(timer, ticks);
        }
    }

    /// The clock's reading after `ticks`.
    pub fn after(&self, ticks: u8) -> u16 {
        self.now_ms.wrapping_add(u16::from(ticks) << TICK_SHIFT)
    }

    /// The ticks until a reading from [`Timers::after`], or zero once it has passed.
    pub fn until(&self, reading: u16) -> u16 {
        match reading.wrapping_sub(self.now_ms) >> TICK_SHIFT {
            ticks @ ..=255 => ticks,
            _ => 0,
        }
    }

    /// Milliseconds until the next countdown runs out, or the clock must be read.
    pub fn deadline_ms(&self) -> u16 {
        let running = self.left.iter().filter(|&&left| left != 0);
        running.fold(MAX_SLEEP, |soonest, &left| soonest.min(left)) << TICK_SHIFT
    }
}
