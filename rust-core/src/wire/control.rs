//! Control messages: ICMPv6 between link-local addresses. The code names the message, and the
//! first byte of the body is the wire version.

use super::ipv6::{self, NEXT_HEADER_ICMP, field};
use super::{Iid, VERSION};
use crate::{Error, bytes};

/// The ICMPv6 type, one of those for private experimentation (RFC 4443).
pub const ICMP_TYPE: u8 = 200;

/// Message codes.
pub mod code {
    /// "I hold nothing about my children": they should report again.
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

const TYPE: usize = ipv6::HEADER_LEN;
const CODE: usize = TYPE + 1;
const CHECKSUM: usize = TYPE + 2;
/// Offset of the body in the packet.
pub const BODY: usize = TYPE + 4;
/// The longest body. It fits one 802.15.4 frame at the highest level of link security.
pub const MAX_BODY_LEN: usize = 72;
/// The longest control packet.
pub const MAX_LEN: usize = BODY + MAX_BODY_LEN;

/// An ICMPv6 message, not yet checked.
pub struct Icmp<'a> {
    /// Its type.
    pub icmp_type: u8,
    /// Its code.
    pub code: u8,
    /// What follows the checksum.
    pub body: &'a [u8],
}

/// The ICMPv6 message that directly follows the IPv6 header, if one does.
#[inline(always)]
pub fn icmp(packet: &[u8]) -> Option<Icmp<'_>> {
    let (head, body) = packet.split_first_chunk::<BODY>()?;
    (head[field::NEXT_HEADER] == NEXT_HEADER_ICMP).then_some(Icmp {
        icmp_type: head[TYPE],
        code: head[CODE],
        body,
    })
}

/// Checks that an ICMPv6 packet is intact and comes from the link-local address of `sender`.
#[inline(never)]
pub fn check_sender(packet: &[u8], sender: &Iid) -> Result<(), Error> {
    match packet.first_chunk::<{ field::DESTINATION }>() {
        Some(
            [
                _,
                _,
                _,
                _,
                _,
                _,
                _,
                _,
                0xfe,
                0x80,
                _,
                _,
                _,
                _,
                _,
                _,
                source @ ..,
            ],
        ) if sender.is(source)
            && !sender.is_none()
            && !sender.is_broadcast()
            && ipv6::sum(packet) == 0xffff =>
        {
            Ok(())
        }
        _ => Err(Error::Malformed),
    }
}

/// Checks the version and the length of a control message's body.
#[inline(always)]
pub fn check_body(body: &[u8]) -> Result<(), Error> {
    match body {
        [VERSION, ..] if body.len() <= MAX_BODY_LEN => Ok(()),
        [] | [VERSION, ..] => Err(Error::Malformed),
        _ => Err(Error::Version),
    }
}

/// Whether a scheme that is built in sends this message to one neighbour only. As a broadcast, it
/// would leave state in all of them.
#[inline(always)]
pub fn is_for_one(code: u8) -> bool {
    cfg!(feature = "smrfet") && code == code::RANGE_SUMMARY
        || cfg!(feature = "caesar") && code == code::CONTEXT_UPDATE
        || cfg!(feature = "matrix") && matches!(code, code::COUNT..=code::HAS_MOVED)
        || cfg!(feature = "cbfr") && matches!(code, code::FILTER | code::RECEIPT)
}

/// A control message whose body already stands at [`BODY`] in the output buffer.
#[derive(Clone, Copy, Debug)]
pub struct Draft {
    /// One of [`code`].
    pub code: u8,
    /// Length of the body, version included.
    pub body_len: u8,
}

/// Puts headers, version and checksum around a draft, and returns the packet's length.
pub fn emit(out: &mut [u8; MAX_LEN], draft: Draft, from: &Iid, to: &Iid) -> usize {
    out[..BODY].fill(0);
    out[0] = 0x60;
    out[field::PAYLOAD_LEN + 1] = (BODY - TYPE) as u8 + draft.body_len;
    (out[field::NEXT_HEADER], out[field::HOP_LIMIT]) = (NEXT_HEADER_ICMP, 255);
    (out[field::SOURCE], out[field::SOURCE + 1]) = (0xfe, 0x80);
    bytes::copy(&mut out[field::SOURCE_IID..], &from.0);
    if to.is_broadcast() {
        // ff02::1, all nodes.
        (out[field::DESTINATION], out[field::DESTINATION + 1]) = (0xff, 0x02);
        out[TYPE - 1] = 1;
    } else {
        (out[field::DESTINATION], out[field::DESTINATION + 1]) = (0xfe, 0x80);
        bytes::copy(&mut out[field::DESTINATION_IID..], &to.0);
    }
    (out[TYPE], out[CODE], out[BODY]) = (ICMP_TYPE, draft.code, VERSION);
    let len = BODY + usize::from(draft.body_len);
    [out[CHECKSUM], out[CHECKSUM + 1]] = (!ipv6::sum(bytes::head(out, len))).to_be_bytes();
    len
}
