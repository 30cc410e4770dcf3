//! The stamp on a data packet: wire version, direction and the source's sequence number.
//!
//! It lives in the IPv6 flow label. That costs 3 bytes on the air where a destination option
//! costs 8, needs no checksum update, and stock nodes ignore it.

use super::ipv6::Header;
use super::version::VERSION;
use crate::error::Error;

/// The highest depth that a stamp can hold.
pub const MAX_DEPTH: u8 = 15;
/// The bits of the sequence number that are left when the stamp holds a depth.
const SHORT_NUMBER_BITS: u32 = 12;

/// Which way a packet is going. Each scheme's page says what it uses them for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// Toward the root.
    Up = 0,
    /// Away from the root.
    Down = 1,
    /// In search of one node.
    Seek = 2,
    /// Back from a branch that led nowhere.
    Back = 3,
}

impl Direction {
    /// The direction that the low two bits stand for.
    pub fn from_bits(bits: u8) -> Self {
        match bits & 3 {
            0 => Self::Up,
            1 => Self::Down,
            2 => Self::Seek,
            _ => Self::Back,
        }
    }

    /// A leg in this direction, at a depth.
    pub const fn at(self, depth: u8) -> Leg {
        Leg {
            direction: self,
            depth,
        }
    }
}

/// The part of a stamp that routers change.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Leg {
    /// The direction.
    pub direction: Direction,
    /// A count up to [`MAX_DEPTH`], for the schemes that keep one. It is zero for the others.
    pub depth: u8,
}

/// A stamp.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stamp {
    /// Where the packet stands on its way.
    pub leg: Leg,
    /// The source's sequence number: 12 bits beside a depth, and otherwise 16.
    pub number: u16,
}

impl Stamp {
    /// The stamp of a packet that starts to climb.
    pub fn first(number: u16, has_depth: bool) -> Self {
        Self {
            leg: Direction::Up.at(0),
            ..Self::split(Direction::Up, number, has_depth)
        }
    }

    /// Whether a header has a stamp. Fails if it has one of another version.
    pub fn is_in(header: &Header) -> Result<bool, Error> {
        match header[1] >> 2 & 3 {
            0 => Ok(false),
            VERSION => Ok(true),
            _ => Err(Error::Version),
        }
    }

    /// Reads the stamp that a header has. Only the scheme knows whether it `has_depth`.
    pub fn parse(header: &Header, has_depth: bool) -> Self {
        let [_, first, high, low, ..] = *header;
        Self::split(
            Direction::from_bits(first),
            u16::from_be_bytes([high, low]),
            has_depth,
        )
    }

    /// Writes the stamp into a header.
    pub fn emit(self, header: &mut Header) {
        let [_, first, high, low, ..] = header;
        *first = *first & 0xf0 | VERSION << 2 | self.leg.direction as u8;
        [*high, *low] = self.number.to_be_bytes();
        *high |= self.leg.depth << 4;
    }

    fn split(direction: Direction, word: u16, has_depth: bool) -> Self {
        let depth = if has_depth {
            word >> SHORT_NUMBER_BITS
        } else {
            0
        };
        Self {
            leg: direction.at(depth as u8),
            number: word ^ depth << SHORT_NUMBER_BITS,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn header(start: [u8; 4]) -> Header {
        let mut header = [0; _];
        header[..4].copy_from_slice(&start);
        header
    }

    #[test]
    fn a_stamp_is_read_and_written_and_keeps_the_traffic_class() {
        let cases = [
            (
                [0x6a, 0xb5, 0xc1, 0x23],
                false,
                Direction::Down.at(0),
                0xc123,
            ),
            (
                [0x6a, 0xb6, 0xc1, 0x23],
                true,
                Direction::Seek.at(12),
                0x123,
            ),
        ];
        for (bytes, has_depth, leg, number) in cases {
            let stamp = Stamp { leg, number };
            assert_eq!(Stamp::parse(&header(bytes), has_depth), stamp);
            assert_eq!(Stamp::is_in(&header(bytes)), Ok(true));
            let mut written = header([0x6a, 0xbf, 0xff, 0xff]);
            stamp.emit(&mut written);
            assert_eq!(written, header(bytes));
        }
    }

    #[test]
    fn version_zero_is_no_stamp_and_later_ones_are_refused() {
        assert_eq!(Stamp::is_in(&header([0x60, 3, 1, 1])), Ok(false));
        let later = Stamp::is_in(&header([0x60, 8, 0, 0]));
        assert_eq!(later, Err(Error::Version));
    }
}
