//! RPL's Destination Advertisement Object (RFC 6550, 6.4), as far as it advertises a group.

use super::icmp::Icmp;
use super::ipv6::{self, Address, Packet};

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
/// Sprig sends no DAO, so there is no way to write one.
pub fn parse<'a>(packet: &Packet<'a>) -> Option<GroupDao<'a>> {
    let Icmp {
        kind: ICMP_TYPE_RPL,
        code: CODE_DAO,
        body: [_, flags, _, _, rest @ ..],
    } = Icmp::parse(packet)?
    else {
        return None;
    };
    let dodag_id_len = match flags & FLAG_DODAG_ID {
        0 => 0,
        _ => size_of::<Address>(),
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

#[cfg(test)]
mod tests {
    use super::*;

    const GROUP: Address = [0xff, 0x1e, 0x6d, 2, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0];

    fn dao(base: &[u8], target: &Address) -> Vec<u8> {
        let message = [
            &[155, 2, 0, 0],
            base,
            &[5, 18, 0, 128],
            target,
            &[6, 4, 0, 0, 0, 30],
        ]
        .concat();
        [
            &[0x60, 0, 0, 0, 0, message.len() as u8, 58, 64][..],
            &[0; 32],
            &message,
        ]
        .concat()
    }

    #[test]
    fn a_dao_for_a_group_is_read_with_or_without_the_dodag_id() {
        for base in [
            vec![30, 0, 0, 1],
            [&[30, 0x40, 0, 1][..], &[7; 16]].concat(),
        ] {
            let bytes = dao(&base, &GROUP);
            let read = parse(&Packet::parse(&bytes).unwrap()).unwrap();
            assert_eq!((read.target, read.lifetime), (&GROUP, 30));
            let unicast = dao(&base, &[0xfd; 16]);
            assert_eq!(parse(&Packet::parse(&unicast).unwrap()), None);
        }
    }
}
