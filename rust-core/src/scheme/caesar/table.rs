//! The children's aggregates: one filter per parameter, and one of addresses.
//!
//! A filter that is missing admits everything, so one can always be left out. When room runs out
//! the longest filter is folded, whichever child it belongs to. The last to go is an empty list of
//! addresses, and a bit of the child's head then stands for it.

use crate::bytes;
use crate::filter::{bit_vector, bloom};
use crate::tree::records::Records;
use crate::wire::record::{ALTERNATE, ANY, HEAD, LEN_MASK, OVERHEAD};

/// The key of the filter of addresses: those below a child, and the groups joined at or below it.
pub const ADDRESS_KEY: u8 = 0;
/// In a meta byte: the data is a list of fingerprints, and not bits.
pub const LIST: u8 = ALTERNATE;

/// One filter.
#[derive(Clone, Copy)]
pub struct Filter<'a> {
    /// Its record's meta byte.
    pub meta: u8,
    /// Its bits or fingerprints.
    pub data: &'a [u8],
}

impl<'a> Filter<'a> {
    /// The filter that admits everything.
    pub const ANY: Self = Self { meta: 0, data: &[] };

    /// Its fingerprints, if it is a list.
    #[inline(always)]
    pub fn list(&self) -> Option<&'a [[u8; 2]]> {
        (self.meta & LIST != 0).then_some(self.data.as_chunks().0)
    }

    /// Whether it may hold the address with this fingerprint.
    #[inline(always)]
    pub fn contains(&self, hashes: u8, fingerprint: u16) -> bool {
        match self.list() {
            Some(list) => in_list(list, fingerprint),
            None => bloom::contains(self.data, hashes, fingerprint),
        }
    }

    /// Adds all that it holds to `bits`.
    #[inline(always)]
    pub fn add_to(&self, bits: &mut [u8], hashes: u8) {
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
#[inline(never)]
pub fn in_list(list: &[[u8; 2]], fingerprint: u16) -> bool {
    let wanted = u16::from_ne_bytes(fingerprint.to_be_bytes());
    for item in list {
        if u16::from_ne_bytes(*item) == wanted {
            return true;
        }
    }
    false
}

/// Splits off the filter that `records` starts with: its key, itself, and the rest.
#[inline(always)]
pub fn split(records: &[u8]) -> Option<(u8, Filter<'_>, &[u8])> {
    let [key, meta @ ..HEAD, rest @ ..] = records else {
        return None;
    };
    let len = usize::from(meta & LEN_MASK);
    Some((
        *key,
        Filter {
            meta: *meta,
            data: rest.get(..len)?,
        },
        rest.get(len..)?,
    ))
}

/// The filter with this key, among those that `records` starts with.
#[inline(always)]
pub fn find(mut records: &[u8], key: u8) -> Filter<'_> {
    while let [found, meta @ ..HEAD, rest @ ..] = records {
        let Some((data, rest)) = rest.split_at_checked((meta & LEN_MASK).into()) else {
            break;
        };
        if *found == key {
            return Filter { meta: *meta, data };
        }
        records = rest;
    }
    Filter::ANY
}

/// The address filter of a section, which stands first if it is there, and the records after it.
#[inline(always)]
pub fn addresses(records: &[u8]) -> (Filter<'_>, &[u8]) {
    match split(records) {
        Some((ADDRESS_KEY, filter, rest)) => (filter, rest),
        _ => (Filter::ANY, records),
    }
}

/// Replaces a filter of the open section, as finely as there is room for.
#[inline(always)]
pub fn store(table: &mut Records<'_>, key: u8, filter: Filter<'_>, hashes: u8) {
    let mut at = table.next(table.open());
    while table.meta(at) & HEAD == 0 {
        if table.key(at) == key {
            table.remove(at, table.next(at));
        } else {
            at = table.next(at);
        }
    }
    if key == ADDRESS_KEY {
        set_leaf(table, table.open(), false);
    }
    let mut meta = filter.meta;
    while meta != 0 {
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
    if filter.meta == LIST {
        set_leaf(table, table.open(), true);
    }
}

/// Marks with [`ANY`] the head of a child that has nobody below it, and no filter left that says so.
#[inline(never)]
fn set_leaf(table: &mut Records<'_>, head: usize, leaf: bool) {
    if let Some([_, meta]) = table.chunk_mut(head) {
        *meta = *meta & !ANY | if leaf { ANY } else { 0 };
    }
}

/// What is gained by folding a filter, against what is lost. All parameters go before an address
/// filter falls below 16 bytes: without them a group message costs one more copy a child, and
/// without addresses every packet goes to each child and back.
#[inline(always)]
fn weight(key: u8, meta: u8) -> u8 {
    let len = meta & LEN_MASK;
    if key == ADDRESS_KEY {
        len
    } else {
        16 + 2 * len
    }
}

/// The meta byte of a filter when folded. Zero if nothing is left of it.
#[inline(never)]
fn folded(meta: u8) -> u8 {
    bit_vector::folded_len((meta & LEN_MASK).into()) as u8
}

/// Folds the heaviest filter, unless it weighs less than `floor`, and tells whether it did.
#[inline(always)]
pub fn fold_heaviest(table: &mut Records<'_>, floor: u8, hashes: u8) -> bool {
    let (at, head) = heaviest(table, floor);
    fold(table, at, head, hashes)
}

/// The offsets of the heaviest filter and of its head. Zero, where no filter stands, if it weighs
/// less than `floor`.
#[inline(never)]
fn heaviest(table: &Records<'_>, mut floor: u8) -> (usize, usize) {
    let (mut at, mut head, mut found) = (0, 0, (0, 0));
    while at < table.end() {
        let meta = table.meta(at);
        let weight = weight(table.key(at), meta);
        if meta & HEAD != 0 {
            head = at;
        } else if weight >= floor {
            (floor, found) = (weight, (at, head));
        }
        at += OVERHEAD + usize::from(meta & LEN_MASK);
    }
    found
}

/// Folds the filter at an offset, and tells whether there is one.
#[inline(never)]
fn fold(table: &mut Records<'_>, at: usize, head: usize, hashes: u8) -> bool {
    if table.meta(at) == LIST {
        set_leaf(table, head, true);
    }
    let Some((key, filter, _)) = split(table.read(at)) else {
        return false;
    };
    let meta = folded(filter.meta);
    let mut bits = [0; bit_vector::MAX_LEN.div_ceil(2)];
    filter.add_to(bytes::head_mut(&mut bits, meta.into()), hashes);
    table.remove(at, table.next(at));
    if meta != 0
        && let Some(data) = table.insert(at, key, meta)
    {
        bytes::copy(data, &bits);
    }
    true
}

/// Drops every filter, and keeps the children.
pub fn forget_filters(table: &mut Records<'_>) {
    let mut at = 0;
    while at < table.end() {
        let filters = table.next(at);
        table.remove(filters, table.section_end(at));
        at = filters;
    }
}
