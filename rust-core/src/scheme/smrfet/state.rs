//! What a SMRFET node keeps.

use super::summary;
use crate::engine::context::Context;
use crate::engine::timers::Role;
use crate::error::Error;
use crate::hash::Digest;
use crate::tree::features::Features;
use crate::tree::groups::Groups;
use crate::tree::table::Table;
use crate::tree::upkeep::Lease;
use crate::wire::iid::Iid;

/// One value's place in the feature table.
pub type Slot = [u8; 4];

/// The scheme's state on one node.
#[repr(C)]
pub struct Smrfet<'a> {
    pub(super) lease: Lease,
    /// One unacknowledged broadcast is to serve all children.
    pub(super) broadcast: bool,
    /// The last summary that went up.
    pub(super) told: Digest,
    pub(super) groups: Groups<1, 7>,
    pub(super) table: Table<'a>,
    pub(super) features: Features<'a, { size_of::<Slot>() }>,
}

impl<'a> Smrfet<'a> {
    /// A node with no features and no children. `features` is all zero.
    pub fn new(
        features: &'a mut [Slot],
        table: &'a mut [u8],
        refresh_seconds: u16,
        broadcast: bool,
    ) -> Self {
        Self {
            lease: Lease::new(Role::Group, refresh_seconds),
            broadcast,
            told: Digest::default(),
            groups: Groups::NONE,
            table: Table::new(table, 0),
            features: Features::new(features),
        }
    }

    pub(super) fn close_section(&mut self, cx: &mut Context, child: &Iid, tag: u8) {
        self.lease.upkeep.touch(cx);
        if self.table.seek(child, tag) {
            self.table.remove_child();
        }
    }

    /// Opens a child's section for `seconds`.
    pub(super) fn open_section(
        &mut self,
        cx: &mut Context,
        section: (&Iid, u8),
        seconds: u16,
    ) -> Result<(), Error> {
        (self.table).open_child(cx, section, seconds, summary::make_room)
    }
}
