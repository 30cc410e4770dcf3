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
use crate::tree::timers::count_down;
use crate::tree::{Context, Counter, children};
use crate::wire::control::{self, Draft, code};
use crate::wire::dao::GroupDao;
use crate::wire::feature::{self, Name};
use crate::wire::ipv6::{self, Address};
use crate::wire::record;
use crate::wire::{Iid, VERSION};
use crate::{Error, bytes};
use features::Features;
use summary::GROUP_KEY;

/// Joined groups that are advertised one by one. A node with more asks for every group.
const MAX_GROUPS: usize = 7;

/// The scheme's state on one node.
#[repr(C)]
pub struct Smrfet<'a> {
    table: Records<'a>,
    broadcast: bool,
    /// Seconds for which some child that the table could not hold may still be there.
    overflow_seconds: u16,
    reporter: Reporter,
    /// The buckets of the joined groups, and one more if there are too many.
    groups: heapless::Vec<u8, { MAX_GROUPS + 1 }, u8>,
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
            table: Records::with_used(table, 0),
            features: Features::new(features),
        }
    }

    pub(crate) fn set_feature(
        &mut self,
        cx: &mut Context,
        name: Name,
        value: Option<i16>,
    ) -> Result<(), Error> {
        self.features.set(name, value)?;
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
        let mut buckets = heapless::Vec::new();
        for group in groups.filter(|group| ipv6::is_routed_multicast(group)) {
            // A full list stands for every group.
            let _ = buckets.push(group_bucket(group));
        }
        if buckets != self.groups {
            self.groups = buckets;
            self.reporter.touch(cx);
        }
    }

    pub(crate) fn handle_time(&mut self, cx: &mut Context, seconds: u16) {
        let overflowed = self.overflow_seconds != 0;
        self.overflow_seconds = count_down(self.overflow_seconds, seconds);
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
            if lifetime == 0 {
                self.close_section(cx, from, children::SUMMARY_TAG);
            } else {
                self.open_section(cx, from, children::SUMMARY_TAG, lifetime)?;
                summary::add_all(&mut self.table, body);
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
        if seconds == 0 {
            self.close_section(cx, from, tag);
            return Ok(());
        }
        self.open_section(cx, from, tag, seconds)?;
        summary::add_value(&mut self.table, GROUP_KEY, bucket as u8);
        for &[key, value] in feature::pairs(dao.target).unwrap_or_default() {
            if key != 0 {
                summary::add_value(&mut self.table, key, value);
            }
        }
        Ok(())
    }

    #[inline(never)]
    fn close_section(&mut self, cx: &mut Context, child: &Iid, tag: u8) {
        self.reporter.touch(cx);
        if children::seek(&mut self.table, child, tag) {
            children::remove(&mut self.table);
        }
    }

    /// Opens a child's section for `seconds`. A summary's starts empty.
    #[inline(never)]
    fn open_section(
        &mut self,
        cx: &mut Context,
        child: &Iid,
        tag: u8,
        seconds: u16,
    ) -> Result<(), Error> {
        self.reporter.touch(cx);
        if tag == children::SUMMARY_TAG {
            self.close_section(cx, child, tag);
        }
        if !children::seek(&mut self.table, child, tag) {
            while !children::insert(&mut self.table, child, tag) {
                if !summary::make_room(&mut self.table) {
                    self.overflow_seconds = self.overflow_seconds.max(seconds);
                    cx.count(Counter::Overflow);
                    return Err(Error::TableFull);
                }
            }
        }
        children::set_lifetime(&mut self.table, seconds);
        Ok(())
    }

    /// Writes the body of the next control message, if one is due.
    pub(crate) fn poll_control(
        &mut self,
        cx: &mut Context,
        body: &mut [u8; control::MAX_BODY_LEN],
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
            // An empty summary has no lifetime, and withdraws the last one.
            [body[0], body[1], body[2], body[3]] = [VERSION, record::MESSAGE_HEAD, 0, 0];
            let mut len = record::MESSAGE_HEAD_LEN;
            if due == Due::Summary {
                len = self.summarise(Records::with_used(body, len));
                let empty = len == record::MESSAGE_HEAD_LEN && body[1] == record::MESSAGE_HEAD;
                if !empty {
                    [body[2], body[3]] = self.reporter.lifetime().to_be_bytes();
                }
                if !self
                    .reporter
                    .offer(cx, (!empty).then(|| bytes::head(body, len)))
                {
                    continue;
                }
            }
            return Some(Draft {
                code: code::RANGE_SUMMARY,
                body_len: len as u8,
            });
        }
    }

    /// Adds this node and everything below it to the one section of `out`, and returns its length.
    #[inline(always)]
    fn summarise(&self, mut out: Records<'_>) -> usize {
        if self.overflow_seconds != 0 {
            summary::widen(&mut out, 0);
        }
        for (key, value) in self.features.iter() {
            summary::add_value(&mut out, key, value);
        }
        for &bucket in self.groups.iter() {
            summary::add_value(&mut out, GROUP_KEY, bucket);
        }
        if self.groups.is_full() {
            // A filter of no bytes admits every value.
            summary::add_all(&mut out, &[GROUP_KEY, 0]);
        }
        summary::add_all(&mut out, self.table.bytes());
        out.end()
    }

    /// Takes the link's result for a data packet.
    pub(crate) fn handle_link(&mut self, neighbour: &Iid, ok: bool) {
        children::set_suspect(&mut self.table, neighbour, !ok);
    }
}

impl Branches for Smrfet<'_> {
    #[inline(never)]
    fn next_child(&mut self, destination: &Address, child: &mut Iid) -> bool {
        let group;
        let (fields, wanted) = if let Some(fields) = feature::constraints(destination) {
            (fields, summary::used(fields))
        } else {
            let bucket = group_bucket(destination);
            group = [[GROUP_KEY, bucket, bucket]];
            (&group[..], 1)
        };
        if wanted == 0 {
            return false;
        }
        let mut head = children::resume(&self.table, child);
        while let Some((name, meta, filters)) = children::section(&self.table, head) {
            let candidate = child.precedes(name);
            let (met, len) = summary::met(filters, if candidate { fields } else { &[] });
            if candidate && (meta & record::ANY != 0 || wanted & !met == 0) {
                child.assign(name);
                self.table.set_open(head);
                return true;
            }
            head += children::HEAD_LEN + len;
        }
        let overflow = self.overflow_seconds != 0 && !child.is_broadcast();
        if overflow {
            child.set_broadcast();
        }
        overflow
    }

    fn is_suspect(&self) -> bool {
        children::is_suspect(&self.table)
    }

    fn broadcasts(&self) -> bool {
        self.broadcast
    }
}
