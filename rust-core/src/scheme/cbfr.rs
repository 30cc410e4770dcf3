//! CBFR: routing by counting Bloom filter, with gradual forgetting (Reinhardt, Morar, Santini,
//! Zöller and Steinmetz, WoWMoM 2012).
//!
//! A node keeps one filter of the addresses below it, and nothing per child. A packet climbs to the
//! root, and comes down by link broadcast through the nodes whose filters match.
//!
//! [`Mode::Reliable`] goes beyond the paper in two ways. A broadcast is repeated until a child is
//! heard passing it on, and the last hop is an acknowledged frame. And an update says how long it
//! is to last, where the paper's adds one to each counter, so that it can slow down.

use crate::Error;
use crate::filter::{bloom, counting};
use crate::tree::outbox::{ATTEMPTS, Head, Outbox};
use crate::tree::scheme::{Arrival, Scheme, Verdict};
use crate::tree::timers::{SECOND, Timer};
use crate::tree::{Context, Counter};
use crate::wire::control::{Draft, MAX_BODY_LEN, code};
use crate::wire::filter::{self, Update};
use crate::wire::ipv6::{self, Address, Header, field};
use crate::wire::{Iid, stamp};

/// Times that a packet is broadcast while no child is heard passing it on.
const BROADCASTS: u8 = 5;
/// Neighbours hear a broadcast together, so each waits a random part of this many ticks.
const JITTER_MASK: u16 = 3;
/// A flood has more neighbours to keep apart.
const FLOOD_JITTER_MASK: u16 = 7;
/// Ticks before an update that cannot wait, at most. It gathers news from siblings.
const PROMPT: u16 = 32;
/// Ticks between updates that cannot wait, which bounds what a restless child can cause.
const GAP: u16 = SECOND;
/// Solicitations are broadcast, so they are repeated.
const SOLICITS: u8 = 3;
const CHILD_HASHES: u8 = 3;
/// Bytes of the largest filter that a few dozen nodes can fill.
const SMALL_FILTER: usize = 32;
/// The longest period that fits a countdown, in seconds.
pub const MAX_SECONDS: u16 = 1000;

/// How packets travel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// With repeats, an acknowledged last hop, and updates that slow down.
    Reliable,
    /// Exactly as published.
    Paper,
    /// The baseline: no filters, and every node broadcasts every packet once.
    Flood,
}

/// What an operator can choose. All nodes must agree on the hashes and on the filter's size.
#[derive(Clone, Copy, Debug)]
pub struct Settings {
    /// ρ: seconds in which each counter falls by one.
    pub rho: u16,
    /// φ: seconds between updates.
    pub phi: u16,
    /// β: the highest count.
    pub beta: u8,
    /// h: bits per address.
    pub hashes: u8,
    /// See [`Mode`].
    pub mode: Mode,
}

impl Settings {
    /// The paper's timing.
    pub const DEFAULT: Self = Self {
        rho: 40,
        phi: 25,
        beta: 15,
        hashes: 3,
        mode: Mode::Reliable,
    };

    /// Whether a node can run with these. Counters must leak more slowly than updates come.
    #[inline(always)]
    pub fn are_valid(&self) -> bool {
        (1..self.rho).contains(&self.phi)
            && self.rho <= MAX_SECONDS
            && (2..=counting::MAX).contains(&self.beta)
            && (1..=8).contains(&self.hashes)
    }
}

/// The scheme's state on one node.
#[repr(C)]
pub struct Cbfr<'a> {
    /// The parent has acknowledged an update.
    announced: bool,
    /// The control message on the link is an update.
    awaiting_ack: bool,
    solicits_left: u8,
    /// Leaks since `children` was last halved.
    leaks: u8,
    /// Seconds since the last leak.
    leak_clock: u16,
    /// Seconds from the last update to the next.
    period: u16,
    /// The packet whose receipt the parent is to be told of, or zero.
    receipt: u16,
    /// The packet that a child has just been heard to have, or zero.
    confirmed: u16,
    settings: Settings,
    /// Bloom filters of the children heard lately, and before that. They only choose between ways
    /// of sending, so an error in them costs a transmission and never a packet.
    children: [[u8; 8]; 2],
    counters: &'a mut [u8],
}

/// What names a packet in a receipt. It is never zero.
#[inline(never)]
fn packet_id(header: &Header) -> u16 {
    (bloom::fingerprint(ipv6::source_iid(header)) ^ stamp::sequence(header)).max(1)
}

impl<'a> Cbfr<'a> {
    /// A node that knows nobody. `counters` is all zero, and its length a power of two from 8 to 256.
    #[inline(always)]
    pub fn new(counters: &'a mut [u8], settings: Settings) -> Self {
        let reliable = settings.mode == Mode::Reliable;
        Self {
            announced: settings.mode == Mode::Flood,
            awaiting_ack: false,
            solicits_left: if reliable { SOLICITS } else { 0 },
            leaks: 0,
            leak_clock: 0,
            period: 0,
            receipt: 0,
            confirmed: 0,
            settings,
            children: [[0; 8]; 2],
            counters,
        }
    }

    #[inline(always)]
    fn is_reliable(&self) -> bool {
        self.settings.mode == Mode::Reliable
    }

    #[inline(never)]
    fn holds(&self, name: &[u8; Iid::LEN]) -> bool {
        counting::contains(
            self.counters,
            self.settings.hashes,
            bloom::fingerprint(name),
        )
    }

    #[inline(never)]
    fn may_be_child(&self, name: &[u8; Iid::LEN]) -> bool {
        let fingerprint = bloom::fingerprint(name);
        (self.children.iter()).any(|bits| bloom::contains(bits, CHILD_HASHES, fingerprint))
    }

    /// Sends an update soon, and starts again from the shortest period.
    #[inline(never)]
    fn hurry(&mut self, cx: &mut Context) {
        self.period = 0;
        if cx.timers.left(Timer::Probe) > PROMPT || cx.timers.expired(Timer::Probe) {
            cx.delay(Timer::Probe, 1, PROMPT - 1);
        }
    }

    /// Chooses the time to the next update, and returns the count that must last until then.
    #[inline(always)]
    fn lengthen(&mut self) -> u8 {
        let Settings { rho, phi, beta, .. } = self.settings;
        let wanted = phi.max(self.period << 1).min(MAX_SECONDS);
        // A count lasts at least one leak less than its value, and is to outlast two periods.
        let (mut count, mut lasts) = (1, 0);
        while count < beta && lasts >> 1 < wanted {
            (count, lasts) = (count + 1, lasts + rho);
        }
        self.period = wanted.min(lasts >> 1).max(phi);
        count
    }

    #[inline(always)]
    fn handle_update(&mut self, cx: &mut Context, body: &[u8], from: &Iid) -> Result<(), Error> {
        let update = Update::parse(body).ok_or(Error::Malformed)?;
        if update.hashes != self.settings.hashes || update.bits.len() << 2 != self.counters.len() {
            return Err(Error::Malformed);
        }
        if cx.is_parent(from) {
            // RPL has a loop, in which filters would keep each other alive.
            return Err(Error::Loop);
        }
        let fingerprint = bloom::fingerprint(&from.0);
        bloom::insert(&mut self.children[0], CHILD_HASHES, fingerprint);
        if counting::add(self.counters, update.bits, update.count, self.settings.beta) {
            self.hurry(cx);
        }
        Ok(())
    }

    /// Ends the repeats of the queue's first packet, if a child has been heard to have it.
    #[inline(always)]
    fn end_repeats(&mut self, cx: &mut Context, outbox: &mut Outbox<'_>) {
        // Below a full filter, some child passes every packet on, which shows nothing about its
        // siblings. So the repeats go on while no other packet waits. With small filters that is
        // the rule, and the repeats would jam the channel.
        if self.confirmed == 0
            || outbox.holds_one()
                && self.counters.len() > SMALL_FILTER
                && counting::is_full(self.counters)
        {
            return;
        }
        let id = core::mem::take(&mut self.confirmed);
        if let Some(Head { header, hop, .. }) = outbox.head()
            && hop.to.is_broadcast()
            && packet_id(header) == id
        {
            // BACK marks the packet as done.
            stamp::set_direction(header, stamp::BACK);
            hop.attempts = 0;
            cx.timers.set(Timer::Forward, 0);
        }
    }
}

impl Scheme for Cbfr<'_> {
    fn routes_groups(&self) -> bool {
        false
    }

    fn routes_unicast(&self) -> bool {
        true
    }

    fn handle_time(&mut self, _: &mut Context, seconds: u16) {
        self.leak_clock += seconds;
        while self.leak_clock >= self.settings.rho {
            self.leak_clock -= self.settings.rho;
            counting::leak(self.counters);
            self.leaks += 1;
            // Every child has been heard by now, however slow its updates.
            if self.leaks > self.settings.beta >> 1 {
                self.leaks = 0;
                self.children = [[0; 8], self.children[0]];
            }
        }
    }

    fn handle_parent(&mut self, cx: &mut Context, _: &Iid) {
        self.awaiting_ack = false;
        self.hurry(cx);
    }

    fn handle_control(
        &mut self,
        cx: &mut Context,
        code: u8,
        body: &[u8],
        from: &Iid,
    ) -> Result<(), Error> {
        match code {
            code::SOLICIT if cx.is_parent(from) => self.hurry(cx),
            code::FILTER => self.handle_update(cx, body, from)?,
            code::RECEIPT => {
                let packet = filter::parse_receipt(body).ok_or(Error::Malformed)?;
                if self.may_be_child(&from.0) {
                    self.confirmed = packet;
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn poll_control(
        &mut self,
        cx: &mut Context,
        outbox: &mut Outbox<'_>,
        body: &mut [u8; MAX_BODY_LEN],
        to: &mut Iid,
    ) -> Option<Draft> {
        self.end_repeats(cx, outbox);
        let orphan = cx.parent.is_none();
        if self.settings.mode == Mode::Flood || orphan && !cx.root {
            return None;
        }
        to.assign(&cx.parent.0);
        let receipt = core::mem::take(&mut self.receipt);
        if receipt != 0 && !orphan {
            return Some(filter::emit_receipt(body, receipt));
        }
        if !cx.timers.expired(Timer::Answer) {
            return None;
        }
        if !orphan && cx.timers.expired(Timer::Probe) {
            let mut count = 0;
            if self.is_reliable() {
                count = self.lengthen();
            } else {
                self.period = self.settings.phi;
            }
            // Up to an eighth early, so that siblings drift apart.
            let ticks = self.period << 6;
            let early = (cx.random() & 0xff).min(ticks >> 3);
            cx.timers.set(Timer::Probe, ticks - early);
            cx.timers.set(Timer::Answer, GAP);
            self.awaiting_ack = true;
            let hashes = self.settings.hashes;
            let (draft, bits) = Update::emit(body, hashes, count, self.counters.len() >> 2);
            counting::flatten(self.counters, bits);
            bloom::insert(bits, hashes, bloom::fingerprint(&cx.me.0));
            return Some(draft);
        }
        if self.solicits_left == 0 || !orphan && !self.announced {
            return None;
        }
        self.solicits_left -= 1;
        cx.delay(Timer::Answer, GAP, GAP - 1);
        to.set_broadcast();
        Some(Draft {
            code: code::SOLICIT,
            body_len: 1,
        })
    }

    fn handle_control_sent(&mut self, cx: &mut Context, ok: bool) {
        if core::mem::take(&mut self.awaiting_ack) {
            self.announced |= ok;
            if !ok && self.is_reliable() {
                // These failures also teach RPL that the parent is gone.
                self.period = 0;
                cx.delay(Timer::Probe, GAP, 2 * GAP - 1);
            }
        }
    }

    fn handle_data(
        &mut self,
        cx: &mut Context,
        outbox: &mut Outbox<'_>,
        packet: &mut [u8],
        how: &Arrival<'_>,
    ) -> Result<Verdict, Error> {
        let Some(header) = packet.first_chunk_mut() else {
            return Ok(Verdict::Pass);
        };
        let flood = self.settings.mode == Mode::Flood;
        let direction = stamp::direction(header);
        if how.from.is_none() || direction < stamp::UP {
            if how.joined {
                return Ok(Verdict::Pass);
            }
            cx.stamp(header, if flood { stamp::SEEK } else { stamp::UP });
        } else if direction > stamp::SEEK || flood != (direction == stamp::SEEK) {
            return Err(Error::Version);
        }
        let down = stamp::direction(header) == stamp::DOWN;
        let climbing = !down && !flood && !cx.root;
        let mine = how.joined && (self.is_reliable() || !climbing);
        let from_parent = cx.is_parent(how.from);
        let destination = ipv6::iid(ipv6::destination(header));
        if down && !from_parent && !(mine && self.is_reliable()) {
            // A child's copy has come one hop further than this node's own.
            let next = (outbox.head()).map(|head| head.header[field::HOP_LIMIT].wrapping_sub(1));
            if next == Some(header[field::HOP_LIMIT]) && self.may_be_child(&how.from.0) {
                self.confirmed = packet_id(header);
            }
            return Ok(Verdict::Taken);
        }
        if down && !mine && !self.holds(destination) {
            return Ok(Verdict::Taken);
        }
        let new = cx.is_new(header, if mine { 2 } else { down.into() });
        // The parent listens for a broadcast, and must be told if it will hear none.
        let silent = !new || mine || self.may_be_child(destination);
        if down && silent && from_parent && how.broadcast && self.is_reliable() {
            self.receipt = packet_id(header);
        }
        if !new {
            return Ok(Verdict::Taken);
        } else if mine {
            return Ok(Verdict::Deliver);
        }
        outbox.forward(cx, packet, how)
    }

    fn choose_copy(&mut self, cx: &mut Context, head: Head<'_>) -> bool {
        let Head { header, hop, .. } = head;
        let direction = stamp::direction(header);
        if core::mem::take(&mut hop.upward) || direction == stamp::BACK {
            return false;
        }
        if direction == stamp::UP && !cx.root {
            (hop.upward, hop.attempts) = (true, ATTEMPTS);
            return true;
        }
        let destination = ipv6::iid(ipv6::destination(header));
        let (first, reliable) = (hop.to.is_none(), self.is_reliable());
        if first && direction == stamp::UP && !self.holds(destination) {
            cx.count(Counter::NoRoute);
            return false;
        }
        let near = self.may_be_child(destination);
        // The acknowledged frame comes first if the destination seems to be a child, or else last.
        let direct = if hop.to.is_broadcast() {
            if !reliable || near {
                return false;
            }
            true
        } else if first {
            reliable && near
        } else if hop.acked || !near {
            return false;
        } else {
            false
        };
        if direct && !Iid::NONE.is(destination) && !Iid::BROADCAST.is(destination) {
            hop.to.assign(destination);
            hop.attempts = 1;
        } else if hop.to.is_broadcast() {
            return false;
        } else {
            hop.to.set_broadcast();
            hop.attempts = if reliable { BROADCASTS } else { 1 };
            let flood = direction == stamp::SEEK;
            let mask = if flood {
                FLOOD_JITTER_MASK
            } else {
                JITTER_MASK
            };
            cx.delay(Timer::Forward, 0, mask);
        }
        stamp::set_direction(header, direction.max(stamp::DOWN));
        true
    }

    fn handle_data_sent(&mut self, _: &mut Context, _: &Iid, _: bool) {}

    fn next_hop(&mut self, destination: &Address, neighbour: &mut Iid) -> bool {
        let found = !neighbour.is_broadcast() && self.holds(ipv6::iid(destination));
        neighbour.set_broadcast();
        found
    }

    fn is_reachable(&self) -> bool {
        self.announced
    }
}
