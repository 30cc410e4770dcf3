//! Feature names and SMRFET's two kinds of address.
//!
//! The paper fixes the 112-bit group identifier and leaves the first two bytes open. Tuples take
//! `ff1e`, since RPL Classic advertises only global scope. Constraints take the unassigned scope
//! in `ff1d`, so that no ordinary group is ever read as a constraint.

use super::ipv6::Address;
use crate::Error;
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
    #[inline(never)]
    pub fn new(name: &[u8]) -> Self {
        let (x, check) = hash(name);
        // An end-around carry gives x modulo 255, with 255 in place of 0.
        let (sum, carry) = (x as u8).overflowing_add((x >> 8) as u8);
        let key = (sum + u8::from(carry)).max(1);
        Self { key, check }
    }

    /// Whether `other` is another name with the same key.
    #[inline(always)]
    pub fn collides_with(self, other: Self) -> bool {
        self.key == other.key && self.check != other.check
    }
}

/// Checks that a feature value fits an address.
#[inline(always)]
pub fn value(value: i16) -> Result<u8, Error> {
    u8::try_from(value).map_err(|_| Error::Value)
}

/// A range over one feature: key, minimum and maximum. Key 0 marks an unused field.
pub type Constraint = [u8; 3];

/// The four fields of a constraint address, or `None` for any other address.
#[inline(always)]
pub fn constraints(address: &Address) -> Option<&[Constraint]> {
    let [a, b, fields @ .., _, _] = address;
    ([*a, *b] == CONSTRAINT_PREFIX).then_some(fields.as_chunks().0)
}

/// The seven (key, value) fields of a tuple address, or `None` for any other address. Ordinary
/// groups keep their identifier in the low bytes (RFC 3307), so a tuple's first field is in use.
#[inline(always)]
pub fn pairs(address: &Address) -> Option<&[[u8; 2]]> {
    match address {
        [a, b, fields @ ..] if [*a, *b] == TUPLE_PREFIX && fields[0] != 0 => {
            Some(fields.as_chunks().0)
        }
        _ => None,
    }
}

/// Builds an address field by field.
pub struct AddressBuilder {
    address: Address,
    names: heapless::Vec<Name, MAX_PAIRS, u8>,
    at: usize,
}

impl AddressBuilder {
    /// Starts a constraint address.
    pub fn constraint() -> Self {
        Self::new(CONSTRAINT_PREFIX)
    }

    /// Starts a tuple address.
    pub fn tuple() -> Self {
        Self::new(TUPLE_PREFIX)
    }

    fn new(prefix: [u8; 2]) -> Self {
        let mut address = Address::default();
        [address[0], address[1]] = prefix;
        Self {
            address,
            names: heapless::Vec::new(),
            at: prefix.len(),
        }
    }

    /// Adds a range to a constraint address.
    pub fn range(&mut self, name: Name, min: i16, max: i16) -> Result<(), Error> {
        if min > max {
            return Err(Error::EmptyRange);
        }
        self.push(name, &[name.key, value(min)?, value(max)?])
    }

    /// Adds a feature to a tuple address.
    pub fn pair(&mut self, name: Name, feature_value: i16) -> Result<(), Error> {
        self.push(name, &[name.key, value(feature_value)?])
    }

    #[inline(always)]
    fn push(&mut self, name: Name, field: &[u8]) -> Result<(), Error> {
        if self.names.iter().any(|other| name.collides_with(*other)) {
            return Err(Error::NameCollision);
        }
        let end = self.at + field.len();
        let place = self.address.get_mut(self.at..end).ok_or(Error::TooMany)?;
        crate::bytes::copy(place, field);
        self.at = end;
        self.names.push(name).map_err(|_| Error::TooMany)
    }

    /// Writes the address, which must have a field in use.
    pub fn finish(&self, out: &mut Address) -> Result<(), Error> {
        if self.names.is_empty() {
            return Err(Error::Argument);
        }
        crate::bytes::copy(out, &self.address);
        Ok(())
    }
}
