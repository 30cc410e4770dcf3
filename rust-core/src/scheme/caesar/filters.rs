//! The children's aggregates: one filter per parameter, and one of addresses.
//!
//! A filter that is missing admits everything, so one can always be left out. When room runs out
//! the longest filter is folded, whichever child it belongs to. The last to go is an empty list of
//! addresses, and a mark on the child's head then stands for it.

use crate::bytes;
use crate::summary::{bit_vector, bloom};
use crate::tree::children::Section;
use crate::tree::table::Table;
use crate::wire::record::{Filters, Meta, Record};

/// The key of the filter of addresses: those below a child, and the groups joined at or below it.
pub const ADDRESS_KEY: u8 = 0;

/// One filter: bits, or if it is marked, a list of fingerprints.
#[derive(Clone, Copy)]
pub struct Filter<'a> {
    /// Its record's meta byte.
    pub meta: Meta,
    /// Its bits or fingerprints.
    pub data: &'a [u8],
}

impl<'a> From<Record<'a>> for Filter<'a> {
    fn from(Record { meta, data, .. }: Record<'a>) -> Self {
        Self { meta, data }
    }
}

impl<'a> Filter<'a> {
    /// The filter that admits everything.
    pub const ANY: Self = Self {
        meta: Meta::filter(0),
        data: &[],
    };
    /// The addresses below a leaf.
    const EMPTY_LIST: Self = Self {
        meta: Meta::filter(0).marked(true),
        data: &[],
    };

    /// Its fingerprints, if it is a list.
    pub fn list(&self) -> Option<&'a [[u8; 2]]> {
        self.meta.is_marked().then_some(self.data.as_chunks().0)
    }

    /// Whether it may hold the address with this fingerprint.
    pub fn contains(&self, hashes: u8, fingerprint: u16) -> bool {
        match self.list() {
            Some(list) => in_list(list, fingerprint),
            None => bloom::contains(self.data, hashes, fingerprint),
        }
    }

    /// Adds all that it holds to `bits`.
    fn add_to(&self, bits: &mut [u8], hashes: u8) {
        match self.list() {
            Some(list) => {
                for item in list {
                    bloom::insert(bits, hashes, u16::from_be_bytes(*item));
                }
            }
            None => bit_vector::unite(bits, self.data),
        }
    }
}

/// Whether a list holds a fingerprint.
pub fn in_list(list: &[[u8; 2]], fingerprint: u16) -> bool {
    (list.iter()).any(|&item| u16::from_be_bytes(item) == fingerprint)
}

/// The filter with this key.
pub fn find(filters: Filters<'_>, key: u8) -> Option<Filter<'_>> {
    filters.with_key(key).map(Filter::from)
}

/// A child's filter of addresses, which stands first if it is there.
pub fn addresses<'a>(child: &Section<'a>) -> Option<Filter<'a>> {
    match child.filters.clone().next() {
        Some(record) if record.key == ADDRESS_KEY => Some(record.into()),
        _ => child.marked.then_some(Filter::EMPTY_LIST),
    }
}

/// Replaces a filter of the open section, as finely as there is room for.
pub fn store(table: &mut Table<'_>, key: u8, filter: Filter<'_>, hashes: u8) {
    let mut at = table.next(table.open());
    while let (found, meta) = table.peek(at)
        && !meta.is_head()
    {
        if found == key {
            table.remove(at, at + meta.record_len());
        } else {
            at += meta.record_len();
        }
    }
    if key == ADDRESS_KEY {
        table.mark(table.open(), filter.meta == Filter::EMPTY_LIST.meta);
    }
    let mut meta = filter.meta;
    while meta != Filter::ANY.meta {
        let at = match key {
            ADDRESS_KEY => table.next(table.open()),
            _ => table.section_end(table.open()),
        };
        if let Some(data) = table.insert(at, key, meta) {
            if meta == filter.meta {
                bytes::copy(data, filter.data);
            } else {
                data.fill(0);
                filter.add_to(data, hashes);
            }
            return;
        }
        if !fold_heaviest(table, weight(key, meta) + 1, hashes) {
            meta = folded(meta);
        }
    }
}

/// What is gained by folding a filter, against what is lost. All parameters go before an address
/// filter falls below 16 bytes: without them a group message costs one more copy a child, and
/// without addresses every packet goes to each child and back.
fn weight(key: u8, meta: Meta) -> usize {
    match key {
        ADDRESS_KEY => meta.data_len(),
        _ => 16 + 2 * meta.data_len(),
    }
}

/// The meta byte of a filter when folded. In the end it is that of [`Filter::ANY`].
fn folded(meta: Meta) -> Meta {
    Meta::filter(bit_vector::folded_len(meta.data_len()))
}

/// Folds the heaviest filter, unless it weighs less than `floor`, and tells whether it did.
pub fn fold_heaviest(table: &mut Table<'_>, floor: usize, hashes: u8) -> bool {
    let heaviest = table.heaviest(floor, weight);
    let Some((at, (record, _))) =
        heaviest.and_then(|(at, _)| Some((at, Record::parse(table.read(at))?)))
    else {
        return false;
    };
    let (key, meta) = (record.key, folded(record.meta));
    let mut bits = [0; bit_vector::MAX_LEN.div_ceil(2)];
    Filter::from(record).add_to(bytes::head_mut(&mut bits, meta.data_len()), hashes);
    table.remove(at, table.next(at));
    if meta != Filter::ANY.meta
        && let Some(data) = table.insert(at, key, meta)
    {
        bytes::copy(data, &bits);
    }
    true
}

/// Drops every filter, and keeps the children.
pub fn forget_all(table: &mut Table<'_>) {
    let mut head = 0;
    while head < table.end() {
        table.mark(head, false);
        table.clear_section(head);
        head = table.next(head);
    }
}
