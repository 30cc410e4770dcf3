//! The report of a node's first join: a control message that is routed to the root.
//!
//! Its source is the whole address that it reports. Its destination is the subnet-router anycast
//! address (RFC 4291, 2.6.1): the prefix with an identifier of zero.

use super::control::{self, Icmp, code};
use super::ipv6::{self, NEXT_HEADER_ICMP, Prefix, field};
use super::{Iid, VERSION};
use crate::bytes;

/// Length of the packet.
pub const LEN: usize = control::BODY + 1;

/// Writes the report of the node `me`.
#[inline(always)]
pub fn emit(out: &mut [u8; LEN], prefix: &Prefix, me: &Iid) {
    let icmp_len = (LEN - ipv6::HEADER_LEN) as u8;
    out.fill(0);
    bytes::copy(out, &[0x60, 0, 0, 0, 0, icmp_len, NEXT_HEADER_ICMP, 64]);
    bytes::copy(&mut out[field::SOURCE..], prefix);
    bytes::copy(&mut out[field::SOURCE_IID..], &me.0);
    bytes::copy(&mut out[field::DESTINATION..], prefix);
    let [.., icmp_type, icmp_code, _, _, version] = out;
    (*icmp_type, *icmp_code, *version) = (control::ICMP_TYPE, code::JOIN, VERSION);
    let checksum = !ipv6::sum(out);
    let [.., high, low, _] = out;
    [*high, *low] = checksum.to_be_bytes();
}

/// Whether `packet` is an intact report.
#[inline(always)]
pub fn is_report(packet: &[u8]) -> bool {
    let report = matches!(
        control::icmp(packet),
        Some(Icmp {
            icmp_type: control::ICMP_TYPE,
            code: code::JOIN,
            body: [VERSION, ..]
        })
    );
    report && ipv6::sum(packet) == 0xffff
}
