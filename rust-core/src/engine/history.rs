//! The memory of the packets that a node has seen, by which it knows duplicates.
//!
//! A record stands for 16 consecutive sequence numbers of one source, with a bit for each. So a
//! packet is a duplicate only if that very number has been seen, however late it comes. The records
//! lie at the end of the queue's buffer, from the oldest to the newest, in the room that packets
//! are not using. When room runs out the oldest goes, which can let a duplicate through and never
//! costs a packet.

use super::router::{Packet, Visit};
use crate::bytes;
use crate::hash::hash;

/// Bytes of a record: the block and visit of its [`Mark`], the bits, and its age in seconds.
pub const RECORD_LEN: usize = 6;
/// Seconds for which a record is kept.
const LIFETIME: u8 = 60;
/// Seconds for which a record is needed. The queue leaves room for the records up to this age.
pub const NEEDED_SECONDS: u8 = 31;

type Record = [u8; RECORD_LEN];

/// Records that a node keeps of its own packets. It needs them only for copies that come back.
const OWN_RECORDS: u16 = 3;

/// What a packet is remembered by.
pub struct Mark {
    /// The source and the block of 16 numbers.
    block: u16,
    /// The block whose record gives way to this one's, which is itself unless the packet is own.
    replaces: u16,
    /// The source and the visit.
    visit: u8,
    bit: u16,
}

impl Mark {
    /// The mark of a packet on one visit. It is `own` if this node is sending it.
    pub fn new(packet: &Packet<'_>, visit: Visit, own: bool) -> Self {
        let ((x, y), number) = (hash(packet.source()), packet.stamp.number);
        let block = x.wrapping_add(number / 16);
        Self {
            block,
            replaces: block.wrapping_sub(if own { OWN_RECORDS } else { 0 }),
            visit: y as u8 ^ visit.0,
            bit: 1 << (number % 16),
        }
    }
}

/// Where the records start. They end with the buffer that each call is given.
pub struct History {
    start: u16,
}

fn record(buffer: &mut [u8], at: usize) -> Option<&mut Record> {
    bytes::tail_mut(buffer, at).first_chunk_mut()
}

impl History {
    /// No records, in a buffer of `len` bytes.
    pub fn new(len: usize) -> Self {
        Self { start: len as u16 }
    }

    /// Lets time pass.
    pub fn age(&mut self, buffer: &mut [u8], seconds: u8) {
        let mut at = self.start.into();
        while let Some([.., age]) = record(buffer, at) {
            *age += seconds;
            at += RECORD_LEN;
            if *age > LIFETIME {
                self.start = at as u16;
            }
        }
    }

    /// Where the records start that are still needed.
    pub fn needed_from(&self, buffer: &[u8]) -> usize {
        let mut at = self.start.into();
        while bytes::get(buffer, at + RECORD_LEN - 1) > NEEDED_SECONDS {
            at += RECORD_LEN;
        }
        at
    }

    /// Gives up the records that lie before `end`.
    pub fn retreat(&mut self, end: usize) {
        while usize::from(self.start) < end {
            self.start += RECORD_LEN as u16;
        }
    }

    /// Remembers a packet, and tells whether it is new. The buffer is free from `floor` on.
    pub fn insert(&mut self, buffer: &mut [u8], floor: usize, mark: &Mark) -> bool {
        let (mut at, mut bits) = (self.start.into(), 0);
        loop {
            let Some(&mut [a, b, visit, low, high, _]) = record(buffer, at) else {
                if usize::from(self.start) >= floor + RECORD_LEN {
                    self.start -= RECORD_LEN as u16;
                }
                at = self.start.into();
                break;
            };
            let block = u16::from_le_bytes([a, b]);
            if visit == mark.visit && block == mark.block {
                bits = u16::from_le_bytes([low, high]);
                break;
            } else if visit == mark.visit && block == mark.replaces {
                break;
            }
            at += RECORD_LEN;
        }
        // The place at `at` is given up, and the record becomes the newest.
        bytes::slide(buffer, at + RECORD_LEN, buffer.len(), at);
        if let Some(newest) = buffer.last_chunk_mut::<RECORD_LEN>() {
            let ([a, b], [low, high]) = (mark.block.to_le_bytes(), (bits | mark.bit).to_le_bytes());
            *newest = [a, b, mark.visit, low, high, 0];
        }
        bits & mark.bit == 0
    }
}
