//! What only SMRFET has.

use sprig_core::Error;
use sprig_core::scheme::Any;
use sprig_core::scheme::smrfet::{Slot, Smrfet};
use sprig_core::tree::children;
use sprig_core::wire::iid;

use crate::config::{SPRIG_OPTION_BROADCAST, sprig_config_t};
use crate::event::{ready_packet, sprig_packet_t};
use crate::feature::DEFAULT_FEATURES;
use crate::memory::{Arena, SPRIG_NODE_STATE_BYTES, Setup, or_default, sprig_node_t};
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
    assert!((SPRIG_SMRFET_MIN_STATE_BYTES - SPRIG_NODE_STATE_BYTES) as usize == SHARE + MIN_TABLE);
};

pub(crate) struct Plan {
    features: usize,
    refresh_seconds: u16,
    broadcast: bool,
}

impl Setup for Plan {
    fn check(config: &sprig_config_t) -> Result<Self, Error> {
        Ok(Self {
            features: or_default(config.max_features, DEFAULT_FEATURES).into(),
            refresh_seconds: or_default(config.refresh_seconds, DEFAULT_REFRESH),
            broadcast: config.options & SPRIG_OPTION_BROADCAST != 0,
        })
    }

    fn bytes(&self) -> usize {
        SHARE + self.features * size_of::<Slot>() + MIN_TABLE
    }

    unsafe fn place(self, arena: Arena) -> Any<'static> {
        // SAFETY: the share and the features fit, and the table takes what is left.
        Any::Smrfet(unsafe {
            arena.place::<_, SHARE>(|arena| {
                let (features, table) = (arena.take(self.features), arena.take(arena.left));
                Smrfet::new(features, table, self.refresh_seconds, self.broadcast)
            })
        })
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
        let (cx, _, schemes) = node.parts();
        #[allow(irrefutable_let_patterns)]
        let Any::Smrfet(scheme) = schemes.group_mut() else {
            return Ok(SPRIG_PASS);
        };
        Ok(
            scheme.handle_dao(cx, bytes, iid::parse(&packet.peer), lifetime_unit)?
                as sprig_result_t,
        )
    })
}
