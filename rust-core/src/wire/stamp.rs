//! The stamp on a data packet: wire version, direction and the source's sequence number.
//!
//! It lives in the IPv6 flow label. That costs 3 bytes on the air where a destination option
//! costs 8, needs no checksum update, and stock nodes ignore it.

use super::VERSION;
use super::ipv6::{Header, field};
use crate::Error;

/// Where a packet is heading.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// Towards the root.
    Up = 0,
    /// Away from the root.
    Down = 1,
}

const VERSION_SHIFT: u8 = 2;
const DIRECTION_MASK: u8 = 0x03;

/// The packet's direction, or `None` if it has no stamp.
#[inline(always)]
pub fn direction(header: &Header) -> Result<Option<Direction>, Error> {
    const UP: u8 = VERSION << VERSION_SHIFT | Direction::Up as u8;
    const DOWN: u8 = VERSION << VERSION_SHIFT | Direction::Down as u8;
    match header[field::FLOW] & 0x0f {
        UP => Ok(Some(Direction::Up)),
        DOWN => Ok(Some(Direction::Down)),
        0..=DIRECTION_MASK => Ok(None),
        _ => Err(Error::Version),
    }
}

/// Writes the version and the direction.
#[inline(always)]
pub fn set_direction(header: &mut Header, direction: Direction) {
    header[field::FLOW] = header[field::FLOW] & 0xf0 | VERSION << VERSION_SHIFT | direction as u8;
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
