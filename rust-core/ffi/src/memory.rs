//! Lays a node out in the caller's memory.
//!
//! The order is: the node, each scheme with its tables, the queue. The node and the schemes take
//! fixed shares, wide enough for 64-bit pointers, so a budget gives the same tables, and the same
//! behaviour, in a simulator as on a mote.

use core::ptr::slice_from_raw_parts_mut;

#[cfg(any(feature = "cbfr", feature = "matrix", feature = "orpl"))]
use sprig_core::scheme::Any;
use sprig_core::tree::report;
use sprig_core::{Error, Node};

use crate::config::*;
use crate::event::iid;
use crate::result::{SPRIG_OK, borrow, run, sprig_result_t};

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

const DEFAULT_FEATURES: u16 = 8;
const MAGIC: u16 = 0x5967;

/// The node's share of the state. The queue pays for the rest of it.
pub(crate) const NODE_STATE_BYTES: u16 = SPRIG_NODE_STATE_BYTES;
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
    #[cfg(any(feature = "caesar", feature = "smrfet"))]
    #[inline(always)]
    pub(crate) fn take_share<T, const N: usize>(&mut self) -> Result<*mut T, Error> {
        const {
            assert!(size_of::<T>() <= N && N.is_multiple_of(align_of::<u64>()));
            assert!(align_of::<T>() <= align_of::<*const u8>());
        }
        Ok(self.take::<N>(1)?.cast())
    }

    /// All that is left, which must be at least `min` bytes.
    #[cfg(any(feature = "caesar", feature = "smrfet"))]
    #[inline(always)]
    pub(crate) fn take_rest(&mut self, min: usize) -> Result<*mut [u8], Error> {
        let len = self.left.max(min);
        Ok(slice_from_raw_parts_mut(self.take::<1>(len)?.cast(), len))
    }
}

/// The settings that schemes share, checked.
pub(crate) struct Settings<'a> {
    pub(crate) config: &'a sprig_config_t,
    #[cfg(any(feature = "caesar", feature = "smrfet"))]
    pub(crate) features: usize,
}

/// A setting, of which zero stands for the default.
#[inline(always)]
pub(crate) fn or_default(value: u16, default: u16) -> u16 {
    if value == 0 { default } else { value }
}

/// The checked settings of a scheme that routes only unicast, in memory of a size that they fix.
#[cfg(any(feature = "cbfr", feature = "matrix", feature = "orpl"))]
pub(crate) trait Unicast: Sized {
    /// Checks the scheme's part of the settings.
    fn check(config: &sprig_config_t) -> Result<Self, Error>;

    /// The memory that it needs: a multiple of 8 bytes.
    fn bytes(&self) -> usize;

    /// Sets the scheme up at `memory`, which is aligned like a pointer.
    unsafe fn place(self, memory: *mut u8) -> Any<'static>;
}

/// Sets up a unicast scheme, and SMRFET in the rest of `arena` if that is chosen too. Nothing is
/// written unless both fit.
#[cfg(any(feature = "cbfr", feature = "matrix", feature = "orpl"))]
#[inline(always)]
unsafe fn place_unicast<U: Unicast>(
    settings: &Settings<'_>,
    mut arena: Arena,
) -> Result<(Any<'static>, Option<Any<'static>>), Error> {
    let plan = U::check(settings.config)?;
    let memory = arena.take::<1>(plan.bytes())?.cast();
    // SAFETY: the caller owns the arena, and its front is aligned.
    unsafe {
        match (
            settings.config.schemes & SPRIG_SCHEME_SMRFET,
            settings.config.options,
        ) {
            (0, 0) => Ok((plan.place(memory), None)),
            (0, _) => Err(Error::Argument),
            #[cfg(feature = "smrfet")]
            _ => Ok((
                crate::smrfet::place(settings, arena)?,
                Some(plan.place(memory)),
            )),
            #[cfg(not(feature = "smrfet"))]
            _ => Err(Error::Unsupported),
        }
    }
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
            || !matches!(refresh, report::MIN_REFRESH..=report::MAX_REFRESH)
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
            #[cfg(any(feature = "caesar", feature = "smrfet"))]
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
                #[cfg(feature = "cbfr")]
                schemes if schemes & !SPRIG_SCHEME_SMRFET == SPRIG_SCHEME_CBFR => {
                    place_unicast::<crate::cbfr::Plan>(&settings, arena)?
                }
                #[cfg(feature = "matrix")]
                schemes if schemes & !SPRIG_SCHEME_SMRFET == SPRIG_SCHEME_MATRIX => {
                    place_unicast::<crate::matrix::Plan>(&settings, arena)?
                }
                #[cfg(feature = "orpl")]
                SPRIG_SCHEME_ORPL => place_unicast::<crate::orpl::Plan>(&settings, arena)?,
                _ => return Err(Error::Unsupported),
            };
            let queue = slice_from_raw_parts_mut(state.add(state_len.into()), queue_len.into());
            node.write(sprig_node_t {
                node: Node::new(first, second, &mut *queue),
            });
            (*node).node.mark = MAGIC;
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
    match unsafe { (&raw const (*node).node.mark).read() } {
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
