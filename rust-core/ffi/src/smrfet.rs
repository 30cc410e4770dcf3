//! What only SMRFET has.

use sprig_core::Error;
use sprig_core::scheme::Any;
use sprig_core::scheme::smrfet::{Slot, Smrfet};
use sprig_core::tree::children;

use crate::config::SPRIG_OPTION_BROADCAST;
use crate::event::{iid, ready_packet, sprig_packet_t};
use crate::memory::{Arena, NODE_STATE_BYTES, Settings, or_default, sprig_node_t};
use crate::result::{SPRIG_PASS, run, sprig_result_t};

/// SMRFET needs this many bytes of state, plus SPRIG_FEATURE_BYTES for each feature.
pub const SPRIG_SMRFET_MIN_STATE_BYTES: u16 = 224;
/// Bytes of SMRFET's state for each feature value that a node can have.
pub const SPRIG_FEATURE_BYTES: u16 = 4;

const DEFAULT_REFRESH: u16 = 300;
const SHARE: usize = 72;
const MIN_TABLE: usize = 2 * children::HEAD_LEN;

const _: () = {
    assert!(SPRIG_FEATURE_BYTES as usize == size_of::<Slot>());
    assert!((SPRIG_SMRFET_MIN_STATE_BYTES - NODE_STATE_BYTES) as usize == SHARE + MIN_TABLE);
};

/// Sets the scheme up in all of `arena`, which the caller owns for as long as the node lives.
#[inline(always)]
pub(crate) unsafe fn place(
    settings: &Settings<'_>,
    mut arena: Arena,
) -> Result<Any<'static>, Error> {
    let scheme = arena.take_share::<Smrfet<'static>, SHARE>()?;
    let slots: *mut [Slot] = arena.take(settings.features)?;
    let table = arena.take_rest(MIN_TABLE)?;
    let broadcast = settings.config.options & SPRIG_OPTION_BROADCAST != 0;
    // SAFETY: the three parts are disjoint, and the first is aligned.
    unsafe {
        slots.cast::<Slot>().write_bytes(0, settings.features);
        scheme.write(Smrfet::new(
            &mut *slots,
            &mut *table,
            or_default(settings.config.refresh_seconds, DEFAULT_REFRESH),
            broadcast,
        ));
        Ok(Any::Smrfet(&mut *scheme))
    }
}

/// On RPL Classic, shows the node a packet that sprig_node_handle_input() passed. Takes it if it
/// is a DAO for a group or a feature tuple. `lifetime_unit` is the DODAG's, in seconds.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sprig_node_handle_dao(
    node: *mut sprig_node_t,
    packet: *const sprig_packet_t,
    lifetime_unit: u16,
) -> sprig_result_t {
    run(|| {
        // SAFETY: the header's contract.
        let ((node, bytes), packet) = unsafe { (ready_packet(node, packet)?, &*packet) };
        let (cx, mut schemes) = node.parts();
        let Some(Any::Smrfet(scheme)) = schemes.next() else {
            return Ok(SPRIG_PASS);
        };
        Ok(scheme.handle_dao(cx, bytes, iid(&packet.peer), lifetime_unit)? as sprig_result_t)
    })
}
