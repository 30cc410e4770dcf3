//! Frames that wait: for the radio, or for the stack.

use crate::wire::frame::{Data, Kind, MAX_LEN};

/// What has become of a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum Outcome {
    /// It was acknowledged, or was a broadcast.
    Sent = 0,
    /// Nobody acknowledged it.
    Unanswered,
    /// The channel was never free.
    Busy,
}

/// Room for one frame. Zeroed memory is a valid slot.
#[derive(Clone)]
#[repr(C)]
pub struct Slot {
    pub(super) len: u8,
    /// For a frame that the sender has finished with: how that ended.
    pub(super) outcome: Outcome,
    /// For a frame to send: the wake-up periods that it has been strobed for.
    pub(super) rounds: u8,
    pub(super) bytes: [u8; MAX_LEN],
}

impl Slot {
    /// A free slot.
    pub const FREE: Self = Self {
        len: 0,
        outcome: Outcome::Sent,
        rounds: 0,
        bytes: [0; MAX_LEN],
    };

    pub(super) fn frame(&self) -> &[u8] {
        self.bytes.get(..self.len.into()).unwrap_or_default()
    }

    pub(super) fn data(&self) -> Option<Data<'_>> {
        Data::parse(self.frame())
    }

    /// The frame's kind, if it continues the datagram of the frame before.
    pub(super) fn continuation(&self) -> Option<Kind> {
        let data = self.data()?;
        data.continues().then_some(data.kind)
    }
}

/// A queue of frames in at most 127 slots. It is packed so that the MAC fits its share of memory
/// on a 64-bit host too.
#[repr(C, packed(4))]
pub struct Ring<'a> {
    first: u8,
    len: u8,
    slots: &'a mut [Slot],
}

impl<'a> Ring<'a> {
    pub fn new(slots: &'a mut [Slot]) -> Self {
        Self {
            first: 0,
            len: 0,
            slots,
        }
    }

    pub fn len(&self) -> u8 {
        self.len
    }

    /// The number of the slot that lies `nth` after the oldest frame's.
    pub fn place(&self, nth: u8) -> u8 {
        let place = self.first + nth;
        place.checked_sub(self.slots.len() as u8).unwrap_or(place)
    }

    /// The frame that lies `nth` after the oldest.
    pub fn get(&mut self, nth: u8) -> Option<&mut Slot> {
        if nth >= self.len {
            return None;
        }
        self.slots.get_mut(usize::from(self.place(nth)))
    }

    /// Takes a free slot for a new frame.
    pub fn push(&mut self) -> Option<&mut Slot> {
        if usize::from(self.len) == self.slots.len() {
            return None;
        }
        self.len += 1;
        self.get(self.len - 1)
    }

    /// Frees the oldest frame's slot.
    pub fn pop(&mut self) -> Option<&Slot> {
        self.len = self.len.checked_sub(1)?;
        let oldest = self.first;
        self.first = self.place(1);
        self.slots.get(usize::from(oldest))
    }
}
