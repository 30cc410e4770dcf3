//! Addresses, the application's datagrams, and what 6LoWPAN makes of a packet.

use std::net::Ipv6Addr;

use crate::library::Iid;
use crate::report::Kind;

/// IPv6's minimum MTU, which is all that 6LoWPAN offers.
pub const MTU: usize = 1280;
pub const MIN_PAYLOAD: usize = 5;
pub const MAX_PAYLOAD: usize = MTU - IP_HEADER - UDP_HEADER;

pub const IP_HEADER: usize = 40;
const UDP_HEADER: usize = 8;
const FLOW: std::ops::Range<usize> = 1..4;
const NEXT_HEADER: usize = 6;
const HOP_LIMIT: usize = 7;
const SOURCE: usize = 8;
const DESTINATION: usize = 24;
const UDP: u8 = 17;
const ICMP: u8 = 58;
const SPRIG_ICMP_TYPE: u8 = 200;
const CODE_RANGE_SUMMARY: u8 = 1;
const CODE_CONTEXT_UPDATE: u8 = 2;
const PORT: u16 = 5678;
pub const DEFAULT_HOP_LIMIT: u8 = 64;
const PREFIX: u128 = 0xfd00 << 112;
const FIRST_IID: u64 = 0x0200_0000_0000_0001;
const KINDS: [Kind; 3] = [Kind::Message, Kind::Request, Kind::Reply];

/// A frame without its checksum.
const MAX_FRAME: usize = 125;
const FIRST_FRAGMENT_HEADER: usize = 4;
const NEXT_FRAGMENT_HEADER: usize = 5;

pub fn iid(node: usize) -> Iid {
    (FIRST_IID + node as u64).to_be_bytes()
}

pub fn node_of(iid: Iid) -> usize {
    u64::from_be_bytes(iid).wrapping_sub(FIRST_IID) as usize
}

pub fn prefix() -> [u8; 8] {
    ((PREFIX >> 64) as u64).to_be_bytes()
}

pub fn address(node: usize) -> Ipv6Addr {
    Ipv6Addr::from_bits(PREFIX | u128::from(u64::from_be_bytes(iid(node))))
}

pub fn source(packet: &[u8]) -> Ipv6Addr {
    address_at(packet, SOURCE)
}

pub fn destination(packet: &[u8]) -> Ipv6Addr {
    address_at(packet, DESTINATION)
}

/// The node whose global address this is.
pub fn owner(address: Ipv6Addr) -> Option<usize> {
    let bits = address.to_bits();
    (bits >> 64 == PREFIX >> 64).then(|| node_of((bits as u64).to_be_bytes()))
}

fn address_at(packet: &[u8], offset: usize) -> Ipv6Addr {
    Ipv6Addr::from(std::array::from_fn::<u8, 16, _>(|i| packet[offset + i]))
}

pub fn is_control(packet: &[u8]) -> bool {
    packet[NEXT_HEADER] == ICMP
}

/// Whether this is a control message in which a node tells its parent of its subtree.
pub fn is_update(packet: &[u8]) -> bool {
    is_control(packet)
        && matches!(
            packet[IP_HEADER..],
            [
                SPRIG_ICMP_TYPE,
                CODE_RANGE_SUMMARY | CODE_CONTEXT_UPDATE,
                ..
            ]
        )
}

/// Takes one hop off the limit, and returns false if none is left.
pub fn spend_hop(packet: &mut [u8]) -> bool {
    packet[HOP_LIMIT] = packet[HOP_LIMIT].saturating_sub(1);
    packet[HOP_LIMIT] > 0
}

/// A datagram with the payload of `examples/bench`. Its checksum is left at zero.
pub fn datagram(from: Ipv6Addr, to: Ipv6Addr, kind: Kind, number: usize, size: usize) -> Vec<u8> {
    let length = ((UDP_HEADER + size) as u16).to_be_bytes();
    let port = PORT.to_be_bytes();
    let mut packet = vec![0x60, 0, 0, 0, length[0], length[1], UDP, DEFAULT_HOP_LIMIT];
    packet.extend(from.octets());
    packet.extend(to.octets());
    packet.extend([port, port, length, [0, 0]].as_flattened());
    packet.push(kind as u8);
    packet.extend((number as u32).to_be_bytes());
    packet.extend((MIN_PAYLOAD..size).map(|offset| (number + offset) as u8));
    packet
}

/// The kind and number of a datagram, or `None` if it is not as it was sent.
pub fn open(packet: &[u8], size: usize) -> Option<(Kind, usize)> {
    let (&kind, rest) = packet.get(IP_HEADER + UDP_HEADER..)?.split_first()?;
    let kind = *KINDS.get(usize::from(kind))?;
    let number = u32::from_be_bytes(*rest.first_chunk()?) as usize;
    let original = datagram(source(packet), destination(packet), kind, number, size);
    (packet[IP_HEADER..] == original[IP_HEADER..]).then_some((kind, number))
}

/// The length of a frame that carries `bytes`, with long addresses and no link security.
pub fn frame(bytes: usize, broadcast: bool) -> usize {
    bytes + if broadcast { 15 } else { 21 }
}

/// The frames that carry `packet` from `sender`, with `extension` bytes of further headers.
pub fn frames(packet: &[u8], extension: usize, sender: usize, to: Option<usize>) -> Vec<usize> {
    let address_bytes = |address: Ipv6Addr, link: Option<usize>| match address.segments() {
        [0xfe80, ..] => 0,
        [0xff02, 0, 0, 0, 0, 0, 0, 0..=0xff] => 1,
        _ if address.is_multicast() => 16,
        [.., 0, 0xff, 0xfe00, _] => 2,
        _ if owner(address) == link => 0,
        _ => 8,
    };
    let udp = packet[NEXT_HEADER] == UDP;
    let covered = IP_HEADER + if udp { UDP_HEADER } else { 0 };
    let header = 2
        + if packet[FLOW] == [0; 3] { 0 } else { 3 }
        + usize::from(!matches!(packet[HOP_LIMIT], 1 | 64 | 255))
        + address_bytes(source(packet), Some(sender))
        + address_bytes(destination(packet), to)
        + if udp { 7 } else { 1 };

    let broadcast = to.is_none();
    let room = MAX_FRAME - frame(0, broadcast);
    let body = packet.len() - covered + extension;
    if header + body <= room {
        return vec![frame(header + body, broadcast)];
    }
    // Every fragment but the last holds a multiple of eight bytes.
    let first = (room - FIRST_FRAGMENT_HEADER - header) / 8 * 8;
    let next = (room - NEXT_FRAGMENT_HEADER) / 8 * 8;
    let rest = (first..body).step_by(next);
    let rest = rest.map(|offset| NEXT_FRAGMENT_HEADER + next.min(body - offset));
    (std::iter::once(FIRST_FRAGMENT_HEADER + header + first).chain(rest))
        .map(|bytes| frame(bytes, broadcast))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn link_local_icmp(to: &str, body: usize) -> Vec<u8> {
        let (from, to) = ("fe80::1".parse().unwrap(), to.parse().unwrap());
        let mut packet = datagram(from, to, Kind::Message, 0, MIN_PAYLOAD);
        packet[NEXT_HEADER] = ICMP;
        packet.resize(IP_HEADER + 4 + body, 0);
        packet
    }

    #[test]
    fn a_frame_holds_as_much_as_in_contiki_ng() {
        assert_eq!(
            frames(&link_local_icmp("fe80::2", 97), 0, 0, Some(1)),
            [125]
        );
        assert_eq!(
            frames(&link_local_icmp("fe80::2", 98), 0, 0, Some(1)),
            [124, 32]
        );
        assert_eq!(frames(&link_local_icmp("ff02::1a", 102), 0, 0, None), [125]);
        assert_eq!(
            frames(&link_local_icmp("ff02::1a", 103), 0, 0, None).len(),
            2
        );
    }

    #[test]
    fn a_damaged_payload_does_not_open() {
        let mut packet = datagram(address(0), address(7), Kind::Reply, 70_000, 16);
        assert_eq!(owner(destination(&packet)), Some(7));
        assert_eq!(open(&packet, 16), Some((Kind::Reply, 70_000)));
        assert_eq!(open(&packet[..63], 16), None);
        packet[63] ^= 1;
        assert_eq!(open(&packet, 16), None);
    }
}
