//! Matrix's messages, for a neighbour that makes them up.

use sprig_test_network::wire::{code, control, full, iid, stamp};

pub mod flag {
    pub const HOME: u8 = 0x02;
    pub const AGAIN: u8 = 0x04;
    pub const CHANGED: u8 = 0x20;
}

pub fn message(flags: u8, [first, last]: [u16; 2], value: u16) -> Vec<u8> {
    let words = [first, last, value].map(u16::to_be_bytes);
    [&[1, flags], words.as_flattened()].concat()
}

/// A notice that climbs, with the longest lifetime.
pub fn notice(code: u8, [first, last]: [u16; 2], holder: usize, sequence: u16) -> Vec<u8> {
    let to = if code <= code::RM_ROUTE { 0 } else { first };
    let message = message(flag::CHANGED, [first, last], 0);
    let body = [&message[..], &iid(holder), &[u8::MAX]].concat();
    let mut packet = control(&full(0xfffd), &full(to), code, &body);
    stamp::set(&mut packet, stamp::UP, sequence);
    packet
}
