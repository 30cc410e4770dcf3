//! Addresses, the application's datagrams, and what 6LoWPAN makes of a packet.

use std::net::Ipv6Addr;

use crate::library::{Iid, mac};
use crate::report::Kind;
use crate::script::{DEFAULT_PREFIX, Prefix};

/// IPv6's minimum MTU, which is all that 6LoWPAN offers.
pub const MTU: usize = 1280;
pub const MIN_PAYLOAD: usize = 5;
pub const MAX_PAYLOAD: usize = MTU - IP_HEADER - UDP_HEADER;

pub const IP_HEADER: usize = 40;
pub const UDP_HEADER: usize = 8;
const ICMP_HEADER: usize = 4;
const STAMP_VERSION_STEP: u8 = 4;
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
const LINK_LOCAL: u128 = 0xfe80 << 112;
const FIRST_IID: u64 = 0x0200_0000_0000_0001;
const KINDS: [Kind; 3] = [Kind::Message, Kind::Request, Kind::Reply];

/// Stands in place of a node for whichever neighbour offers progress first.
pub const ANYCAST: usize = node_of(mac::ANYCAST);

const FIRST_FRAGMENT_HEADER: usize = 4;
const NEXT_FRAGMENT_HEADER: usize = 5;

pub fn iid(node: usize) -> Iid {
    FIRST_IID.wrapping_add(node as u64).to_be_bytes()
}

pub const fn node_of(iid: Iid) -> usize {
    u64::from_be_bytes(iid).wrapping_sub(FIRST_IID) as usize
}

pub fn prefix_of(address: Ipv6Addr) -> Prefix {
    ((address.to_bits() >> 64) as u64).to_be_bytes()
}

pub fn address(node: usize) -> Ipv6Addr {
    address_in(DEFAULT_PREFIX, node)
}

pub fn address_in(prefix: Prefix, node: usize) -> Ipv6Addr {
    let [high, low] = [prefix, iid(node)].map(|half| u128::from(u64::from_be_bytes(half)));
    Ipv6Addr::from_bits(high << 64 | low)
}

pub fn link_local(node: usize) -> Ipv6Addr {
    Ipv6Addr::from_bits(LINK_LOCAL | u128::from(u64::from_be_bytes(iid(node))))
}

pub fn source(packet: &[u8]) -> Ipv6Addr {
    address_at(packet, SOURCE)
}

pub fn destination(packet: &[u8]) -> Ipv6Addr {
    address_at(packet, DESTINATION)
}

/// The node whose global address this is, in whichever prefix.
pub fn owner(address: Ipv6Addr) -> Option<usize> {
    let global = !address.is_multicast() && !address.is_unicast_link_local();
    global.then(|| node_of((address.to_bits() as u64).to_be_bytes()))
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

/// Puts the next wire version on a control message or a stamp. The checksum is not mended.
pub fn raise_version(packet: &mut [u8]) {
    if is_control(packet) {
        packet[IP_HEADER + ICMP_HEADER] += 1;
    } else {
        packet[FLOW.start] += STAMP_VERSION_STEP;
    }
}

/// Takes one hop off the limit, and returns false if none is left.
pub fn spend_hop(packet: &mut [u8]) -> bool {
    packet[HOP_LIMIT] = packet[HOP_LIMIT].saturating_sub(1);
    packet[HOP_LIMIT] > 0
}

/// An IPv6 packet around `message`, whose checksum at `checksum_at` is filled in.
fn seal(from: Ipv6Addr, to: Ipv6Addr, protocol: u8, message: &[u8], checksum_at: usize) -> Vec<u8> {
    let [high, low] = (message.len() as u16).to_be_bytes();
    let head = [0x60, 0, 0, 0, high, low, protocol, DEFAULT_HOP_LIMIT];
    let mut packet = [&head[..], &from.octets(), &to.octets(), message].concat();
    let word = |pair: &[u8]| u32::from(pair[0]) << 8 | u32::from(*pair.get(1).unwrap_or(&0));
    let words: u32 = packet[SOURCE..].chunks(2).map(word).sum();
    // The ones' complement sum is the remainder by 0xffff. This form is never zero, as UDP asks.
    let checksum = !(((words + message.len() as u32 + u32::from(protocol)) % 0xffff) as u16);
    packet[IP_HEADER + checksum_at..][..2].copy_from_slice(&checksum.to_be_bytes());
    packet
}

/// An ICMPv6 packet of a type and a code.
pub fn icmp(from: Ipv6Addr, to: Ipv6Addr, kind: [u8; 2], body: &[u8]) -> Vec<u8> {
    seal(from, to, ICMP, &[&kind[..], &[0, 0], body].concat(), 2)
}

/// A datagram with the payload of `examples/bench`.
pub fn datagram(from: Ipv6Addr, to: Ipv6Addr, kind: Kind, number: usize, size: usize) -> Vec<u8> {
    let (length, port) = (
        ((UDP_HEADER + size) as u16).to_be_bytes(),
        PORT.to_be_bytes(),
    );
    let mut message = [port, port, length, [0, 0]].concat();
    message.push(kind as u8);
    message.extend((number as u32).to_be_bytes());
    message.extend((MIN_PAYLOAD..size).map(|offset| (number + offset) as u8));
    seal(from, to, UDP, &message, 6)
}

/// The number and kind that a datagram claims to have.
pub fn label(packet: &[u8]) -> Option<(usize, Kind)> {
    let (&kind, rest) = packet.get(IP_HEADER + UDP_HEADER..)?.split_first()?;
    let kind = *KINDS
        .get(usize::from(kind))
        .filter(|_| !is_control(packet))?;
    Some((u32::from_be_bytes(*rest.first_chunk()?) as usize, kind))
}

/// The kind and number of a datagram, or `None` if it is not as it was sent.
pub fn open(packet: &[u8], size: usize) -> Option<(Kind, usize)> {
    let (number, kind) = label(packet)?;
    let original = datagram(source(packet), destination(packet), kind, number, size);
    (packet[IP_HEADER..] == original[IP_HEADER..]).then_some((kind, number))
}

/// The payloads, of at most `room` bytes, that carry `packet` from `sender` with `extension` bytes
/// of further headers.
pub fn frames(
    packet: &[u8],
    extension: usize,
    sender: usize,
    to: Option<usize>,
    room: usize,
) -> Vec<usize> {
    let address_bytes = |address: Ipv6Addr, link: Option<usize>| match address.segments() {
        [0xfe80, ..] => 0,
        [0xff02, 0, 0, 0, 0, 0, 0, 0..=0xff] => 1,
        // 6LoWPAN has a context only for the default prefix.
        _ if prefix_of(address) != DEFAULT_PREFIX => 16,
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

    let body = packet.len() - covered + extension;
    if header + body <= room {
        return vec![header + body];
    }
    // Every fragment but the last holds a multiple of eight bytes.
    let first = (room - FIRST_FRAGMENT_HEADER - header) / 8 * 8;
    let next = (room - NEXT_FRAGMENT_HEADER) / 8 * 8;
    let rest = (first..body).step_by(next);
    let rest = rest.map(|offset| NEXT_FRAGMENT_HEADER + next.min(body - offset));
    (std::iter::once(FIRST_FRAGMENT_HEADER + header + first).chain(rest)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_frame_holds_as_much_as_in_contiki_ng() {
        let payloads = |to: &str, body: usize, link: Option<usize>| {
            let packet = icmp(link_local(0), to.parse().unwrap(), [200, 0], &vec![0; body]);
            frames(&packet, 0, 0, link, crate::sim::csma::room(link.is_none()))
        };
        assert_eq!(payloads("fe80::2", 97, Some(1)), [104]);
        assert_eq!(payloads("fe80::2", 98, Some(1)), [103, 11]);
        assert_eq!(payloads("ff02::1a", 102, None), [110]);
        assert_eq!(payloads("ff02::1a", 103, None).len(), 2);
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
