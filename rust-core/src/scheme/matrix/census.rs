//! Which parts of a node's range are in use, so that those of the dead can be given again.
//!
//! Every holder is heard from many times in a *term*: by its beacons at home, and by keepRoute
//! while it is away. The range has 16 parts, and one that has been silent for a whole term is free.

use crate::wire::matrix::Range;

/// The parts that have been heard from, a bit each.
#[derive(Default)]
pub struct Census {
    /// Seconds of this term, which lasts until they wrap: 18.6 hours.
    clock: u16,
    this_term: u16,
    last_term: u16,
}

/// An offset in `whole`, shifted right by this, is the number of its part.
fn shift(whole: Range) -> u32 {
    let (mut span, mut shift) = (whole.span(), 0);
    while span >= 16 {
        (span, shift) = (span >> 1, shift + 1);
    }
    shift
}

impl Census {
    /// Lets time pass. Tells whether it is time to be heard from, and whether a term has ended.
    pub fn handle_time(&mut self, seconds: u16) -> (bool, bool) {
        let (clock, ended) = self.clock.overflowing_add(seconds);
        let due = (clock ^ self.clock) >> 12 != 0;
        self.clock = clock;
        if ended {
            // The holder of the whole is in the first part.
            self.last_term = core::mem::take(&mut self.this_term) | 1;
        }
        (due, ended)
    }

    /// Whether it has begun less than `seconds` ago.
    pub fn is_younger(&self, seconds: u16) -> bool {
        self.clock < seconds && !self.is_complete()
    }

    /// Whether a whole term has passed, so that silence tells something.
    pub fn is_complete(&self) -> bool {
        self.last_term != 0
    }

    /// `range`, which lies within `whole`, is in use.
    pub fn note(&mut self, whole: Range, range: Range) {
        let shift = shift(whole);
        let part = |address: u16| address.wrapping_sub(whole.first) >> shift & 15;
        self.this_term |= u16::MAX << part(range.first) & u16::MAX >> (15 - part(range.last));
    }

    /// The first address and the length of the longest run of silent parts.
    pub fn longest_gap(&self, whole: Range) -> (u16, u16) {
        let (size, mut busy) = (1 << shift(whole), self.this_term | self.last_term | 1);
        let (mut longest, mut length) = ((0, 0), 0);
        let (mut end, mut left) = (whole.first, whole.span() + 1);
        while left != 0 {
            let part = left.min(size);
            length = if busy & 1 == 0 { length + part } else { 0 };
            (end, left, busy) = (end + part, left - part, busy >> 1);
            if length > longest.1 {
                longest = (end - length, length);
            }
        }
        longest
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_gap_lies_within_the_whole_and_holds_nothing_that_was_heard() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..10_000 {
            let first = random.u16(1..=Range::ALL.last);
            let span = random.u16(..=Range::ALL.last - first) >> random.u8(..16);
            let whole = Range {
                first,
                last: first + span,
            };
            let first = random.u16(whole.first..=whole.last);
            let heard = Range {
                first,
                last: random.u16(first..=whole.last),
            };
            let mut census = Census::default();
            census.note(whole, heard);
            for term in 0..3 {
                let (first, length) = census.longest_gap(whole);
                if length != 0 {
                    let gap = Range {
                        first,
                        last: first + length - 1,
                    };
                    assert!(whole.covers(gap) && gap.first != whole.first);
                    assert!(term == 2 || !gap.overlaps(heard));
                }
                assert!(term < 2 || length >= span - span / 8);
                census.handle_time(0x8000);
                assert!(census.handle_time(0x8000).1);
            }
        }
    }
}
