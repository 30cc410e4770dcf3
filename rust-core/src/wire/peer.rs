//! Whom a packet goes to on the link.

use super::Iid;

/// The receiver of a link packet.
#[derive(Clone, Debug)]
pub enum Peer {
    /// One neighbour.
    Neighbour(Iid),
    /// Every neighbour.
    Everyone,
    /// Whichever neighbour offers progress first.
    Anycast,
}

impl Iid {
    /// Whichever neighbour offers progress first.
    pub const ANYCAST: Self = Self([0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xfe]);
}

impl Peer {
    /// Reads the eight bytes that stand for a receiver in the C ABI.
    pub fn parse(bytes: &[u8; 8]) -> Self {
        if Iid::BROADCAST.is(bytes) {
            Self::Everyone
        } else if Iid::ANYCAST.is(bytes) {
            Self::Anycast
        } else {
            Self::Neighbour(Iid(*bytes))
        }
    }

    /// The eight bytes that stand for it.
    pub fn emit(&self) -> &[u8; 8] {
        match self {
            Self::Neighbour(iid) => &iid.0,
            Self::Everyone => &Iid::BROADCAST.0,
            Self::Anycast => &Iid::ANYCAST.0,
        }
    }
}
