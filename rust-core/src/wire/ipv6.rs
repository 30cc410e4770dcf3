//! The fixed IPv6 header (RFC 8200), and addresses.

use super::iid::Iid;
use crate::bytes;

/// Length of the header.
pub const HEADER_LEN: usize = 40;
/// The header's bytes.
pub type Header = [u8; HEADER_LEN];
/// An IPv6 address.
pub type Address = [u8; 16];
/// The first half of an address.
pub type Prefix = [u8; 8];

const NEXT_HEADER: usize = 6;
const HOP_LIMIT: usize = 7;
pub(super) const SOURCE: usize = 8;
const DESTINATION: usize = 24;

/// The first half of an address.
pub fn prefix(address: &Address) -> &Prefix {
    let [prefix @ .., _, _, _, _, _, _, _, _] = address;
    prefix
}

/// The interface identifier of an address.
pub fn iid(address: &Address) -> &Iid {
    let [_, _, _, _, _, _, _, _, iid @ ..] = address;
    iid
}

/// Writes an address from its two halves.
pub fn write_address(address: &mut [u8], prefix: &Prefix, iid: &Iid) {
    bytes::copy(address, prefix);
    bytes::copy(bytes::tail_mut(address, prefix.len()), iid);
}

/// Whether `address` is multicast.
pub fn is_multicast(address: &Address) -> bool {
    address[0] == 0xff
}

/// Whether `address` is multicast with a scope wider than the link.
pub fn is_routed_multicast(address: &Address) -> bool {
    is_multicast(address) && address[1] & 0x0f > 2
}

/// Whether `address` is unicast with a scope wider than the link.
pub fn is_global(address: &Address) -> bool {
    (0x20..0xfe).contains(&address[0])
}

/// Whether `address` is unicast on the link.
pub fn is_link_local(address: &Address) -> bool {
    matches!(address, [0xfe, 0x80, ..])
}

/// A whole IPv6 packet, read in place.
#[derive(Clone, Copy, Debug)]
pub struct Packet<'a> {
    header: &'a Header,
    bytes: &'a [u8],
}

impl<'a> Packet<'a> {
    /// The packet that `buffer` starts with, if it holds a whole one.
    pub fn parse(buffer: &'a [u8]) -> Option<Self> {
        let header @ [0x60..=0x6f, _, _, _, high, low, ..] = buffer.first_chunk::<HEADER_LEN>()?
        else {
            return None;
        };
        let len = usize::from(u16::from_be_bytes([*high, *low])).checked_add(HEADER_LEN)?;
        let bytes = buffer.get(..len)?;
        Some(Self { header, bytes })
    }

    /// The header.
    pub fn header(&self) -> &'a Header {
        self.header
    }

    /// The header and all that follows it.
    pub fn bytes(&self) -> &'a [u8] {
        self.bytes
    }

    /// The protocol of what follows the header.
    pub fn next_header(&self) -> u8 {
        self.header[NEXT_HEADER]
    }

    /// The hops that the packet may still take.
    pub fn hop_limit(&self) -> u8 {
        self.header[HOP_LIMIT]
    }

    /// The source address.
    pub fn source(&self) -> &'a Address {
        self.header[SOURCE..].first_chunk().unwrap_or(&[0; 16])
    }

    /// The destination address.
    pub fn destination(&self) -> &'a Address {
        self.header.last_chunk().unwrap_or(&[0; 16])
    }
}

/// Writes a hop limit.
pub fn set_hop_limit(header: &mut Header, hop_limit: u8) {
    header[HOP_LIMIT] = hop_limit;
}

/// Writes the header of a packet with a payload of less than 256 bytes, but for its addresses.
pub fn emit(header: &mut Header, next_header: u8, payload_len: u8, hop_limit: u8) {
    if let Some(start) = header.first_chunk_mut() {
        *start = [0x60, 0, 0, 0, 0, payload_len, next_header, hop_limit];
    }
}

/// Writes the source address, from its two halves.
pub fn set_source(header: &mut Header, prefix: &Prefix, iid: &Iid) {
    write_address(bytes::tail_mut(header, SOURCE), prefix, iid);
}

/// Writes the destination address, from its two halves.
pub fn set_destination(header: &mut Header, prefix: &Prefix, iid: &Iid) {
    write_address(bytes::tail_mut(header, DESTINATION), prefix, iid);
}

#[cfg(test)]
mod tests {
    use super::*;

    const BYTES: [u8; 42] = [
        0x60, 0, 0, 0, 0, 2, 17, 64, 0xfd, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 0xfd, 0, 0,
        0, 0, 0, 0, 0, 2, 2, 2, 2, 2, 2, 2, 2, 0xaa, 0xbb,
    ];
    const PREFIX: Prefix = [0xfd, 0, 0, 0, 0, 0, 0, 0];

    #[test]
    fn a_header_is_read_and_written() {
        let padded = [&BYTES[..], &[9]].concat();
        let packet = Packet::parse(&padded).unwrap();
        assert_eq!(packet.bytes(), BYTES);
        assert_eq!((packet.next_header(), packet.hop_limit()), (17, 64));
        assert_eq!(iid(packet.source()), &[1; 8]);
        assert_eq!(prefix(packet.destination()), &PREFIX);

        let mut header = [9; HEADER_LEN];
        emit(&mut header, 17, 2, 64);
        set_source(&mut header, &PREFIX, &[1; 8]);
        set_destination(&mut header, &PREFIX, &[2; 8]);
        assert_eq!(header, BYTES[..HEADER_LEN]);
    }

    #[test]
    fn a_short_packet_and_another_ip_version_are_refused() {
        assert!(Packet::parse(&BYTES[..41]).is_none());
        assert!(Packet::parse(&[&[0x45], &BYTES[1..]].concat()).is_none());
    }
}
