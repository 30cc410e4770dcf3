//! SMRFET: multicast to the nodes whose features lie in given ranges (Oostvogels, Peros, Delbruel
//! and Hughes, DCOSS 2019).
//!
//! The paper sends every tuple to the root in DAOs and keeps one table per node. Here a node
//! keeps a summary per child and sends its parent their union, which lets it forget, and lets it
//! address acknowledged copies. Tuples in DAOs are still accepted, from stock children.

mod features;
mod summary;

pub use features::Slot;

use crate::hash::hash;
use crate::tree::multicast::Branches;
use crate::tree::records::Records;
use crate::tree::report::{Due, Reporter};
use crate::tree::{Context, Counter, children};
use crate::wire::control::{self, Draft, code};
use crate::wire::dao::GroupDao;
use crate::wire::feature::{self, Constraint, Name};
use crate::wire::ipv6::{self, Address};
use crate::wire::record::{self, Reader};
use crate::wire::{Iid, VERSION};
use crate::{Error, bytes};
use features::Features;
use summary::GROUP_KEY;

/// Joined groups that are advertised one by one. A node with more asks for every group.
const MAX_GROUPS: usize = 7;

/// The scheme's state on one node.
pub struct Smrfet<'a> {
    broadcast: bool,
    /// Seconds for which some child that the table could not hold may still be there.
    overflow_seconds: u16,
    reporter: Reporter,
    /// The buckets of the joined groups, and one more if there are too many.
    groups: heapless::Vec<u8, { MAX_GROUPS + 1 }, u8>,
    table: Records<'a>,
    features: Features<'a>,
}

#[inline(never)]
fn group_bucket(group: &Address) -> u8 {
    hash(group).0 as u8
}

impl<'a> Smrfet<'a> {
    /// A node with no features and no children. `features` is all zero.
    #[inline(always)]
    pub fn new(
        features: &'a mut [Slot],
        table: &'a mut [u8],
        refresh_seconds: u16,
        broadcast: bool,
    ) -> Self {
        Self {
            broadcast,
            overflow_seconds: 0,
            reporter: Reporter::new(refresh_seconds),
            groups: heapless::Vec::new(),
            table: Records::new(table),
            features: Features::new(features),
        }
    }

    pub(crate) fn set_feature(
        &mut self,
        cx: &mut Context,
        name: Name,
        value: Option<i16>,
    ) -> Result<(), Error> {
        match value {
            Some(value) => self.features.set(name, feature::value(value)?)?,
            None => self.features.remove(name)?,
        }
        self.reporter.touch(cx);
        Ok(())
    }

    pub(crate) fn check_name(&mut self, name: Name) -> Result<(), Error> {
        self.features.check(name)
    }

    pub(crate) fn handle_groups<'g>(
        &mut self,
        cx: &mut Context,
        groups: impl Iterator<Item = &'g Address>,
    ) {
        let before = hash(&self.groups);
        self.groups.clear();
        for group in groups.filter(|group| ipv6::is_routed_multicast(group)) {
            // A full list stands for every group.
            let _ = self.groups.push(group_bucket(group));
        }
        if hash(&self.groups) != before {
            self.reporter.touch(cx);
        }
    }

    pub(crate) fn handle_time(&mut self, cx: &mut Context, seconds: u16) {
        let overflowed = self.overflow_seconds != 0;
        self.overflow_seconds = self.overflow_seconds.saturating_sub(seconds);
        if children::age(&mut self.table, seconds) || overflowed && self.overflow_seconds == 0 {
            self.reporter.touch(cx);
        }
    }

    pub(crate) fn reporter(&mut self) -> &mut Reporter {
        &mut self.reporter
    }

    /// Whether this node's features meet the constraints in `destination`.
    pub(crate) fn accepts(&mut self, destination: &Address) -> bool {
        feature::constraints(destination).is_some_and(|fields| self.features.satisfy(fields))
    }

    pub(crate) fn handle_control(
        &mut self,
        cx: &mut Context,
        code: u8,
        body: &[u8],
        from: &Iid,
    ) -> Result<(), Error> {
        if code == code::SOLICIT && cx.is_parent(from) {
            self.reporter.repeat(cx);
        } else if code == code::RANGE_SUMMARY {
            let lifetime = record::summary_lifetime(body).ok_or(Error::Malformed)?;
            if children::seek(&mut self.table, from, children::SUMMARY_TAG) {
                children::remove(&mut self.table);
            }
            if self.open_section(cx, from, children::SUMMARY_TAG, lifetime)? {
                summary::add_all(cx, &mut self.table, Reader(body));
            }
        }
        Ok(())
    }

    /// Takes a stock child's group or tuple, which is to be kept for `seconds`.
    pub(crate) fn handle_dao(
        &mut self,
        cx: &mut Context,
        dao: &GroupDao<'_>,
        seconds: u16,
        from: &Iid,
    ) -> Result<(), Error> {
        // Two targets that share a tag share a section, which then admits both.
        let (bucket, tag) = hash(dao.target);
        let tag = (tag as u8 & children::TAG_MASK).max(children::SUMMARY_TAG + 1);
        if self.open_section(cx, from, tag, seconds)? {
            summary::add_value(cx, &mut self.table, GROUP_KEY, bucket as u8);
            for &[key, value] in feature::pairs(dao.target).unwrap_or_default() {
                if key != 0 {
                    summary::add_value(cx, &mut self.table, key, value);
                }
            }
        }
        Ok(())
    }

    /// Opens a child's section for `seconds`, or removes it at zero. Tells whether it is open.
    #[inline(never)]
    fn open_section(
        &mut self,
        cx: &mut Context,
        child: &Iid,
        tag: u8,
        seconds: u16,
    ) -> Result<bool, Error> {
        self.reporter.touch(cx);
        if !children::seek(&mut self.table, child, tag) {
            if seconds == 0 {
                return Ok(false);
            }
            while self.table.free() < children::HEAD_LEN {
                if !summary::coarsen(cx, &mut self.table, 0) {
                    self.overflow_seconds = self.overflow_seconds.max(seconds);
                    cx.count(Counter::Overflow);
                    return Err(Error::TableFull);
                }
            }
            children::insert(&mut self.table, child, tag);
        }
        children::set_lifetime(&mut self.table, seconds);
        if seconds == 0 {
            children::remove(&mut self.table);
        }
        Ok(seconds != 0)
    }

    /// Writes the body of the next control message, if one is due.
    pub(crate) fn poll_control(
        &mut self,
        cx: &mut Context,
        body: &mut [u8],
        to: &mut Iid,
    ) -> Option<Draft> {
        loop {
            let due = self.reporter.poll(cx, to)?;
            if due == Due::Solicit {
                return Some(Draft {
                    code: code::SOLICIT,
                    body_len: 1,
                });
            }
            let mut out = Records::new(bytes::head_mut(body, control::MAX_BODY_LEN));
            out.insert(0, VERSION, record::MESSAGE_HEAD);
            bytes::set16(out.bytes_mut(0), record::OVERHEAD, 0);
            if due == Due::Summary {
                self.summarise(cx, &mut out);
                let empty =
                    out.end() == record::MESSAGE_HEAD_LEN && out.byte(1) == record::MESSAGE_HEAD;
                if !empty {
                    bytes::set16(out.bytes_mut(0), record::OVERHEAD, self.reporter.lifetime());
                }
                if !self.reporter.offer(cx, (!empty).then(|| out.read(0).0)) {
                    continue;
                }
            }
            return Some(Draft {
                code: code::RANGE_SUMMARY,
                body_len: out.end() as u8,
            });
        }
    }

    /// Adds this node and everything below it to the open section of `out`.
    fn summarise(&self, cx: &mut Context, out: &mut Records<'_>) {
        if self.overflow_seconds != 0 {
            summary::widen(out, 0);
        }
        for (key, value) in self.features.iter() {
            summary::add_value(cx, out, key, value);
        }
        for &bucket in self.groups.iter() {
            summary::add_value(cx, out, GROUP_KEY, bucket);
        }
        if self.groups.is_full() {
            // A filter of no bytes admits every value.
            summary::add_all(cx, out, Reader(&[GROUP_KEY, 0]));
        }
        summary::add_all(cx, out, self.table.read(0));
    }

    /// Takes the link's result for a data packet.
    pub(crate) fn handle_link(&mut self, neighbour: &Iid, ok: bool) {
        children::set_suspect(&mut self.table, neighbour, !ok);
    }
}

impl Branches for Smrfet<'_> {
    #[inline(never)]
    fn next_child(&self, destination: &Address, child: &mut Iid) -> bool {
        let mut query = heapless::Vec::<Constraint, { feature::MAX_RANGES }, u8>::new();
        if let Some(fields) = feature::constraints(destination) {
            for field in fields.iter().filter(|field| field[0] != 0) {
                let _ = query.push(*field);
            }
        } else {
            let bucket = group_bucket(destination);
            let _ = query.push([GROUP_KEY, bucket, bucket]);
        }
        if query.is_empty() {
            return false;
        }
        let mut reader = self.table.read(0);
        while let Some(head) = reader.next() {
            let name = children::name(&head);
            if head.is_head()
                && child.compare(name).is_lt()
                && (head.is_any() || summary::matches(&mut reader, &query))
            {
                child.assign(name);
                return true;
            }
        }
        let overflow = self.overflow_seconds != 0 && !child.is_broadcast();
        if overflow {
            *child = Iid::BROADCAST;
        }
        overflow
    }

    fn is_suspect(&mut self, child: &Iid) -> bool {
        children::is_suspect(&mut self.table, child)
    }

    fn broadcasts(&self) -> bool {
        self.broadcast
    }
}
