//! RPL's messages as RFC 6550 has them. The model passes only their meaning, so these are for captures.

use std::net::Ipv6Addr;

use super::packet;
use super::tree::{Dodag, Signal};

const ICMP_TYPE: u8 = 155;
const DIS: u8 = 0;
const DIO: u8 = 1;
const DAO: u8 = 2;
const ALL_RPL_NODES: Ipv6Addr = Ipv6Addr::new(0xff02, 0, 0, 0, 0, 0, 0, 0x1a);
/// The rank of the root, and of one perfect link.
const RANK_UNIT: f64 = 128.0;
const NON_STORING: u8 = 1 << 3;
const TARGET_OPTION: [u8; 4] = [5, 18, 0, 128];
const TRANSIT_OPTION: [u8; 6] = [6, 20, 0, 0, 0, 30];

/// `downward` tells that the DODAG has RPL's own downward routes.
pub fn signal(from: usize, to: Option<usize>, signal: Signal, downward: bool) -> Vec<u8> {
    let (code, body) = match signal {
        Signal::Solicitation => (DIS, vec![0, 0]),
        Signal::Advertisement(rank, dodag) => {
            let [high, low] = (((rank + 1.0) * RANK_UNIT) as u16).to_be_bytes();
            let head = [
                0,
                240,
                high,
                low,
                u8::from(downward) * NON_STORING,
                240,
                0,
                0,
            ];
            (DIO, [&head[..], &dodag.id().octets()].concat())
        }
    };
    let to = to.map_or(ALL_RPL_NODES, packet::link_local);
    packet::icmp(packet::link_local(from), to, [ICMP_TYPE, code], &body)
}

pub fn registration(child: usize, parent: usize, dodag: Dodag) -> Vec<u8> {
    let [child, parent] = [child, parent].map(|node| packet::address_in(dodag.prefix, node));
    let body = [
        &[0; 4][..],
        &TARGET_OPTION,
        &child.octets(),
        &TRANSIT_OPTION,
        &parent.octets(),
    ];
    packet::icmp(child, dodag.id(), [ICMP_TYPE, DAO], &body.concat())
}
