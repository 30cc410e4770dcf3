//! A Bloom filter in a [bit vector](super::bit_vector), which can therefore be folded.
//!
//! An item is known by its 16-bit fingerprint, from which all its positions follow. So a list of
//! fingerprints can stand in for a sparse filter, and be turned into one at any size. The price is
//! a floor under the false-positive rate, of one in 65,536 per item.

use super::bit_vector;
use crate::hash::hash;

/// The fingerprint of an item.
pub fn fingerprint(item: &[u8]) -> u16 {
    hash(item).0
}

/// Only a position's high bits choose a bit, so the next one starts from the low bits. Every
/// step can be undone, so that no two fingerprints come to share their later positions.
pub(super) fn next_position(position: u16) -> u16 {
    let swapped = position.swap_bytes();
    let mixed = swapped ^ swapped >> 3;
    // Times five, plus 0x3d. Written so, it would call a multiplication routine on MSP430.
    (mixed << 2 | 1).wrapping_add(mixed).wrapping_add(0x3c)
}

/// Sets the `hashes` bits of an item.
pub fn insert(bits: &mut [u8], hashes: u8, mut fingerprint: u16) {
    for _ in 0..hashes {
        bit_vector::insert(bits, fingerprint);
        fingerprint = next_position(fingerprint);
    }
}

/// Whether the item may have been inserted.
pub fn contains(bits: &[u8], hashes: u8, mut fingerprint: u16) -> bool {
    let shift = bit_vector::shift(bits.len());
    for _ in 0..hashes {
        if !bit_vector::bit(bits, usize::from(fingerprint) >> shift) {
            return false;
        }
        fingerprint = next_position(fingerprint);
    }
    true
}
