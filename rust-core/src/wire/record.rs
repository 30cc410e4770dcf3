//! Records: the layout of a summary, the same in a message and in the child table.
//!
//! A record is a key byte, a meta byte and up to 63 bytes of data. A *head* record opens a
//! section; the records after it are that section's filters.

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

/// The lifetime of a summary message, or `None` unless the body is one head and whole filters.
#[inline(always)]
pub fn summary_lifetime(body: &[u8]) -> Option<u16> {
    let [_, meta, high, low, filters @ ..] = body else {
        return None;
    };
    (are_whole_filters(filters) && meta & !ANY == MESSAGE_HEAD)
        .then_some(u16::from_be_bytes([*high, *low]))
}

/// Whether `records` holds filters only, and none of them cut short.
#[inline(always)]
pub fn are_whole_filters(records: &[u8]) -> bool {
    let mut at = 0;
    while let Some(meta @ ..HEAD) = records.get(at + 1) {
        at += OVERHEAD + usize::from(meta & LEN_MASK);
    }
    at == records.len()
}
