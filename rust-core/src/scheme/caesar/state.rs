//! What a CAEsAR node keeps.

use super::schema::{ParameterSlot, Schema};
use crate::engine::context::Context;
use crate::engine::timers::{Role, SECOND};
use crate::hash::Digest;
use crate::tree::features::Features;
use crate::tree::groups::Groups;
use crate::tree::table::Table;
use crate::tree::upkeep::Lease;
use crate::wire::iid::Iid;

/// A change of a dynamic parameter waits this long at each hop. Nodes that are close together
/// tend to change together, and their changes then travel as one.
const DYNAMIC_HOLD: u16 = 2 * SECOND;

/// One value's place in the feature table.
pub type Slot = [u8; 5];

/// The halves of the scheme that a node runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Halves {
    /// Multicast and anycast.
    Groups,
    /// Unicast.
    Unicast,
    /// Both.
    Both,
}

/// Whether the root has been told of this node's address, which is the unicast half's work.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Join {
    Due,
    Reported,
}

/// Who is waiting for the schema.
pub(super) enum Askers {
    Nobody,
    One(Iid),
    Several,
}

/// The scheme's state on one node.
#[repr(C)]
pub struct Caesar<'a> {
    pub(super) lease: Lease,
    /// It is `None` without the unicast half.
    pub(super) join: Option<Join>,
    pub(super) askers: Askers,
    /// The last filter of addresses that went up.
    pub(super) address_digest: Digest,
    pub(super) groups: Groups<2, 4>,
    pub(super) table: Table<'a>,
    pub(super) schema: Schema<'a>,
    pub(super) features: Features<'a, { size_of::<Slot>() }>,
}

impl<'a> Caesar<'a> {
    /// A node with no schema, no features and no children. `features` is all zero.
    pub fn new(
        halves: Halves,
        features: &'a mut [Slot],
        parameters: &'a mut [ParameterSlot],
        table: &'a mut [u8],
        refresh_seconds: u16,
    ) -> Self {
        let role = match halves {
            Halves::Unicast => Role::Unicast,
            Halves::Groups | Halves::Both => Role::Group,
        };
        Self {
            lease: Lease::new(role, refresh_seconds),
            join: (halves != Halves::Groups).then_some(Join::Due),
            askers: Askers::Nobody,
            address_digest: Digest::default(),
            groups: Groups::NONE,
            table: Table::new(table, 0),
            schema: Schema::new(parameters),
            features: Features::new(features),
        }
    }

    pub(super) fn has_groups(&self) -> bool {
        cfg!(feature = "caesar-groups") && self.lease.upkeep.role() == Role::Group
    }

    pub(super) fn has_unicast(&self) -> bool {
        cfg!(feature = "caesar-unicast") && self.join.is_some()
    }

    /// The aggregate of `key` may have changed.
    pub(super) fn touch(&mut self, cx: &mut Context, key: u8) {
        self.schema.unreported = true;
        let dynamic = (self.schema.find(key)).is_some_and(|parameter| parameter.dynamic);
        let wait = if dynamic { DYNAMIC_HOLD } else { 1 };
        self.lease.upkeep.touch_after(cx, wait);
    }
}
