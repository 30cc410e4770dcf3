//! Mobile Matrix's addresses and messages.
//!
//! Every message starts with the same [`Message`]. Those that travel beyond a neighbour are
//! [`Notice`]s, which add the name of the node that they are about.

use super::control::{self, Draft, Icmp, code};
use super::ipv6::{self, Address, NEXT_HEADER_ICMP, Prefix, field};
use super::{Iid, VERSION};
use crate::bytes;

/// The start of an interface identifier that 6LoWPAN compresses to its last 16 bits.
const SHORT_IID: [u8; 6] = [0, 0, 0, 0xff, 0xfe, 0];

/// The 16-bit address within an interface identifier, or zero if it holds none.
#[inline(never)]
pub fn short(iid: &[u8; Iid::LEN]) -> u16 {
    match *iid {
        [0, 0, 0, 0xff, 0xfe, 0, high, low] => u16::from_be_bytes([high, low]),
        _ => 0,
    }
}

/// Writes the IPv6 address of a 16-bit one. Zero gives the subnet-router anycast address.
#[inline(never)]
pub fn write_address(out: &mut [u8], prefix: &Prefix, short: u16) {
    bytes::copy(out, prefix);
    if let Some([.., high, low]) = out.first_chunk_mut::<{ size_of::<Address>() }>() {
        [*high, *low] = short.to_be_bytes();
    }
    let start = if short == 0 { &[0; 6] } else { &SHORT_IID };
    bytes::copy(bytes::tail_mut(out, prefix.len()), start);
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

    /// One address.
    #[inline(always)]
    pub fn of(address: u16) -> Self {
        Self {
            first: address,
            last: address,
        }
    }

    /// Whether it holds no address.
    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.first == 0
    }

    /// Whether `inner` lies within it.
    #[inline(always)]
    pub fn covers(self, inner: Self) -> bool {
        self.first <= inner.first && inner.last <= self.last
    }

    /// Whether the two share an address.
    #[inline(always)]
    pub fn overlaps(self, other: Self) -> bool {
        self.first <= other.last && other.first <= self.last
    }

    /// One less than the number of its addresses.
    #[inline(always)]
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

/// What every message holds.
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
    const LEN: usize = 8;

    /// Reads a body, unless it is short or its range is backward or reserved.
    #[inline(never)]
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
    #[inline(never)]
    pub fn emit(&self, code: u8, body: &mut [u8]) -> Draft {
        if let Some([version, flags, a, b, c, d, e, f]) = body.first_chunk_mut() {
            (*version, *flags) = (VERSION, self.flags);
            [*a, *b] = self.range.first.to_be_bytes();
            [*c, *d] = self.range.last.to_be_bytes();
            [*e, *f] = self.value.to_be_bytes();
        }
        Draft {
            code,
            body_len: Self::LEN as u8,
        }
    }
}

/// A message that is routed: keepRoute, rmRoute, revoke or identify.
#[derive(Clone, Copy, Debug)]
pub struct Notice {
    /// One of [`code`].
    pub code: u8,
    /// How long a route is to last, in units of 4 seconds.
    pub lifetime: u8,
    /// The rest.
    pub message: Message,
}

impl Notice {
    /// Offset in the packet of the holder's name. It is all zero when a router speaks for others.
    pub const HOLDER: usize = control::BODY + Message::LEN;
    const LIFETIME: usize = Self::HOLDER + Iid::LEN;
    /// The hop limit that it starts with.
    pub const HOP_LIMIT: u8 = 64;
    /// Length of the packet.
    pub const LEN: usize = Self::LIFETIME + 1;

    /// Reads a packet, if it is an intact notice of this version.
    #[inline(never)]
    pub fn parse(packet: &[u8]) -> Option<Self> {
        match control::icmp(packet)? {
            Icmp {
                icmp_type: control::ICMP_TYPE,
                code: code @ code::KEEP_ROUTE..=code::IDENTIFY,
                body: body @ [VERSION, ..],
            } if ipv6::sum(packet) == 0xffff => Some(Self {
                code,
                lifetime: *packet.get(Self::LIFETIME)?,
                message: Message::parse(body).filter(|message| !message.range.is_empty())?,
            }),
            _ => None,
        }
    }

    /// Writes the packet, from one 16-bit address to another.
    #[inline(always)]
    pub fn emit(&self, out: &mut [u8; Self::LEN], prefix: &Prefix, ends: [u16; 2], holder: &Iid) {
        let icmp_len = (Self::LEN - ipv6::HEADER_LEN) as u8;
        bytes::copy(
            out,
            &[
                0x60,
                0,
                0,
                0,
                0,
                icmp_len,
                NEXT_HEADER_ICMP,
                Self::HOP_LIMIT,
            ],
        );
        write_address(&mut out[field::SOURCE..], prefix, ends[0]);
        write_address(&mut out[field::DESTINATION..], prefix, ends[1]);
        self.message.emit(self.code, &mut out[control::BODY..]);
        bytes::copy(&mut out[Self::HOLDER..], &holder.0);
        out[Self::LIFETIME] = self.lifetime;
        const TYPE: usize = ipv6::HEADER_LEN;
        [out[TYPE], out[TYPE + 1]] = [control::ICMP_TYPE, self.code];
        [out[TYPE + 2], out[TYPE + 3]] = [0, 0];
        [out[TYPE + 2], out[TYPE + 3]] = (!ipv6::sum(out)).to_be_bytes();
    }
}
