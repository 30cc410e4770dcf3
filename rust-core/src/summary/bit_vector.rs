//! A bit vector that can be folded to a smaller size without knowing what it holds.
//!
//! Its bits split the 16-bit *positions* into equal spans, a power of two of them. Folding joins
//! neighbouring spans, so it keeps ranges together. A length that is no power of two leaves out the
//! last spans, which then count as set; the vector of no bytes therefore holds everything.

/// The longest vector, in bytes.
pub const MAX_LEN: usize = 63;

/// A position shifted right by this gives the number of its bit.
pub fn shift(len: usize) -> u32 {
    let (mut shift, mut reach) = (13, 1);
    while reach < len.min(MAX_LEN) {
        (shift, reach) = (shift - 1, reach << 1);
    }
    shift
}

pub(super) fn bit(bits: &[u8], number: usize) -> bool {
    bits.get(number >> 3)
        .is_none_or(|&byte| byte >> (number & 7) & 1 != 0)
}

/// Sets the bit of a position.
pub fn insert(bits: &mut [u8], position: u16) {
    let number = usize::from(position) >> shift(bits.len());
    if let Some(byte) = bits.get_mut(number >> 3) {
        *byte |= 1 << (number & 7);
    }
}

/// Whether a position in `first..=last` may have been inserted.
pub fn overlaps(bits: &[u8], first: u16, last: u16) -> bool {
    let shift = shift(bits.len());
    any_set(
        bits,
        usize::from(first) >> shift,
        usize::from(last) >> shift,
    )
}

/// Whether a bit with a number in `first..=last` counts as set.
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
