//! Mobile Matrix's addresses, and the message that its neighbours exchange.

use super::control::Draft;
use super::iid::Iid;
use super::version::VERSION;
use crate::bytes;

/// The 16-bit address within an interface identifier, if it has the form that 6LoWPAN compresses.
pub fn short(iid: &Iid) -> Option<u16> {
    match *iid {
        [0, 0, 0, 0xff, 0xfe, 0, high, low] => Some(u16::from_be_bytes([high, low])),
        _ => None,
    }
}

/// The interface identifier of a 16-bit address.
pub fn iid_of(short: u16) -> Iid {
    let [high, low] = short.to_be_bytes();
    [0, 0, 0, 0xff, 0xfe, 0, high, low]
}

/// The addresses `first..=last`. Zero is no address, so a range that starts with it is empty.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C)]
pub struct Range {
    /// The address of the node that holds the range.
    pub first: u16,
    /// The last address.
    pub last: u16,
}

impl Range {
    /// The root's range. 802.15.4 reserves the two addresses after it.
    pub const ALL: Self = Self {
        first: 1,
        last: 0xfffd,
    };
    /// The range of no address.
    pub const EMPTY: Self = Self::of(0);

    /// One address.
    pub const fn of(address: u16) -> Self {
        Self {
            first: address,
            last: address,
        }
    }

    /// The one address in an interface identifier, or none if it holds none.
    pub fn within(iid: &Iid) -> Self {
        short(iid).map_or(Self::EMPTY, Self::of)
    }

    /// Whether it holds no address.
    pub fn is_empty(self) -> bool {
        self.first == 0
    }

    /// Whether `inner` lies within it.
    pub fn covers(self, inner: Self) -> bool {
        self.first <= inner.first && inner.last <= self.last
    }

    /// Whether the two share an address.
    pub fn overlaps(self, other: Self) -> bool {
        self.first <= other.last && other.first <= self.last
    }

    /// One less than the number of its addresses.
    pub fn span(self) -> u16 {
        self.last.wrapping_sub(self.first)
    }
}

/// The bits of [`Message::flags`].
pub mod flag {
    /// The range's holder is away from its children, and stands for its own address only.
    pub const ALONE: u8 = 0x01;
    /// hasMoved: the receiver is the sender's IP parent.
    pub const HOME: u8 = 0x02;
    /// Grant: the receiver has held this range before. Seek: the last one found no parent.
    pub const AGAIN: u8 = 0x04;
    /// Seek: the sender cannot get on, so its children must look after themselves. Without a
    /// range: its parent has no address to give.
    pub const STRANDED: u8 = 0x08;
    /// Offer: the sender may not know its children, which should announce themselves.
    pub const UNSURE: u8 = 0x10;
    /// keepRoute and rmRoute: the route has changed, so the message climbs to the root.
    pub const CHANGED: u8 = 0x20;
    /// keepRoute and rmRoute: the root's application is to learn who holds the address.
    pub const REPORT: u8 = 0x40;
}

/// What every message of Matrix holds. Its code says what the fields mean.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Message {
    /// [`flag`] bits.
    pub flags: u8,
    /// The sender's range; in a grant, the receiver's.
    pub range: Range,
    /// A count of nodes, or a cost in hops.
    pub value: u16,
}

impl Message {
    pub(super) const LEN: usize = 8;

    /// Reads a body, unless it is short or its range is backward or reserved.
    pub fn parse(body: &[u8]) -> Option<Self> {
        let range = Range {
            first: bytes::get16(body, 2),
            last: bytes::get16(body, 4),
        };
        let valid = range.first <= range.last && range.last <= Range::ALL.last;
        (valid && body.len() >= Self::LEN && range.is_empty() == (range.last == 0)).then(|| Self {
            flags: bytes::get(body, 1),
            range,
            value: bytes::get16(body, 6),
        })
    }

    /// Writes a body.
    pub fn emit(&self, code: u8, body: &mut [u8]) -> Draft {
        if let Some([version, flags, a, b, c, d, e, f]) = body.first_chunk_mut() {
            (*version, *flags) = (VERSION, self.flags);
            [*a, *b] = self.range.first.to_be_bytes();
            [*c, *d] = self.range.last.to_be_bytes();
            [*e, *f] = self.value.to_be_bytes();
        }
        Draft::new(code, Self::LEN)
    }

    /// Whether a [`flag`] is set.
    pub fn has(&self, flag: u8) -> bool {
        self.flags & flag != 0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_message_is_read_and_written() {
        let bytes = [1, 0x04, 0x10, 0x00, 0x1f, 0xff, 0, 3];
        let message = Message {
            flags: flag::AGAIN,
            range: Range {
                first: 0x1000,
                last: 0x1fff,
            },
            value: 3,
        };
        assert_eq!(Message::parse(&bytes), Some(message));
        let mut body = [9; _];
        assert_eq!(message.emit(6, &mut body).written(&body), bytes);
    }

    #[test]
    fn a_short_message_and_a_bad_range_are_refused() {
        assert_eq!(Message::parse(&[1, 0, 0, 2, 0, 3, 0]), None);
        for [a, b, c, d] in [[0, 3, 0, 2], [0, 0, 0, 2], [0, 2, 0xff, 0xfe]] {
            assert_eq!(Message::parse(&[1, 0, a, b, c, d, 0, 0]), None);
        }
    }

    #[test]
    fn an_address_is_read_and_written() {
        assert_eq!(iid_of(0x1a2b), [0, 0, 0, 0xff, 0xfe, 0, 0x1a, 0x2b]);
        assert_eq!(short(&iid_of(0x1a2b)), Some(0x1a2b));
        assert_eq!(short(&[2, 0, 0, 0xff, 0xfe, 0, 0x1a, 0x2b]), None);
    }
}
