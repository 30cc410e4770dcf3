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
/// value in, as [`used`] does, and the filters' length.
#[inline(never)]
pub fn met(records: &[u8], fields: &[Constraint]) -> (usize, usize) {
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
    (met, records.len() - rest.len())
}

/// Adds one value to the open section.
#[inline(never)]
pub fn add_value(records: &mut Records<'_>, key: u8, value: u8) {
    let mut values = ValueSet::default();
    values.insert(value);
    add(records, key, &mut values);
}

/// Adds what any section of `source` admits to the open section.
#[inline(never)]
pub fn add_all(records: &mut Records<'_>, mut source: &[u8]) {
    while let [key, meta, ..] = *source {
        if meta & HEAD == 0 {
            let mut values = ValueSet::default();
            load(source, &mut values);
            add(records, key, &mut values);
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

#[inline(never)]
fn add(records: &mut Records<'_>, key: u8, values: &mut ValueSet) {
    while records.meta(records.open()) & ANY == 0 {
        // Filters are sorted by key, so that equal summaries have equal bytes.
        let mut at = records.open();
        loop {
            at = records.next(at);
            if records.meta(at) & HEAD != 0 || records.key(at) > key {
                break;
            }
            if records.key(at) == key {
                take(records, at, values);
                break;
            }
        }
        let Err(len) = put(records, at, key, values) else {
            return;
        };
        if coarsen(records, len) {
        } else if len == 0 {
            widen(records, records.open());
        } else {
            shorten(values, len);
        }
    }
}

/// Frees some bytes at the cost of the longest filter, unless that is shorter than `floor`.
#[inline(never)]
pub fn coarsen(records: &mut Records<'_>, mut floor: usize) -> bool {
    let (mut at, mut head) = (0, 0);
    // No filter stands at offset zero.
    let (mut longest, mut longest_head) = (0, 0);
    while at < records.end() {
        let meta = records.meta(at);
        let len = usize::from(meta & LEN_MASK);
        if meta & HEAD != 0 {
            head = at;
        } else if len >= floor {
            (floor, longest, longest_head) = (len, at, head);
        }
        at += OVERHEAD + len;
    }
    if longest == 0 {
        return false;
    }
    if floor == 0 {
        widen(records, longest_head);
    } else {
        let (key, mut values) = (records.key(longest), ValueSet::default());
        take(records, longest, &mut values);
        shorten(&mut values, floor);
        // It fits where the longer one was.
        let _ = put(records, longest, key, &mut values);
    }
    true
}

/// Takes a filter of `len` bytes to the next size down. Long ones take longer steps, to save time.
#[inline(always)]
fn shorten(values: &mut ValueSet, len: usize) {
    values.fit(len - 1 - (len >> 3));
}

/// Adds the filter that `records` starts with to `values`.
#[inline(never)]
fn load(records: &[u8], values: &mut ValueSet) {
    if let Some((_, _, filter, _)) = split(records) {
        values.unite(filter);
    }
}

/// Moves the filter at `at` into `values`.
#[inline(never)]
fn take(records: &mut Records<'_>, at: usize, values: &mut ValueSet) {
    load(records.read(at), values);
    records.remove(at, records.next(at));
}

/// Inserts a filter at `at`, or fails with its length.
#[inline(never)]
fn put(records: &mut Records<'_>, at: usize, key: u8, values: &mut ValueSet) -> Result<(), usize> {
    let (form, len) = values.store(&mut []);
    let meta = len as u8 | if form == Form::Bitmap { ALTERNATE } else { 0 };
    values.store(records.insert(at, key, meta).ok_or(len)?);
    Ok(())
}
