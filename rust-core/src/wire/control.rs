//! Control messages: ICMPv6 between link-local addresses. The code names the message, and the
//! first byte of the body is the wire version.

use super::ipv6::{self, field};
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
}

const NEXT_HEADER_ICMP: u8 = 58;
const TYPE: usize = ipv6::HEADER_LEN;
const CODE: usize = TYPE + 1;
const CHECKSUM: usize = TYPE + 2;
/// Offset of the body in the packet.
pub const BODY: usize = TYPE + 4;
/// The longest body. It fits one 802.15.4 frame at the highest level of link security.
pub const MAX_BODY_LEN: usize = 72;
/// The longest control packet.
pub const MAX_LEN: usize = BODY + MAX_BODY_LEN;

/// The code of `packet`, if it is an ICMPv6 message of `icmp_type`.
#[inline(never)]
pub fn icmp_code(packet: &[u8], icmp_type: u8) -> Option<u8> {
    let head: &[u8; BODY] = packet.first_chunk()?;
    (head[field::NEXT_HEADER] == NEXT_HEADER_ICMP && head[TYPE] == icmp_type).then_some(head[CODE])
}

/// Whether an ICMPv6 packet is intact and comes from the link-local address of `sender`.
#[inline(never)]
pub fn is_from(packet: &[u8], sender: &Iid) -> bool {
    ipv6::sum(packet) == 0xffff
        && bytes::get16(packet, field::SOURCE) == 0xfe80
        && sender
            .compare(bytes::tail(packet, field::SOURCE_IID))
            .is_eq()
        && !sender.is_none()
        && !sender.is_broadcast()
}

/// Checks a Sprig control packet from `sender` and returns its body, version included.
pub fn parse<'a>(packet: &'a [u8], sender: &Iid) -> Result<&'a [u8], Error> {
    let body = bytes::tail(packet, BODY);
    match body.first() {
        Some(&version) if is_from(packet, sender) => {
            if version == VERSION {
                Ok(body)
            } else {
                Err(Error::Version)
            }
        }
        _ => Err(Error::Malformed),
    }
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
    const HEAD: [u8; 10] = [0x60, 0, 0, 0, 0, 0, NEXT_HEADER_ICMP, 255, 0xfe, 0x80];
    bytes::head_mut(out, BODY).fill(0);
    bytes::copy(out, &HEAD);
    out[field::PAYLOAD_LEN + 1] = (BODY - TYPE) as u8 + draft.body_len;
    bytes::copy(bytes::tail_mut(out, field::SOURCE_IID), &from.0);
    if to.is_broadcast() {
        // ff02::1, all nodes.
        (out[field::DESTINATION], out[field::DESTINATION + 1]) = (0xff, 0x02);
        out[TYPE - 1] = 1;
    } else {
        (out[field::DESTINATION], out[field::DESTINATION + 1]) = (0xfe, 0x80);
        bytes::copy(bytes::tail_mut(out, field::DESTINATION_IID), &to.0);
    }
    (out[TYPE], out[CODE], out[BODY]) = (ICMP_TYPE, draft.code, VERSION);
    let len = BODY + usize::from(draft.body_len);
    let checksum = !ipv6::sum(bytes::head(out, len));
    bytes::set16(out, CHECKSUM, checksum);
    len
}
