//! A node's memory, which is the caller's.
//!
//! The order is: the node, each scheme with its tables, the queue. The node and the schemes take
//! fixed shares, wide enough for 64-bit pointers, so a budget gives the same tables, and the same
//! behaviour, in a simulator as on a mote.

use core::ptr::slice_from_raw_parts_mut;

use sprig_core::engine::queue;
use sprig_core::scheme::Any;
use sprig_core::{Error, Node};

use crate::config::sprig_config_t;

/// A node: the start of the memory that was given to sprig_node_init().
pub struct sprig_node_t {
    pub(crate) node: Node<'static>,
}

/// Bytes of state that a node takes before any scheme.
pub const SPRIG_NODE_STATE_BYTES: u16 = 128;
/// Bytes of the queue that hold no packet.
pub const SPRIG_QUEUE_FIXED_BYTES: u16 = 40;
/// Bytes of the queue that each packet takes beyond its own length.
pub const SPRIG_QUEUE_ENTRY_BYTES: u16 = 8;
/// The most that state and queue may each take.
pub const SPRIG_MAX_BYTES: u16 = 16384;

pub(crate) const MAGIC: u16 = 0x5967;

/// Bytes of the node itself: its share of the state, and the fixed bytes that the queue does not use.
pub(crate) const NODE_BYTES: usize =
    (SPRIG_NODE_STATE_BYTES + SPRIG_QUEUE_FIXED_BYTES) as usize - queue::RESERVE;

const _: () = {
    assert!(size_of::<sprig_node_t>() <= NODE_BYTES && NODE_BYTES.is_multiple_of(8));
    assert!(align_of::<sprig_node_t>() <= align_of::<*const u8>());
    assert!(SPRIG_QUEUE_ENTRY_BYTES as usize == queue::ENTRY_OVERHEAD);
};

/// Zeroed memory that is handed out from the front. It starts aligned like a pointer, and lasts as
/// long as the node.
pub(crate) struct Arena {
    pub(crate) next: *mut u8,
    pub(crate) left: usize,
}

impl Arena {
    /// `count` values that may be all zero. They fit, and the front is aligned for them.
    pub(crate) unsafe fn take<T>(&mut self, count: usize) -> &'static mut [T] {
        let first = self.next;
        self.left -= count * size_of::<T>();
        self.next = first.wrapping_add(count * size_of::<T>());
        // SAFETY: as stated above. The bytes are handed out once.
        unsafe { &mut *slice_from_raw_parts_mut(first.cast(), count) }
    }

    /// Sets up a scheme in a share of `SHARE` bytes, with its tables after that. They all fit.
    pub(crate) unsafe fn place<T, const SHARE: usize>(
        mut self,
        make: impl FnOnce(&mut Self) -> T,
    ) -> &'static mut T {
        const {
            assert!(size_of::<T>() <= SHARE && SHARE.is_multiple_of(8));
            assert!(align_of::<T>() <= align_of::<*const u8>());
        }
        // SAFETY: the share is aligned and large enough.
        unsafe {
            let share = self.take::<u8>(SHARE).as_mut_ptr().cast::<T>();
            share.write(make(&mut self));
            &mut *share
        }
    }
}

/// How a scheme is set up from a node's settings.
pub(crate) trait Setup: Sized {
    /// It puts any memory beyond the least to use.
    const GROWS: bool = false;

    /// Checks the scheme's part of the settings.
    fn check(config: &sprig_config_t) -> Result<Self, Error>;

    /// The least memory that it needs. For a unicast scheme, that is a multiple of 8 bytes.
    fn bytes(&self) -> usize;

    /// Sets the scheme up in at least that much.
    unsafe fn place(self, arena: Arena) -> Any<'static>;
}

/// A setting, of which zero stands for the default.
pub(crate) fn or_default(value: u16, default: u16) -> u16 {
    if value == 0 { default } else { value }
}

/// Checks that `node` has been initialised, and that `argument` is not NULL.
pub(crate) unsafe fn check(node: *mut sprig_node_t, argument: *const ()) -> Result<(), Error> {
    if node.is_null() || !node.is_aligned() || argument.is_null() {
        return Err(Error::Argument);
    }
    // SAFETY: the caller passes zeroed memory or an initialised node. No reference is made until
    // the magic number vouches for the rest.
    match unsafe { (&raw const (*node).node.mark).read() } {
        MAGIC => Ok(()),
        _ => Err(Error::NotReady),
    }
}

/// The node behind a C pointer, if it passes [`check`].
pub(crate) unsafe fn ready<'a, T>(
    node: *mut sprig_node_t,
    argument: *const T,
) -> Result<&'a mut Node<'static>, Error> {
    // SAFETY: nothing else uses the node during the call.
    unsafe {
        check(node, argument.cast())?;
        Ok(&mut (*node).node)
    }
}
