//! CAEsAR's announcement of the schema.

use core::num::NonZeroU16;

use super::control::{Body, Draft, code};
use super::record::MAX_DATA_LEN;
use crate::bytes;

/// Parameters in an announcement, which fits one frame.
pub const MAX_PARAMETERS: usize = 8;
/// The most hashes per item of a Bloom filter.
pub const MAX_HASHES: u8 = 8;

const HEADER_LEN: usize = 5;
const ID_END: usize = 3;
const PARTIAL: u8 = 0x80;
const BLOOM: u8 = 0x40;
const DYNAMIC: u8 = 0x80;

/// A parameter's bytes.
pub type ParameterBytes = [u8; 8];
/// A Bloom filter with one hash, of the children that need not answer an announcement.
pub type Roll = [u8; 2];

/// A feature that routers aggregate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Parameter {
    /// The feature's key.
    pub key: u8,
    /// Bytes of its filter.
    pub filter_len: u8,
    /// The filter is a Bloom filter, and not a bit vector.
    pub bloom: bool,
    /// The value changes in normal operation.
    pub dynamic: bool,
    /// The lowest value of the first category.
    pub min: i16,
    /// Values per category.
    pub step: u16,
    /// The number of the last category.
    pub last: u16,
}

impl Parameter {
    /// Reads only the key.
    pub fn key(&[key, ..]: &ParameterBytes) -> u8 {
        key
    }

    /// Reads a parameter.
    pub fn parse(&[key, filter, a, b, c, d, e, f]: &ParameterBytes) -> Self {
        Self {
            key,
            filter_len: filter & MAX_DATA_LEN as u8,
            bloom: filter & BLOOM != 0,
            dynamic: filter & DYNAMIC != 0,
            min: i16::from_be_bytes([a, b]),
            step: u16::from_be_bytes([c, d]),
            last: u16::from_be_bytes([e, f]),
        }
    }

    /// Writes a parameter.
    pub fn emit(&self) -> ParameterBytes {
        let flags = u8::from(self.bloom) * BLOOM + u8::from(self.dynamic) * DYNAMIC;
        let ([a, b], [c, d]) = (self.min.to_be_bytes(), self.step.to_be_bytes());
        let [e, f] = self.last.to_be_bytes();
        [self.key, self.filter_len | flags, a, b, c, d, e, f]
    }
}

/// What comes before an announcement's parameters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Outline {
    /// Tells the schema from others.
    pub id: NonZeroU16,
    /// Bytes of the address filter.
    pub address_len: u8,
    /// Hashes per item of a Bloom filter.
    pub hashes: u8,
    /// A node on the way from the root could not hold all parameters.
    pub partial: bool,
}

impl Outline {
    /// Writes a body with at most [`MAX_PARAMETERS`] parameters.
    pub fn emit<'a>(
        &self,
        body: &mut Body,
        parameters: impl Iterator<Item = &'a ParameterBytes>,
        roll: Roll,
    ) -> Draft {
        [body[1], body[2]] = self.id.get().to_be_bytes();
        body[3] = self.address_len;
        body[4] = self.hashes | if self.partial { PARTIAL } else { 0 };
        let mut len = HEADER_LEN;
        for parameter in parameters {
            bytes::copy(bytes::tail_mut(body, len), parameter);
            len += parameter.len();
        }
        bytes::copy(bytes::tail_mut(body, len), &roll);
        Draft::new(code::SCHEMA, len + roll.len())
    }
}

/// An announcement.
#[derive(Debug, PartialEq, Eq)]
pub struct Announcement<'a> {
    /// The schema's id and sizes.
    pub outline: Outline,
    /// Its parameters.
    pub parameters: &'a [ParameterBytes],
    /// The roll. A body may end before it, and it is then empty.
    pub roll: Roll,
}

impl<'a> Announcement<'a> {
    /// Reads a body.
    pub fn parse(body: &'a [u8]) -> Option<Self> {
        let (&[_, high, low, address_len, flags], rest) = body.split_first_chunk::<HEADER_LEN>()?;
        let (parameters, rest): (&[ParameterBytes], _) = rest.as_chunks();
        let roll = match *rest {
            [] => Roll::default(),
            [a, b] => [a, b],
            _ => return None,
        };
        let outline = Outline {
            id: NonZeroU16::new(u16::from_be_bytes([high, low]))?,
            address_len,
            hashes: flags & !PARTIAL,
            partial: flags & PARTIAL != 0,
        };
        let valid = usize::from(address_len) <= MAX_DATA_LEN
            && outline.hashes <= MAX_HASHES
            && parameters.iter().all(|&[key, ..]| key != 0);
        valid.then_some(Self {
            outline,
            parameters,
            roll,
        })
    }
}

/// The bytes of a written announcement whose hash is the schema's id: all between id and roll.
pub fn content(written: &[u8]) -> &[u8] {
    let end = written.len().saturating_sub(size_of::<Roll>());
    written.get(ID_END..end).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    const BYTES: [u8; 15] = [
        1, 0xab, 0xcd, 32, 0x83, 0x7b, 0x82, 0xff, 0xec, 0, 5, 0, 15, 0x10, 0x01,
    ];

    #[test]
    fn an_announcement_is_read_and_written() {
        let temp = Parameter {
            key: 0x7b,
            filter_len: 2,
            bloom: false,
            dynamic: true,
            min: -20,
            step: 5,
            last: 15,
        };
        let outline = Outline {
            id: NonZeroU16::new(0xabcd).unwrap(),
            address_len: 32,
            hashes: 3,
            partial: true,
        };
        let read = Announcement::parse(&BYTES).unwrap();
        assert_eq!((read.outline, read.roll), (outline, [0x10, 0x01]));
        assert_eq!(Parameter::parse(&read.parameters[0]), temp);

        let mut body = [1; _];
        let draft = outline.emit(&mut body, [temp.emit()].iter(), read.roll);
        assert_eq!(draft.written(&body), BYTES);
        assert_eq!(content(&BYTES), &BYTES[3..13]);
    }

    #[test]
    fn the_roll_is_optional_and_nothing_else_is() {
        assert_eq!(Announcement::parse(&BYTES[..13]).unwrap().roll, [0, 0]);
        assert_eq!(Announcement::parse(&BYTES[..14]), None);
        assert_eq!(Announcement::parse(&[1, 0, 0, 32, 3]), None);
        assert_eq!(Announcement::parse(&[1, 0, 1, 64, 3]), None);
        assert_eq!(Announcement::parse(&[1, 0, 1, 32, 9]), None);
    }
}
