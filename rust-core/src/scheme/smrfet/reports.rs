//! Summaries: those that the children send, and the one that goes up.

use super::state::Smrfet;
use super::summary::{self, GROUP_KEY};
use crate::engine::context::Context;
use crate::engine::router::{Outbox, Receiver};
use crate::engine::timers::Elapsed;
use crate::error::Error;
use crate::hash::digest;
use crate::summary::bloom;
use crate::tree::children::OWN_TAG;
use crate::tree::features::Change;
use crate::tree::groups::Joined;
use crate::tree::scheme::{Addressee, Scheme, Walk};
use crate::tree::table::Table;
use crate::tree::upkeep::{Due, Held};
use crate::wire::control::{Body, Draft, Message, code};
use crate::wire::feature::{self, Name};
use crate::wire::iid::Iid;
use crate::wire::ipv6::Address;
use crate::wire::ranges::{self, Summary};

impl Smrfet<'_> {
    /// Adds this node and everything below it to a body that has been begun. Gives `None` if there
    /// is nothing to tell.
    fn summarise(&self, body: &mut Body) -> Option<Draft> {
        let mut out = Table::new(body, ranges::HEAD_LEN);
        if self.table.has_overflowed() {
            summary::widen(&mut out, 0);
        }
        for (name, value) in self.features.iter() {
            summary::add_value(&mut out, name.key, value as u8);
        }
        match self.groups.hashes() {
            Some(buckets) => {
                for &[bucket] in buckets {
                    summary::add_value(&mut out, GROUP_KEY, bucket);
                }
            }
            None => summary::add_every_value(&mut out, GROUP_KEY),
        }
        summary::add_all(&mut out, self.table.read(0));
        let len = out.end();
        Summary::emit(body, len, self.lease.lifetime())
    }
}

impl Scheme for Smrfet<'_> {
    fn handle_time(&mut self, cx: &mut Context, elapsed: Elapsed) {
        if self.table.age(cx, elapsed.seconds.into()) {
            self.lease.upkeep.touch(cx);
        }
    }

    fn handle_parent(&mut self, cx: &mut Context, parent: Option<&Iid>) {
        self.lease.handle_parent(cx, parent);
    }

    fn handle_control(&mut self, cx: &mut Context, message: &Message<'_>) -> Result<(), Error> {
        let from = message.from;
        if message.code == code::SOLICIT && cx.is_parent(from) {
            self.lease.upkeep.repeat(cx);
        } else if message.code == code::RANGE_SUMMARY {
            let new = Summary::parse(message.body).ok_or(Error::Malformed)?;
            let lifetime = self.lease.admit(cx, from, new.lifetime)?;
            self.close_section(cx, from, OWN_TAG);
            if lifetime != 0 {
                self.open_section(cx, (from, OWN_TAG), lifetime)?;
                summary::add_all(&mut self.table, new.section);
            }
        }
        Ok(())
    }

    fn poll_control(
        &mut self,
        cx: &mut Context,
        _: &mut impl Outbox,
        body: &mut Body,
        to: &mut Addressee<'_>,
    ) -> Option<Draft> {
        loop {
            let due = self.lease.poll(cx, to)?;
            let withdrawal = Summary::begin(body);
            let summary = match due {
                Due::Solicit => return Some(Draft::SOLICIT),
                Due::Leave => return Some(withdrawal),
                Due::Summary => self.summarise(body),
            };
            let draft = summary.unwrap_or(withdrawal);
            let told = core::mem::replace(&mut self.told, digest(draft.written(body)));
            let is_news = match self.lease.upkeep.held() {
                Held::Nothing => summary.is_some(),
                Held::Current => told != self.told,
                _ => true,
            };
            if is_news {
                self.lease.handle_sending(cx, summary.is_some(), true);
                return Some(draft);
            }
        }
    }

    fn handle_control_sent(&mut self, _: &mut Context, ok: bool) {
        self.lease.upkeep.handle_sent(ok);
    }

    fn next_hop(&self, walk: &Walk<'_>) -> Option<Receiver<'_>> {
        let group;
        let (fields, wanted) = match feature::constraints(walk.destination) {
            Some(fields) => (fields, summary::used(fields)),
            None => {
                let bucket = bloom::fingerprint(walk.destination) as u8;
                group = [[GROUP_KEY, bucket, bucket]];
                (&group[..], 1)
            }
        };
        if wanted == 0 {
            return None;
        }
        self.table.next_matching(walk, |child| {
            child.marked || wanted & !summary::met(child.filters, fields) == 0
        })
    }

    fn change_feature(
        &mut self,
        cx: &mut Context,
        name: Name,
        change: Change,
    ) -> Result<(), Error> {
        self.features.change(name, change)?;
        self.lease.upkeep.touch(cx);
        Ok(())
    }

    fn blank_address(&self) -> Address {
        feature::blank_constraint()
    }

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
        if self.groups.update(joined) {
            self.lease.upkeep.touch(cx);
        }
    }
}
