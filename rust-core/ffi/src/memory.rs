//! Lays a node out in the caller's memory.
//!
//! The order is: the node, each scheme with its tables, the queue. The node and the schemes take
//! fixed shares, wide enough for 64-bit pointers, so a budget gives the same tables, and the same
//! behaviour, in a simulator as on a mote.

use core::ptr::slice_from_raw_parts_mut;

use sprig_core::tree::report;
use sprig_core::{Error, Node};

use crate::event::iid;
use crate::result::{SPRIG_OK, borrow, run, sprig_result_t};

/// A node: the start of the memory that was given to sprig_node_init().
pub struct sprig_node_t {
    pub(crate) node: Node<'static>,
    magic: u16,
}

/// Scheme: multicast to ranges of features, and to ordinary groups.
pub const SPRIG_SCHEME_SMRFET: u16 = 0x01;

/// Scheme: multicast and anycast to contexts, ordinary groups, and unicast.
pub const SPRIG_SCHEME_CAESAR: u16 = 0x02;

/// Option, for SMRFET: forward down by one unacknowledged link broadcast, as the paper does.
pub const SPRIG_OPTION_BROADCAST: u16 = 0x01;

/// Bytes of the queue that hold no packet.
pub const SPRIG_QUEUE_FIXED_BYTES: u16 = 40;
/// Bytes of the queue that each packet takes beyond its own length.
pub const SPRIG_QUEUE_ENTRY_BYTES: u16 = 8;
/// The most that state and queue may each take.
pub const SPRIG_MAX_BYTES: u16 = 16384;

/// A node's settings. Zero the struct first: later releases may add fields, whose zero keeps
/// today's behaviour.
#[repr(C)]
pub struct sprig_config_t {
    /// The interface identifier of the node's link-local address.
    pub iid: [u8; 8],
    /// SPRIG_SCHEME_* bits.
    pub schemes: u16,
    /// SPRIG_OPTION_* bits.
    pub options: u16,
    /// Bytes of routing state: everything but the packet queue.
    pub state_bytes: u16,
    /// Bytes of packet queue.
    pub queue_bytes: u16,
    /// Seeds timer jitter and sequence numbers. Best if it differs from boot to boot.
    pub seed: u16,
    /// Features that the node can have, at most 255. Zero means 8.
    pub max_features: u16,
    /// Seconds between repeats of an unchanged summary, 10 to 1000. Zero means 300 for SMRFET and
    /// 600 for CAEsAR. A parent forgets a silent child after three times as long.
    pub refresh_seconds: u16,
    /// CAEsAR: parameters of the schema that the node can hold, at most 8. Zero means 4.
    pub max_parameters: u16,
}

const DEFAULT_FEATURES: u16 = 8;
const MAGIC: u16 = 0x5967;

/// The node's share of the state. The queue pays for the rest of it.
pub(crate) const NODE_STATE_BYTES: u16 = 128;
const NODE_BYTES: usize = (NODE_STATE_BYTES + SPRIG_QUEUE_FIXED_BYTES) as usize;

const _: () = {
    assert!(size_of::<sprig_node_t>() <= NODE_BYTES);
    assert!(align_of::<sprig_node_t>() <= align_of::<*const u8>());
    assert!(SPRIG_QUEUE_ENTRY_BYTES as usize == sprig_core::tree::outbox::ENTRY_OVERHEAD);
};

/// Memory that is handed out from the front. It starts aligned like a pointer.
pub(crate) struct Arena {
    next: *mut u8,
    left: usize,
}

impl Arena {
    /// `count` arrays of `N` bytes, as yet unwritten.
    #[inline(always)]
    pub(crate) fn take<const N: usize>(&mut self, count: usize) -> Result<*mut [[u8; N]], Error> {
        let first = self.next;
        self.left = self.left.checked_sub(count * N).ok_or(Error::TooSmall)?;
        self.next = first.wrapping_add(count * N);
        Ok(slice_from_raw_parts_mut(first.cast(), count))
    }

    /// A place for a `T`, with a share of `N` bytes. Only shares may have been taken before.
    #[inline(always)]
    pub(crate) fn take_share<T, const N: usize>(&mut self) -> Result<*mut T, Error> {
        const {
            assert!(size_of::<T>() <= N && N.is_multiple_of(align_of::<u64>()));
            assert!(align_of::<T>() <= align_of::<*const u8>());
        }
        Ok(self.take::<N>(1)?.cast())
    }

    /// All that is left, which must be at least `min` bytes.
    #[inline(always)]
    pub(crate) fn take_rest(&mut self, min: usize) -> Result<*mut [u8], Error> {
        let len = self.left.max(min);
        Ok(slice_from_raw_parts_mut(self.take::<1>(len)?.cast(), len))
    }
}

/// The settings that schemes share, checked.
pub(crate) struct Settings<'a> {
    pub(crate) config: &'a sprig_config_t,
    pub(crate) features: usize,
}

/// A setting, of which zero stands for the default.
#[inline(always)]
pub(crate) fn or_default(value: u16, default: u16) -> u16 {
    if value == 0 { default } else { value }
}

/// Sets up a node, or resets one, in state_bytes + queue_bytes bytes at `node`. That memory is
/// aligned like a pointer, and must not move afterwards.
///
/// Fails with SPRIG_ERROR_UNSUPPORTED for a scheme that this library lacks, and with
/// SPRIG_ERROR_TOO_SMALL for a budget below the minimum. The memory is then as it was.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sprig_node_init(
    node: *mut sprig_node_t,
    config: *const sprig_config_t,
) -> sprig_result_t {
    run(|| {
        // SAFETY: the caller passes NULL or a valid config, outside the node's memory.
        let config = unsafe { borrow(config) }?;
        let features = or_default(config.max_features, DEFAULT_FEATURES);
        let refresh = or_default(config.refresh_seconds, report::MIN_REFRESH);
        if node.is_null()
            || !node.is_aligned()
            || config.options & !SPRIG_OPTION_BROADCAST != 0
            || features > 255
            || !(report::MIN_REFRESH..=report::MAX_REFRESH).contains(&refresh)
            || config.state_bytes.max(config.queue_bytes) > SPRIG_MAX_BYTES
        {
            return Err(Error::Argument);
        }
        let (Some(state_len), Some(queue_len)) = (
            config.state_bytes.checked_sub(NODE_STATE_BYTES),
            config.queue_bytes.checked_sub(SPRIG_QUEUE_FIXED_BYTES),
        ) else {
            return Err(Error::TooSmall);
        };
        let settings = Settings {
            config,
            features: features.into(),
        };
        let state = node.cast::<u8>().wrapping_add(NODE_BYTES);
        let arena = Arena {
            next: state,
            left: state_len.into(),
        };

        // SAFETY: the caller owns state_bytes + queue_bytes at `node`. The node, the arena and the
        // queue are disjoint and add up to that.
        unsafe {
            let (first, second) = match config.schemes {
                #[cfg(feature = "caesar")]
                SPRIG_SCHEME_CAESAR => (crate::caesar::place(&settings, arena)?, None),
                #[cfg(feature = "smrfet")]
                SPRIG_SCHEME_SMRFET => (crate::smrfet::place(&settings, arena)?, None),
                _ => return Err(Error::Unsupported),
            };
            let queue = slice_from_raw_parts_mut(state.add(state_len.into()), queue_len.into());
            node.write(sprig_node_t {
                node: Node::new(first, second, &mut *queue),
                magic: MAGIC,
            });
            (*node).node.start(iid(&config.iid), config.seed);
        }
        Ok(SPRIG_OK)
    })
}

/// Checks that `node` has been initialised, and that `argument` is not NULL.
#[inline(never)]
pub(crate) unsafe fn check(node: *mut sprig_node_t, argument: *const ()) -> Result<(), Error> {
    if node.is_null() || !node.is_aligned() || argument.is_null() {
        return Err(Error::Argument);
    }
    // SAFETY: the caller passes zeroed memory or an initialised node. No reference is made until
    // the magic number vouches for the rest.
    match unsafe { (&raw const (*node).magic).read() } {
        MAGIC => Ok(()),
        _ => Err(Error::NotReady),
    }
}

/// The node behind a C pointer, if it passes [`check`].
#[inline(always)]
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
