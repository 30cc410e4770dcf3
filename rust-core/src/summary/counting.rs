//! A counting Bloom filter: a 4-bit counter for each bit of a [plain one](super::bloom).
//!
//! Two counters share a byte, the even one in the low half. The number of counters is a power of
//! two from 8 to 512.

use core::num::NonZeroU8;

use super::{bit_vector, bloom};

/// The highest count.
pub const MAX: u8 = 15;

fn count(counters: &[u8], number: usize) -> u8 {
    let pair = crate::bytes::get(counters, number >> 1);
    if number & 1 == 0 {
        pair & MAX
    } else {
        pair >> 4
    }
}

/// Whether the item may have been added, and not yet forgotten.
pub fn contains(counters: &[u8], hashes: u8, mut fingerprint: u16) -> bool {
    let shift = bit_vector::shift(counters.len() >> 2);
    for _ in 0..hashes {
        if count(counters, usize::from(fingerprint) >> shift) == 0 {
            return false;
        }
        fingerprint = bloom::next_position(fingerprint);
    }
    true
}

/// Whether no counter is zero, so that every item seems to have been added.
pub fn is_full(counters: &[u8]) -> bool {
    counters.iter().all(|&pair| pair & MAX != 0 && pair > MAX)
}

/// Raises the counter of each set bit to `floor`, or without one by one, but not past `limit`.
/// Tells whether one was zero.
pub fn add(counters: &mut [u8], bits: &[u8], floor: Option<NonZeroU8>, limit: u8) -> bool {
    let mut gained = false;
    for number in 0..counters.len() << 1 {
        if !bit_vector::bit(bits, number) {
            continue;
        }
        let old = count(counters, number);
        let new = floor.map_or(old + 1, NonZeroU8::get);
        let rise = new.min(limit).saturating_sub(old);
        gained |= old == 0;
        if let Some(pair) = counters.get_mut(number >> 1) {
            *pair += if number & 1 == 0 { rise } else { rise << 4 };
        }
    }
    gained
}

/// Takes one off every counter that is not zero.
pub fn leak(counters: &mut [u8]) {
    for pair in counters {
        *pair -= u8::from(*pair & MAX != 0) | u8::from(*pair > MAX) << 4;
    }
}

/// Writes the plain filter: a bit for each counter that is not zero.
pub fn flatten(counters: &[u8], bits: &mut [u8]) {
    let mut number = 0;
    for byte in bits {
        for _ in 0..u8::BITS {
            *byte = *byte >> 1 | u8::from(count(counters, number) != 0) << 7;
            number += 1;
        }
    }
}
