//! CAEsAR's update: the filters of a child's aggregate that have changed.

use core::num::NonZeroU16;

use super::control::{Body, Draft, code};
use super::record::Filters;

const HEADER_LEN: usize = 5;

/// What comes before an update's filters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Update {
    /// The schema that the filters follow, if the sender has one.
    pub schema: Option<NonZeroU16>,
    /// Seconds for which the parent is to keep the aggregate. Zero withdraws it.
    pub lifetime: u16,
}

impl Update {
    /// Reads a body.
    pub fn parse(body: &[u8]) -> Option<(Self, Filters<'_>)> {
        let (&[_, a, b, c, d], filters) = body.split_first_chunk::<HEADER_LEN>()?;
        let update = Self {
            schema: NonZeroU16::new(u16::from_be_bytes([a, b])),
            lifetime: u16::from_be_bytes([c, d]),
        };
        Some((update, Filters::parse(filters)?))
    }

    /// Where the filters of a body are to be written.
    pub fn filters(body: &mut Body) -> &mut [u8] {
        &mut body[HEADER_LEN..]
    }

    /// Writes the rest of a body that has `filters_len` bytes of filters.
    pub fn emit(self, body: &mut Body, filters_len: usize) -> Draft {
        [body[1], body[2]] = self.schema.map_or(0, NonZeroU16::get).to_be_bytes();
        [body[3], body[4]] = self.lifetime.to_be_bytes();
        Draft::new(code::CONTEXT_UPDATE, HEADER_LEN + filters_len)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const BYTES: [u8; 9] = [1, 0xab, 0xcd, 7, 8, 0, 0x42, 0x12, 0x34];

    #[test]
    fn an_update_is_read_and_written() {
        let update = Update {
            schema: NonZeroU16::new(0xabcd),
            lifetime: 1800,
        };
        assert_eq!(Update::parse(&BYTES), Some((update, Filters(&BYTES[5..]))));
        let mut body = [1; _];
        Update::filters(&mut body)[..4].copy_from_slice(&BYTES[5..]);
        assert_eq!(update.emit(&mut body, 4).written(&body), BYTES);
    }

    #[test]
    fn a_cut_update_is_refused() {
        assert_eq!(Update::parse(&BYTES[..8]), None);
        assert_eq!(Update::parse(&BYTES[..4]), None);
    }
}
