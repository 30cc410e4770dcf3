//! Link security for the low-power-listening MAC: IEEE 802.15.4's CCM* at level 6, over a frame's
//! payload. The header stays outside, as an interrupt rewrites it between two strobes of an anycast.
//!
//! A secured payload is one clear byte, by which the MAC tells fragments, the encrypted rest, the
//! sender's counter and the MIC. The cipher itself is the platform's.

use super::frame::MAX_PAYLOAD;
use crate::bytes;

/// The sender's count of its secured frames, big-endian.
pub type Counter = [u8; 4];
/// The code that authenticates a payload.
pub type Mic = [u8; 8];
/// What CCM* must never see twice under one key.
pub type Nonce = [u8; 13];

/// Encryption, and a MIC of 8 bytes.
pub const LEVEL: u8 = 6;
/// Bytes that follow a secured payload.
pub const TRAILER_LEN: usize = size_of::<Counter>() + size_of::<Mic>();

/// The parts of a secured payload, in place.
#[derive(Debug, PartialEq, Eq)]
pub struct Secured<'a> {
    /// The byte that is only authenticated.
    pub clear: u8,
    /// The bytes that are encrypted too.
    pub secret: &'a mut [u8],
    /// The counter in the nonce.
    pub counter: &'a mut Counter,
    /// The MIC.
    pub mic: &'a mut Mic,
}

impl<'a> Secured<'a> {
    /// Splits a payload that ends in a trailer, or in room for one, if it fits a frame.
    pub fn parse(payload: &'a mut [u8]) -> Option<Self> {
        if payload.len() > MAX_PAYLOAD {
            return None;
        }
        let (rest, mic) = payload.split_last_chunk_mut()?;
        let (rest, counter) = rest.split_last_chunk_mut()?;
        let (&mut clear, secret) = rest.split_first_mut()?;
        Some(Self {
            clear,
            secret,
            counter,
            mic,
        })
    }

    /// Counts one more frame, and writes that count in the trailer.
    pub fn emit_counter(&mut self, counter: &mut Counter) {
        *counter = u32::from_be_bytes(*counter).wrapping_add(1).to_be_bytes();
        *self.counter = *counter;
    }

    /// Whether the trailer holds this MIC. The time taken does not tell where they differ.
    pub fn has_mic(&self, mic: &Mic) -> bool {
        let pairs = self.mic.iter().zip(mic);
        pairs.fold(0, |difference, (a, b)| difference | (a ^ b)) == 0
    }
}

/// Writes the nonce of a frame from the link address `sender`.
pub fn emit_nonce(nonce: &mut Nonce, sender: &[u8; 8], counter: &Counter) {
    bytes::copy(nonce, sender);
    bytes::copy(&mut nonce[8..], counter);
    nonce[12] = LEVEL;
}

/// The PAN identifier on the air, given the MIC of one zero byte from address 0 with counter 0.
///
/// A node bids for an anycast before it has seen the payload. So one with another key, or none,
/// would win packets that it cannot read, if it were in the same PAN.
pub fn pan(configured: u16, mic: &Mic) -> u16 {
    configured ^ (u16::from_be_bytes([mic[0], mic[1]]) | 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    const MIC: Mic = [0xe0, 0xe2, 0xe3, 0xe4, 0xe5, 0xe6, 0xe7, 0xe8];

    fn vector() -> Vec<u8> {
        [&[0x7a, 0x33, 0x3a][..], &[0x12, 0x35, 0, 0], &MIC].concat()
    }

    #[test]
    fn a_payload_is_parsed() {
        let expected = Secured {
            clear: 0x7a,
            secret: &mut [0x33, 0x3a],
            counter: &mut [0x12, 0x35, 0, 0],
            mic: &mut { MIC },
        };
        assert_eq!(Secured::parse(&mut vector()), Some(expected));
    }

    #[test]
    fn a_trailer_is_emitted_with_the_next_count() {
        let mut payload = [&[0x7a, 0x33, 0x3a][..], &[0; TRAILER_LEN]].concat();
        let mut counter = [0x12, 0x34, 0xff, 0xff];
        let mut secured = Secured::parse(&mut payload).unwrap();
        secured.emit_counter(&mut counter);
        *secured.mic = MIC;
        assert_eq!((payload, counter), (vector(), [0x12, 0x35, 0, 0]));
    }

    #[test]
    fn a_payload_has_a_byte_beside_its_trailer_and_fits_a_frame() {
        for len in 0..128 {
            let parsed = Secured::parse(&mut vec![0; len]).is_some();
            assert_eq!(parsed, (13..=94).contains(&len), "{len}");
        }
    }

    #[test]
    fn every_bit_of_the_mic_counts() {
        let mut payload = vector();
        let secured = Secured::parse(&mut payload).unwrap();
        assert!(secured.has_mic(&MIC));
        for bit in 0..64 {
            let other = (u64::from_be_bytes(MIC) ^ 1 << bit).to_be_bytes();
            assert!(!secured.has_mic(&other), "{bit}");
        }
    }

    #[test]
    fn the_nonce_is_the_standards() {
        let mut nonce = [0; 13];
        emit_nonce(&mut nonce, &[1, 2, 3, 4, 5, 6, 7, 8], &[0x12, 0x35, 0, 9]);
        assert_eq!(nonce, [1, 2, 3, 4, 5, 6, 7, 8, 0x12, 0x35, 0, 9, 6]);
    }

    #[test]
    fn the_tag_always_changes_the_pan() {
        assert_eq!(pan(0xabcd, &MIC), 0xabcd ^ 0xe0e3);
        assert_eq!(pan(0xabcd, &[0; 8]), 0xabcc);
    }
}
