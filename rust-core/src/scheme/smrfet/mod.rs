//! SMRFET: multicast to the nodes whose features lie in given ranges (Oostvogels, Peros, Delbruel
//! and Hughes, DCOSS 2019).
//!
//! The paper sends every tuple to the root in DAOs and keeps one table per node. Here a node
//! keeps a summary per child and sends its parent their union, which lets it forget, and lets it
//! address acknowledged copies. Tuples in DAOs are still accepted, from stock children.

mod stock;
mod summary;

use crate::hash::hash;
use crate::tree::features::{Change, Features};
use crate::tree::groups::{Groups, Joined};
use crate::tree::multicast::{self, Branches};
use crate::tree::outbox::{Head, Outbox};
use crate::tree::records::Records;
use crate::tree::report::{Due, Reporter};
use crate::tree::scheme::{Arrival, Scheme, Verdict};
use crate::tree::{Context, children};
use crate::wire::control::{self, Draft, code};
use crate::wire::feature::{self, Name};
use crate::wire::ipv6::Address;
use crate::wire::{Iid, VERSION, record};
use crate::{Error, bytes};
use summary::GROUP_KEY;

/// The tag of a Sprig child's summary. The others are for a stock child's targets.
const OWN_TAG: u8 = 0;

/// One value's place in the feature table.
pub type Slot = [u8; 4];

/// The scheme's state on one node.
#[repr(C)]
pub struct Smrfet<'a> {
    table: Records<'a>,
    broadcast: bool,
    /// Seconds for which some child that the table could not hold may still be there.
    overflow_seconds: u16,
    reporter: Reporter,
    groups: Groups<u8, 8>,
    features: Features<'a, { size_of::<Slot>() }>,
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
            groups: Groups::default(),
            table: Records::with_used(table, 0),
            features: Features::new(features),
        }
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
        if tag == OWN_TAG {
            self.close_section(cx, child, tag);
        }
        children::open(
            cx,
            &mut self.table,
            &mut self.overflow_seconds,
            (child, tag),
            seconds,
            summary::make_room,
        )
    }

    /// Adds this node and everything below it to the one section of `out`, and returns its length.
    #[inline(always)]
    fn summarise(&self, mut out: Records<'_>) -> usize {
        if self.overflow_seconds != 0 {
            summary::widen(&mut out, 0);
        }
        for (key, value) in self.features.iter() {
            summary::add_value(&mut out, key, value as u8);
        }
        for &bucket in self.groups.hashes() {
            summary::add_value(&mut out, GROUP_KEY, bucket);
        }
        if self.groups.is_full() {
            // A filter of no bytes admits every value.
            summary::add_all(&mut out, &[GROUP_KEY, 0]);
        }
        summary::add_all(&mut out, self.table.bytes());
        out.end()
    }
}

impl Scheme for Smrfet<'_> {
    fn routes_groups(&self) -> bool {
        true
    }

    fn routes_unicast(&self) -> bool {
        false
    }

    fn handle_time(&mut self, cx: &mut Context, seconds: u16) {
        if children::age(&mut self.table, &mut self.overflow_seconds, seconds) {
            self.reporter.touch(cx);
        }
    }

    fn handle_parent(&mut self, cx: &mut Context, parent: &Iid) {
        self.reporter.handle_parent(cx, parent);
    }

    #[inline(always)]
    fn handle_control(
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
            let lifetime = self.reporter.admit(cx, from, lifetime)?;
            if lifetime == 0 {
                self.close_section(cx, from, OWN_TAG);
            } else {
                self.open_section(cx, from, OWN_TAG, lifetime)?;
                summary::add_all(&mut self.table, body);
            }
        }
        Ok(())
    }

    fn poll_control(
        &mut self,
        cx: &mut Context,
        _: &mut Outbox<'_>,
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

    fn handle_control_sent(&mut self, _: &mut Context, ok: bool) {
        self.reporter.handle_sent(ok);
    }

    fn handle_data(
        &mut self,
        cx: &mut Context,
        outbox: &mut Outbox<'_>,
        packet: &mut [u8],
        how: &Arrival<'_>,
    ) -> Result<Verdict, Error> {
        multicast::handle_data(cx, self, outbox, packet, how, 0)
    }

    fn choose_copy(&mut self, cx: &mut Context, head: Head<'_>) -> bool {
        multicast::choose_copy(cx, self, head)
    }

    fn handle_data_sent(&mut self, _: &mut Context, to: &Iid, ok: bool) {
        children::set_suspect_at(&mut self.table, (to, OWN_TAG), !ok);
    }

    #[inline(never)]
    fn next_hop(&mut self, destination: &Address, child: &mut Iid) -> bool {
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
        children::next_matching(
            &mut self.table,
            self.overflow_seconds,
            child,
            |_, filters| wanted & !summary::met(filters, fields) == 0,
        )
    }

    fn change_feature(
        &mut self,
        cx: &mut Context,
        name: Name,
        change: Change,
        value: i16,
    ) -> Result<(), Error> {
        self.features.change(name, change, value)?;
        self.reporter.touch(cx);
        Ok(())
    }

    #[inline(always)]
    fn blank_address(&self) -> Address {
        feature::blank_address(false)
    }

    #[inline(always)]
    fn add_range(
        &self,
        address: &mut Address,
        index: usize,
        name: Name,
        min: i16,
        max: i16,
    ) -> Result<(), Error> {
        self.features.check(name)?;
        feature::set_range(address, index, name, min, max)
    }

    fn handle_groups(&mut self, cx: &mut Context, joined: &Joined<'_>) {
        if self.groups.update(joined, group_bucket) {
            self.reporter.touch(cx);
        }
    }
}

impl Branches for Smrfet<'_> {
    #[inline(never)]
    fn accepts(&self, destination: &Address) -> bool {
        let mut any = false;
        for &[key, min, max] in feature::constraints(destination).unwrap_or_default() {
            if key != 0 {
                if !self.features.has(key, min.into(), max.into()) {
                    return false;
                }
                any = true;
            }
        }
        any
    }

    fn handle_stray(&mut self, neighbour: &Iid) {
        self.reporter.handle_stray(neighbour);
    }

    fn is_suspect(&self) -> bool {
        children::is_suspect(&self.table)
    }

    fn broadcasts(&self) -> bool {
        self.broadcast
    }
}
