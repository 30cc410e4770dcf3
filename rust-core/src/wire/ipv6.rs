//! The fixed IPv6 header (RFC 8200).

use crate::bytes;

/// Length of the header.
pub const HEADER_LEN: usize = 40;
/// Length of an address.
pub const ADDRESS_LEN: usize = 16;
/// An IPv6 address.
pub type Address = [u8; ADDRESS_LEN];

/// The first half of an address.
pub type Prefix = [u8; 8];

/// The next-header value of ICMPv6.
pub const NEXT_HEADER_ICMP: u8 = 58;

/// Offsets of the header's fields.
#[allow(missing_docs)]
pub mod field {
    pub const FLOW: usize = 1;
    pub const PAYLOAD_LEN: usize = 4;
    pub const NEXT_HEADER: usize = 6;
    pub const HOP_LIMIT: usize = 7;
    pub const SOURCE: usize = 8;
    pub const SOURCE_IID: usize = 16;
    pub const DESTINATION: usize = 24;
    pub const DESTINATION_IID: usize = 32;
}

/// A header, in place.
pub type Header = [u8; HEADER_LEN];

/// The packet that `buffer` starts with, or nothing if it holds no whole IPv6 packet.
#[inline(never)]
pub fn packet(buffer: &mut [u8]) -> &mut [u8] {
    let len = match *buffer {
        [0x60..=0x6f, _, _, _, high, low, ..] => {
            usize::from(u16::from_be_bytes([high, low])).saturating_add(HEADER_LEN)
        }
        _ => 0,
    };
    buffer.get_mut(..len).unwrap_or_default()
}

/// The destination of the packet with this header.
#[inline(always)]
pub fn destination(header: &Header) -> &Address {
    header.last_chunk().unwrap_or(&[0; ADDRESS_LEN])
}

/// The interface identifier of an address.
#[inline(always)]
pub fn iid(address: &Address) -> &[u8; 8] {
    let [_, _, _, _, _, _, _, _, iid @ ..] = address;
    iid
}

/// The interface identifier of the source of the packet with this header.
#[inline(always)]
pub fn source_iid(header: &Header) -> &[u8; 8] {
    header[field::SOURCE_IID..].first_chunk().unwrap_or(&[0; 8])
}

/// Whether `address` is multicast with a scope wider than the link.
#[inline(always)]
pub fn is_routed_multicast(address: &Address) -> bool {
    address[0] == 0xff && address[1] & 0x0f > 2
}

/// The one's complement sum over an ICMPv6 packet and its pseudo-header, for a packet with
/// no extension header. It is 0xffff when the packet's checksum is right.
#[inline(never)]
pub fn sum(packet: &[u8]) -> u16 {
    let mut sum = u16::from(NEXT_HEADER_ICMP);
    let mut word = packet.len().wrapping_sub(HEADER_LEN) as u16;
    let mut at = field::SOURCE;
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
