//! CBFR's messages: a child's filter, and the receipt for a broadcast.

use core::num::{NonZeroU8, NonZeroU16};

use super::control::{Body, Draft, code};
use super::iid::Iid;
use crate::bytes;
use crate::hash::hash;

const HEADER_LEN: usize = 3;

/// What comes before a child's plain Bloom filter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Update {
    /// Bits per address.
    pub hashes: u8,
    /// What the counters of its bits are to be raised to. Without it, they rise by one.
    pub count: Option<NonZeroU8>,
}

impl Update {
    /// Reads a body, and returns its filter too.
    pub fn parse(body: &[u8]) -> Option<(Self, &[u8])> {
        let (&[_, hashes, count], bits) = body.split_first_chunk::<HEADER_LEN>()?;
        let count = NonZeroU8::new(count);
        Some((Self { hashes, count }, bits))
    }

    /// Writes a body for a filter of `len` bytes, and returns those to be filled in.
    pub fn emit(self, body: &mut Body, len: usize) -> (Draft, &mut [u8]) {
        (body[1], body[2]) = (self.hashes, self.count.map_or(0, NonZeroU8::get));
        let draft = Draft::new(code::FILTER, HEADER_LEN + len);
        (draft, bytes::head_mut(&mut body[HEADER_LEN..], len))
    }
}

/// A receipt, which names a packet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Receipt(pub NonZeroU16);

impl Receipt {
    /// The receipt for the packet of this source and sequence number.
    pub fn new(source: &Iid, number: u16) -> Self {
        Self::of(hash(source).0 ^ number)
    }

    /// Reads a body.
    pub fn parse(body: &[u8]) -> Option<Self> {
        let &[_, high, low] = body.first_chunk()?;
        Some(Self::of(u16::from_be_bytes([high, low])))
    }

    /// Writes a body.
    pub fn emit(self, body: &mut Body) -> Draft {
        [body[1], body[2]] = self.0.get().to_be_bytes();
        Draft::new(code::RECEIPT, 3)
    }

    fn of(word: u16) -> Self {
        Self(NonZeroU16::new(word).unwrap_or(NonZeroU16::MIN))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_update_is_read_and_written() {
        let bytes = [1, 3, 5, 0xaa, 0xbb];
        let update = Update {
            hashes: 3,
            count: NonZeroU8::new(5),
        };
        assert_eq!(Update::parse(&bytes), Some((update, &bytes[3..])));
        assert_eq!(Update::parse(&bytes[..2]), None);
        let mut body = [1; _];
        let (draft, bits) = update.emit(&mut body, 2);
        bits.copy_from_slice(&bytes[3..]);
        assert_eq!(draft.written(&body), bytes);
    }

    #[test]
    fn a_receipt_is_read_and_written_and_is_never_zero() {
        let source = [2, 0, 0, 0, 0, 0, 0, 7];
        let receipt = Receipt::new(&source, hash(&source).0 ^ 0x1234);
        assert_eq!(Receipt::parse(&[1, 0x12, 0x34]), Some(receipt));
        assert_eq!(Receipt::parse(&[1, 0x12]), None);
        let mut body = [1; _];
        assert_eq!(receipt.emit(&mut body).written(&body), [1, 0x12, 0x34]);
        assert_eq!(Receipt::new(&source, hash(&source).0).0.get(), 1);
    }
}
