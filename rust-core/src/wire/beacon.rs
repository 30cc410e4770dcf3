//! ORPL's beacon: a node's rank, and the filter of the nodes below it.

use core::num::NonZeroU16;

use super::control::{Body, Draft, code};
use crate::bytes;

/// Length of a filter.
pub const FILTER_LEN: usize = 64;
const BITS: usize = 5;
const ROOT: usize = BITS + FILTER_LEN;

/// Why a beacon is sent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reason {
    /// Its time has come.
    Routine = 0,
    /// The sender asks for beacons.
    Solicit = 1,
    /// The filter holds newcomers, which should be passed up at once.
    Urgent = 2,
    /// Both: the sender has just started, so its rank may be higher than it will be.
    Booted = 3,
}

/// A beacon.
#[derive(Debug, PartialEq, Eq)]
pub struct Beacon<'a> {
    /// Why it is sent.
    pub reason: Reason,
    /// The filter's epoch, which seeds its hashes.
    pub epoch: u8,
    /// The sender's rank.
    pub rank: u16,
    /// The filter. It leaves out the sender.
    pub bits: &'a [u8; FILTER_LEN],
    /// The first half of the hash of the root's identifier. A beacon may end before it.
    pub root: Option<NonZeroU16>,
}

impl<'a> Beacon<'a> {
    /// Reads a body.
    pub fn parse(body: &'a [u8]) -> Option<Self> {
        let (&[_, flags, epoch, high, low], rest) = body.split_first_chunk::<BITS>()?;
        let (bits, root) = rest.split_first_chunk()?;
        Some(Self {
            reason: match flags & 3 {
                0 => Reason::Routine,
                1 => Reason::Solicit,
                2 => Reason::Urgent,
                _ => Reason::Booted,
            },
            epoch,
            rank: u16::from_be_bytes([high, low]),
            bits,
            root: match *root {
                [] => None,
                [high, low] => NonZeroU16::new(u16::from_be_bytes([high, low])),
                _ => return None,
            },
        })
    }

    /// Writes a body.
    pub fn emit(&self, body: &mut Body) -> Draft {
        (body[1], body[2]) = (self.reason as u8, self.epoch);
        [body[3], body[4]] = self.rank.to_be_bytes();
        bytes::copy(&mut body[BITS..], self.bits);
        [body[ROOT], body[ROOT + 1]] = self.root.map_or(0, NonZeroU16::get).to_be_bytes();
        Draft::new(code::BEACON, ROOT + 2)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_beacon_is_read_and_written_and_may_end_before_the_root() {
        let bytes = [&[1, 2, 9, 1, 0x40][..], &[0x5a; 64], &[0xab, 0xcd]].concat();
        let beacon = Beacon {
            reason: Reason::Urgent,
            epoch: 9,
            rank: 320,
            bits: &[0x5a; 64],
            root: NonZeroU16::new(0xabcd),
        };
        let mut body = [1; _];
        assert_eq!(beacon.emit(&mut body).written(&body), bytes);
        assert_eq!(Beacon::parse(&bytes), Some(beacon));
        assert_eq!(Beacon::parse(&bytes[..69]).unwrap().root, None);
        assert_eq!(Beacon::parse(&bytes[..70]), None);
        assert_eq!(Beacon::parse(&bytes[..68]), None);
    }
}
