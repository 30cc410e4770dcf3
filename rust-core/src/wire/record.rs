//! Records: the layout of a summary, the same in a message and in the child table.
//!
//! A record is a key byte, a meta byte and up to 63 bytes of data. A *head* record opens a
//! section; the records after it are that section's filters.

use crate::bytes;

/// Bytes before a record's data.
pub const OVERHEAD: usize = 2;
/// In the meta byte: this is a head.
pub const HEAD: u8 = 0x80;
/// In a head's meta byte: the section has no filters and matches everything.
pub const ANY: u8 = 0x40;
/// In a filter's meta byte: the scheme's second encoding.
pub const ALTERNATE: u8 = 0x40;
/// In the meta byte: the length of the data.
pub const LEN_MASK: u8 = 0x3f;

/// The meta byte of the head that opens a summary message. Its key is the wire version, and its
/// data the lifetime in seconds.
pub const MESSAGE_HEAD: u8 = HEAD | 2;
/// Length of that head.
pub const MESSAGE_HEAD_LEN: usize = OVERHEAD + 2;

/// One record.
#[derive(Clone, Copy, Debug)]
pub struct Record<'a> {
    /// What the record is about.
    pub key: u8,
    /// Flags and length.
    pub meta: u8,
    /// The content.
    pub data: &'a [u8],
}

impl Record<'_> {
    /// Whether this record opens a section.
    #[inline(always)]
    pub fn is_head(&self) -> bool {
        self.meta & HEAD != 0
    }

    /// Whether this record opens a section that matches everything.
    #[inline(always)]
    pub fn is_any(&self) -> bool {
        self.meta & (HEAD | ANY) == HEAD | ANY
    }
}

/// Iterates over whole records, and leaves what follows them in the field.
#[derive(Clone)]
pub struct Reader<'a>(pub &'a [u8]);

impl<'a> Iterator for Reader<'a> {
    type Item = Record<'a>;

    #[inline(always)]
    fn next(&mut self) -> Option<Record<'a>> {
        let [key, meta, rest @ ..] = self.0 else {
            return None;
        };
        let len = usize::from(meta & LEN_MASK);
        let (data, rest) = (rest.get(..len)?, rest.get(len..)?);
        self.0 = rest;
        Some(Record {
            key: *key,
            meta: *meta,
            data,
        })
    }
}

/// The lifetime of a summary message, or `None` unless the body is one head and whole filters.
pub fn summary_lifetime(body: &[u8]) -> Option<u16> {
    let mut at = MESSAGE_HEAD_LEN;
    while at < body.len() {
        let meta = bytes::get(body, at + 1);
        if meta & HEAD != 0 {
            return None;
        }
        at += OVERHEAD + usize::from(meta & LEN_MASK);
    }
    (at == body.len() && bytes::get(body, 1) & !ANY == MESSAGE_HEAD)
        .then(|| bytes::get16(body, OVERHEAD))
}
