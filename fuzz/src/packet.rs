//! Packets that get past the checksums and the address checks, which random bytes rarely do.

use arbitrary::Arbitrary;
use sprig_core::wire::{Iid, VERSION, control, ipv6, matrix};

pub const PREFIX: [u8; 8] = [0xfd, 0, 0, 0, 0, 0, 0, 0];
/// No packet here is longer.
pub const MAX_LEN: usize = 200;
const UDP: u8 = 17;
const RPL: u8 = 155;

/// The identifier of node `number`. The two highest numbers are nobody and everybody.
pub fn iid(number: u8) -> [u8; 8] {
    match number {
        254 => [0; 8],
        255 => [0xff; 8],
        _ => [2, 0, 0, 0, 0, 0, 0, number + 1],
    }
}

#[derive(Arbitrary, Clone, Copy, Debug)]
pub enum Address {
    Node(u8),
    LinkLocal(u8),
    Short(u16),
    Root,
    AllNodes,
    /// The low bits choose among the prefixes of Sprig's groups.
    Group(u8, [u8; 6]),
    /// What the application built last.
    Built,
    Any([u8; 16]),
}

impl Address {
    pub fn bytes(self, built: &[u8; 16]) -> [u8; 16] {
        let mut bytes = [0; 16];
        let mut join = |head: &[u8], tail: &[u8]| {
            bytes[..head.len()].copy_from_slice(head);
            bytes[16 - tail.len()..].copy_from_slice(tail);
        };
        match self {
            Self::Node(number) => join(&PREFIX, &iid(number)),
            Self::LinkLocal(number) => join(&[0xfe, 0x80], &iid(number)),
            Self::Root => join(&PREFIX, &[]),
            Self::AllNodes => join(&[0xff, 2], &[1]),
            Self::Group(kind, rest) => join(&[&[0xff, 0x18 | kind & 7], &rest[..]].concat(), &[]),
            Self::Built => join(built, &[]),
            Self::Any(any) => join(&any, &[]),
            Self::Short(short) => matrix::write_address(&mut bytes, &PREFIX, short),
        }
        bytes
    }
}

#[derive(Arbitrary, Debug)]
pub enum Packet<'a> {
    Raw(&'a [u8]),
    /// From the sender's link-local address.
    Control {
        code: u8,
        to: Address,
        body: &'a [u8],
    },
    /// A join report or one of Matrix's notices.
    Routed {
        code: u8,
        route: Route,
        body: &'a [u8],
    },
    Dao {
        to: u8,
        body: &'a [u8],
    },
    Data {
        route: Route,
        len: u8,
    },
}

#[derive(Arbitrary, Debug)]
pub struct Route {
    from: Address,
    to: Address,
    label: [u8; 3],
    hop_limit: u8,
}

impl Route {
    fn local(sender: u8, to: Address) -> Self {
        Self {
            from: Address::LinkLocal(sender),
            to,
            label: [0; 3],
            hop_limit: 255,
        }
    }

    fn carry(&self, next_header: u8, payload: &[u8], built: &[u8; 16]) -> Vec<u8> {
        let len = payload.len().min(MAX_LEN - ipv6::HEADER_LEN);
        let [a, b, c] = self.label;
        let mut packet = vec![
            0x60,
            a & 15,
            b,
            c,
            0,
            len as u8,
            next_header,
            self.hop_limit,
        ];
        packet.extend(self.from.bytes(built));
        packet.extend(self.to.bytes(built));
        packet.extend(&payload[..len]);
        mend_checksum(&mut packet);
        packet
    }
}

impl Packet<'_> {
    pub fn bytes(&self, sender: u8, built: &[u8; 16]) -> Vec<u8> {
        let icmp = |route: &Route, head: &[u8], body: &[u8]| {
            route.carry(ipv6::NEXT_HEADER_ICMP, &[head, body].concat(), built)
        };
        let head = |code: u8| [control::ICMP_TYPE, code & 31, 0, 0, VERSION];
        match self {
            Self::Raw(bytes) => bytes[..bytes.len().min(MAX_LEN)].to_vec(),
            Self::Control { code, to, body } => {
                icmp(&Route::local(sender, *to), &head(*code), body)
            }
            Self::Routed { code, route, body } => icmp(route, &head(*code), body),
            Self::Dao { to, body } => {
                let route = Route::local(sender, Address::LinkLocal(*to));
                icmp(&route, &[RPL, 2, 0, 0], body)
            }
            Self::Data { route, len } => route.carry(UDP, &vec![0; usize::from(*len)], built),
        }
    }
}

pub fn mend_checksum(packet: &mut [u8]) {
    const CHECKSUM: usize = ipv6::HEADER_LEN + 2;
    if control::icmp(packet).is_some() {
        packet[CHECKSUM..][..2].fill(0);
        let sum = !ipv6::sum(packet);
        packet[CHECKSUM..][..2].copy_from_slice(&sum.to_be_bytes());
    }
}

/// Fails unless a node called `sender` may put this on the air.
pub fn assert_sound(packet: &[u8], sender: [u8; 8]) {
    assert!(packet.len() >= ipv6::HEADER_LEN, "{packet:x?}");
    let is_own = packet[8..10] == [0xfe, 0x80] && packet[16..24] == sender && packet[7] == 255;
    if let Some(icmp) = control::icmp(packet)
        && icmp.icmp_type == control::ICMP_TYPE
        && is_own
        && packet[1..4] == [0; 3]
    {
        assert_eq!(control::check_sender(packet, &Iid(sender)), Ok(()));
        assert_eq!(control::check_body(icmp.body), Ok(()));
    }
}
