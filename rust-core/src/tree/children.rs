//! The child table: one section of [`Records`] per advertisement, sorted by child.
//!
//! A Sprig child has one section. A stock child has one for each target of its DAOs. A head's key
//! holds the *tag* that tells them apart, and its data the seconds left and the child's name.
//!
//! A scheme with one section per child may keep its *span* there instead: see [`note_spans`].
//!
//! Children that do not fit are not told apart. A scheme keeps only `overflow_seconds`, the time for
//! which there may be some, and meanwhile broadcasts to them.

use super::records::Records;
use super::timers::count_down;
use super::{Context, Counter};
use crate::wire::Iid;
use crate::wire::record::{ANY, HEAD, LEN_MASK, OVERHEAD};
use crate::{Error, bytes};

/// What a section costs before its filters: key, meta, seconds left and name.
pub const HEAD_LEN: usize = OVERHEAD + 2 + Iid::LEN;

/// In a head's key: the child did not acknowledge the last packet.
const SUSPECT: u8 = 0x80;
/// Stands for any tag, in a table with one section per child. A new section gets tag zero.
pub const SUMMARY_TAG: u8 = !TAG_MASK;
/// The bits of a tag.
pub const TAG_MASK: u8 = !SUSPECT;
/// A lifetime that never ends.
pub const FOREVER: u16 = u16::MAX;

/// The section that `records` starts with: its child's name, and all records after the head.
#[inline(always)]
fn section(records: &[u8]) -> Option<(&[u8; Iid::LEN], &[u8])> {
    let ([_, _, _, _, name @ ..], rest) = records.split_first_chunk::<HEAD_LEN>()?;
    Some((name, rest))
}

/// What follows the filters that `records` starts with.
#[inline(never)]
fn skip_filters(records: &[u8]) -> &[u8] {
    let mut at = 0;
    while let Some(meta @ ..HEAD) = records.get(at + 1) {
        at += OVERHEAD + usize::from(meta & LEN_MASK);
    }
    records.get(at..).unwrap_or_default()
}

/// Each section's child, and the records from its first filter on.
#[inline(always)]
pub fn sections<'a>(
    table: &'a Records<'_>,
) -> impl Iterator<Item = (&'a [u8; Iid::LEN], &'a [u8])> {
    core::iter::successors(section(table.bytes()), |(_, rest)| {
        section(skip_filters(rest))
    })
}

/// Moves `child` to the next child after it whose name and filters `matches`, and opens its section.
/// After the last comes [`Iid::BROADCAST`], if some children did not fit.
#[inline(always)]
pub fn next_matching(
    table: &mut Records<'_>,
    overflow_seconds: u16,
    child: &mut Iid,
    mut matches: impl FnMut(&[u8; Iid::LEN], &[u8]) -> bool,
) -> bool {
    // A walk over the children leaves each one's section open, and so need not start over.
    let mut records = table.read(table.open());
    if section(records).is_none_or(|(name, _)| child.precedes(name)) {
        records = table.bytes();
    }
    let mut past = false;
    while let Some((name, filters)) = section(records) {
        past = past || child.precedes(name);
        if past && (bytes::get(records, 1) & ANY != 0 || matches(name, filters)) {
            child.assign(name);
            table.set_open(table.end() - records.len());
            return true;
        }
        records = skip_filters(filters);
    }
    let overflow = overflow_seconds != 0 && !child.is_broadcast();
    if overflow {
        child.set_broadcast();
    }
    overflow
}

/// Keeps in each head, in place of a tag, its section's length in bytes: zero if that does not fit.
/// Call it after any change to the filters.
#[inline(never)]
pub fn note_spans(table: &mut Records<'_>) {
    let mut head = 0;
    while head < table.end() {
        let span = table.section_end(head) - head;
        if let Some([key]) = table.chunk_mut(head) {
            *key = *key & SUSPECT
                | if span > TAG_MASK.into() {
                    0
                } else {
                    span as u8
                };
        }
        head += span;
    }
}

/// A quicker and larger [`next_matching`], for a table with [spans](note_spans).
/// `matches` also takes the head's meta byte, whose [`ANY`] means nothing here.
#[inline(always)]
pub fn next_by_spans(
    table: &mut Records<'_>,
    overflow_seconds: &u16,
    child: &mut Iid,
    mut matches: impl FnMut(u8, &[u8; Iid::LEN], &[u8]) -> bool,
) -> bool {
    let mut records = table.bytes_inline();
    if !child.is_none_inline() {
        records = after(records, table.open(), &child.0);
    }
    while let Some((name, filters)) = section(records) {
        if matches(bytes::get(records, 1), name, filters) {
            child.0 = *name;
            table.set_open(table.end() - records.len());
            return true;
        }
        records = skip_section(records);
    }
    let overflow = *overflow_seconds != 0 && !child.is_broadcast();
    if overflow {
        child.set_broadcast();
    }
    overflow
}

/// What follows the section that `records` starts with, in a table with spans.
#[inline(always)]
fn skip_section(records: &[u8]) -> &[u8] {
    match bytes::get(records, 0) & TAG_MASK {
        0 => skip_filters(records.get(HEAD_LEN..).unwrap_or_default()),
        span => records.get(span.into()..).unwrap_or_default(),
    }
}

/// The sections of the children after `child`, in a table with spans.
#[inline(never)]
fn after<'a>(mut records: &'a [u8], open: usize, child: &[u8; Iid::LEN]) -> &'a [u8] {
    if let Some(rest) = records.get(open..)
        && section(rest).is_some_and(|(name, _)| Iid::same(name, child))
    {
        return skip_section(rest);
    }
    while section(records).is_some_and(|(name, _)| !Iid(*child).precedes(name)) {
        records = skip_section(records);
    }
    records
}

/// Opens the section of `child` and `tag`, or the place where it belongs. Tells whether it exists.
#[inline(never)]
pub fn seek(table: &mut Records<'_>, child: &Iid, tag: u8) -> bool {
    let mut head = 0;
    loop {
        table.set_open(head);
        match table.read(head).first_chunk::<HEAD_LEN>() {
            Some([key, _, _, _, name @ ..]) if !child.precedes(name) => {
                if child.is(name) && (tag == SUMMARY_TAG || key & TAG_MASK == tag) {
                    return true;
                }
            }
            _ => return false,
        }
        head = table.section_end(head);
    }
}

/// Opens the section of a child and tag for `seconds`, and makes it if need be. `make_room` frees
/// some bytes, or tells that it cannot.
#[inline(always)]
pub fn open(
    cx: &mut Context,
    table: &mut Records<'_>,
    overflow_seconds: &mut u16,
    (child, tag): (&Iid, u8),
    seconds: u16,
    make_room: impl Fn(&mut Records<'_>) -> bool,
) -> Result<(), Error> {
    if !seek(table, child, tag) {
        loop {
            if let Some(data) = table.insert(
                table.open(),
                tag & TAG_MASK,
                HEAD | (HEAD_LEN - OVERHEAD) as u8,
            ) {
                bytes::copy(bytes::tail_mut(data, 2), &child.0);
                break;
            }
            if !make_room(table) {
                *overflow_seconds = seconds.max(*overflow_seconds);
                cx.count(Counter::Overflow);
                return Err(Error::TableFull);
            }
        }
    }
    if let Some(left) = lifetime(table) {
        *left = seconds.to_ne_bytes();
    }
    Ok(())
}

/// The seconds that the open section has left.
#[inline(never)]
fn lifetime<'a>(table: &'a mut Records<'_>) -> Option<&'a mut [u8; 2]> {
    table.chunk_mut(table.open() + OVERHEAD)
}

/// Removes the open section.
#[inline(never)]
pub fn remove(table: &mut Records<'_>) {
    table.remove(table.open(), table.section_end(table.open()));
}

/// Lets time pass, and tells whether a child has been forgotten.
#[inline(always)]
pub fn age(table: &mut Records<'_>, overflow_seconds: &mut u16, seconds: u16) -> bool {
    let overflowed = *overflow_seconds != 0;
    *overflow_seconds = count_down(*overflow_seconds, seconds);
    let before = table.end();
    table.set_open(0);
    while table.open() < table.end() {
        let Some(left) = lifetime(table) else { break };
        match u16::from_ne_bytes(*left) {
            FOREVER => {}
            old if old > seconds => *left = (old - seconds).to_ne_bytes(),
            _ => {
                remove(table);
                continue;
            }
        }
        table.set_open(table.section_end(table.open()));
    }
    table.end() != before || overflowed && *overflow_seconds == 0
}

/// Whether the open section's child failed to acknowledge its last packet.
#[inline(always)]
pub fn is_suspect(table: &Records<'_>) -> bool {
    table.key(table.open()) & SUSPECT != 0
}

/// Notes whether `child` failed to acknowledge a packet. It keeps its section either way, since
/// it may only be out of reach for a moment.
#[inline(always)]
pub fn set_suspect(table: &mut Records<'_>, child: &Iid, suspect: bool) {
    set_suspect_at(table, (child, SUMMARY_TAG), suspect);
}

/// [`set_suspect`] for the section with a tag.
#[inline(always)]
pub fn set_suspect_at(table: &mut Records<'_>, (child, tag): (&Iid, u8), suspect: bool) {
    if seek(table, child, tag)
        && let Some([key]) = table.chunk_mut(table.open())
    {
        *key = *key & TAG_MASK | if suspect { SUSPECT } else { 0 };
    }
}
