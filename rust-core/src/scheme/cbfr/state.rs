//! What a CBFR node keeps.

use super::settings::{Mode, Settings};
use crate::engine::recent::Recent;
use crate::engine::timers::Role;
use crate::engine::trickle::Trickle;
use crate::summary::{bloom, counting};
use crate::tree::upkeep::Upkeep;
use crate::wire::filter::Receipt;
use crate::wire::iid::Iid;

pub(super) const CHILD_HASHES: u8 = 3;

/// The scheme's state on one node.
#[repr(C)]
pub struct Cbfr<'a> {
    pub(super) upkeep: Upkeep,
    /// Leaks since `children` was last halved.
    pub(super) leaks: u8,
    /// Seconds since the last leak.
    pub(super) leak_clock: u16,
    /// The time from one update to the next.
    pub(super) period: Trickle,
    /// The packet whose receipt the parent is to be told of.
    pub(super) receipt: Option<Receipt>,
    pub(super) settings: Settings,
    /// The packets that a child has lately been heard to have.
    pub(super) confirmed: Recent<2>,
    /// Bloom filters of the children heard lately, and before that. They only choose between ways
    /// of sending, so an error in them costs a transmission and never a packet.
    pub(super) children: [[u8; 8]; 2],
    pub(super) counters: &'a mut [u8],
}

impl<'a> Cbfr<'a> {
    /// A node that knows nobody. `counters` is all zero, and its length a power of two from 8 to 256.
    pub fn new(counters: &'a mut [u8], settings: Settings) -> Self {
        Self {
            upkeep: Upkeep::new(Role::Unicast, settings.mode == Mode::Reliable),
            leak_clock: 0,
            period: Trickle::default(),
            receipt: None,
            settings,
            leaks: 0,
            confirmed: Recent::EMPTY,
            children: [[0; 8], [0; 8]],
            counters,
        }
    }

    pub(super) fn is_reliable(&self) -> bool {
        self.settings.mode == Mode::Reliable
    }

    /// Whether the node with this name may be below this one.
    pub(super) fn holds(&self, name: &Iid) -> bool {
        let fingerprint = bloom::fingerprint(name);
        counting::contains(self.counters, self.settings.hashes, fingerprint)
    }

    pub(super) fn may_be_child(&self, name: &Iid) -> bool {
        let fingerprint = bloom::fingerprint(name);
        (self.children.iter()).any(|bits| bloom::contains(bits, CHILD_HASHES, fingerprint))
    }
}
