//! What the receiver and the sender share: the node's name, clock, chance and inbox.

use super::ring::{Ring, Slot};
use crate::wire::frame::Name;
use crate::{bytes, random};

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

/// The shortest gap between strobes that holds an acknowledgement.
pub const MIN_GAP: u16 = 33;

#[repr(C)]
pub struct Station<'a> {
    pub now: u16,
    /// When the last wake-up was due.
    pub woke: u16,
    /// When the present listening or strobing began.
    pub began: u16,
    /// The state of [`random::next`].
    pub random: u16,
    pub name: Name,
    pub settings: Settings,
    pub inbox: Ring<'a>,
}

impl<'a> Station<'a> {
    pub fn new(inbox: &'a mut [Slot], settings: Settings) -> Self {
        Self {
            now: 0,
            woke: 0,
            began: 0,
            random: 0,
            settings,
            name: [0; 8],
            inbox: Ring::new(inbox),
        }
    }

    /// A random number below `limit`, each as likely as the others. It draws as many bits as the
    /// limit has, and draws again if the number is too large, which needs no division.
    pub fn below(&mut self, limit: u16) -> u16 {
        let highest = limit.saturating_sub(1);
        let mut mask = 0;
        while mask < highest {
            mask = mask << 1 | 1;
        }
        loop {
            self.random = random::next(self.random);
            if self.random & mask <= highest {
                return self.random & mask;
            }
        }
    }

    pub fn since(&self, then: u16) -> u16 {
        self.now.wrapping_sub(then)
    }

    /// The longest silence within a strobe. A slow radio needs about as much longer to load a frame
    /// as it does to answer one.
    pub fn silence(&self) -> u16 {
        2 * self.settings.gap - 30
    }

    /// Keeps a frame for the stack, and tells whether there was room.
    pub fn keep(&mut self, frame: &[u8]) -> bool {
        let Some(slot) = self.inbox.push() else {
            return false;
        };
        bytes::copy(&mut slot.bytes, frame);
        slot.len = frame.len() as u8;
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn station() -> Station<'static> {
        let (period, gap, pan) = (16_384, MIN_GAP, 0);
        Station {
            random: 1,
            ..Station::new(&mut [], Settings { period, gap, pan })
        }
    }

    #[test]
    fn random_numbers_fill_their_range_evenly() {
        for limit in [8, 1000, 1024, 1032, 8192, 20_000, 32_768] {
            let (mut station, mut eighths) = (station(), [0_u32; 8]);
            for _ in 0..16_000 {
                eighths[usize::from(station.below(limit) / (limit / 8))] += 1;
            }
            let even = eighths.iter().all(|count| count.abs_diff(2000) < 200);
            assert!(even, "below {limit}: {eighths:?}");
        }
    }

    #[test]
    fn the_smallest_ranges_give_zero() {
        assert_eq!([0, 1].map(|limit| station().below(limit)), [0, 0]);
    }
}
