//! A bit vector that can be folded to a smaller size without knowing what it holds.
//!
//! Its bits split the 16-bit *positions* into equal spans, a power of two of them. Folding joins
//! neighbouring spans, so it keeps ranges together. A length that is no power of two leaves out the
//! last spans, which then count as set; the vector of no bytes therefore holds everything.

use crate::bytes;

/// The longest vector, in bytes.
pub const MAX_LEN: usize = 63;

/// A position shifted right by this gives the number of its bit.
#[inline(always)]
pub fn shift(len: usize) -> u32 {
    const SHIFTS: [u8; MAX_LEN + 1] = {
        let (mut shifts, mut len) = ([0; _], 0usize);
        let mut rest: &mut [u8] = &mut shifts;
        while let [shift, later @ ..] = rest {
            *shift = 13 - len.next_power_of_two().ilog2() as u8;
            (rest, len) = (later, len + 1);
        }
        shifts
    };
    SHIFTS.get(len).map_or(7, |&shift| u32::from(shift) & 15)
}

#[inline(always)]
pub(super) fn bit(bits: &[u8], number: usize) -> bool {
    bits.get(number >> 3).is_none_or(|&byte| {
        if cfg!(target_pointer_width = "16") {
            // MSP430 shifts by one place at a time.
            byte & bytes::get(&[1, 2, 4, 8, 16, 32, 64, 128], number & 7) != 0
        } else {
            usize::from(byte) >> (number & 7) & 1 != 0
        }
    })
}

/// Sets the bit of a position.
#[inline(never)]
pub fn insert(bits: &mut [u8], position: u16) {
    let number = usize::from(position) >> shift(bits.len());
    if let Some(byte) = bits.get_mut(number >> 3) {
        *byte |= 1 << (number & 7);
    }
}

/// Whether a position in `first..=last` may have been inserted.
#[inline(always)]
pub fn overlaps(bits: &[u8], first: u16, last: u16) -> bool {
    let shift = shift(bits.len());
    any_set(
        bits,
        usize::from(first) >> shift,
        usize::from(last) >> shift,
    )
}

/// Whether a bit with a number in `first..=last` counts as set.
#[inline(always)]
pub fn any_set(bits: &[u8], mut first: usize, last: usize) -> bool {
    while first <= last {
        let Some(&byte) = bits.get(first >> 3) else {
            return true;
        };
        let ahead = usize::from(byte) >> (first & 7);
        if ahead != 0 {
            return last - first >= 7 || ahead & ((2 << (last - first)) - 1) != 0;
        }
        first = (first | 7) + 1;
    }
    false
}

/// Adds all that `source` holds to `bits`, whichever is the longer.
#[inline(never)]
pub fn unite(bits: &mut [u8], source: &[u8]) {
    let source_shift = shift(source.len());
    let step = 1 << source_shift.min(shift(bits.len()));
    let mut position: u16 = 0;
    loop {
        if bit(source, usize::from(position) >> source_shift) {
            insert(bits, position);
        }
        position = position.wrapping_add(step);
        if position == 0 {
            return;
        }
    }
}

/// The length of a vector of `len` bytes when folded once. Zero after one.
pub fn folded_len(len: usize) -> usize {
    (1 << 12) >> shift(len)
}
