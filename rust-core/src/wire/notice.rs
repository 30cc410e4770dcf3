//! Mobile Matrix's notices: the messages that are routed beyond a neighbour.

use super::control::{ICMP_TYPE, code};
use super::icmp::{self, Icmp};
use super::iid::{self, Iid};
use super::ipv6::{self, Packet, Prefix};
use super::matrix::{self, Message, Range};
use super::version::VERSION;
use crate::bytes;

/// Offset in the packet of the holder's name.
pub const HOLDER: usize = icmp::HEADERS_LEN + Message::LEN;
const LIFETIME: usize = HOLDER + size_of::<Iid>();
/// Length of the packet.
pub const LEN: usize = LIFETIME + 1;
/// The hop limit that it starts with.
pub const HOP_LIMIT: u8 = 64;

/// What a notice says.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum Subject {
    /// The range is away from home. Every router on the way reads it.
    KeepRoute = code::KEEP_ROUTE,
    /// The range is at home. Every router on the way reads it.
    RmRoute = code::RM_ROUTE,
    /// The range is another node's. It is addressed to the range's first address.
    Revoke = code::REVOKE,
    /// The root asks who holds the address.
    Identify = code::IDENTIFY,
}

impl Subject {
    /// Whether it tells routers where a range is.
    pub fn is_announcement(self) -> bool {
        matches!(self, Self::KeepRoute | Self::RmRoute)
    }
}

/// A notice.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Notice<'a> {
    /// What it says.
    pub subject: Subject,
    /// [`flag`](matrix::flag) bits.
    pub flags: u8,
    /// The range that it is about.
    pub range: Range,
    /// The name of the range's holder, unless a router speaks for it.
    pub holder: Option<&'a Iid>,
    /// How long a route is to last, in units of 4 seconds.
    pub lifetime: u8,
}

impl<'a> Notice<'a> {
    /// A notice with no flags and no lifetime.
    pub fn new(subject: Subject, range: Range, holder: Option<&'a Iid>) -> Self {
        Self {
            subject,
            flags: 0,
            range,
            holder,
            lifetime: 0,
        }
    }

    /// Reads a packet, if it is an intact notice of this version.
    pub fn parse(packet: &Packet<'a>) -> Option<Self> {
        let Icmp {
            kind: ICMP_TYPE,
            code,
            body: body @ [VERSION, ..],
        } = Icmp::parse(packet)?
        else {
            return None;
        };
        let subject = match code {
            code::KEEP_ROUTE => Subject::KeepRoute,
            code::RM_ROUTE => Subject::RmRoute,
            code::REVOKE => Subject::Revoke,
            code::IDENTIFY => Subject::Identify,
            _ => return None,
        };
        let Message { flags, range, .. } = Message::parse(body)?;
        let [holder @ .., lifetime] = body.get(Message::LEN..)?.first_chunk::<9>()?;
        (!range.is_empty() && icmp::is_intact(packet)).then(|| Self {
            subject,
            flags,
            range,
            holder: iid::parse(holder),
            lifetime: *lifetime,
        })
    }

    /// Writes the packet, as sent from the 16-bit address `source`.
    pub fn emit(&self, out: &mut [u8; LEN], prefix: &Prefix, source: u16) {
        let (flags, range, code) = (self.flags, self.range, self.subject as u8);
        let message = Message {
            flags,
            range,
            value: 0,
        };
        message.emit(code, bytes::tail_mut(out, icmp::HEADERS_LEN));
        bytes::copy(bytes::tail_mut(out, HOLDER), iid::emit(self.holder));
        out[LIFETIME] = self.lifetime;
        let target = matrix::iid_of(range.first);
        let target = (!self.subject.is_announcement()).then_some(&target);
        if let Some(header) = icmp::header(out) {
            ipv6::set_source(header, prefix, &matrix::iid_of(source));
            ipv6::set_destination(header, prefix, iid::emit(target));
        }
        icmp::emit(out, LEN, HOP_LIMIT, ICMP_TYPE, code);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const PREFIX: Prefix = [0xfd, 0, 0, 0, 0, 0, 0, 0];
    const BYTES: [u8; LEN] = [
        0x60, 0, 0, 0, 0, 21, 58, 64, 0xfd, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0xff, 0xfe, 0, 0x10, 0,
        0xfd, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 200, 10, 0xe3, 0x7d, 1, 0x20, 0x10, 0,
        0x1f, 0xff, 0, 0, 2, 0, 0, 0, 0, 0, 0, 7, 24,
    ];

    #[test]
    fn an_announcement_is_read_and_written() {
        let notice = Notice {
            subject: Subject::KeepRoute,
            flags: matrix::flag::CHANGED,
            range: Range {
                first: 0x1000,
                last: 0x1fff,
            },
            holder: Some(&[2, 0, 0, 0, 0, 0, 0, 7]),
            lifetime: 24,
        };
        let mut out = [9; LEN];
        notice.emit(&mut out, &PREFIX, 0x1000);
        assert_eq!(out, BYTES);
        assert_eq!(Notice::parse(&Packet::parse(&BYTES).unwrap()), Some(notice));
        out[LIFETIME] = 25;
        assert_eq!(Notice::parse(&Packet::parse(&out).unwrap()), None);
    }

    #[test]
    fn a_request_is_addressed_to_the_range() {
        let notice = Notice::new(Subject::Identify, Range::of(0x1234), None);
        let mut out = [9; LEN];
        notice.emit(&mut out, &PREFIX, 1);
        assert_eq!(out[32..42], [0, 0, 0, 0xff, 0xfe, 0, 0x12, 0x34, 200, 13]);
        assert_eq!(Notice::parse(&Packet::parse(&out).unwrap()), Some(notice));
    }
}
