//! The unicast half: finding a node by its address, and telling the root that it has joined.

use super::filters;
use super::state::{Caesar, Join};
use crate::engine::context::Context;
use crate::engine::router::{Outbox, Receiver};
use crate::summary::bloom;
use crate::tree::scheme::Walk;
use crate::wire::control::Body;
use crate::wire::stamp::Direction;
use crate::wire::{iid, ipv6, join};

impl Caesar<'_> {
    /// The next child that may be, or lead to, the node with an address.
    pub(super) fn next_toward(&self, walk: &Walk<'_>) -> Option<Receiver<'_>> {
        // A join report only climbs.
        if join::is_for_routers(walk.destination) {
            return None;
        }
        let target = ipv6::iid(walk.destination);
        let (fingerprint, hashes) = (bloom::fingerprint(target), self.schema.hashes());
        self.table.next_matching(walk, |child| {
            iid::is(Some(child.name), target)
                || filters::addresses(&child)
                    .is_none_or(|below| below.contains(hashes, fingerprint))
        })
    }

    /// Queues the report of this node's address, once per boot, when it has become reachable.
    pub(super) fn report_join(
        &mut self,
        cx: &mut Context,
        outbox: &mut impl Outbox,
        scratch: &mut Body,
    ) {
        if self.has_unicast()
            && self.join == Some(Join::Due)
            && self.lease.upkeep.acknowledged
            && let (Some(prefix), Some(packet)) = (&cx.prefix, scratch.first_chunk_mut())
        {
            join::emit(packet, prefix, &cx.me);
            if outbox.send(cx, packet, Direction::Up.at(0), None).is_ok() {
                self.join = Some(Join::Reported);
            }
        }
    }
}
