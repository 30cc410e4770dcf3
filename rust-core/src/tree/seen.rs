//! Duplicate memory: a window of recent sequence numbers for each recent source.
//!
//! A window makes a burst from one source cost one entry, however long the burst is.

use heapless::Vec;

/// Sources remembered at once.
const SOURCES: usize = 6;
/// Seconds for which a silent source is remembered. A rebooted source may reuse its numbers.
const LIFETIME: u8 = 30;
/// A number this far behind the window is taken for a late copy; one further off, for a restart.
const STALE: u16 = 64;

#[derive(Clone, Copy)]
struct Source {
    id: u16,
    newest: u16,
    /// Bit n: the message `newest - n` has been seen.
    window: u8,
    seconds_left: u8,
}

/// The messages seen lately.
#[derive(Default)]
pub struct Seen(Vec<Source, SOURCES, u8>);

impl Seen {
    /// Lets time pass.
    pub fn age(&mut self, seconds: u8) {
        for source in self.0.iter_mut() {
            source.seconds_left = source.seconds_left.saturating_sub(seconds);
        }
    }

    /// Records a message, and tells whether it is new.
    #[inline(never)]
    pub fn insert(&mut self, id: u16, sequence: u16) -> bool {
        let fresh = Source {
            id,
            newest: sequence,
            window: 1,
            seconds_left: LIFETIME,
        };
        let mut stalest: Option<&mut Source> = None;
        let full = self.0.is_full();
        for source in self.0.iter_mut() {
            if source.id == id && source.seconds_left != 0 {
                return source.insert(sequence);
            }
            if stalest
                .as_ref()
                .is_none_or(|other| source.seconds_left < other.seconds_left)
            {
                stalest = Some(source);
            }
        }
        match stalest {
            Some(source) if full => *source = fresh,
            _ => drop(self.0.push(fresh)),
        }
        true
    }
}

impl Source {
    #[inline(always)]
    fn insert(&mut self, sequence: u16) -> bool {
        let behind = self.newest.wrapping_sub(sequence);
        if behind < STALE {
            let bit = 1u8.unbounded_shl(behind.into());
            if !self.window & bit == 0 {
                return false;
            }
            self.window |= bit;
        } else {
            self.window = self.window.unbounded_shl(behind.wrapping_neg().into()) | 1;
            self.newest = sequence;
        }
        self.seconds_left = LIFETIME;
        true
    }
}
