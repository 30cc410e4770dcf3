//! Control messages: the schema goes down, and changed structures go up.
//!
//! An update names the schema that its filters follow. One that names another makes the parent
//! announce its own, which is how a new node asks for it. Until the two agree, the parent sends
//! the child everything.
//!
//! An announcement solicits. Its *roll* marks the children that need not answer again.

use super::Caesar;
use super::schema::{self, MAX_PARAMETERS};
use super::table::{self, ADDRESS_KEY, Filter};
use crate::filter::{bit_vector, bloom};
use crate::tree::Context;
use crate::tree::children::{self, SUMMARY_TAG};
use crate::tree::outbox::Outbox;
use crate::tree::report::Due;
use crate::tree::scheme::Arrival;
use crate::tree::timers::{SECOND, Timer};
use crate::wire::control::{Draft, MAX_BODY_LEN, code};
use crate::wire::{Iid, join, record, stamp};
use crate::{Error, bytes};

/// Version, schema id, lifetime in seconds.
const UPDATE_HEADER_LEN: usize = 5;
/// A change of a dynamic parameter waits this long at each hop. Nodes that are close together
/// tend to change together, and their changes then travel as one.
const DYNAMIC_HOLD: u16 = 2 * SECOND;
/// How often a node with no schema asks for it. It waits as long first, since a parent that has
/// just joined announces unasked.
const ASK_PERIOD: u16 = 8 * SECOND;
/// The least time between two answers. They go before data, which a restless child must not hold up.
const ANSWER_GAP: u16 = SECOND / 2;
/// A roll has a bit for each child's fingerprint. No run of parameters has this length.
const ROLL_LEN: usize = 2;

impl Caesar<'_> {
    /// The aggregate of `key` may have changed.
    #[inline(never)]
    pub(super) fn touch(&mut self, cx: &mut Context, key: u8) {
        self.unreported = true;
        let dynamic = self
            .schema
            .find(key)
            .is_some_and(|parameter| parameter.is_dynamic());
        self.reporter
            .touch_after(cx, if dynamic { DYNAMIC_HOLD } else { 1 });
    }

    /// Takes the body of an announcement.
    #[inline(never)]
    pub(super) fn adopt(&mut self, cx: &mut Context, body: &[u8]) -> Result<(), Error> {
        let (body, roll) = match body.split_last_chunk::<ROLL_LEN>() {
            Some((rest, roll)) if rest.len() % 8 == schema::DEFAULT_BODY.len() => (rest, *roll),
            _ => (body, [0; ROLL_LEN]),
        };
        let had_one = self.schema.is_known();
        if self.schema.adopt(body)? {
            table::forget_filters(&mut self.table);
            self.forget_digests();
            self.touch(cx, ADDRESS_KEY);
            if had_one {
                self.reporter.solicit();
            } else {
                // The wait before asking is over. Siblings have heard the same broadcast.
                cx.delay(Timer::Hold, 1, SECOND / 2 - 1);
            }
        } else if bloom::contains(&roll, 1, bloom::fingerprint(&cx.me.0)) {
            return Ok(());
        }
        self.reporter.repeat(cx);
        Ok(())
    }

    #[inline(never)]
    fn forget_digests(&mut self) {
        for number in 0..=MAX_PARAMETERS {
            self.note_structure(number, &[]);
        }
    }

    pub(super) fn handle_update(
        &mut self,
        cx: &mut Context,
        body: &[u8],
        from: &Iid,
    ) -> Result<(), Error> {
        let (header, mut records) = body
            .split_first_chunk::<UPDATE_HEADER_LEN>()
            .ok_or(Error::Malformed)?;
        if !record::are_whole_filters(records) {
            return Err(Error::Malformed);
        }
        let [_, id @ .., high, low] = *header;
        let lifetime = (self.reporter).admit(cx, from, u16::from_be_bytes([high, low]))?;
        let agreed = u16::from_be_bytes(id) == self.schema.id() && self.schema.is_known();
        if !agreed {
            if self.announce_to.is_none() {
                self.announce_to.assign(&from.0);
            } else {
                self.announce_to.set_broadcast();
            }
        }
        let known = children::seek(&mut self.table, from, SUMMARY_TAG);
        if !known || !agreed || lifetime == 0 {
            self.touch(cx, ADDRESS_KEY);
            if known {
                children::remove(&mut self.table);
            }
        }
        if lifetime == 0 {
            return Ok(());
        }
        let hashes = self.schema.hashes();
        children::open(
            cx,
            &mut self.table,
            &mut self.overflow_seconds,
            (from, SUMMARY_TAG),
            lifetime,
            |table| table::fold_heaviest(table, 0, hashes),
        )?;
        while agreed && let Some((key, filter, rest)) = table::split(records) {
            if key == ADDRESS_KEY || self.schema.find(key).is_some() {
                let usable = key == ADDRESS_KEY || filter.list().is_none();
                table::store(
                    &mut self.table,
                    key,
                    if usable { filter } else { Filter::ANY },
                    hashes,
                );
                self.touch(cx, key);
            }
            records = rest;
        }
        Ok(())
    }

    pub(super) fn poll_upkeep(
        &mut self,
        cx: &mut Context,
        outbox: &mut Outbox<'_>,
        body: &mut [u8; MAX_BODY_LEN],
        to: &mut Iid,
    ) -> Option<Draft> {
        if cx.root && !self.schema.is_known() {
            self.adopt(cx, &schema::DEFAULT_BODY).ok()?;
        }
        self.report_join(cx, outbox, body);
        let known = self.schema.is_known();
        if known && !self.announce_to.is_none() && cx.timers.expired(Timer::Answer) {
            cx.timers.set(Timer::Answer, ANSWER_GAP);
            to.assign(&self.announce_to.0);
            self.announce_to.clear();
            return Some(self.announcement(body));
        }
        loop {
            let due = self.reporter.poll(cx, to)?;
            if due == Due::Solicit {
                // An announcement solicits too. Without a schema there is nothing to announce, so
                // start again when it comes.
                if known {
                    return Some(self.announcement(body));
                }
                self.reporter.solicit();
                continue;
            }
            let (mut len, mut lifetime) = (UPDATE_HEADER_LEN, 0);
            if due == Due::Summary {
                // A digest is zero only until the first summary is due.
                if !known && self.address_digest == [0; 2] {
                    self.forget_digests();
                    cx.timers.set(Timer::Hold, ASK_PERIOD);
                    self.reporter.touch(cx);
                    continue;
                }
                let whole = self.reporter.must_repeat();
                if whole {
                    self.forget_digests();
                }
                if known {
                    let more;
                    (len, more) = self.write_changes(body, len);
                    if len == UPDATE_HEADER_LEN {
                        continue;
                    }
                    if more {
                        self.reporter.touch(cx);
                    }
                    lifetime = self.reporter.lifetime();
                }
                self.reporter.handle_sending(cx, whole);
                if !known {
                    cx.timers.set(Timer::Refresh, ASK_PERIOD);
                }
            }
            [body[1], body[2]] = self.schema.id().to_be_bytes();
            [body[3], body[4]] = u16::to_be_bytes(lifetime);
            self.registering = lifetime != 0;
            return Some(Draft {
                code: code::CONTEXT_UPDATE,
                body_len: len as u8,
            });
        }
    }

    #[inline(never)]
    fn announcement(&self, body: &mut [u8; MAX_BODY_LEN]) -> Draft {
        let len = self.schema.announce(body);
        let mut roll = [0; ROLL_LEN];
        for (name, mut records) in children::sections(&self.table) {
            // Only a child with all its structures, which is one more than there are parameters.
            let mut index = 0;
            while let Some((_, _, rest)) = table::split(records) {
                if self.schema.get(index).is_none() {
                    bit_vector::insert(&mut roll, bloom::fingerprint(name));
                }
                (index, records) = (index + 1, rest);
            }
        }
        bytes::copy(bytes::tail_mut(body, len), &roll);
        Draft {
            code: code::SCHEMA,
            body_len: (len + ROLL_LEN) as u8,
        }
    }

    /// Queues the report of this node's address, once per boot, when it has become reachable.
    #[inline(never)]
    fn report_join(
        &mut self,
        cx: &mut Context,
        outbox: &mut Outbox<'_>,
        scratch: &mut [u8; MAX_BODY_LEN],
    ) {
        if self.join_reported || !self.registered || cx.prefix.is_none() {
            return;
        }
        if let Some(packet) = scratch.first_chunk_mut::<{ join::LEN }>() {
            join::emit(packet, &cx.prefix.0, &cx.me);
            if let Some(header) = packet.first_chunk_mut() {
                cx.stamp(header, stamp::UP);
            }
            self.join_reported = outbox.push(packet, &Arrival::LOCAL).is_ok();
        }
    }
}
