//! Lays a node out in the caller's memory.
//!
//! The order is: the node, the scheme, the features, the child table, the queue. The first two
//! take fixed shares, wide enough for 64-bit pointers, so a budget gives the same table, and the
//! same behaviour, in a simulator as on a mote.

use core::slice::from_raw_parts_mut;

use sprig_core::scheme::smrfet::{Slot, Smrfet};
use sprig_core::tree::{children, report};
use sprig_core::wire::Iid;
use sprig_core::{Error, Node};

use crate::result::{SPRIG_OK, borrow, run, sprig_result_t};

/// A node: the start of the memory that was given to sprig_node_init().
pub struct sprig_node_t {
    pub(crate) node: Node<'static>,
    magic: u16,
}

/// Scheme: multicast to ranges of features, and to ordinary groups.
pub const SPRIG_SCHEME_SMRFET: u16 = 0x01;

/// Option: forward down by one unacknowledged link broadcast, as the paper does.
pub const SPRIG_OPTION_BROADCAST: u16 = 0x01;

/// SMRFET needs this many bytes of state, plus SPRIG_FEATURE_BYTES for each feature.
pub const SPRIG_SMRFET_MIN_STATE_BYTES: u16 = 224;
/// Bytes of state for each feature that a node can have.
pub const SPRIG_FEATURE_BYTES: u16 = 4;
/// Bytes of the queue that hold no packet.
pub const SPRIG_QUEUE_FIXED_BYTES: u16 = 32;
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
    /// Seconds between repeats of an unchanged summary, 10 to 1000. Zero means 300. A parent
    /// forgets a silent child after three times as long.
    pub refresh_seconds: u16,
}

const DEFAULT_FEATURES: u16 = 8;
const DEFAULT_REFRESH: u16 = 300;
const MAGIC: u16 = 0x5967;

/// The node's share, of which the queue pays for its own fields.
const NODE_BYTES: usize = 160;
const SMRFET_BYTES: usize = 72;
const FIXED_STATE_BYTES: u16 = (NODE_BYTES + SMRFET_BYTES) as u16 - SPRIG_QUEUE_FIXED_BYTES;
const MIN_CHILDREN: u16 = 2;

const _: () = {
    assert!(size_of::<sprig_node_t>() <= NODE_BYTES);
    assert!(size_of::<Smrfet<'_>>() <= SMRFET_BYTES);
    assert!(align_of::<sprig_node_t>() <= align_of::<*const u8>());
    assert!(align_of::<Smrfet<'_>>() <= align_of::<*const u8>());
    assert!(size_of::<sprig_core::tree::outbox::Outbox<'_>>() <= SPRIG_QUEUE_FIXED_BYTES as usize);
    assert!(SPRIG_QUEUE_ENTRY_BYTES as usize == sprig_core::tree::outbox::ENTRY_OVERHEAD);
    assert!(SPRIG_FEATURE_BYTES as usize == size_of::<Slot>());
    let min_table = MIN_CHILDREN * children::HEAD_LEN as u16;
    assert!(SPRIG_SMRFET_MIN_STATE_BYTES == FIXED_STATE_BYTES + min_table);
};

/// Sets up a node, or resets one, in state_bytes + queue_bytes bytes at `node`. That memory is
/// aligned like a pointer, and must not move afterwards.
///
/// Fails with SPRIG_ERROR_UNSUPPORTED for a scheme that this library lacks, and with
/// SPRIG_ERROR_TOO_SMALL for a budget below the minimum.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sprig_node_init(
    node: *mut sprig_node_t,
    config: *const sprig_config_t,
) -> sprig_result_t {
    run(|| {
        // SAFETY: the caller passes NULL or a valid config, outside the node's memory.
        let config = unsafe { borrow(config) }?;
        let or_default = |value: u16, default: u16| if value == 0 { default } else { value };
        let features = or_default(config.max_features, DEFAULT_FEATURES);
        let refresh = or_default(config.refresh_seconds, DEFAULT_REFRESH);
        if node.is_null()
            || !node.is_aligned()
            || config.options & !SPRIG_OPTION_BROADCAST != 0
            || features > 255
            || !(report::MIN_REFRESH..=report::MAX_REFRESH).contains(&refresh)
            || config.state_bytes.max(config.queue_bytes) > SPRIG_MAX_BYTES
        {
            return Err(Error::Argument);
        }
        if config.schemes != SPRIG_SCHEME_SMRFET {
            return Err(Error::Unsupported);
        }
        let feature_bytes = features * SPRIG_FEATURE_BYTES;
        if config.state_bytes < SPRIG_SMRFET_MIN_STATE_BYTES + feature_bytes
            || config.queue_bytes < SPRIG_QUEUE_FIXED_BYTES
        {
            return Err(Error::TooSmall);
        }
        let table_len = usize::from(config.state_bytes - FIXED_STATE_BYTES - feature_bytes);
        let queue_len = usize::from(config.queue_bytes - SPRIG_QUEUE_FIXED_BYTES);

        // SAFETY: the caller owns state_bytes + queue_bytes at `node`. The parts below are
        // disjoint and add up to that, both shares keep pointer alignment, and all is zeroed first.
        unsafe {
            let base = node.cast::<u8>();
            base.write_bytes(0, usize::from(config.state_bytes + config.queue_bytes));
            let scheme = base.add(NODE_BYTES).cast::<Smrfet<'static>>();
            let slots = base.add(NODE_BYTES + SMRFET_BYTES);
            let table = slots.add(feature_bytes.into());
            scheme.write(Smrfet::new(
                from_raw_parts_mut(slots.cast(), features.into()),
                from_raw_parts_mut(table, table_len),
                refresh,
                config.options != 0,
            ));
            let me = &*config.iid.as_ptr().cast::<Iid>();
            let queue = from_raw_parts_mut(table.add(table_len), queue_len);
            node.write(sprig_node_t {
                magic: MAGIC,
                node: Node::new(&mut *scheme, queue),
            });
            (*node).node.start(me, config.seed);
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
