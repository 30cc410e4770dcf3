//! The child table: one section of [`Records`] per advertisement, sorted by child.
//!
//! A Sprig child has one section. A stock child has one for each target of its DAOs. A head's key
//! holds the *tag* that tells them apart, and its data the seconds left and the child's name.

use super::records::Records;
use crate::bytes;
use crate::wire::Iid;
use crate::wire::record::{HEAD, OVERHEAD};

/// What a section costs before its filters: key, meta, seconds left and name.
pub const HEAD_LEN: usize = OVERHEAD + 2 + Iid::LEN;

/// In a head's key: the child did not acknowledge the last packet.
const SUSPECT: u8 = 0x80;
/// The tag of a Sprig child's summary.
pub const SUMMARY_TAG: u8 = 0;
/// The bits of a tag.
pub const TAG_MASK: u8 = !SUSPECT;
/// A lifetime that never ends.
pub const FOREVER: u16 = u16::MAX;

/// The section at `head`: its child's name, its meta byte, and all records after the head.
#[inline(always)]
pub fn section<'a>(
    table: &'a Records<'_>,
    head: usize,
) -> Option<(&'a [u8; Iid::LEN], u8, &'a [u8])> {
    let ([_, meta, _, _, name @ ..], rest) = table.read(head).split_first_chunk::<HEAD_LEN>()?;
    Some((name, *meta, rest))
}

/// Where to start looking for the child after `child`. A walk over the children leaves each one's
/// section open, and so need not start over.
#[inline(always)]
pub fn resume(table: &Records<'_>, child: &Iid) -> usize {
    match section(table, table.open()) {
        Some((name, ..)) if !child.precedes(name) => table.open(),
        _ => 0,
    }
}

/// Opens the section of `child` and `tag`, or the place where it belongs. Tells whether it exists.
#[inline(never)]
pub fn seek(table: &mut Records<'_>, child: &Iid, tag: u8) -> bool {
    let mut head = 0;
    loop {
        table.set_open(head);
        match table.read(head).first_chunk::<HEAD_LEN>() {
            Some([key, _, _, _, name @ ..]) if !child.precedes(name) => {
                if child.is(name) && key & TAG_MASK == tag {
                    return true;
                }
            }
            _ => return false,
        }
        head = table.section_end(head);
    }
}

/// Puts a section where [`seek`] left off, and tells whether it fitted.
#[inline(always)]
pub fn insert(table: &mut Records<'_>, child: &Iid, tag: u8) -> bool {
    let data = table.insert(table.open(), tag, HEAD | (HEAD_LEN - OVERHEAD) as u8);
    data.map(|data| bytes::copy(bytes::tail_mut(data, 2), &child.0))
        .is_some()
}

/// The seconds that the open section has left.
#[inline(never)]
fn lifetime<'a>(table: &'a mut Records<'_>) -> Option<&'a mut [u8; 2]> {
    table.chunk_mut(table.open() + OVERHEAD)
}

/// Sets the seconds that the open section has left.
#[inline(always)]
pub fn set_lifetime(table: &mut Records<'_>, seconds: u16) {
    if let Some(left) = lifetime(table) {
        *left = seconds.to_ne_bytes();
    }
}

/// Removes the open section.
#[inline(never)]
pub fn remove(table: &mut Records<'_>) {
    table.remove(table.open(), table.section_end(table.open()));
}

/// Lets time pass, and tells whether a section has expired.
#[inline(always)]
pub fn age(table: &mut Records<'_>, seconds: u16) -> bool {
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
    table.end() != before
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
    if seek(table, child, SUMMARY_TAG)
        && let Some([key]) = table.chunk_mut(table.open())
    {
        *key = if suspect { SUSPECT } else { SUMMARY_TAG };
    }
}
