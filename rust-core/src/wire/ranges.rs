//! SMRFET's summary: one section of [records](super::record), with a range filter for each key.

use super::control::{Body, Draft, code};
use super::record::{self, Filters, Meta, OVERHEAD, Record};
use super::version::VERSION;

/// The head's key is the wire version, and its data the lifetime.
const HEAD: Meta = Meta::head(2);
/// Length of a summary with no filter.
pub const HEAD_LEN: usize = OVERHEAD + 2;

/// A summary.
#[derive(Debug, PartialEq, Eq)]
pub struct Summary<'a> {
    /// Seconds for which the parent is to keep it. Zero withdraws the last one.
    pub lifetime: u16,
    /// The head and the filters. A marked head stands for a subtree that matches everything.
    pub section: &'a [u8],
}

impl<'a> Summary<'a> {
    /// Reads a body.
    pub fn parse(body: &'a [u8]) -> Option<Self> {
        let (head @ [.., high, low], filters) = body.split_first_chunk::<HEAD_LEN>()?;
        let lifetime = u16::from_be_bytes([*high, *low]);
        record::peek(head).filter(|(_, meta)| meta.marked(false) == HEAD)?;
        Filters::parse(filters)?;
        Some(Self {
            lifetime,
            section: body,
        })
    }

    /// Starts a body with a head that withdraws. Filters are then added in place.
    pub fn begin(body: &mut Body) -> Draft {
        if let Some(lifetime) = Record::emit(body, VERSION, HEAD) {
            lifetime.fill(0);
        }
        Draft::new(code::RANGE_SUMMARY, HEAD_LEN)
    }

    /// Ends a body whose section has grown to `len` bytes. Gives `None` if it admits nothing.
    pub fn emit(body: &mut Body, len: usize, lifetime: u16) -> Option<Draft> {
        if len == HEAD_LEN && record::peek(body).is_some_and(|(_, meta)| meta == HEAD) {
            return None;
        }
        [body[2], body[3]] = lifetime.to_be_bytes();
        Some(Draft::new(code::RANGE_SUMMARY, len))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const BYTES: [u8; 12] = [1, 0x82, 3, 0x84, 0x6d, 0x41, 4, 0x7b, 0x43, 0, 0, 0x80];

    #[test]
    fn a_summary_is_read_and_written() {
        assert_eq!(Summary::parse(&BYTES).unwrap().lifetime, 900);
        let mut body = [9; _];
        assert_eq!(Summary::begin(&mut body).written(&body), [1, 0x82, 0, 0]);
        assert_eq!(Summary::emit(&mut body, HEAD_LEN, 900), None);
        body[HEAD_LEN..12].copy_from_slice(&BYTES[HEAD_LEN..]);
        let draft = Summary::emit(&mut body, 12, 900).unwrap();
        assert_eq!(draft.written(&body), BYTES);
    }

    #[test]
    fn a_cut_filter_and_another_head_are_refused() {
        assert_eq!(Summary::parse(&BYTES[..11]), None);
        assert_eq!(Summary::parse(&[1, 0x83, 3, 0x84, 0]), None);
        assert!(Summary::parse(&[1, 0xc2, 3, 0x84]).is_some());
    }
}
