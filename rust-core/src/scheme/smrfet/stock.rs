//! Groups and tuples from children that run stock RPL Classic.

use super::{GROUP_KEY, Smrfet, summary};
use crate::Error;
use crate::hash::hash;
use crate::tree::scheme::Verdict;
use crate::tree::{Context, Counter, children};
use crate::wire::{Iid, control, dao, feature, ipv6, record};

/// Targets that one child may have sections for. Heads cannot be made coarser, so more would push
/// its siblings out of the table.
const MAX_TARGETS: usize = 8;
/// The tag of the section that matches everything, for a child's further targets.
const REST_TAG: u8 = children::TAG_MASK;

impl Smrfet<'_> {
    /// Whether `child` has all the sections that it may, and none of them has this tag.
    #[inline(never)]
    fn is_beyond_share(&mut self, child: &Iid, tag: u8) -> bool {
        let held = children::sections(&self.table).filter(|(name, _)| child.is(name));
        held.count() >= MAX_TARGETS && !children::seek(&mut self.table, child, tag)
    }

    /// Takes a received packet that may be a DAO for a group or a feature tuple. `lifetime_unit`
    /// is the DODAG's, in seconds.
    #[inline(always)]
    pub fn handle_dao(
        &mut self,
        cx: &mut Context,
        buffer: &mut [u8],
        from: &Iid,
        lifetime_unit: u16,
    ) -> Result<Verdict, Error> {
        let packet = ipv6::packet(buffer);
        let Some(dao) = dao::parse(packet) else {
            return Ok(Verdict::Pass);
        };
        if control::check_sender(packet, from).is_err() || cx.is_parent(from) {
            cx.count(Counter::Rejected);
            return Err(Error::Malformed);
        }
        // Two targets that share a tag share a section, which then admits both.
        let (bucket, tag) = hash(dao.target);
        let tag = (tag as u8 & children::TAG_MASK).clamp(super::OWN_TAG + 1, REST_TAG - 1);
        let seconds = match dao.lifetime {
            0 => {
                self.close_section(cx, from, tag);
                return Ok(Verdict::Taken);
            }
            dao::LIFETIME_INFINITE => children::FOREVER,
            units => (0..units).fold(0, |sum: u16, _| sum.saturating_add(lifetime_unit)),
        };
        let rest = self.is_beyond_share(from, tag);
        self.open_section(cx, from, if rest { REST_TAG } else { tag }, seconds)?;
        if rest {
            summary::add_all(&mut self.table, &[0, record::HEAD | record::ANY]);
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
