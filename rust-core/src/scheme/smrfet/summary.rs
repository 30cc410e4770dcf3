//! Summaries: one range filter per feature key, in [`Records`] that never refuse a value.
//!
//! When room runs out, the longest filter in the buffer gets coarser, whichever child it belongs
//! to, so a child with many values cannot crowd out its siblings. Once every filter admits all
//! values, the longest section gives up its filters and matches everything.

use crate::filter::arf::{Arf, Form, ValueSet};
use crate::tree::records::Records;
use crate::tree::{Context, Counter};
use crate::wire::feature::Constraint;
use crate::wire::record::{ALTERNATE, ANY, HEAD, LEN_MASK, OVERHEAD, Reader, Record};

/// The key under which ordinary groups are kept, by a one-byte hash of their address.
pub const GROUP_KEY: u8 = 0;

#[inline(always)]
fn filter<'a>(record: &Record<'a>) -> Arf<'a> {
    let form = if record.meta & ALTERNATE == 0 {
        Form::Trie
    } else {
        Form::Bitmap
    };
    Arf {
        form,
        bytes: record.data,
    }
}

/// Reads a section's filters, and tells whether they may hold a value in each of `constraints`.
#[inline(always)]
pub fn matches(reader: &mut Reader<'_>, constraints: &[Constraint]) -> bool {
    let mut wanted = constraints.len();
    while let [_, ..HEAD, ..] = reader.0 {
        let Some(record) = reader.next() else { break };
        for &[key, min, max] in constraints {
            if key == record.key {
                if !filter(&record).overlaps(min, max) {
                    return false;
                }
                wanted = wanted.wrapping_sub(1);
            }
        }
    }
    wanted == 0
}

/// Adds one value to the open section.
#[inline(never)]
pub fn add_value(cx: &mut Context, records: &mut Records<'_>, key: u8, value: u8) {
    let mut values = ValueSet::default();
    values.insert(value);
    add(cx, records, key, &mut values);
}

/// Adds what every section of `source` admits to the open section.
#[inline(never)]
pub fn add_all(cx: &mut Context, records: &mut Records<'_>, source: Reader<'_>) {
    for record in source {
        if record.is_any() {
            widen(records, records.open());
        } else if !record.is_head() {
            let mut values = ValueSet::default();
            values.unite(filter(&record));
            add(cx, records, record.key, &mut values);
        }
    }
}

/// Makes a section match everything.
#[inline(never)]
pub fn widen(records: &mut Records<'_>, head: usize) {
    records.set_byte(head + 1, records.byte(head + 1) | ANY);
    records.remove(records.next(head), records.section_end(head));
}

#[inline(never)]
fn add(cx: &mut Context, records: &mut Records<'_>, key: u8, values: &mut ValueSet) {
    while records.byte(records.open() + 1) & ANY == 0 {
        // Filters are sorted by key, so that equal summaries have equal bytes.
        let mut at = records.next(records.open());
        while records.is_filter(at) && records.byte(at) < key {
            at = records.next(at);
        }
        if records.is_filter(at) && records.byte(at) == key {
            load(records, at, values);
            records.remove(at, records.next(at));
        }
        let len = values.stored_len();
        if records.free() >= OVERHEAD + len {
            records.insert(at, key, len as u8);
            store(records, at, values);
            return;
        }
        if !coarsen(cx, records, len) {
            if len == 0 {
                widen(records, records.open());
            } else {
                values.fit(shorter(len));
            }
        }
    }
}

/// The next size down. Long filters take longer steps, to save time.
#[inline(always)]
fn shorter(len: usize) -> usize {
    len - 1 - (len >> 3)
}

/// Frees some bytes, at the cost of the longest filter above `floor` bytes or, at a floor of
/// zero, of the longest section. Tells whether there was one.
#[inline(never)]
pub fn coarsen(cx: &mut Context, records: &mut Records<'_>, floor: usize) -> bool {
    cx.count(Counter::Coarsened);
    let (mut longest, mut longest_at) = (floor, 0);
    let (mut head, mut filters) = (0, 0);
    let (mut most, mut most_at) = (0, 0);
    let mut at = 0;
    while at < records.end() {
        if records.is_filter(at) {
            let len = usize::from(records.byte(at + 1) & LEN_MASK);
            if len > longest {
                (longest, longest_at) = (len, at);
            }
            filters += 1;
            if filters > most {
                (most, most_at) = (filters, head);
            }
        } else {
            (head, filters) = (at, 0usize);
        }
        at = records.next(at);
    }
    if longest > floor {
        let mut values = ValueSet::default();
        load(records, longest_at, &mut values);
        values.fit(shorter(longest));
        let old_end = records.next(longest_at);
        records.set_byte(longest_at + 1, values.stored_len() as u8);
        store(records, longest_at, &mut values);
        records.remove(records.next(longest_at), old_end);
    } else if floor == 0 && most != 0 {
        widen(records, most_at);
    } else {
        return false;
    }
    true
}

#[inline(never)]
fn load(records: &Records<'_>, at: usize, values: &mut ValueSet) {
    if let Some(record) = records.read(at).next() {
        values.unite(filter(&record));
    }
}

/// Fills in the filter at `at`, whose meta byte holds the length of `values`.
#[inline(never)]
fn store(records: &mut Records<'_>, at: usize, values: &mut ValueSet) {
    let len = records.byte(at + 1);
    let data = crate::bytes::head_mut(records.bytes_mut(at + OVERHEAD), len.into());
    if values.store(data).0 == Form::Bitmap {
        records.set_byte(at + 1, len | ALTERNATE);
    }
}
