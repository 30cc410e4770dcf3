//! Groups and tuples from children that run stock RPL Classic.

use super::state::Smrfet;
use super::summary::{self, GROUP_KEY};
use crate::engine::context::{Context, Counter};
use crate::engine::router::Verdict;
use crate::error::Error;
use crate::hash::hash;
use crate::tree::children::{FOREVER, OWN_TAG};
use crate::wire::iid::Iid;
use crate::wire::{control, dao, feature, ipv6};

/// Targets that one child may have sections for. Heads cannot be made coarser, so more would push
/// its siblings out of the table.
const MAX_TARGETS: usize = 8;
/// The tag of the section that matches everything, for a child's further targets.
const REST_TAG: u8 = u8::MAX;

impl Smrfet<'_> {
    /// Whether `child` has all the sections that it may, and none of them has this tag.
    fn is_beyond_share(&mut self, child: &Iid, tag: u8) -> bool {
        let held = self
            .table
            .sections()
            .filter(|section| section.name == child);
        held.count() >= MAX_TARGETS && !self.table.seek(child, tag)
    }

    /// Takes a received packet that may be a DAO for a group or a feature tuple. `lifetime_unit`
    /// is the DODAG's, in seconds.
    pub fn handle_dao(
        &mut self,
        cx: &mut Context,
        buffer: &[u8],
        from: Option<&Iid>,
        lifetime_unit: u16,
    ) -> Result<Verdict, Error> {
        let packet = ipv6::Packet::parse(buffer);
        let Some((packet, dao)) = packet.and_then(|packet| Some((packet, dao::parse(&packet)?)))
        else {
            return Ok(Verdict::Pass);
        };
        let sender = control::check_sender(&packet, from).ok();
        let Some(from) = sender.filter(|from| !cx.is_parent(from)) else {
            cx.count(Counter::Rejected);
            return Err(Error::Malformed);
        };
        // Two targets that share a tag share a section, which then admits both.
        let (bucket, tag) = hash(dao.target);
        let tag = (tag as u8).clamp(OWN_TAG + 1, REST_TAG - 1);
        let seconds = match dao.lifetime {
            0 => {
                self.close_section(cx, from, tag);
                return Ok(Verdict::Taken);
            }
            dao::LIFETIME_INFINITE => FOREVER,
            units => (0..units).fold(0, |sum: u16, _| sum.saturating_add(lifetime_unit)),
        };
        let rest = self.is_beyond_share(from, tag);
        self.lease.upkeep.touch(cx);
        self.open_section(cx, (from, if rest { REST_TAG } else { tag }), seconds)?;
        if rest {
            let head = self.table.open();
            summary::widen(&mut self.table, head);
        }
        summary::add_value(&mut self.table, GROUP_KEY, bucket as u8);
        for &[key, value] in feature::pairs(dao.target).unwrap_or_default() {
            if key != 0 {
                summary::add_value(&mut self.table, key, value);
            }
        }
        Ok(Verdict::Taken)
    }
}
