//! Frames that wait: for the radio, or for the stack.

use crate::bytes;
use crate::wire::frame::{Frame, MAX_LEN};

/// Room for one frame. All zero is a free one.
#[derive(Clone)]
#[repr(C)]
pub struct Slot {
    /// Zero while the slot is free.
    pub(super) len: u8,
    /// For a frame to send: its [`Outcome`](super::Outcome), or zero while it has none.
    pub(super) outcome: u8,
    /// The wake-up periods that it has been strobed for.
    pub(super) rounds: u8,
    pub(super) bytes: [u8; MAX_LEN],
}

impl Slot {
    /// A free slot.
    pub const FREE: Self = Self {
        len: 0,
        outcome: 0,
        rounds: 0,
        bytes: [0; MAX_LEN],
    };

    #[inline(always)]
    pub(super) fn frame(&self) -> &[u8] {
        bytes::head(&self.bytes, self.len.into())
    }

    /// A data frame with what follows it in the slot, so that no field needs a check of the length.
    #[inline(always)]
    pub(super) fn fields(&self) -> Frame<'_> {
        Frame(&self.bytes)
    }
}

/// A place in a ring of at most 255 slots.
#[derive(Clone, Copy, Default)]
pub struct Cursor(pub u8);

impl Cursor {
    /// The slot, if it is in use, or if it is free, as `used` asks.
    #[inline(never)]
    pub fn slot(self, ring: &mut [Slot], used: bool) -> Option<&mut Slot> {
        (ring.get_mut(usize::from(self.0))).filter(|slot| (slot.len != 0) == used)
    }

    /// Moves to the next slot of a ring with so many.
    #[inline(always)]
    pub fn advance(&mut self, places: usize) {
        self.0 += 1;
        if usize::from(self.0) == places {
            self.0 = 0;
        }
    }
}
