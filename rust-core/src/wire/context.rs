//! CAEsAR's two kinds of multicast address. Both take scopes that are unassigned.
//!
//! A *context* address holds ranges of raw values, so sender and receiver need no schema, and
//! delivery is exact however coarse the categories are. A *set* address holds the fingerprints of
//! its destinations.

use super::feature;
use super::ipv6::Address;
use crate::error::Error;

const CONTEXT_PREFIX: [u8; 2] = [0xff, 0x1c];
const SET_PREFIX: [u8; 2] = [0xff, 0x1b];

/// Ranges in a context address, if all lie within 0 to 255.
pub const MAX_RANGES: usize = 4;
/// Destinations in a set address.
pub const MAX_DESTINATIONS: usize = 7;

/// In the last byte of a context address. Its low bits mark the fields with 16-bit ends.
const ANYCAST: u8 = 0x80;

/// A range over one feature.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Range {
    /// The feature's key.
    pub key: u8,
    /// The lowest value that matches.
    pub min: i16,
    /// The highest value that matches.
    pub max: i16,
}

/// Iterates over the ranges of a context address.
#[derive(Clone)]
pub struct Ranges<'a> {
    fields: &'a [u8],
    wide: u8,
}

impl Iterator for Ranges<'_> {
    type Item = Range;

    fn next(&mut self) -> Option<Range> {
        let (range, rest) = match (self.wide & 1, self.fields) {
            (_, [0, ..]) => return None,
            (0, [key, min, max, rest @ ..]) => ((*key, (*min).into(), (*max).into()), rest),
            (1, [key, a, b, c, d, rest @ ..]) => (
                (
                    *key,
                    i16::from_be_bytes([*a, *b]),
                    i16::from_be_bytes([*c, *d]),
                ),
                rest,
            ),
            _ => return None,
        };
        (self.fields, self.wide) = (rest, self.wide >> 1);
        let (key, min, max) = range;
        Some(Range { key, min, max })
    }
}

/// The ranges of a context address that has some, or `None` for any other address.
pub fn ranges(address: &Address) -> Option<Ranges<'_>> {
    let [a, b, fields @ .., wide] = address;
    let wide = *wide;
    ([*a, *b] == CONTEXT_PREFIX && fields[0] != 0).then_some(Ranges { fields, wide })
}

/// A context address with no range yet.
pub fn blank_address() -> Address {
    feature::blank(CONTEXT_PREFIX)
}

/// Appends range number `index` to a context address.
pub fn push_range(address: &mut Address, index: usize, range: Range) -> Result<(), Error> {
    let [_, _, fields @ .., flags] = address;
    let mut at = 0;
    for earlier in 0..index.min(MAX_RANGES) {
        at += if *flags >> earlier & 1 == 0 { 3 } else { 5 };
    }
    let ([a, b], [c, d]) = (range.min.to_be_bytes(), range.max.to_be_bytes());
    match (a | c, fields.get_mut(at..)) {
        (0, Some([key, min, max, ..])) => [*key, *min, *max] = [range.key, b, d],
        (_, Some([key, w, x, y, z, ..])) => {
            [*key, *w, *x, *y, *z] = [range.key, a, b, c, d];
            *flags |= 1 << (index & 3);
        }
        _ => return Err(Error::TooMany),
    }
    Ok(())
}

/// Whether `address` asks for any one node of a context, and not all.
pub fn is_anycast(address: &Address) -> bool {
    ranges(address).is_some_and(|ranges| ranges.wide & ANYCAST != 0)
}

/// Turns a context address into an anycast one.
pub fn make_anycast(address: &mut Address) -> Result<(), Error> {
    ranges(address).ok_or(Error::Argument)?;
    address[15] |= ANYCAST;
    Ok(())
}

/// The fingerprints in a set address, or `None` for any other address.
pub fn set(address: &Address) -> Option<&[[u8; 2]]> {
    let [a, b, fingerprints @ ..] = address;
    ([*a, *b] == SET_PREFIX).then_some(fingerprints.as_chunks().0)
}

/// A set address. Places to spare repeat the first fingerprint.
pub fn set_address(mut fingerprints: impl Iterator<Item = u16>) -> Result<Address, Error> {
    let mut address = Address::default();
    let first = fingerprints.next().ok_or(Error::Argument)?;
    let [prefix, head, rest @ ..] = address.as_chunks_mut().0 else {
        return Err(Error::Argument);
    };
    (*prefix, *head) = (SET_PREFIX, first.to_be_bytes());
    for place in rest {
        *place = fingerprints.next().unwrap_or(first).to_be_bytes();
    }
    fingerprints
        .next()
        .map_or(Ok(address), |_| Err(Error::TooMany))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_context_address_is_read_and_written() {
        let bytes = [
            0xff, 0x1c, 0x6d, 2, 3, 0x7b, 0xff, 0xf6, 1, 0x2c, 0, 0, 0, 0, 0, 2,
        ];
        let expected =
            [(0x6d, 2, 3), (0x7b, -10, 300)].map(|(key, min, max)| Range { key, min, max });
        let mut address = blank_address();
        assert!(ranges(&address).is_none());
        for (index, range) in expected.into_iter().enumerate() {
            push_range(&mut address, index, range).unwrap();
        }
        assert_eq!(address, bytes);
        assert!(ranges(&bytes).unwrap().eq(expected) && !is_anycast(&bytes));

        make_anycast(&mut address).unwrap();
        assert_eq!(address[15], 0x82);
        assert!(ranges(&address).unwrap().eq(expected) && is_anycast(&address));
    }

    #[test]
    fn a_set_address_is_read_and_written() {
        let bytes = [0xff, 0x1b, 1, 2, 3, 4, 1, 2, 1, 2, 1, 2, 1, 2, 1, 2];
        assert_eq!(set_address([0x102, 0x304].into_iter()), Ok(bytes));
        assert_eq!(set(&bytes).unwrap()[..3], [[1, 2], [3, 4], [1, 2]]);
        assert_eq!(set_address(0..8), Err(Error::TooMany));
    }
}
