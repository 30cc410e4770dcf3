//! ICMPv6 messages that directly follow the IPv6 header (RFC 4443).

use super::ipv6::{self, Header, Packet};
use crate::bytes;

const NEXT_HEADER: u8 = 58;
const HEADER_LEN: usize = 4;
/// Bytes of a packet before the body of its message.
pub const HEADERS_LEN: usize = ipv6::HEADER_LEN + HEADER_LEN;

/// A message whose checksum has not been tested.
#[derive(Debug, PartialEq, Eq)]
pub struct Icmp<'a> {
    /// Its type.
    pub kind: u8,
    /// Its code.
    pub code: u8,
    /// What follows the checksum.
    pub body: &'a [u8],
}

impl<'a> Icmp<'a> {
    /// The message in `packet`, if it holds one.
    pub fn parse(packet: &Packet<'a>) -> Option<Self> {
        let (&[.., kind, code, _, _], body) = packet.bytes().split_first_chunk::<HEADERS_LEN>()?;
        (packet.next_header() == NEXT_HEADER).then_some(Self { kind, code, body })
    }
}

/// The IPv6 header of a packet of `N` bytes, in which its addresses are to be written.
pub fn header<const N: usize>(packet: &mut [u8; N]) -> Option<&mut Header> {
    packet.first_chunk_mut()
}

/// Completes the first `len` bytes of a packet whose addresses and body have been written.
pub fn emit<const N: usize>(packet: &mut [u8; N], len: usize, hop_limit: u8, kind: u8, code: u8) {
    if let Some((header, [start @ .., high, low])) = headers(packet) {
        ipv6::emit(
            header,
            NEXT_HEADER,
            (len - ipv6::HEADER_LEN) as u8,
            hop_limit,
        );
        (*start, *high, *low) = ([kind, code], 0, 0);
    }
    let checksum = !sum(bytes::head(packet, len));
    if let Some((_, [.., high, low])) = headers(packet) {
        [*high, *low] = checksum.to_be_bytes();
    }
}

fn headers(packet: &mut [u8]) -> Option<(&mut Header, &mut [u8; HEADER_LEN])> {
    let (header, message) = packet.split_first_chunk_mut()?;
    Some((header, message.first_chunk_mut()?))
}

/// Whether the checksum of the message in `packet` is right.
pub fn is_intact(packet: &Packet<'_>) -> bool {
    sum(packet.bytes()) == 0xffff
}

/// The one's complement sum over the message and its pseudo-header.
fn sum(packet: &[u8]) -> u16 {
    let mut sum = u16::from(NEXT_HEADER);
    let mut word = packet.len().wrapping_sub(ipv6::HEADER_LEN) as u16;
    let mut at = ipv6::SOURCE;
    loop {
        let (low, carry) = sum.overflowing_add(word);
        sum = low + u16::from(carry);
        if at >= packet.len() {
            return sum;
        }
        word = bytes::get16(packet, at);
        at += 2;
    }
}
