//! Summaries: one range filter per feature key, in [`Records`] that never refuse a value.
//!
//! When room runs out, the longest filter in the buffer gets coarser, whichever child it belongs
//! to, so a child with many values cannot crowd out its siblings. Once every filter admits all
//! values, a section gives up its filters and matches everything.

use crate::filter::arf::{Arf, Form, ValueSet};
use crate::tree::records::Records;
use crate::wire::feature::Constraint;
use crate::wire::record::{ALTERNATE, ANY, HEAD, LEN_MASK, OVERHEAD};

/// The key under which ordinary groups are kept, by a one-byte hash of their address.
pub const GROUP_KEY: u8 = 0;

/// Splits off the first record: its key, its meta byte, its data as a filter, and the rest.
#[inline(always)]
fn split(records: &[u8]) -> Option<(u8, u8, Arf<'_>, &[u8])> {
    let [key, meta, rest @ ..] = records else {
        return None;
    };
    let len = usize::from(meta & LEN_MASK);
    let form = if meta & ALTERNATE == 0 {
        Form::Trie
    } else {
        Form::Bitmap
    };
    let bytes = rest.get(..len)?;
    Some((*key, *meta, Arf { form, bytes }, rest.get(len..)?))
}

/// The fields that are in use, a bit each. The last field has the lowest.
#[inline(always)]
pub fn used(fields: &[Constraint]) -> usize {
    fields
        .iter()
        .fold(0, |bits, field| bits << 1 | usize::from(field[0] != 0))
}

/// Reads the filters that `records` starts with. Returns the fields whose range they may have a
/// value in, as [`used`] does.
#[inline(never)]
pub fn met(records: &[u8], fields: &[Constraint]) -> usize {
    let (mut rest, mut met) = (records, 0);
    while let Some((key, ..HEAD, filter, next)) = split(rest) {
        let mut bits = 0;
        for field in fields {
            bits <<= 1;
            if field[0] == key && filter.overlaps(field[1], field[2]) {
                bits |= 1;
            }
        }
        met |= bits;
        rest = next;
    }
    met
}

/// Adds one value to the open section.
#[inline(never)]
pub fn add_value(records: &mut Records<'_>, key: u8, value: u8) {
    // The bitmap of no bytes has no values of its own.
    merge(records, &[key, ALTERNATE], Some(value));
}

/// Adds what any section of `source` admits to the open section.
#[inline(always)]
pub fn add_all(records: &mut Records<'_>, source: &[u8]) {
    merge(records, source, None);
}

/// Serves both of the above in one stack frame.
#[inline(never)]
fn merge(records: &mut Records<'_>, mut source: &[u8], extra: Option<u8>) {
    while let [key, meta, ..] = *source {
        if meta & HEAD == 0 {
            add(records, key, source, extra);
        } else if meta & ANY != 0 {
            widen(records, records.open());
        }
        source = crate::bytes::tail(source, OVERHEAD + usize::from(meta & LEN_MASK));
    }
}

/// Makes a section match everything.
#[inline(never)]
pub fn widen(records: &mut Records<'_>, head: usize) {
    if let Some([_, meta]) = records.chunk_mut(head) {
        *meta |= ANY;
    }
    records.remove(records.next(head), records.section_end(head));
}

/// Adds the filter that `source` starts with to the open section, and an `extra` value.
///
/// One [`ValueSet`] serves both this filter and those that make room for it, to spare the stack.
#[inline(always)]
fn add(records: &mut Records<'_>, key: u8, source: &[u8], extra: Option<u8>) {
    let mut budget = usize::MAX;
    while records.meta(records.open()) & ANY == 0 {
        let mut values = ValueSet::default();
        if let Some(value) = extra {
            values.insert(value);
        }
        load(source, &mut values);
        // Filters are sorted by key, so that equal summaries have equal bytes.
        let mut at = records.open();
        let end = loop {
            at = records.next(at);
            if records.meta(at) & HEAD != 0 || records.key(at) > key {
                break at;
            }
            if records.key(at) == key {
                load(records.read(at), &mut values);
                break records.next(at);
            }
        };
        let meta = fit(&mut values, budget);
        budget = usize::from(meta & LEN_MASK);
        if OVERHEAD + budget <= records.free() + (end - at) {
            records.remove(at, end);
            return put(records, at, [key, meta], &mut values);
        }
        if !coarsen(records, budget, &mut values) {
            if budget == 0 {
                return widen(records, records.open());
            }
            budget = shorter(budget);
        }
    }
}

/// Frees some bytes, if there is a filter left to take them from.
#[inline(always)]
pub fn make_room(records: &mut Records<'_>) -> bool {
    coarsen(records, 0, &mut ValueSet::default())
}

/// Frees some bytes at the cost of the longest filter, unless that is shorter than `floor`.
#[inline(always)]
fn coarsen(records: &mut Records<'_>, floor: usize, scratch: &mut ValueSet) -> bool {
    let (at, head) = longest(records, floor);
    if at == 0 {
        return false;
    }
    match usize::from(records.meta(at) & LEN_MASK) {
        0 => widen(records, head),
        len => {
            let key = records.key(at);
            *scratch = ValueSet::default();
            load(records.read(at), scratch);
            records.remove(at, at + OVERHEAD + len);
            let meta = fit(scratch, shorter(len));
            put(records, at, [key, meta], scratch);
        }
    }
    true
}

/// The offsets of the longest filter and of its head. Zero if it is shorter than `floor`.
#[inline(never)]
fn longest(records: &Records<'_>, mut floor: usize) -> (usize, usize) {
    let (mut at, mut head, mut found) = (0, 0, (0, 0));
    while at < records.end() {
        let meta = records.meta(at);
        let len = usize::from(meta & LEN_MASK);
        if meta & HEAD != 0 {
            head = at;
        } else if len >= floor {
            (floor, found) = (len, (at, head));
        }
        at += OVERHEAD + len;
    }
    found
}

/// The next size down. Long filters take longer steps, to save time.
#[inline(always)]
fn shorter(len: usize) -> usize {
    len - 1 - (len >> 3)
}

/// Makes `values` fit `budget`, and returns the meta byte of its record.
#[inline(always)]
fn fit(values: &mut ValueSet, budget: usize) -> u8 {
    let (form, len) = values.fit(budget);
    len as u8 | if form == Form::Bitmap { ALTERNATE } else { 0 }
}

/// Adds the filter that `records` starts with to `values`.
#[inline(never)]
fn load(records: &[u8], values: &mut ValueSet) {
    if let Some((_, _, filter, _)) = split(records) {
        values.unite(filter);
    }
}

/// Inserts a filter for which there is room.
#[inline(always)]
fn put(records: &mut Records<'_>, at: usize, [key, meta]: [u8; 2], values: &mut ValueSet) {
    if let Some(data) = records.insert(at, key, meta) {
        values.store(data);
    }
}
