//! Feature names and SMRFET's two kinds of address.
//!
//! The paper fixes the 112-bit group identifier and leaves the first two bytes open. Tuples take
//! `ff1e`, since RPL Classic advertises only global scope. Constraints take the unassigned scope
//! in `ff1d`, so that no ordinary group is ever read as a constraint.

use super::ipv6::Address;
use crate::error::Error;
use crate::hash::hash;

/// Ranges in a constraint address.
pub const MAX_RANGES: usize = 4;
/// Pairs in a tuple address.
pub const MAX_PAIRS: usize = 7;

const CONSTRAINT_PREFIX: [u8; 2] = [0xff, 0x1d];
const TUPLE_PREFIX: [u8; 2] = [0xff, 0x1e];

/// A feature name, reduced to what a node keeps of it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Name {
    /// What addresses and summaries carry: 1 to 255.
    pub key: u8,
    /// Tells apart names that share a key.
    pub check: u16,
}

impl Name {
    /// Hashes a name.
    pub fn new(name: &[u8]) -> Self {
        let (x, check) = hash(name);
        // An end-around carry gives x modulo 255, with 255 in place of 0.
        let (sum, carry) = (x as u8).overflowing_add((x >> 8) as u8);
        let key = (sum + u8::from(carry)).max(1);
        Self { key, check }
    }

    /// Whether `other` is another name with the same key.
    pub fn collides_with(self, other: Self) -> bool {
        self.key == other.key && self.check != other.check
    }
}

/// Checks that a feature value fits a byte.
pub fn check_value(value: i16) -> Result<(), Error> {
    if value >> 8 == 0 {
        Ok(())
    } else {
        Err(Error::Value)
    }
}

/// A range over one feature: key, minimum and maximum. Key 0 marks an unused field.
pub type Constraint = [u8; 3];

/// The four fields of a constraint address, or `None` for any other address.
pub fn constraints(address: &Address) -> Option<&[Constraint]> {
    let [a, b, fields @ .., _, _] = address;
    ([*a, *b] == CONSTRAINT_PREFIX).then_some(fields.as_chunks().0)
}

/// The seven (key, value) fields of a tuple address, or `None` for any other address. Ordinary
/// groups keep their identifier in the low bytes (RFC 3307), so a tuple's first field is in use.
pub fn pairs(address: &Address) -> Option<&[[u8; 2]]> {
    match address {
        [a, b, fields @ ..] if [*a, *b] == TUPLE_PREFIX && fields[0] != 0 => {
            Some(fields.as_chunks().0)
        }
        _ => None,
    }
}

/// A constraint address with no range yet.
pub fn blank_constraint() -> Address {
    blank(CONSTRAINT_PREFIX)
}

/// A tuple address with no pair yet.
pub fn blank_tuple() -> Address {
    blank(TUPLE_PREFIX)
}

pub(super) fn blank(prefix: [u8; 2]) -> Address {
    let mut address = Address::default();
    [address[0], address[1]] = prefix;
    address
}

/// Fills in field `index` of a constraint address.
pub fn set_range(
    address: &mut Address,
    index: usize,
    name: Name,
    min: i16,
    max: i16,
) -> Result<(), Error> {
    let [_, _, fields @ .., _, _] = address;
    let field = fields
        .as_chunks_mut()
        .0
        .get_mut(index)
        .ok_or(Error::TooMany)?;
    check_value(min | max)?;
    *field = [name.key, min as u8, max as u8];
    Ok(())
}

/// Fills in field `index` of a tuple address.
pub fn set_pair(address: &mut Address, index: usize, name: Name, value: i16) -> Result<(), Error> {
    let [_, _, fields @ ..] = address;
    let field = fields
        .as_chunks_mut()
        .0
        .get_mut(index)
        .ok_or(Error::TooMany)?;
    check_value(value)?;
    *field = [name.key, value as u8];
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_constraint_address_is_read_and_written() {
        let bytes = [0xff, 0x1d, 0x6d, 2, 3, 0x7b, 22, 27, 0, 0, 0, 0, 0, 0, 0, 0];
        let mut address = blank_constraint();
        set_range(&mut address, 0, Name::new(b"kind"), 2, 3).unwrap();
        set_range(&mut address, 1, Name::new(b"temp"), 22, 27).unwrap();
        assert_eq!(address, bytes);
        let fields = [[0x6d, 2, 3], [0x7b, 22, 27], [0; 3], [0; 3]];
        assert_eq!(
            (constraints(&bytes), pairs(&bytes)),
            (Some(&fields[..]), None)
        );
    }

    #[test]
    fn a_tuple_address_is_read_and_written() {
        let bytes = [0xff, 0x1e, 0x6d, 2, 0x7b, 23, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0];
        let mut address = blank_tuple();
        assert_eq!(pairs(&address), None);
        set_pair(&mut address, 0, Name::new(b"kind"), 2).unwrap();
        set_pair(&mut address, 1, Name::new(b"temp"), 23).unwrap();
        assert_eq!(address, bytes);
        assert_eq!(pairs(&bytes).unwrap()[..3], [[0x6d, 2], [0x7b, 23], [0, 0]]);
    }
}
