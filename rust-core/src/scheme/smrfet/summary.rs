//! Summaries: one range filter per feature key, in a [`Table`] that never refuses a value.
//!
//! When room runs out, the longest filter in the table gets coarser, whichever child it belongs
//! to, so a child with many values cannot crowd out its siblings. Once every filter admits all
//! values, a section gives up its filters and matches everything, which a mark on its head tells.

use crate::summary::arf::{Arf, Form, ValueSet};
use crate::tree::table::Table;
use crate::wire::feature::Constraint;
use crate::wire::record::{Filters, Meta, Record};

/// The key under which ordinary groups are kept, by a one-byte hash of their address.
pub const GROUP_KEY: u8 = 0;

/// The filter in a record. A marked one is a bitmap.
fn filter<'a>(record: &Record<'a>) -> Arf<'a> {
    Arf {
        form: match record.meta.is_marked() {
            true => Form::Bitmap,
            false => Form::Trie,
        },
        bytes: record.data,
    }
}

/// The fields that are in use, a bit each. The last field has the lowest.
pub fn used(fields: &[Constraint]) -> usize {
    (fields.iter()).fold(0, |bits, &[key, ..]| bits << 1 | usize::from(key != 0))
}

/// The fields whose range `filters` may have a value in, as [`used`] gives them.
pub fn met(filters: Filters<'_>, fields: &[Constraint]) -> usize {
    let mut met = 0;
    for record in filters {
        met |= fields.iter().fold(0, |bits, &[key, min, max]| {
            bits << 1 | usize::from(key == record.key && filter(&record).overlaps(min, max))
        });
    }
    met
}

/// Adds one value to the open section.
pub fn add_value(table: &mut Table<'_>, key: u8, value: u8) {
    add(table, key, Arf::EMPTY, Some(value));
}

/// Makes the open section admit every value of one key.
pub fn add_every_value(table: &mut Table<'_>, key: u8) {
    add(table, key, Arf::FULL, None);
}

/// Adds what any section of `source` admits to the open section.
pub fn add_all(table: &mut Table<'_>, mut source: &[u8]) {
    while let Some((record, rest)) = Record::parse(source) {
        if !record.meta.is_head() {
            add(table, record.key, filter(&record), None);
        } else if record.meta.is_marked() {
            widen(table, table.open());
        }
        source = rest;
    }
}

/// Makes a section match everything.
pub fn widen(table: &mut Table<'_>, head: usize) {
    table.mark(head, true);
    table.clear_section(head);
}

/// Frees some bytes, if there is a filter left to take them from.
pub fn make_room(table: &mut Table<'_>) -> bool {
    coarsen(table, 0, &mut ValueSet::default())
}

/// Adds the values of a filter, and an `extra` one, to the open section.
///
/// One [`ValueSet`] serves both this filter and those that make room for it, to spare the stack.
fn add(table: &mut Table<'_>, key: u8, source: Arf<'_>, extra: Option<u8>) {
    let mut budget = usize::MAX;
    while !table.peek(table.open()).1.is_marked() {
        let mut values = ValueSet::default();
        if let Some(value) = extra {
            values.insert(value);
        }
        values.unite(source);
        // Filters are sorted by key, so that equal summaries have equal bytes.
        let mut at = table.open();
        let end = loop {
            at = table.next(at);
            let (found, meta) = table.peek(at);
            if meta.is_head() || found > key {
                break at;
            } else if found == key {
                break load(table, at, &mut values);
            }
        };
        let meta = fit(&mut values, budget);
        budget = meta.data_len();
        if meta.record_len() <= table.free() + (end - at) {
            return replace(table, at..end, key, meta, &values);
        }
        if !coarsen(table, budget, &mut values) {
            if budget == 0 {
                return widen(table, table.open());
            }
            budget = shorter(budget);
        }
    }
}

/// Frees some bytes at the cost of the longest filter, unless that is shorter than `floor`.
fn coarsen(table: &mut Table<'_>, floor: usize, scratch: &mut ValueSet) -> bool {
    let Some((at, head)) = table.heaviest(floor, |_, meta| meta.data_len()) else {
        return false;
    };
    let (key, meta) = table.peek(at);
    if meta.data_len() == 0 {
        widen(table, head);
    } else {
        *scratch = ValueSet::default();
        let end = load(table, at, scratch);
        let meta = fit(scratch, shorter(meta.data_len()));
        replace(table, at..end, key, meta, scratch);
    }
    true
}

/// The next size down. Long filters take longer steps, to save time.
fn shorter(len: usize) -> usize {
    len - 1 - len / 8
}

/// Makes `values` fit `budget`, and returns the meta byte of its record.
fn fit(values: &mut ValueSet, budget: usize) -> Meta {
    let (form, len) = values.fit(budget);
    Meta::filter(len).marked(form == Form::Bitmap)
}

/// Adds the filter at `at` to `values`, and returns the place after it.
fn load(table: &Table<'_>, at: usize, values: &mut ValueSet) -> usize {
    if let Some((record, _)) = Record::parse(table.read(at)) {
        values.unite(filter(&record));
    }
    table.next(at)
}

/// Puts a filter, for which there is room, in place of some bytes.
fn replace(
    table: &mut Table<'_>,
    old: core::ops::Range<usize>,
    key: u8,
    meta: Meta,
    values: &ValueSet,
) {
    table.remove(old.start, old.end);
    if let Some(data) = table.insert(old.start, key, meta) {
        values.store(data);
    }
}
