//! Control messages: ICMPv6 between link-local addresses. The code names the message, and the
//! first byte of the body is the wire version.

use super::icmp::{self, Icmp};
use super::iid::{self, Iid};
use super::ipv6::{self, Packet, Prefix};
use super::version::VERSION;
use crate::bytes;
use crate::error::Error;

/// The ICMPv6 type, one of those for private experimentation (RFC 4443).
pub const ICMP_TYPE: u8 = 200;

/// Message codes. A node ignores those that it does not know.
pub mod code {
    /// The sender holds nothing about its children, so they should report again.
    pub const SOLICIT: u8 = 0;
    /// A child's SMRFET summary.
    pub const RANGE_SUMMARY: u8 = 1;
    /// The parts of a child's CAEsAR aggregate that have changed.
    pub const CONTEXT_UPDATE: u8 = 2;
    /// The CAEsAR schema. It solicits too.
    pub const SCHEMA: u8 = 3;
    /// A node's first join, on its way to the root.
    pub const JOIN: u8 = 4;
    /// Matrix: how many addresses a subtree needs.
    pub const COUNT: u8 = 5;
    /// Matrix: a child's range.
    pub const GRANT: u8 = 6;
    /// Matrix: the beacon to the parent.
    pub const HAS_MOVED: u8 = 7;
    /// Matrix: a call for offers.
    pub const SEEK: u8 = 8;
    /// Matrix: a node's range, and its cost as a parent.
    pub const OFFER: u8 = 9;
    /// Matrix, routed: a range is away from home.
    pub const KEEP_ROUTE: u8 = 10;
    /// Matrix, routed: a range is at home.
    pub const RM_ROUTE: u8 = 11;
    /// Matrix, routed: a node's range is another's.
    pub const REVOKE: u8 = 12;
    /// Matrix, routed: the root asks who holds an address.
    pub const IDENTIFY: u8 = 13;
    /// CBFR: a child's filter.
    pub const FILTER: u8 = 14;
    /// CBFR: a broadcast has arrived, though it will not be heard going on.
    pub const RECEIPT: u8 = 15;
    /// ORPL: a node's rank and filter.
    pub const BEACON: u8 = 16;
}

/// The longest body. It fits one 802.15.4 frame at the highest level of link security.
pub const MAX_BODY_LEN: usize = 72;
/// The longest control packet.
pub const MAX_LEN: usize = icmp::HEADERS_LEN + MAX_BODY_LEN;

/// Room for the body of a message.
pub type Body = [u8; MAX_BODY_LEN];

const LINK_LOCAL: Prefix = [0xfe, 0x80, 0, 0, 0, 0, 0, 0];
const ALL_NODES: (&Prefix, &Iid) = (&[0xff, 2, 0, 0, 0, 0, 0, 0], &[0, 0, 0, 0, 0, 0, 0, 1]);

/// An intact control message of this wire version.
#[derive(Debug, PartialEq, Eq)]
pub struct Message<'a> {
    /// One of [`code`].
    pub code: u8,
    /// The body, from the version on.
    pub body: &'a [u8],
    /// The neighbour that sent it.
    pub from: &'a Iid,
}

impl<'a> Message<'a> {
    /// Reads a packet that the link brought from `sender`. One that is no control message gives
    /// `None`.
    pub fn parse(
        packet: &Packet<'a>,
        sender: Option<&'a Iid>,
        broadcast: bool,
    ) -> Result<Option<Self>, Error> {
        let Some(Icmp {
            kind: ICMP_TYPE,
            code,
            body,
        }) = Icmp::parse(packet)
        else {
            return Ok(None);
        };
        let from = check_sender(packet, sender)?;
        if *body.first().ok_or(Error::Malformed)? != VERSION {
            return Err(Error::Version);
        }
        if body.len() > MAX_BODY_LEN || broadcast && is_for_one(code) {
            return Err(Error::Malformed);
        }
        Ok(Some(Self { code, body, from }))
    }
}

/// Checks that an ICMPv6 packet is intact and comes from the link-local address of `sender`.
pub fn check_sender<'a>(packet: &Packet<'_>, sender: Option<&'a Iid>) -> Result<&'a Iid, Error> {
    let source = packet.source();
    let genuine = ipv6::is_link_local(source)
        && iid::is(sender, ipv6::iid(source))
        && iid::is_name(ipv6::iid(source))
        && icmp::is_intact(packet);
    sender.filter(|_| genuine).ok_or(Error::Malformed)
}

/// Whether this message is sent to one neighbour only. As a broadcast, it would leave state in all.
fn is_for_one(code: u8) -> bool {
    use code::*;
    matches!(
        code,
        RANGE_SUMMARY | CONTEXT_UPDATE | COUNT..=HAS_MOVED | FILTER | RECEIPT
    )
}

/// A control message whose body has been written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Draft {
    /// One of [`code`].
    pub code: u8,
    /// Length of the body, version included.
    pub body_len: usize,
}

impl Draft {
    /// A solicitation, whose body is only the version.
    pub const SOLICIT: Self = Self::new(code::SOLICIT, 1);

    pub(super) const fn new(code: u8, body_len: usize) -> Self {
        Self { code, body_len }
    }

    /// What has been written to `body`.
    pub fn written(self, body: &Body) -> &[u8] {
        bytes::head(body, self.body_len)
    }

    /// Puts the headers, the version and the checksum around the [`body`] of `out`, and returns the
    /// packet's length. The receiver may be [`iid::EVERYONE`].
    pub fn emit(self, out: &mut [u8; MAX_LEN], from: &Iid, to: &Iid) -> usize {
        if let Some(header) = icmp::header(out) {
            let (prefix, iid) = if iid::is_name(to) {
                (&LINK_LOCAL, to)
            } else {
                ALL_NODES
            };
            ipv6::set_source(header, &LINK_LOCAL, from);
            ipv6::set_destination(header, prefix, iid);
        }
        out[icmp::HEADERS_LEN] = VERSION;
        let len = icmp::HEADERS_LEN + self.body_len;
        icmp::emit(out, len, 255, ICMP_TYPE, self.code);
        len
    }
}

/// Where the body of a control packet is to be written.
pub fn body(out: &mut [u8; MAX_LEN]) -> Option<&mut Body> {
    out.last_chunk_mut()
}

#[cfg(test)]
mod tests {
    use super::*;

    const SENDER: Iid = [2, 0, 0, 0, 0, 0, 0, 7];
    const SOLICIT: [u8; 45] = [
        0x60, 0, 0, 0, 0, 5, 58, 255, 0xfe, 0x80, 0, 0, 0, 0, 0, 0, 2, 0, 0, 0, 0, 0, 0, 7, 0xff,
        2, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 200, 0, 0x37, 0x34, 1,
    ];

    fn parse<'a>(bytes: &'a [u8], sender: &'a Iid) -> Result<Option<Message<'a>>, Error> {
        Message::parse(&Packet::parse(bytes).unwrap(), Some(sender), true)
    }

    #[test]
    fn a_solicitation_is_read_and_written() {
        let mut out = [9; MAX_LEN];
        let len = Draft::SOLICIT.emit(&mut out, &SENDER, &iid::EVERYONE);
        assert_eq!(out[..len], SOLICIT);
        let message = Message {
            code: code::SOLICIT,
            body: &[VERSION],
            from: &SENDER,
        };
        assert_eq!(parse(&SOLICIT, &SENDER), Ok(Some(message)));
    }

    #[test]
    fn another_sender_a_bad_checksum_and_a_broadcast_report_are_refused() {
        assert_eq!(parse(&SOLICIT, &[3; 8]), Err(Error::Malformed));
        let mut damaged = SOLICIT;
        damaged[43] ^= 1;
        assert_eq!(parse(&damaged, &SENDER), Err(Error::Malformed));
        let mut out = [0; MAX_LEN];
        Draft::new(code::FILTER, 3).emit(&mut out, &SENDER, &iid::EVERYONE);
        assert_eq!(parse(&out, &SENDER), Err(Error::Malformed));
    }
}
