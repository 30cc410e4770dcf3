//! CBFR's messages: a child's filter, and the receipt for a broadcast.

use super::control::{Draft, MAX_BODY_LEN, code};
use crate::bytes;

const BITS: usize = 3;

/// A child's plain Bloom filter.
pub struct Update<'a> {
    /// Bits per address.
    pub hashes: u8,
    /// What the counters of its bits are to be raised to. Zero raises them by one.
    pub count: u8,
    /// The filter.
    pub bits: &'a [u8],
}

impl<'a> Update<'a> {
    /// Reads a body.
    #[inline(always)]
    pub fn parse(body: &'a [u8]) -> Option<Self> {
        let &[_, hashes, count] = body.first_chunk::<BITS>()?;
        Some(Self {
            hashes,
            count,
            bits: bytes::tail(body, BITS),
        })
    }

    /// Writes a body for a filter of `len` bytes, and returns those to be filled in.
    #[inline(always)]
    pub fn emit(
        body: &mut [u8; MAX_BODY_LEN],
        hashes: u8,
        count: u8,
        len: usize,
    ) -> (Draft, &mut [u8]) {
        (body[1], body[2]) = (hashes, count);
        let draft = Draft {
            code: code::FILTER,
            body_len: (BITS + len) as u8,
        };
        (draft, bytes::head_mut(&mut body[BITS..], len))
    }
}

/// The packet that a receipt names.
#[inline(always)]
pub fn parse_receipt(body: &[u8]) -> Option<u16> {
    match *body {
        [_, high, low, ..] => Some(u16::from_be_bytes([high, low])),
        _ => None,
    }
}

/// Writes a receipt.
#[inline(always)]
pub fn emit_receipt(body: &mut [u8; MAX_BODY_LEN], packet: u16) -> Draft {
    [body[1], body[2]] = packet.to_be_bytes();
    Draft {
        code: code::RECEIPT,
        body_len: 3,
    }
}
