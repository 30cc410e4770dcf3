//! What only Mobile Matrix has.

use sprig_core::Error;
use sprig_core::engine::timers::SECOND;
use sprig_core::scheme::Any;
use sprig_core::scheme::matrix::{Entry, Matrix, Settings, State};
use sprig_core::wire::{iid, ipv6, matrix, notice, stamp};

use crate::config::{SPRIG_MATRIX_NO_SEARCH, sprig_config_t};
use crate::memory::{Arena, Setup, or_default, ready, sprig_node_t};
use crate::result::{SPRIG_OK, run, sprig_result_t};

/// Matrix needs this many bytes of state beside the node's, plus its entries rounded up to 8 bytes.
pub const SPRIG_MATRIX_FIXED_BYTES: u16 = 104;
/// Bytes of each entry of Matrix's table.
pub const SPRIG_MATRIX_ENTRY_BYTES: u16 = 14;
/// In a packet with the verdict SPRIG_JOINED, the offset of the sender's link-local interface
/// identifier. Its source address is the one that it holds.
pub const SPRIG_MATRIX_HOLDER_OFFSET: u16 = 52;

/// State: the node has no address yet.
pub const SPRIG_MATRIX_JOINING: u16 = 0;
/// State: its parent is the one that gave it its address.
pub const SPRIG_MATRIX_HOME: u16 = 1;
/// State: it has lost its parent, and is finding out who moved.
pub const SPRIG_MATRIX_SOMEONE_MOVED: u16 = 2;
/// State: it has another parent, and none of its children is in reach.
pub const SPRIG_MATRIX_NODE_MOVED: u16 = 3;
/// State: it has another parent, and still has children.
pub const SPRIG_MATRIX_PARENT_MOVED: u16 = 4;

/// Where a node stands.
#[repr(C)]
pub struct sprig_matrix_status_t {
    /// Its IPv6 address, if `first` is not zero.
    pub address: [u8; 16],
    /// The first 16-bit address of its range, which is its own. Zero if it has none.
    pub first: u16,
    /// The last address of its range.
    pub last: u16,
    /// One of the SPRIG_MATRIX_* states.
    pub state: u16,
    /// Entries of its table that are in use.
    pub entries: u16,
    /// The most that have been.
    pub peak_entries: u16,
}

const SHARE: usize = SPRIG_MATRIX_FIXED_BYTES as usize;
const DEFAULT_ENTRIES: u16 = 20;

const _: () = {
    assert!(SPRIG_MATRIX_ENTRY_BYTES as usize == size_of::<Entry>());
    assert!(SPRIG_MATRIX_HOLDER_OFFSET as usize == notice::HOLDER);
    assert!(SPRIG_MATRIX_JOINING == State::Joining as u16);
    assert!(SPRIG_MATRIX_HOME == State::Home as u16);
    assert!(SPRIG_MATRIX_SOMEONE_MOVED == State::SomeoneMoved as u16);
    assert!(SPRIG_MATRIX_NODE_MOVED == State::NodeMoved as u16);
    assert!(SPRIG_MATRIX_PARENT_MOVED == State::ParentMoved as u16);
};

pub(crate) struct Plan {
    entries: usize,
    settings: Settings,
}

impl Setup for Plan {
    fn check(config: &sprig_config_t) -> Result<Self, Error> {
        let (config, default) = (&config.matrix, Settings::DEFAULT);
        let entries = or_default(config.entries, DEFAULT_ENTRIES);
        let max = or_default(config.beacon_max_seconds, default.beacon_max / SECOND);
        let min = or_default(config.beacon_min_seconds, default.beacon_min / SECOND);
        let tries = or_default(config.beacon_tries, default.beacon_tries.into());
        let keep = or_default(config.keep_seconds, default.keep_seconds.into());
        let reserve = or_default(config.reserve, default.reserve.into());
        let search = match config.search_hops {
            SPRIG_MATRIX_NO_SEARCH => 0,
            hops => or_default(hops, default.search_hops.into()),
        };
        if entries | tries | reserve > 255
            || entries < 4
            || max > 1000
            || min > max
            || !(8..=Settings::MAX_KEEP.into()).contains(&keep)
            || search > stamp::MAX_DEPTH.into()
        {
            return Err(Error::Argument);
        }
        Ok(Self {
            entries: entries.into(),
            settings: Settings {
                beacon_max: max * SECOND,
                beacon_min: min * SECOND,
                beacon_tries: tries as u8,
                keep_seconds: keep as u8,
                reserve: reserve as u8,
                search_hops: search as u8,
            },
        })
    }

    fn bytes(&self) -> usize {
        SHARE + ((self.entries * size_of::<Entry>() + 7) & !7)
    }

    unsafe fn place(self, arena: Arena) -> Any<'static> {
        // SAFETY: the share and the table fit, and an entry of zeros is a free one.
        Any::Matrix(unsafe {
            arena.place::<_, SHARE>(|arena| Matrix::new(arena.take(self.entries), self.settings))
        })
    }
}

/// Reads where the node stands. The stack is to hold the address, and to prefer it as a source.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sprig_matrix_status(
    node: *mut sprig_node_t,
    status: *mut sprig_matrix_status_t,
) -> sprig_result_t {
    run(|| {
        // SAFETY: the header's contract.
        let (node, status) = unsafe { (ready(node, status)?, &mut *status) };
        let (cx, _, schemes) = node.parts();
        #[allow(irrefutable_let_patterns)]
        let Any::Matrix(scheme) = schemes.unicast() else {
            return Err(Error::Unsupported);
        };
        (status.first, status.last) = (scheme.range().first, scheme.range().last);
        let own = matrix::iid_of(status.first);
        ipv6::write_address(&mut status.address, iid::emit(cx.prefix.as_ref()), &own);
        status.state = scheme.state() as u16;
        status.entries = scheme.entries().into();
        status.peak_entries = scheme.peak_entries().into();
        Ok(SPRIG_OK)
    })
}

/// On the root: asks the holder of the 16-byte `address` to report. If there is one, its answer
/// gets the verdict SPRIG_JOINED.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sprig_matrix_identify(
    node: *mut sprig_node_t,
    address: *const u8,
) -> sprig_result_t {
    run(|| {
        // SAFETY: the header's contract.
        let (node, address) = unsafe { (ready(node, address)?, &*address.cast()) };
        let (cx, outbox, schemes) = node.parts();
        #[allow(irrefutable_let_patterns)]
        let Any::Matrix(scheme) = schemes.unicast_mut() else {
            return Err(Error::Unsupported);
        };
        scheme.identify(cx, outbox, address).map(|()| SPRIG_OK)
    })
}
