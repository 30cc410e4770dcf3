//! The child table: one section of [`Records`] per advertisement, sorted by child.
//!
//! A Sprig child has one section. A stock child has one for each target of its DAOs. A head's key
//! holds the *tag* that tells them apart, and its data the seconds left and the child's name.

use super::records::Records;
use crate::bytes;
use crate::wire::Iid;
use crate::wire::record::{HEAD, OVERHEAD, Record};

const LIFETIME: usize = OVERHEAD;
const NAME: usize = LIFETIME + 2;
/// What a section costs before its filters.
pub const HEAD_LEN: usize = NAME + Iid::LEN;

/// In a head's key: the child did not acknowledge the last packet.
const SUSPECT: u8 = 0x80;
/// The tag of a Sprig child's summary.
pub const SUMMARY_TAG: u8 = 0;
/// The bits of a tag.
pub const TAG_MASK: u8 = !SUSPECT;
/// A lifetime that never ends.
pub const FOREVER: u16 = u16::MAX;

/// The name of the child that a head describes.
#[inline(always)]
pub fn name<'a>(head: &Record<'a>) -> &'a [u8] {
    head.data.get(NAME - OVERHEAD..).unwrap_or_default()
}

/// Opens the section of `child` and `tag`, or the place where it belongs. Tells whether it exists.
#[inline(never)]
pub fn seek(table: &mut Records<'_>, child: &Iid, tag: u8) -> bool {
    let mut head = 0;
    let mut found = false;
    while head < table.end() {
        let order = child.compare(table.bytes_mut(head + NAME));
        found = order.is_eq() && table.byte(head) & TAG_MASK == tag;
        if found || order.is_lt() {
            break;
        }
        head = table.section_end(head);
    }
    table.set_open(head);
    found
}

/// Puts a section where [`seek`] left off. The caller has made room for [`HEAD_LEN`] bytes.
pub fn insert(table: &mut Records<'_>, child: &Iid, tag: u8) {
    let head = table.open();
    table.insert(head, tag, HEAD | (HEAD_LEN - OVERHEAD) as u8);
    bytes::copy(table.bytes_mut(head + NAME), &child.0);
}

/// Sets the seconds that the open section has left.
#[inline(never)]
pub fn set_lifetime(table: &mut Records<'_>, seconds: u16) {
    bytes::set16(table.bytes_mut(table.open()), LIFETIME, seconds);
}

/// Removes the open section.
#[inline(never)]
pub fn remove(table: &mut Records<'_>) {
    table.remove(table.open(), table.section_end(table.open()));
}

/// Lets time pass, and tells whether a section has expired.
pub fn age(table: &mut Records<'_>, seconds: u16) -> bool {
    let (mut head, mut expired) = (0, false);
    while head < table.end() {
        table.set_open(head);
        let left = bytes::get16(table.bytes_mut(head), LIFETIME);
        if left <= seconds {
            remove(table);
            expired = true;
            continue;
        }
        if left != FOREVER {
            set_lifetime(table, left - seconds);
        }
        head = table.section_end(head);
    }
    expired
}

/// Whether `child` failed to acknowledge its last packet.
pub fn is_suspect(table: &mut Records<'_>, child: &Iid) -> bool {
    seek(table, child, SUMMARY_TAG) && table.byte(table.open()) & SUSPECT != 0
}

/// Notes whether `child` failed to acknowledge a packet. It keeps its section either way, since
/// it may only be out of reach for a moment.
pub fn set_suspect(table: &mut Records<'_>, child: &Iid, suspect: bool) {
    if seek(table, child, SUMMARY_TAG) {
        table.set_byte(table.open(), if suspect { SUSPECT } else { SUMMARY_TAG });
    }
}
