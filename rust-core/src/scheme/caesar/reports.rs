//! Control messages: the schema goes down, and changed structures go up.
//!
//! An update names the schema that its filters follow. One that names another makes the parent
//! announce its own, which is how a new node asks for it. Until the two agree, the parent sends
//! the child everything.
//!
//! An announcement solicits. Its *roll* marks the children that need not answer again.

use super::design::{self, Design};
use super::filters::{self, ADDRESS_KEY, Filter};
use super::state::{Askers, Caesar};
use crate::engine::context::Context;
use crate::engine::router::{Outbox, Receiver};
use crate::engine::timers::{Elapsed, Purpose, SECOND};
use crate::error::Error;
use crate::summary::{bit_vector, bloom};
use crate::tree::children::OWN_TAG;
use crate::tree::features::Change;
use crate::tree::groups::Joined;
use crate::tree::scheme::{Addressee, Scheme, Walk};
use crate::tree::upkeep::{Due, Held};
use crate::wire::context::{self, Range};
use crate::wire::control::{Body, Draft, Message, code};
use crate::wire::feature::Name;
use crate::wire::iid::Iid;
use crate::wire::ipv6::{self, Address};
use crate::wire::schema::{Announcement, Roll};
use crate::wire::update::Update;

/// How often a node with no schema asks for it. It waits as long first, since a parent that has
/// just joined announces unasked.
const ASK_PERIOD: u16 = 8 * SECOND;
/// The least time between two answers. They go before data, which a restless child must not hold up.
const ANSWER_GAP: u16 = SECOND / 2;

impl Caesar<'_> {
    /// Sets the schema that this node announces as the root. Another node takes its parent's.
    pub fn set_schema(&mut self, cx: &mut Context, design: &Design) -> Result<(), Error> {
        let announcement = design.finish();
        if announcement.parameters.len() > self.schema.capacity() {
            return Err(Error::TableFull);
        }
        self.adopt(cx, &announcement);
        Ok(())
    }

    /// Fails with [`Error::NotReady`] while there is no schema, and with [`Error::TableFull`] if
    /// this node, or one above it, could not hold all parameters.
    pub fn schema_state(&self) -> Result<(), Error> {
        match self.schema.id() {
            None => Err(Error::NotReady),
            Some(_) if self.schema.is_partial() => Err(Error::TableFull),
            Some(_) => Ok(()),
        }
    }

    fn adopt(&mut self, cx: &mut Context, announcement: &Announcement<'_>) {
        let had_one = self.schema.id().is_some();
        if self.schema.adopt(announcement) {
            filters::forget_all(&mut self.table);
            self.forget_digests();
            self.touch(cx, ADDRESS_KEY);
            if had_one {
                self.lease.upkeep.solicit();
            } else {
                // The wait before asking is over.
                self.lease.upkeep.hold(cx, 1);
            }
        } else if bloom::contains(&announcement.roll, 1, bloom::fingerprint(&cx.me)) {
            return;
        }
        self.lease.upkeep.repeat(cx);
    }

    fn handle_update(&mut self, cx: &mut Context, body: &[u8], from: &Iid) -> Result<(), Error> {
        let (update, records) = Update::parse(body).ok_or(Error::Malformed)?;
        let lifetime = self.lease.admit(cx, from, update.lifetime)?;
        let agreed = update.schema.is_some() && update.schema == self.schema.id();
        if !agreed {
            self.askers = match self.askers {
                Askers::Nobody => Askers::One(*from),
                _ => Askers::Several,
            };
        }
        let known = self.table.seek(from, OWN_TAG);
        if !known || !agreed || lifetime == 0 {
            self.touch(cx, ADDRESS_KEY);
            if known {
                self.table.remove_child();
            }
        }
        if lifetime == 0 {
            return Ok(());
        }
        let hashes = self.schema.hashes();
        (self.table).open_child(cx, (from, OWN_TAG), lifetime, |table| {
            filters::fold_heaviest(table, 0, hashes)
        })?;
        for record in records.filter(|_| agreed) {
            let filter = match record.key {
                ADDRESS_KEY => record.into(),
                key if self.schema.find(key).is_none() => continue,
                // Only addresses can be listed.
                _ if record.meta.is_marked() => Filter::ANY,
                _ => record.into(),
            };
            filters::store(&mut self.table, record.key, filter, hashes);
            self.touch(cx, record.key);
        }
        Ok(())
    }

    /// The announcement, if there is a schema.
    fn announce(&self, body: &mut Body) -> Option<Draft> {
        let mut roll = Roll::default();
        for child in self.table.sections() {
            // Only a child with all its structures, which is one more than there are parameters.
            if child.filters.count() > self.schema.held().len() {
                bit_vector::insert(&mut roll, bloom::fingerprint(child.name));
            }
        }
        self.schema.announce(body, roll)
    }

    /// The announcement for those who have asked, if its time has come.
    fn answer(
        &mut self,
        cx: &mut Context,
        body: &mut Body,
        to: &mut Addressee<'_>,
    ) -> Option<Draft> {
        let timer = self.lease.upkeep.timer(Purpose::Answer);
        match &self.askers {
            _ if !cx.timers.expired(timer) => return None,
            Askers::Nobody => return None,
            Askers::One(name) => to.set(Some(name)),
            Askers::Several => {}
        }
        let draft = self.announce(body)?;
        cx.timers.set(timer, ANSWER_GAP);
        self.askers = Askers::Nobody;
        Some(draft)
    }

    /// An update that withdraws the aggregate. Without a schema, it also asks for one.
    fn withdrawal(&self, body: &mut Body) -> Draft {
        let (schema, lifetime) = (self.schema.id(), 0);
        Update { schema, lifetime }.emit(body, 0)
    }

    /// The request for the schema, unless the first wait is yet to start.
    fn ask(&mut self, cx: &mut Context, body: &mut Body) -> Option<Draft> {
        self.lease.upkeep.hold(cx, ASK_PERIOD);
        self.lease.upkeep.touch(cx);
        core::mem::replace(&mut self.schema.awaited, true).then(|| self.withdrawal(body))
    }

    /// An update with the structures that the parent lacks, if it lacks any.
    fn update(&mut self, cx: &mut Context, body: &mut Body) -> Option<Draft> {
        let whole = self.lease.upkeep.held() != Held::Current;
        if whole {
            self.forget_digests();
        }
        let (len, more) = self.write_changes(Update::filters(body));
        if len == 0 {
            return None;
        }
        if more {
            self.lease.upkeep.touch(cx);
        }
        self.lease.handle_sending(cx, true, whole);
        let (schema, lifetime) = (self.schema.id(), self.lease.lifetime());
        Some(Update { schema, lifetime }.emit(body, len))
    }
}

impl Scheme for Caesar<'_> {
    fn handle_time(&mut self, cx: &mut Context, elapsed: Elapsed) {
        if self.table.age(cx, elapsed.seconds.into()) {
            self.touch(cx, ADDRESS_KEY);
        }
    }

    fn handle_parent(&mut self, cx: &mut Context, parent: Option<&Iid>) {
        self.lease.handle_parent(cx, parent);
        // The former parent delivers until the new one has heard.
        self.lease.upkeep.acknowledged &= parent.is_some();
    }

    fn handle_control(&mut self, cx: &mut Context, message: &Message<'_>) -> Result<(), Error> {
        match message.code {
            code::SCHEMA if cx.is_parent(message.from) => {
                self.adopt(
                    cx,
                    &Announcement::parse(message.body).ok_or(Error::Malformed)?,
                );
            }
            code::CONTEXT_UPDATE => self.handle_update(cx, message.body, message.from)?,
            _ => {}
        }
        Ok(())
    }

    fn poll_control(
        &mut self,
        cx: &mut Context,
        outbox: &mut impl Outbox,
        body: &mut Body,
        to: &mut Addressee<'_>,
    ) -> Option<Draft> {
        if cx.root && self.schema.id().is_none() {
            self.adopt(cx, &design::DEFAULT);
        }
        self.report_join(cx, outbox, body);
        let mut draft = self.answer(cx, body, to);
        while draft.is_none() {
            draft = match (self.lease.poll(cx, to)?, self.schema.id()) {
                (Due::Solicit, Some(_)) => self.announce(body),
                // There is nothing to announce yet, so the solicitations start again.
                (Due::Solicit, None) => {
                    self.lease.upkeep.solicit();
                    None
                }
                (Due::Summary, Some(_)) => self.update(cx, body),
                (Due::Summary, None) => self.ask(cx, body),
                (Due::Leave, _) => Some(self.withdrawal(body)),
            };
        }
        draft
    }

    fn handle_control_sent(&mut self, _: &mut Context, ok: bool) {
        self.lease.upkeep.handle_sent(ok);
    }

    fn next_hop(&self, walk: &Walk<'_>) -> Option<Receiver<'_>> {
        if ipv6::is_multicast(walk.destination) {
            self.has_groups().then(|| self.next_in_group(walk))?
        } else {
            self.has_unicast().then(|| self.next_toward(walk))?
        }
    }

    fn is_reachable(&self) -> bool {
        self.has_unicast() && self.lease.upkeep.acknowledged
    }

    fn change_feature(
        &mut self,
        cx: &mut Context,
        name: Name,
        change: Change,
    ) -> Result<(), Error> {
        if !self.has_groups() {
            return Err(Error::Unsupported);
        }
        self.features.change(name, change)?;
        self.touch(cx, name.key);
        Ok(())
    }

    fn blank_address(&self) -> Address {
        context::blank_address()
    }

    fn add_range(
        &self,
        address: &mut Address,
        index: usize,
        name: Name,
        min: i16,
        max: i16,
    ) -> Result<(), Error> {
        if !self.has_groups() {
            return Err(Error::Unsupported);
        }
        self.features.check(name)?;
        let key = name.key;
        context::push_range(address, index, Range { key, min, max })
    }

    fn handle_groups(&mut self, cx: &mut Context, joined: &Joined<'_>) {
        if self.has_groups() && self.groups.update(joined) {
            self.touch(cx, ADDRESS_KEY);
        }
    }
}
