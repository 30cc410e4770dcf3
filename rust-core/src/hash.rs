//! The hash that names things on the wire, and the checksum that tells whether a summary has changed.

/// Rounds after the last byte, so that it too reaches every output bit.
const FINAL_ROUNDS: usize = 5;

/// Two independent 16-bit hashes of `bytes`.
///
/// It is an add-rotate-xor round on two words, since MSP430 cannot multiply. Its output is part of
/// the wire format. It is not a cryptographic hash.
pub fn hash(bytes: &[u8]) -> (u16, u16) {
    let (mut x, mut y): (u16, u16) = (0x5370, 0x7269);
    for part in [bytes, &[0xff; FINAL_ROUNDS]] {
        for &byte in part {
            x = x.rotate_right(7).wrapping_add(y) ^ u16::from(byte);
            y = y.rotate_left(2) ^ x;
        }
    }
    (x, y)
}

/// What a node keeps of a summary that it has sent.
pub type Digest = (u16, u16);

/// The CRC-32 of a summary, without the last inversion.
///
/// Between two summaries of one length, it finds every change of up to four bits and every change
/// within four adjacent bytes. It misses one in 2^32 of all other changes.
pub fn digest(bytes: &[u8]) -> Digest {
    let mut crc = u32::MAX;
    for &byte in bytes {
        crc ^= u32::from(byte);
        for _ in 0..8_u8 {
            crc = crc >> 1 ^ if crc & 1 != 0 { 0xedb8_8320 } else { 0 };
        }
    }
    ((crc >> 16) as u16, crc as u16)
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::{digest, hash};

    #[test]
    fn the_hash_is_the_one_of_wire_version_1() {
        assert_eq!(hash(b"kind"), (0x88e4, 0xd273));
        assert_eq!(hash(b"temp"), (0x7506, 0x63f8));
        assert_eq!(hash(b"light"), (0xd690, 0x3fd6));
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

    #[test]
    fn the_digest_is_crc_32() {
        assert_eq!(digest(b"123456789"), (!0xcbf4, !0x3926));
    }

    #[test]
    fn no_two_filters_with_one_or_two_values_share_a_digest() {
        let mut digests = HashSet::new();
        for first in 0..63 * 8 {
            for second in first..63 * 8 {
                let mut filter = [0; 63];
                filter[first / 8] |= 1 << (first % 8);
                filter[second / 8] |= 1 << (second % 8);
                assert!(digests.insert(digest(&filter)), "{first} and {second}");
            }
        }
    }
}
