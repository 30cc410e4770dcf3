//! RPL's Destination Advertisement Object (RFC 6550, 6.4), as far as it advertises a group.

use super::control;
use super::ipv6::{self, Address};
use crate::bytes;

const ICMP_TYPE_RPL: u8 = 155;
const CODE_DAO: u8 = 2;
const FLAG_DODAG_ID: u8 = 0x40;
const OPTION_PAD1: u8 = 0;
const OPTION_TARGET: u8 = 5;
const OPTION_TRANSIT: u8 = 6;

/// A path lifetime that never ends.
pub const LIFETIME_INFINITE: u8 = 0xff;

/// A DAO for a multicast address.
#[derive(Debug, PartialEq, Eq)]
pub struct GroupDao<'a> {
    /// The group or feature tuple.
    pub target: &'a Address,
    /// In the DODAG's lifetime units. Zero withdraws the target.
    pub lifetime: u8,
}

/// Reads a DAO whose target is multicast. Like RPL Classic it takes the last target, so exactly
/// one of the two acts on any DAO.
pub fn parse(packet: &[u8]) -> Option<GroupDao<'_>> {
    if control::icmp_code(packet, ICMP_TYPE_RPL)? != CODE_DAO {
        return None;
    }
    let mut at = control::BODY + 4;
    if bytes::get(packet, control::BODY + 1) & FLAG_DODAG_ID != 0 {
        at += ipv6::ADDRESS_LEN;
    }
    let (mut target, mut lifetime) = (None, None);
    loop {
        match bytes::tail(packet, at) {
            [] => break,
            [OPTION_PAD1, ..] => {
                at += 1;
                continue;
            }
            [OPTION_TARGET, 18, _, 128, prefix @ ..] => target = prefix.first_chunk(),
            [OPTION_TARGET, ..] => target = None,
            [OPTION_TRANSIT, 4..=u8::MAX, _, _, _, value, ..] => lifetime = Some(*value),
            _ => {}
        }
        at += 2 + usize::from(bytes::get(packet, at + 1));
    }
    Some(GroupDao {
        target: target.filter(|target| ipv6::is_routed_multicast(target))?,
        lifetime: lifetime?,
    })
}
