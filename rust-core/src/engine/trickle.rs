//! Trickle (RFC 6206): a period that doubles while nothing changes.
//!
//! There is no suppression, since each of Sprig's periodic messages speaks for its sender alone.

use super::context::Context;
use super::timers::Timer;

/// The period of a message.
#[derive(Default)]
pub struct Trickle {
    interval: u16,
}

impl Trickle {
    /// The interval in ticks. It is zero until it is first reset.
    pub fn interval(&self) -> u16 {
        self.interval
    }

    /// Starts again from `interval`.
    pub fn reset(&mut self, interval: u16) {
        self.interval = interval;
    }

    /// Doubles the interval, up to `longest`.
    pub fn double(&mut self, longest: u16) {
        self.interval = self.interval.saturating_add(self.interval).min(longest);
    }

    /// Sets `timer` to a random moment in the last `window` ticks of an interval that starts after
    /// `wait`. Returns how much of the interval will then be left.
    pub fn arm(&self, cx: &mut Context, timer: Timer, wait: u16, window: u16) -> u16 {
        let mut mask = u16::MAX;
        while mask != 0 && mask >= window {
            mask >>= 1;
        }
        let rest = cx.random() & mask;
        cx.timers.set(timer, wait + self.interval - rest);
        rest
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::timers::{Purpose, Role};

    #[test]
    fn the_timer_ends_within_the_window_of_an_interval_that_doubles_up_to_its_limit() {
        let (mut cx, mut trickle) = (Context::default(), Trickle::default());
        let timer = Role::Unicast.timer(Purpose::Refresh);
        cx.start(&[1; 8], 7);
        trickle.reset(10_000);
        for interval in [20_000, 40_000, 50_000, 50_000] {
            trickle.double(50_000);
            let rests: Vec<u16> = (0..100)
                .map(|_| trickle.arm(&mut cx, timer, 5, 256))
                .collect();
            assert_eq!(cx.timers.left(timer), 5 + interval - rests[99]);
            assert!(rests.iter().all(|&rest| rest < 256) && rests.iter().any(|&rest| rest > 128));
        }
    }
}
