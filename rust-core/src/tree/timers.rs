//! One table of countdowns, with one next deadline.
//!
//! The caller's clock is 16 bits of milliseconds and may wrap. Countdowns run in ticks of 16 ms,
//! and lifetimes in seconds of 1,024 ms, so both come from the clock by shifts.

const TICK_SHIFT: u32 = 4;
const SECOND_SHIFT: u32 = 10;

/// Ticks in a second.
pub const SECOND: u16 = 1 << (SECOND_SHIFT - TICK_SHIFT);
/// The longest wait between two readings of the clock: a quarter of its range.
const MAX_SLEEP: u16 = 16 * SECOND;

/// The countdowns.
#[derive(Clone, Copy)]
pub enum Timer {
    /// Ends the wait for a link result that never comes.
    Flight,
    /// Delays the next copy of the queue's first packet.
    Forward,
    /// Spaces out summaries.
    Hold,
    /// Repeats an unchanged summary.
    Refresh,
    /// Delays the withdrawal from a former parent.
    Leave,
    /// Spaces out solicitations.
    Solicit,
    /// A unicast scheme's next message to the parent.
    Probe,
    /// Delays a unicast scheme's other messages.
    Answer,
}

const TIMERS: usize = Timer::Answer as usize + 1;

/// Subtracts down to zero. One copy of this is shorter than `saturating_sub` at every use.
#[inline(never)]
pub fn count_down(left: u16, by: u16) -> u16 {
    left.saturating_sub(by)
}

/// The clock and the countdowns. All start expired.
#[derive(Default)]
pub struct Timers {
    now_ms: u16,
    left: [u16; TIMERS],
}

impl Timers {
    /// Moves the clock to `now_ms` and returns the seconds that have passed.
    pub fn advance(&mut self, now_ms: u16) -> u16 {
        let since = |shift: u32| now_ms.wrapping_sub(self.now_ms >> shift << shift) >> shift;
        let (ticks, seconds) = (since(TICK_SHIFT), since(SECOND_SHIFT));
        self.now_ms = now_ms;
        for left in &mut self.left {
            *left = count_down(*left, ticks);
        }
        seconds
    }

    /// Starts a countdown.
    #[inline(always)]
    pub fn set(&mut self, timer: Timer, ticks: u16) {
        if let Some(left) = self.left.get_mut(timer as usize) {
            *left = ticks;
        }
    }

    /// The ticks that a countdown has left.
    #[inline(always)]
    pub fn left(&self, timer: Timer) -> u16 {
        self.left.get(timer as usize).copied().unwrap_or(0)
    }

    /// Whether a countdown has run out.
    #[inline(always)]
    pub fn expired(&self, timer: Timer) -> bool {
        self.left(timer) == 0
    }

    /// Milliseconds until the next countdown runs out, or the clock must be read.
    pub fn deadline_ms(&self) -> u16 {
        // Subtracting one sends expired countdowns to the far end.
        let soonest = |best: u16, left: &u16| best.min(left.wrapping_sub(1));
        (self.left.iter().fold(MAX_SLEEP - 1, soonest) + 1) << TICK_SHIFT
    }
}
