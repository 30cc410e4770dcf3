//! The stamp on a data packet: wire version, direction and the source's sequence number.
//!
//! It lives in the IPv6 flow label. That costs 3 bytes on the air where a destination option
//! costs 8, needs no checksum update, and stock nodes ignore it.

use super::VERSION;
use super::ipv6::{Header, field};

const VERSION_SHIFT: u8 = 2;

/// The stamp of a packet that is heading for the root.
pub const UP: u8 = VERSION << VERSION_SHIFT;
/// The stamp of a packet that is heading away from the root.
pub const DOWN: u8 = UP | 1;

/// The stamp of a packet that is searching for one node: climbing at depth zero, or descending.
pub const SEEK: u8 = UP | 2;
/// The stamp of a search that returns from a branch.
pub const BACK: u8 = UP | 3;
/// The most hops down that a search can count.
pub const MAX_DEPTH: u8 = 15;

/// The version and direction: [`UP`] to [`BACK`], less than those if the packet has no stamp, and
/// more if it is of a later version.
#[inline(always)]
pub fn direction(header: &Header) -> u8 {
    header[field::FLOW] & 0x0f
}

/// Writes the version and direction.
#[inline(always)]
pub fn set_direction(header: &mut Header, direction: u8) {
    header[field::FLOW] = header[field::FLOW] & 0xf0 | direction;
}

/// The sequence number of a stamped packet.
#[inline(always)]
pub fn sequence(header: &Header) -> u16 {
    u16::from_be_bytes([header[field::FLOW + 1], header[field::FLOW + 2]])
}

/// Writes the sequence number.
#[inline(always)]
pub fn set_sequence(header: &mut Header, sequence: u16) {
    [header[field::FLOW + 1], header[field::FLOW + 2]] = sequence.to_be_bytes();
}

/// The hops that a search has gone down. It takes the top four bits of the sequence number.
#[inline(always)]
pub fn depth(header: &Header) -> u8 {
    header[field::FLOW + 1] >> 4
}

/// Writes the depth of a search.
#[inline(always)]
pub fn set_depth(header: &mut Header, depth: u8) {
    header[field::FLOW + 1] = header[field::FLOW + 1] & 0x0f | depth << 4;
}
