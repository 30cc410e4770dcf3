//! Packets that get past the checksums and the address checks, which random bytes rarely do.

use arbitrary::Arbitrary;
pub use sprig_test_network::wire::mend_checksum;
use sprig_test_network::wire::{self, BODY, CONTROL, ICMP, UDP};

/// No packet here has a longer payload.
const MAX_PAYLOAD: usize = 160;
const RPL: u8 = 155;
const VERSION: u8 = 1;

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
        match self {
            Self::Node(number) => wire::address(number.into()),
            Self::LinkLocal(number) => wire::link_local(number.into()),
            Self::Short(short) => wire::full(short),
            Self::Root => wire::full(0),
            Self::AllNodes => wire::ALL_NODES,
            Self::Group(kind, [a, b, c, d, e, f]) => {
                wire::join([0xff, 0x18 | kind & 7, a, b, c, d, e, f], [0; 8])
            }
            Self::Built => *built,
            Self::Any(any) => any,
        }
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
        let (from, to) = (self.from.bytes(built), self.to.bytes(built));
        let payload = &payload[..payload.len().min(MAX_PAYLOAD)];
        let mut packet = wire::ipv6(next_header, &from, &to, payload);
        let [a, b, c] = self.label;
        packet[1..4].copy_from_slice(&[a & 15, b, c]);
        packet[7] = self.hop_limit;
        packet
    }
}

impl Packet<'_> {
    pub fn bytes(&self, sender: u8, built: &[u8; 16]) -> Vec<u8> {
        let icmp = |route: &Route, head: &[u8], body: &[u8]| {
            route.carry(ICMP, &[head, body].concat(), built)
        };
        let head = |code: u8| [CONTROL, code & 31, 0, 0, VERSION];
        match self {
            Self::Raw(bytes) => bytes[..bytes.len().min(40 + MAX_PAYLOAD)].to_vec(),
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

/// Fails unless node `sender` may put this on the air.
pub fn assert_sound(packet: &[u8], sender: usize) {
    assert!(packet.len() >= 40, "{packet:x?}");
    let is_own = packet[8..24] == wire::link_local(sender) && packet[7] == 255;
    if wire::is_control(packet) && is_own && packet[1..4] == [0; 3] {
        assert_eq!(wire::sum(packet), 0xffff);
        assert!(
            packet[BODY] == VERSION && packet.len() <= BODY + 72,
            "{packet:x?}"
        );
    }
}
