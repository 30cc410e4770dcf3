//! What only ORPL has, apart from its MAC.

use sprig_core::Error;
use sprig_core::engine::context::Context;
use sprig_core::scheme::Any;
use sprig_core::scheme::orpl::{self, Link, Orpl};
use sprig_core::wire::frame::Route;

use crate::config::sprig_config_t;
use crate::memory::{Arena, Setup, or_default, ready, sprig_node_t};
use crate::result::{SPRIG_OK, run, sprig_result_t};

/// ORPL needs this many bytes of state beside the node's, plus those for its neighbours.
pub const SPRIG_ORPL_FIXED_BYTES: u16 = 344;
/// Bytes of ORPL's estimate of the link to each neighbour.
pub const SPRIG_ORPL_LINK_BYTES: u16 = 8;
/// A wake-up period, as a rank.
pub const SPRIG_ORPL_RANK_PERIOD: u16 = 64;
/// The rank of a node that has no way to the root.
pub const SPRIG_ORPL_DETACHED: u16 = 4096;

const SHARE: usize = SPRIG_ORPL_FIXED_BYTES as usize;
const DEFAULT_NEIGHBOURS: u16 = 40;
const DEFAULT_EPOCH: u16 = 1200;

const _: () = {
    assert!(SPRIG_ORPL_LINK_BYTES as usize == size_of::<Link>());
    assert!(SPRIG_ORPL_RANK_PERIOD == orpl::PERIOD && SPRIG_ORPL_DETACHED == orpl::DETACHED);
};

pub(crate) struct Plan {
    neighbours: usize,
    epoch_seconds: u16,
}

impl Setup for Plan {
    fn check(config: &sprig_config_t) -> Result<Self, Error> {
        let neighbours = or_default(config.orpl.neighbours, DEFAULT_NEIGHBOURS);
        let epoch_seconds = or_default(config.orpl.epoch_seconds, DEFAULT_EPOCH);
        if neighbours > 255 || !matches!(epoch_seconds, orpl::MIN_EPOCH..=orpl::MAX_EPOCH) {
            return Err(Error::Argument);
        }
        Ok(Self {
            neighbours: neighbours.into(),
            epoch_seconds,
        })
    }

    fn bytes(&self) -> usize {
        SHARE + self.neighbours * size_of::<Link>()
    }

    unsafe fn place(self, arena: Arena) -> Any<'static> {
        // SAFETY: the share and the links fit, and a link of zeros is a free one.
        Any::Orpl(unsafe {
            arena.place::<_, SHARE>(|arena| {
                Orpl::new(arena.take(self.neighbours), self.epoch_seconds)
            })
        })
    }
}

/// What the MAC is to put in the frames of the packet that an ORPL node has given to the link.
pub(crate) unsafe fn anycast_route(node: *mut sprig_node_t) -> Option<Route> {
    // SAFETY: as for `ready`.
    let (_, forwarder, schemes) = unsafe { ready(node, node) }.ok()?.parts();
    #[allow(irrefutable_let_patterns)]
    let Any::Orpl(scheme) = schemes.unicast() else {
        return None;
    };
    // A beacon has no route to tell.
    let flight = forwarder.flight(schemes);
    Some(flight.map_or_else(Route::default, |flight| scheme.anycast_route(&flight)))
}

/// The scheme of a node that passes [`ready`].
pub(crate) unsafe fn orpl<'a, T>(
    node: *mut sprig_node_t,
    argument: *const T,
) -> Result<(&'a mut Context, &'a mut Orpl<'static>), Error> {
    // SAFETY: as for `ready`.
    let (cx, _, schemes) = unsafe { ready(node, argument) }?.parts();
    #[allow(irrefutable_let_patterns)]
    let Any::Orpl(scheme) = schemes.unicast_mut() else {
        return Err(Error::Unsupported);
    };
    Ok((cx, scheme))
}

/// Tells the node of a SPRIG_MAC_ACKED event, with the neighbour's 8-byte interface identifier.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sprig_orpl_handle_ack(
    node: *mut sprig_node_t,
    neighbour: *const u8,
) -> sprig_result_t {
    run(|| {
        // SAFETY: the header's contract.
        unsafe { orpl(node, neighbour)?.1.handle_ack(&*neighbour.cast()) };
        Ok(SPRIG_OK)
    })
}

/// Returns the node's rank: the wake-up periods that a packet can expect to take to the root, times
/// SPRIG_ORPL_RANK_PERIOD; or SPRIG_ORPL_DETACHED.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sprig_orpl_rank(node: *mut sprig_node_t) -> sprig_result_t {
    // SAFETY: the header's contract.
    run(|| Ok(unsafe { orpl(node, node) }?.1.rank() as sprig_result_t))
}
