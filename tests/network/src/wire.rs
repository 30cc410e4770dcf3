//! Addresses and packets, written from `docs/wire-formats.md` and not with the library's code.

pub type Iid = [u8; 8];
pub type Address = [u8; 16];

pub const PREFIX: [u8; 8] = [0xfd, 0, 0, 0, 0, 0, 0, 0];
pub const LINK_LOCAL: [u8; 8] = [0xfe, 0x80, 0, 0, 0, 0, 0, 0];
pub const ALL_NODES: Address = [0xff, 2, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1];
/// The receiver of a frame for whichever neighbour offers progress.
pub const ANYCAST: Iid = [0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xfe];

/// In place of a node: the identifier of all zeros, which is the peer of a packet from outside.
pub const OUTSIDE: usize = 254;
/// In place of a node: the identifier of all ones.
pub const EVERYBODY: usize = 255;

pub const UDP: u8 = 17;
pub const ICMP: u8 = 58;
/// The ICMPv6 type of control messages.
pub const CONTROL: u8 = 200;
/// The offset of a control message's body.
pub const BODY: usize = 44;

/// The codes of control messages.
pub mod code {
    pub const SOLICIT: u8 = 0;
    pub const RANGE_SUMMARY: u8 = 1;
    pub const CONTEXT_UPDATE: u8 = 2;
    pub const SCHEMA: u8 = 3;
    pub const JOIN: u8 = 4;
    pub const COUNT: u8 = 5;
    pub const GRANT: u8 = 6;
    pub const HAS_MOVED: u8 = 7;
    pub const SEEK: u8 = 8;
    pub const OFFER: u8 = 9;
    pub const KEEP_ROUTE: u8 = 10;
    pub const RM_ROUTE: u8 = 11;
    pub const REVOKE: u8 = 12;
    pub const IDENTIFY: u8 = 13;
    pub const FILTER: u8 = 14;
    pub const RECEIPT: u8 = 15;
    pub const BEACON: u8 = 16;
}

/// The stamp in a data packet's flow label: the wire version with a direction, and a number.
pub mod stamp {
    pub const UP: u8 = 4;
    pub const DOWN: u8 = 5;
    pub const SEEK: u8 = 6;

    pub fn direction(packet: &[u8]) -> u8 {
        packet[1] & 0x0f
    }

    pub fn sequence(packet: &[u8]) -> u16 {
        u16::from_be_bytes([packet[2], packet[3]])
    }

    pub fn set(packet: &mut [u8], direction: u8, sequence: u16) {
        packet[1] = direction;
        packet[2..4].copy_from_slice(&sequence.to_be_bytes());
    }
}

/// The word `x` of the hash, which is also a fingerprint.
pub fn hash(bytes: &[u8]) -> u16 {
    let (mut x, mut y): (u16, u16) = (0x5370, 0x7269);
    for &byte in bytes.iter().chain(&[0xff; 5]) {
        x = x.rotate_right(7).wrapping_add(y) ^ u16::from(byte);
        y = y.rotate_left(2) ^ x;
    }
    x
}

/// The byte that stands for a feature's name.
pub fn key(name: &str) -> u8 {
    (hash(name.as_bytes()).saturating_sub(1) % 255 + 1) as u8
}

/// A node's identifier. Its last byte is the node's number.
pub fn iid(node: usize) -> Iid {
    // Scrambled, so that the order of names is not the order of joining.
    let scrambled = (node as u8).wrapping_mul(77).max(1);
    match node {
        OUTSIDE => [0; 8],
        EVERYBODY => [0xff; 8],
        _ => [2, 0, 0, 0, 0, 0, scrambled, node as u8],
    }
}

pub fn join(prefix: [u8; 8], iid: Iid) -> Address {
    [prefix, iid].as_flattened().try_into().unwrap()
}

pub fn address(node: usize) -> Address {
    join(PREFIX, iid(node))
}

pub fn link_local(node: usize) -> Address {
    join(LINK_LOCAL, iid(node))
}

/// The IPv6 address of one of Matrix's 16-bit addresses. Zero gives the one that the root takes.
pub fn full(short: u16) -> Address {
    let [high, low] = short.to_be_bytes();
    match short {
        0 => join(PREFIX, [0; 8]),
        _ => join(PREFIX, [0, 0, 0, 0xff, 0xfe, 0, high, low]),
    }
}

/// An ordinary multicast group.
pub fn group(number: u8) -> Address {
    padded(&[&[0xff, 0x1e][..], &[0; 13], &[number]].concat())
}

/// A SMRFET address of ranges.
pub fn ranges(ranges: &[(&str, i16, i16)]) -> Address {
    let fields = ranges
        .iter()
        .flat_map(|&(name, min, max)| [key(name), byte(min), byte(max)]);
    padded(&Vec::from_iter([0xff, 0x1d].into_iter().chain(fields)))
}

/// A SMRFET address of features, which a stock leaf joins.
pub fn tuple(features: &[(&str, i16)]) -> Address {
    let fields = features
        .iter()
        .flat_map(|&(name, value)| [key(name), byte(value)]);
    padded(&Vec::from_iter([0xff, 0x1e].into_iter().chain(fields)))
}

fn byte(value: i16) -> u8 {
    value.try_into().unwrap()
}

fn padded(start: &[u8]) -> Address {
    let mut address = [0; 16];
    address[..start.len()].copy_from_slice(start);
    address
}

/// A packet with a hop limit of 64, no stamp, and a good checksum if it is ICMPv6.
pub fn ipv6(next_header: u8, from: &Address, to: &Address, payload: &[u8]) -> Vec<u8> {
    let [high, low] = (payload.len() as u16).to_be_bytes();
    let head = [0x60, 0, 0, 0, high, low, next_header, 64];
    let mut packet = [&head[..], from, to, payload].concat();
    mend_checksum(&mut packet);
    packet
}

pub fn datagram(from: usize, to: &Address, payload: &[u8]) -> Vec<u8> {
    ipv6(UDP, &address(from), to, payload)
}

/// An ICMPv6 packet between link-local addresses.
pub fn icmp(from: usize, to: usize, icmp_type: u8, code: u8, body: &[u8]) -> Vec<u8> {
    let message = [&[icmp_type, code, 0, 0], body].concat();
    ipv6(ICMP, &link_local(from), &link_local(to), &message)
}

/// A control message between any two addresses.
pub fn control(from: &Address, to: &Address, code: u8, body: &[u8]) -> Vec<u8> {
    ipv6(ICMP, from, to, &[&[CONTROL, code, 0, 0], body].concat())
}

pub fn is_control(packet: &[u8]) -> bool {
    packet.len() >= BODY && packet[6] == ICMP && packet[40] == CONTROL
}

/// The one's complement sum of an ICMPv6 packet, which is 0xffff if its checksum is good.
pub fn sum(packet: &[u8]) -> u16 {
    let word = |pair: &[u8]| u32::from(pair[0]) << 8 | u32::from(*pair.get(1).unwrap_or(&0));
    let words: u32 = packet[8..].chunks(2).map(word).sum();
    let sum = words + u32::from(ICMP) + (packet.len() - 40) as u32;
    ((sum - 1) % 0xffff + 1) as u16
}

/// Gives an ICMPv6 packet a good checksum, and leaves any other as it is.
pub fn mend_checksum(packet: &mut [u8]) {
    if packet.len() >= BODY && packet[6] == ICMP {
        packet[42..44].fill(0);
        let checksum = !sum(packet);
        packet[42..44].copy_from_slice(&checksum.to_be_bytes());
    }
}
