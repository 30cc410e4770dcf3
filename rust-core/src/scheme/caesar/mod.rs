//! CAEsARv2: context addressing, service discovery, and unicast through Bloom filters (Kalmar
//! and Vida).
//!
//! A node keeps one aggregate per child: a filter for each parameter of the root's [`schema`], and
//! one of the addresses and groups below that child. Group messages follow every matching child.
//! Packets for one node [search](search) the matching children in turn.

mod aggregate;
pub mod schema;
mod search;
mod table;
mod upkeep;

use crate::Error;
use crate::bytes;
use crate::filter::{bit_vector, bloom};
use crate::hash::hash_name;
use crate::tree::features::{Change, Features};
use crate::tree::groups::{Groups, Joined};
use crate::tree::multicast::{self, Branches};
use crate::tree::outbox::{Head, Outbox};
use crate::tree::records::Records;
use crate::tree::report::Reporter;
use crate::tree::scheme::{Arrival, Scheme, Verdict};
use crate::tree::{Context, children};
use crate::wire::context::{self, Range};
use crate::wire::control::{Draft, MAX_BODY_LEN, code};
use crate::wire::feature::Name;
use crate::wire::ipv6::{self, Address};
use crate::wire::record::{ANY, OVERHEAD};
use crate::wire::{Iid, join, stamp};
use schema::{Design, ParameterSlot, Schema};
use table::ADDRESS_KEY;

/// One value's place in the feature table.
pub type Slot = [u8; 5];

/// The scheme's state on one node.
#[repr(C)]
pub struct Caesar<'a> {
    table: Records<'a>,
    /// The parent has acknowledged an update.
    registered: bool,
    /// The control message on the link is an update.
    registering: bool,
    join_reported: bool,
    /// Some aggregate may have changed since [`Caesar::poll_change`] last found none.
    unreported: bool,
    /// Seconds for which some child that the table could not hold may still be there.
    overflow_seconds: u16,
    address_digest: [u8; 2],
    reporter: Reporter,
    /// Who has asked for the schema.
    announce_to: Iid,
    groups: Groups<u16, 5>,
    schema: Schema<'a>,
    features: Features<'a, { size_of::<Slot>() }>,
}

impl<'a> Caesar<'a> {
    /// A node with no schema, no features and no children. `features` is all zero.
    #[inline(always)]
    pub fn new(
        features: &'a mut [Slot],
        parameters: &'a mut [ParameterSlot],
        table: &'a mut [u8],
        refresh_seconds: u16,
    ) -> Self {
        Self {
            table: Records::with_used(table, 0),
            registered: false,
            registering: false,
            join_reported: false,
            unreported: false,
            overflow_seconds: 0,
            address_digest: [0; 2],
            reporter: Reporter::new(refresh_seconds),
            announce_to: Iid::NONE,
            groups: Groups::default(),
            schema: Schema::new(parameters),
            features: Features::new(features),
        }
    }

    /// Sets the schema that this node announces as the root. Another node takes its parent's.
    pub fn set_schema(&mut self, cx: &mut Context, design: &mut Design) -> Result<(), Error> {
        if design.parameters() > self.schema.capacity() {
            return Err(Error::TableFull);
        }
        let result = self.adopt(cx, design.finish());
        children::note_spans(&mut self.table);
        result
    }

    /// Fails with [`Error::NotReady`] while there is no schema, and with [`Error::TableFull`] if
    /// this node, or one above it, could not hold all parameters.
    pub fn schema_state(&self) -> Result<(), Error> {
        match (self.schema.is_known(), self.schema.is_partial()) {
            (false, _) => Err(Error::NotReady),
            (_, true) => Err(Error::TableFull),
            _ => Ok(()),
        }
    }

    /// At the root: the key of a parameter whose values have changed since it was last returned.
    pub fn poll_change(&mut self, cx: &Context) -> Option<u8> {
        // Below the root the digests tell what the parent holds.
        if !cx.root || !self.unreported {
            return None;
        }
        let mut record = [0; OVERHEAD + bit_vector::MAX_LEN];
        let mut number = 1;
        while let Some(len) = self.write_structure(number, &mut record) {
            if len > OVERHEAD && self.note_structure(number, bytes::head(&record, len)) {
                return Some(record[0]);
            }
            number += 1;
        }
        self.unreported = false;
        None
    }

    /// Writes to `values`, as far as it reaches, the lowest value of each category of `name` that
    /// is present at or below this node. Returns how many there are.
    pub fn values(&self, name: Name, values: &mut [i16]) -> Result<usize, Error> {
        let parameter = self.schema.find(name.key).ok_or(Error::NotFound)?;
        let mut bits = [0; bit_vector::MAX_LEN];
        let bits = bytes::head_mut(&mut bits, parameter.filter_len());
        if self.unite_values(parameter, bits) == 0 {
            return Err(Error::NotReady);
        }
        let mut count: usize = 0;
        for value in parameter.categories() {
            if parameter.overlaps(bits, self.schema.hashes(), value, value) {
                if let Some(place) = values.get_mut(count) {
                    *place = value;
                }
                count = count.saturating_add(1);
            }
        }
        Ok(count)
    }

    /// [`Scheme::next_hop`] for a context address.
    #[inline(never)]
    fn next_in_context(&mut self, destination: &Address, child: &mut Iid) -> bool {
        let Self { table, schema, .. } = self;
        children::next_by_spans(table, &self.overflow_seconds, child, |_, _, records| {
            schema.admits(records, destination)
        })
    }

    /// [`Scheme::next_hop`] for a set address or an ordinary group.
    #[inline(never)]
    fn next_in_group(&mut self, destination: &Address, child: &mut Iid) -> bool {
        let (table, hashes) = (&mut self.table, self.schema.hashes());
        let group = [bloom::fingerprint(destination).to_be_bytes()];
        let set = context::set(destination);
        children::next_by_spans(table, &self.overflow_seconds, child, |_, name, records| {
            let (addresses, _) = table::addresses(records);
            set.is_some_and(|set| table::in_list(set, bloom::fingerprint(name)))
                || (set.unwrap_or(&group).iter())
                    .any(|item| addresses.contains(hashes, u16::from_be_bytes(*item)))
        })
    }

    /// [`Scheme::next_hop`] for one node.
    #[inline(never)]
    fn next_toward(&mut self, target: &[u8; Iid::LEN], child: &mut Iid) -> bool {
        // A join report, which only climbs.
        if target[7] == 0 && Iid::NONE.is(target) {
            return false;
        }
        let (fingerprint, hashes) = (hash_name(target), self.schema.hashes());
        let table = &mut self.table;
        children::next_by_spans(
            table,
            &self.overflow_seconds,
            child,
            |meta, name, records| {
                Iid::same(name, target)
                    || match table::split(records) {
                        Some((ADDRESS_KEY, addresses, _)) => {
                            addresses.contains(hashes, fingerprint)
                        }
                        _ => meta & ANY == 0,
                    }
            },
        )
    }
}

impl Scheme for Caesar<'_> {
    fn routes_groups(&self) -> bool {
        true
    }

    fn routes_unicast(&self) -> bool {
        true
    }

    fn handle_time(&mut self, cx: &mut Context, seconds: u16) {
        if children::age(&mut self.table, &mut self.overflow_seconds, seconds) {
            self.touch(cx, ADDRESS_KEY);
        }
    }

    fn handle_parent(&mut self, cx: &mut Context, parent: &Iid) {
        self.reporter.handle_parent(cx, parent);
        // The former parent delivers until the new one has heard.
        self.registered &= !parent.is_none();
    }

    #[inline(always)]
    fn handle_control(
        &mut self,
        cx: &mut Context,
        code: u8,
        body: &[u8],
        from: &Iid,
    ) -> Result<(), Error> {
        let result = match code {
            code::SCHEMA if cx.is_parent(from) => self.adopt(cx, body),
            code::CONTEXT_UPDATE => self.handle_update(cx, body, from),
            _ => return Ok(()),
        };
        children::note_spans(&mut self.table);
        result
    }

    fn poll_control(
        &mut self,
        cx: &mut Context,
        outbox: &mut Outbox<'_>,
        body: &mut [u8; MAX_BODY_LEN],
        to: &mut Iid,
    ) -> Option<Draft> {
        self.poll_upkeep(cx, outbox, body, to)
    }

    fn handle_control_sent(&mut self, _: &mut Context, ok: bool) {
        self.reporter.handle_sent(ok);
        self.registered |= core::mem::take(&mut self.registering) && ok;
    }

    fn handle_data(
        &mut self,
        cx: &mut Context,
        outbox: &mut Outbox<'_>,
        packet: &mut [u8],
        how: &Arrival<'_>,
    ) -> Result<Verdict, Error> {
        let Some(header) = packet.first_chunk() else {
            return Ok(Verdict::Pass);
        };
        let destination = ipv6::destination(header);
        let for_one = search::is_for_one(destination);
        if how.local && how.joined && for_one {
            return Ok(Verdict::Pass);
        }
        // Link security does not vouch for what comes from outside the mesh.
        if how.from.is_none() && !how.local && join::is_report(packet) {
            return Err(Error::Malformed);
        }
        let direction = stamp::direction(header);
        // What a stock parent sends can only go down.
        let spreading = !how.from.is_none()
            && (matches!(direction, stamp::UP | stamp::DOWN)
                || direction < stamp::UP && cx.is_parent(how.from));
        if for_one && !spreading {
            return self.handle_search(cx, outbox, packet, how);
        }
        let in_set = context::set(destination)
            .is_some_and(|set| table::in_list(set, bloom::fingerprint(&cx.me.0)));
        let report = cx.root && join::is_report(packet);
        let how = Arrival {
            joined: how.joined || in_set || report,
            ..*how
        };
        let pass = if for_one { search::PASS } else { 0 };
        match multicast::handle_data(cx, self, outbox, packet, &how, pass)? {
            Verdict::Deliver if report => Ok(Verdict::Joined),
            verdict => Ok(verdict),
        }
    }

    fn choose_copy(&mut self, cx: &mut Context, head: Head<'_>) -> bool {
        self.choose_step(cx, head)
    }

    fn handle_data_sent(&mut self, _: &mut Context, to: &Iid, ok: bool) {
        children::set_suspect(&mut self.table, to, !ok);
    }

    #[inline(never)]
    fn next_hop(&mut self, destination: &Address, child: &mut Iid) -> bool {
        if destination[0] != 0xff {
            self.next_toward(ipv6::iid(destination), child)
        } else if context::ranges(destination).is_some() {
            self.next_in_context(destination, child)
        } else {
            self.next_in_group(destination, child)
        }
    }

    fn is_reachable(&self) -> bool {
        self.registered
    }

    fn change_feature(
        &mut self,
        cx: &mut Context,
        name: Name,
        change: Change,
        value: i16,
    ) -> Result<(), Error> {
        self.features.change(name, change, value)?;
        self.touch(cx, name.key);
        Ok(())
    }

    #[inline(always)]
    fn blank_address(&self) -> Address {
        context::blank_address()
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
        context::push_range(
            address,
            index,
            Range {
                key: name.key,
                min,
                max,
            },
        )
    }

    fn handle_groups(&mut self, cx: &mut Context, joined: &Joined<'_>) {
        if self
            .groups
            .update(joined, |group| bloom::fingerprint(group))
        {
            self.touch(cx, ADDRESS_KEY);
        }
    }
}

impl Branches for Caesar<'_> {
    #[inline(never)]
    fn accepts(&self, destination: &Address) -> bool {
        context::ranges(destination).is_some_and(|mut ranges| {
            ranges.all(|Range { key, min, max }| self.features.has(key, min, max))
        })
    }

    fn handle_stray(&mut self, neighbour: &Iid) {
        self.reporter.handle_stray(neighbour);
    }

    fn is_suspect(&self) -> bool {
        children::is_suspect(&self.table)
    }

    fn broadcasts(&self) -> bool {
        false
    }
}
