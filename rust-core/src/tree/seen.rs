//! Duplicate memory: a window of recent sequence numbers for each recent source.
//!
//! A window makes a burst from one source cost one entry, however long the burst is.

use super::timers::count_down;

/// Sources remembered at once.
const SOURCES: usize = 6;
/// Seconds for which a silent source is remembered. A rebooted source may reuse its numbers.
const LIFETIME: u8 = 30;
/// A number this far behind the window is taken for a late copy; one further off, for a restart.
const STALE: usize = 64;
const WINDOW: usize = u8::BITS as usize;

#[derive(Clone, Copy, Default)]
struct Source {
    id: u16,
    newest: u16,
    /// Bit n: the message `newest - n` has been seen.
    window: u8,
    seconds_left: u8,
}

/// The messages seen lately.
#[derive(Default)]
pub struct Seen([Source; SOURCES]);

impl Seen {
    /// Lets time pass.
    pub fn age(&mut self, seconds: u16) {
        for source in &mut self.0 {
            source.seconds_left = count_down(source.seconds_left.into(), seconds) as u8;
        }
    }

    /// Records a message, and tells whether it is new.
    #[inline(always)]
    pub fn insert(&mut self, id: u16, sequence: u16) -> bool {
        // The source's own entry, or else the one that has been silent longest.
        let [source, others @ ..] = &mut self.0;
        for other in others {
            if source.id != id && (other.id == id || other.seconds_left < source.seconds_left) {
                core::mem::swap(source, other);
            }
        }
        if source.id != id || source.seconds_left == 0 {
            (source.id, source.newest, source.window) = (id, sequence, 0);
        }
        let mut behind = usize::from(source.newest.wrapping_sub(sequence));
        let mut window = usize::from(source.window);
        if behind >= STALE {
            window <<= sequence.wrapping_sub(source.newest).min(WINDOW as u16);
            (source.newest, behind) = (sequence, 0);
        }
        if behind >= WINDOW || window >> behind & 1 != 0 {
            return false;
        }
        source.window = (window | 1 << behind) as u8;
        source.seconds_left = LIFETIME;
        true
    }
}
