//! The report of a node's first join: a control message that is routed to the root.
//!
//! Its source is the whole address that it reports. Its destination is the subnet-router anycast
//! address (RFC 4291, 2.6.1): the prefix with an identifier of zero.

use super::control::{ICMP_TYPE, code};
use super::icmp::{self, Icmp};
use super::iid::{self, Iid};
use super::ipv6::{self, Address, Packet, Prefix};
use super::version::VERSION;

/// Length of the packet.
pub const LEN: usize = icmp::HEADERS_LEN + 1;

/// The address that has joined, if `packet` is an intact report.
pub fn parse<'a>(packet: &Packet<'a>) -> Option<&'a Address> {
    match Icmp::parse(packet)? {
        Icmp {
            kind: ICMP_TYPE,
            code: code::JOIN,
            body: [VERSION, ..],
        } if icmp::is_intact(packet) => Some(packet.source()),
        _ => None,
    }
}

/// Writes the report of the node `me`.
pub fn emit(out: &mut [u8; LEN], prefix: &Prefix, me: &Iid) {
    if let Some(header) = icmp::header(out) {
        ipv6::set_source(header, prefix, me);
        ipv6::set_destination(header, prefix, &iid::NOBODY);
    }
    out[icmp::HEADERS_LEN] = VERSION;
    icmp::emit(out, LEN, 64, ICMP_TYPE, code::JOIN);
}

/// Whether `address` is a subnet-router anycast address.
pub fn is_for_routers(address: &Address) -> bool {
    iid::parse(ipv6::iid(address)).is_none()
}

#[cfg(test)]
mod tests {
    use super::*;

    const BYTES: [u8; LEN] = [
        0x60, 0, 0, 0, 0, 5, 58, 64, 0xfd, 0, 0, 0, 0, 0, 0, 0, 2, 0, 0, 0, 0, 0, 0, 7, 0xfd, 0, 0,
        0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 200, 4, 0x3a, 0xb3, 1,
    ];

    #[test]
    fn a_report_is_read_and_written() {
        let mut out = [9; LEN];
        emit(
            &mut out,
            &[0xfd, 0, 0, 0, 0, 0, 0, 0],
            &[2, 0, 0, 0, 0, 0, 0, 7],
        );
        assert_eq!(out, BYTES);
        let packet = Packet::parse(&BYTES).unwrap();
        assert_eq!(parse(&packet).unwrap(), &BYTES[8..24]);
        assert!(is_for_routers(packet.destination()));
        out[23] = 8;
        assert_eq!(parse(&Packet::parse(&out).unwrap()), None);
    }
}
