//! ORPL's beacon: a node's rank, and the filter of the nodes below it.

use super::control::{Draft, MAX_BODY_LEN, code};
use crate::bytes;

/// Length of a filter.
pub const FILTER_LEN: usize = 64;
const BITS: usize = 5;
const ROOT: usize = BITS + FILTER_LEN;

/// The bits of [`Beacon::flags`].
pub mod flag {
    /// The sender asks for beacons.
    pub const SOLICIT: u8 = 0x01;
    /// The filter holds newcomers, which should be passed up at once.
    pub const URGENT: u8 = 0x02;
    /// The sender has just started, so its rank may be higher than it will be.
    pub const BOOTED: u8 = SOLICIT | URGENT;
}

/// A beacon.
pub struct Beacon<'a> {
    /// [`flag`] bits.
    pub flags: u8,
    /// The filter's epoch, which seeds its hashes.
    pub epoch: u8,
    /// The sender's rank.
    pub rank: u16,
    /// The filter. It leaves out the sender.
    pub bits: &'a [u8; FILTER_LEN],
    /// The first half of the hash of the root's identifier, or zero. A beacon may end before it.
    pub root: u16,
}

impl<'a> Beacon<'a> {
    /// Reads a body.
    #[inline(always)]
    pub fn parse(body: &'a [u8]) -> Option<Self> {
        let (&[_, flags, epoch, high, low], rest) = body.split_first_chunk::<BITS>()?;
        let (bits, root) = rest.split_first_chunk()?;
        Some(Self {
            flags,
            epoch,
            rank: u16::from_be_bytes([high, low]),
            bits,
            root: match *root {
                [] => 0,
                [high, low] => u16::from_be_bytes([high, low]),
                _ => return None,
            },
        })
    }

    /// Writes a body.
    #[inline(always)]
    pub fn emit(&self, body: &mut [u8; MAX_BODY_LEN]) -> Draft {
        (body[1], body[2]) = (self.flags, self.epoch);
        [body[3], body[4]] = self.rank.to_be_bytes();
        bytes::copy(&mut body[BITS..], self.bits);
        [body[ROOT], body[ROOT + 1]] = self.root.to_be_bytes();
        Draft {
            code: code::BEACON,
            body_len: ROOT as u8 + 2,
        }
    }
}
