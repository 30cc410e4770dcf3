//! ICMPv6 messages that directly follow the IPv6 header (RFC 4443).

use super::ipv6::{self, Envelope, Packet};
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

/// Puts the headers and the checksum before a body that already ends `packet`.
pub fn emit(packet: &mut [u8], envelope: &Envelope<'_>, kind: u8, code: u8) {
    let Some((header, message)) = packet.split_first_chunk_mut() else {
        return;
    };
    envelope.emit(header, NEXT_HEADER, message.len() as u8);
    if let Some(start) = message.first_chunk_mut() {
        *start = [kind, code, 0, 0];
    }
    let checksum = Packet::parse(packet).map_or(0, |packet| !sum(&packet));
    if let Some([.., high, low]) = packet.first_chunk_mut::<HEADERS_LEN>() {
        [*high, *low] = checksum.to_be_bytes();
    }
}

/// Whether the checksum of the message in `packet` is right.
pub fn is_intact(packet: &Packet<'_>) -> bool {
    sum(packet) == 0xffff
}

/// The one's complement sum over the message and its pseudo-header.
fn sum(packet: &Packet<'_>) -> u16 {
    let covered = packet.checked_bytes();
    let mut sum = u16::from(NEXT_HEADER);
    let mut word = packet.bytes().len().wrapping_sub(ipv6::HEADER_LEN) as u16;
    let mut at = 0;
    loop {
        let (low, carry) = sum.overflowing_add(word);
        sum = low + u16::from(carry);
        if at >= covered.len() {
            return sum;
        }
        word = bytes::get16(covered, at);
        at += 2;
    }
}
