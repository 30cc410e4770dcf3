//! RPL's Destination Advertisement Object (RFC 6550, 6.4), as far as it advertises a group.

use super::control;
use super::ipv6::{self, Address};

const ICMP_TYPE_RPL: u8 = 155;
const CODE_DAO: u8 = 2;
const FLAG_DODAG_ID: u8 = 0x40;
const OPTION_TARGET: u8 = 5;
const OPTION_TRANSIT: u8 = 6;
/// A target option with a whole address, and a transit option up to its lifetime.
const OPTIONS_LEN: usize = 20 + 6;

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

/// Reads a DAO whose first target is multicast, with the transit option that follows it. That is
/// the form in which RPL Classic advertises a group: one to a message.
#[inline(always)]
pub fn parse(packet: &[u8]) -> Option<GroupDao<'_>> {
    let control::Icmp {
        icmp_type: ICMP_TYPE_RPL,
        code: CODE_DAO,
        body: [_, flags, _, _, rest @ ..],
    } = control::icmp(packet)?
    else {
        return None;
    };
    let dodag_id_len = match flags & FLAG_DODAG_ID {
        0 => 0,
        _ => ipv6::ADDRESS_LEN,
    };
    match rest.get(dodag_id_len..)?.first_chunk::<OPTIONS_LEN>()? {
        [
            OPTION_TARGET,
            18,
            _,
            128,
            target @ ..,
            OPTION_TRANSIT,
            _,
            _,
            _,
            _,
            lifetime,
        ] if ipv6::is_routed_multicast(target) => Some(GroupDao {
            target,
            lifetime: *lifetime,
        }),
        _ => None,
    }
}
