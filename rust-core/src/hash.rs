//! The one hash behind feature keys, group buckets and digests.
//!
//! It is an add-rotate-xor round on two 16-bit words: the same bits on every target, and no
//! multiply. Its output is part of the wire format. It is not a cryptographic hash.

/// Rounds after the last byte, so that it too reaches every output bit.
const FINAL_ROUNDS: usize = 5;

const SEED: (usize, usize) = (repeat(0x5370), repeat(0x7269));

/// Fills a machine word with copies of its low 16 bits. One rotation of the word then rotates each
/// copy, which a 32-bit processor does for free.
#[inline(always)]
const fn repeat(word: usize) -> usize {
    (word & 0xffff) * (usize::MAX / 0xffff)
}

#[inline(always)]
fn round((x, y): (usize, usize), byte: u8) -> (usize, usize) {
    // MSP430 shifts by one place at a time, but can swap bytes.
    let turned = if cfg!(target_pointer_width = "16") {
        x.swap_bytes().rotate_left(1)
    } else {
        x.rotate_right(7)
    };
    let x = repeat(turned.wrapping_add(y) ^ usize::from(byte));
    (x, y.rotate_left(2) ^ x)
}

/// Two independent 16-bit hashes of `bytes`.
#[inline(never)]
pub fn hash(bytes: &[u8]) -> (u16, u16) {
    let mut state = SEED;
    for &byte in bytes {
        state = round(state, byte);
    }
    for _ in 0..FINAL_ROUNDS {
        state = round(state, 0xff);
    }
    (state.0 as u16, state.1 as u16)
}

/// The first hash of a word's big-endian bytes. Inlined, it needs no stack.
#[inline(always)]
pub fn hash_word(mut word: u16) -> u16 {
    let mut state = SEED;
    for _ in 0..2 + FINAL_ROUNDS {
        state = round(state, (word >> 8) as u8);
        word = word << 8 | 0xff;
    }
    state.0 as u16
}

/// The first hash of eight bytes. It has no loops, since every unicast decision needs it.
#[inline(never)]
pub fn hash_name(name: &[u8; 8]) -> u16 {
    let mut state = SEED;
    macro_rules! rounds {
        ($($byte:expr),*) => { $(state = round(state, $byte);)* };
    }
    rounds!(
        name[0], name[1], name[2], name[3], name[4], name[5], name[6], name[7]
    );
    rounds!(0xff, 0xff, 0xff, 0xff, 0xff);
    state.0 as u16
}

#[cfg(test)]
mod tests {
    use super::{hash, hash_name, hash_word};

    #[test]
    fn the_special_forms_agree_with_the_general_one() {
        for word in 0..=u16::MAX {
            assert_eq!(hash_word(word), hash(&word.to_be_bytes()).0);
            let name = u64::from(word)
                .wrapping_mul(0x9e37_79b9_7f4a_7c15)
                .to_be_bytes();
            assert_eq!(hash_name(&name), hash(&name).0);
        }
    }

    #[test]
    fn the_machine_word_does_not_show() {
        let text = b"any bytes, \0 and \xff too";
        for len in 0..=text.len() {
            let (mut x, mut y): (u16, u16) = (0x5370, 0x7269);
            for &byte in text.iter().take(len).chain(&[0xff; 5]) {
                x = x.rotate_right(7).wrapping_add(y) ^ u16::from(byte);
                y = y.rotate_left(2) ^ x;
            }
            assert_eq!(hash(crate::bytes::head(text, len)), (x, y));
        }
    }

    #[test]
    fn sequential_addresses_spread_evenly() {
        let mut buckets = [[0u32; 256]; 2];
        for id in 0..=u16::MAX {
            let (x, y) = hash(&[id.to_be_bytes(); 4].concat());
            buckets[0][usize::from(x as u8)] += 1;
            buckets[1][usize::from(y >> 8)] += 1;
        }
        for counts in buckets {
            let chi_squared: f64 = counts
                .iter()
                .map(|&n| (f64::from(n) - 256.0).powi(2) / 256.0)
                .sum();
            // The 99.9th percentile for 255 degrees of freedom.
            assert!(chi_squared < 331.0, "{chi_squared}");
        }
    }
}
