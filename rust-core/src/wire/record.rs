//! Records: the layout of a summary, the same in a message and in the child table.
//!
//! A record is a key byte, a meta byte and up to 63 bytes of data. A *head* record opens a
//! section, and the records after it are that section's filters.

/// Bytes before a record's data.
pub const OVERHEAD: usize = 2;
/// The longest data.
pub const MAX_DATA_LEN: usize = 63;

const HEAD: u8 = 0x80;
const MARK: u8 = 0x40;

/// What a record says about its data.
///
/// It has one *mark*, whose meaning is the scheme's: on a filter it names the second encoding.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Meta(u8);

impl Meta {
    /// The meta byte of a filter of `len` bytes.
    pub const fn filter(len: usize) -> Self {
        Self(len as u8)
    }

    /// The meta byte of a head of `len` bytes.
    pub const fn head(len: usize) -> Self {
        Self(HEAD | len as u8)
    }

    /// The same, with the mark set or cleared.
    pub const fn marked(self, mark: bool) -> Self {
        Self(self.0 & !MARK | if mark { MARK } else { 0 })
    }

    /// Bytes of data.
    pub fn data_len(self) -> usize {
        usize::from(self.0) & MAX_DATA_LEN
    }

    /// Bytes of the whole record.
    pub fn record_len(self) -> usize {
        OVERHEAD + self.data_len()
    }

    /// Whether the record opens a section.
    pub fn is_head(self) -> bool {
        self.0 & HEAD != 0
    }

    /// Whether the mark is set.
    pub fn is_marked(self) -> bool {
        self.0 & MARK != 0
    }
}

/// One record.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Record<'a> {
    /// What the record is about.
    pub key: u8,
    /// Its kind and length.
    pub meta: Meta,
    /// Its data.
    pub data: &'a [u8],
}

impl<'a> Record<'a> {
    /// The record that `bytes` start with, and the bytes after it.
    pub fn parse(bytes: &'a [u8]) -> Option<(Self, &'a [u8])> {
        let (key, meta) = peek(bytes)?;
        let (data, rest) = bytes.get(OVERHEAD..)?.split_at_checked(meta.data_len())?;
        Some((Self { key, meta, data }, rest))
    }

    /// Starts a record in `out`, and returns the place for its data.
    pub fn emit(out: &mut [u8], key: u8, meta: Meta) -> Option<&mut [u8]> {
        let (start, rest) = out.split_first_chunk_mut()?;
        *start = [key, meta.0];
        rest.get_mut(..meta.data_len())
    }
}

/// The key and the meta byte of the record that `bytes` start with.
pub fn peek(bytes: &[u8]) -> Option<(u8, Meta)> {
    let &[key, meta] = bytes.first_chunk()?;
    Some((key, Meta(meta)))
}

/// Iterates over the filters that some bytes start with, up to the next head.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Filters<'a>(pub &'a [u8]);

impl<'a> Filters<'a> {
    /// `bytes`, if they hold filters only and none is cut short.
    pub fn parse(bytes: &'a [u8]) -> Option<Self> {
        Self(bytes).rest().is_empty().then_some(Self(bytes))
    }

    /// The filter with this key. It is quicker than the iterator's `find`.
    pub fn with_key(mut self, wanted: u8) -> Option<Record<'a>> {
        while let [key, meta, data @ ..] = self.0
            && *key != wanted
            && !Meta(*meta).is_head()
        {
            self.0 = data.get(Meta(*meta).data_len()..)?;
        }
        self.next()
    }

    /// The bytes after the last filter.
    pub fn rest(mut self) -> &'a [u8] {
        while let [_, meta, data @ ..] = self.0
            && !Meta(*meta).is_head()
            && let Some(rest) = data.get(Meta(*meta).data_len()..)
        {
            self.0 = rest;
        }
        self.0
    }
}

impl<'a> Iterator for Filters<'a> {
    type Item = Record<'a>;

    fn next(&mut self) -> Option<Record<'a>> {
        let (&[key, meta], rest) = self.0.split_first_chunk()?;
        let meta = Some(Meta(meta)).filter(|meta| !meta.is_head())?;
        let data;
        (data, self.0) = rest.split_at_checked(meta.data_len())?;
        Some(Record { key, meta, data })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_record_is_read_and_written() {
        let (bytes, meta) = ([7, 0x42, 1, 2, 9], Meta::filter(2).marked(true));
        let data = &[1, 2];
        let record = Record { key: 7, meta, data };
        assert_eq!(Record::parse(&bytes), Some((record, &[9][..])));
        let mut out = [9; 5];
        Record::emit(&mut out, 7, meta)
            .unwrap()
            .copy_from_slice(data);
        assert_eq!(out, bytes);
    }

    #[test]
    fn filters_end_at_a_head_and_must_be_whole() {
        assert_eq!(Filters(&[7, 1, 5, 8, 0, 0, 0x80]).count(), 2);
        assert!(Filters::parse(&[7, 1, 5, 8, 0]).is_some());
        assert!(Filters::parse(&[7, 1, 5, 0, 0x80]).is_none());
        assert!(Filters::parse(&[7, 2, 5]).is_none());
        assert!(Filters::parse(&[7]).is_none());
    }
}
