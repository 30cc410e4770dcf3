//! Mobile Matrix: hierarchical addresses, and routes that follow moving nodes (Santos,
//! Goussevskaia, Vieira, Vieira and Loureiro, MSWiM 2017).
//!
//! RPL's tree, once stable, becomes the IP tree: each node gets a range within its parent's, and
//! keeps its first address for good (`allocate`). A node that loses its parent finds another
//! (`attach`), and has the routers that the move concerns note where it is (`announce`). Packets
//! follow the narrowest range, and are searched for where a route has gone stale (`forward`).

mod allocate;
mod announce;
mod attach;
mod census;
mod forward;
mod ration;
mod table;

use crate::Error;
use crate::tree::Context;
use crate::tree::outbox::{Head, Outbox};
use crate::tree::scheme::{Arrival, Scheme, Verdict};
use crate::tree::timers::{SECOND, count_down};
use crate::wire::Iid;
use crate::wire::control::{Draft, MAX_BODY_LEN, code};
use crate::wire::ipv6::{self, Address};
use crate::wire::matrix::{self, Message, Range};
pub use table::Entry;
use table::{Kind, Scope, Table};

/// Where a node stands. The numbers are part of the C ABI.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(u8)]
pub enum State {
    /// It has no address yet.
    #[default]
    Joining = 0,
    /// Its parent is its IP parent.
    Home = 1,
    /// It has lost its parent, and is finding out who moved.
    SomeoneMoved = 2,
    /// It has another parent, and none of its children is in reach.
    NodeMoved = 3,
    /// It has another parent, and still has children.
    ParentMoved = 4,
}

/// What an operator can choose.
#[derive(Clone, Copy, Debug)]
pub struct Settings {
    /// Imax: ticks between beacons while the parent answers.
    pub beacon_max: u16,
    /// Imin: ticks between beacons once it does not.
    pub beacon_min: u16,
    /// Ik: how many of those may fail.
    pub beacon_tries: u8,
    /// δ: seconds from a move to the first repeat of keepRoute. At most [`Settings::MAX_KEEP`].
    pub keep_seconds: u8,
    /// The 256ths of a range that are kept for late joiners.
    pub reserve: u8,
    /// How far a packet is searched for after a link has failed. Zero turns searches off.
    pub search_hops: u8,
}

impl Settings {
    /// The paper's values, and a search that outruns a walker between two beacons.
    pub const DEFAULT: Self = Self {
        beacon_max: 60 * SECOND,
        beacon_min: SECOND,
        beacon_tries: 3,
        keep_seconds: 60,
        reserve: 16,
        search_hops: 6,
    };
    /// The longest δ whose lifetimes fit an entry.
    pub const MAX_KEEP: u8 = 160;
}

/// Which of this scheme's messages is on the link.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Flight {
    #[default]
    Other,
    /// A beacon or a count.
    ToParent,
    Grant,
}

/// The scheme's state on one node.
// Small fields first, where short instructions reach them.
#[repr(C)]
pub struct Matrix<'a> {
    state: State,
    flight: Flight,
    /// The IP children are out of reach, so their entries are not used.
    alone: bool,
    /// Counts the time in seconds, up to a unit of the table's lifetimes.
    clock: u8,
    /// The most entries that have been in use.
    peak: u8,
    ration: ration::Ration,
    range: Range,
    allocation: allocate::Allocation,
    attachment: attach::Attachment,
    announcements: announce::Announcements,
    forwarding: forward::Forwarding,
    settings: Settings,
    /// The IP parent.
    home: Iid,
    /// The parent; or the best offer, while someone has moved.
    link: Iid,
    table: Table<'a>,
}

impl<'a> Matrix<'a> {
    /// A node with no address. `table` is all free, and holds at most 255 entries.
    #[inline(always)]
    pub fn new(table: &'a mut [Entry], settings: Settings) -> Self {
        Self {
            state: State::Joining,
            flight: Flight::Other,
            alone: false,
            clock: 0,
            peak: 0,
            ration: Default::default(),
            range: Range::default(),
            allocation: Default::default(),
            attachment: Default::default(),
            announcements: Default::default(),
            forwarding: Default::default(),
            settings,
            home: Iid::NONE,
            link: Iid::NONE,
            table: Table(table),
        }
    }

    /// Where the node stands.
    pub fn state(&self) -> State {
        self.state
    }

    /// The node's range, whose first address is its own.
    pub fn range(&self) -> Range {
        self.range
    }

    /// The entries that are in use.
    pub fn entries(&self) -> u8 {
        self.table.count(Kind::Counted, Kind::Hint)
    }

    /// The most entries that have been in use.
    pub fn peak_entries(&self) -> u8 {
        self.peak
    }

    /// The entry that routes `range`.
    #[inline(never)]
    fn lookup(&mut self, range: Range, hints: bool) -> Option<&mut Entry> {
        let children = (!self.alone).then_some(self.range.span());
        self.table.lookup(range, Scope { children, hints })
    }

    /// The entry that leads down to `range`, unless it is known to be elsewhere.
    #[inline(never)]
    fn below(&mut self, range: Range) -> Option<&mut Entry> {
        self.lookup(range, true)
            .filter(|entry| entry.kind != Kind::Hint)
    }
}

impl Scheme for Matrix<'_> {
    fn routes_groups(&self) -> bool {
        false
    }

    fn routes_unicast(&self) -> bool {
        true
    }

    /// Packets for the world beyond the root climb this scheme's tree too, as RPL's lags a move.
    fn routes(&self, cx: &Context, destination: &Address) -> bool {
        cx.is_global(destination)
    }

    fn steer(&mut self, cx: &mut Context, parent: &mut Iid) {
        if self.state != State::Joining && cx.root != (self.range == Range::ALL) {
            self.leave(cx);
        }
        if self.state == State::Joining {
            self.follow_rpl(cx, parent);
        } else {
            self.follow_link(cx, parent);
        }
    }

    fn handle_time(&mut self, cx: &mut Context, seconds: u16) {
        // A reading of the clock is at most 64 seconds after the last.
        self.clock += seconds as u8;
        let units = self.clock >> 2;
        self.clock &= 3;
        self.table.age(units);
        self.forwarding.refill(units);
        self.ration.refill(units);
        self.age_allocation(cx, seconds);
        self.announcements.wait = count_down(self.announcements.wait, seconds);
    }

    fn handle_parent(&mut self, _: &mut Context, _: &Iid) {}

    fn handle_control(
        &mut self,
        cx: &mut Context,
        code: u8,
        body: &[u8],
        from: &Iid,
    ) -> Result<(), Error> {
        if !(code::COUNT..=code::OFFER).contains(&code) {
            return Ok(());
        }
        let message = Message::parse(body).ok_or(Error::Malformed)?;
        if matches!(code, code::COUNT | code::GRANT | code::SEEK) {
            self.ration.charge(from, 1)?;
        }
        self.handle_heard(cx, from);
        match code {
            code::COUNT if message.value != 0 && cx.is_parent(from) => return Err(Error::Loop),
            code::COUNT => self.handle_count(cx, message.value, from),
            code::GRANT => return self.handle_grant(cx, &message, from),
            code::SEEK => self.handle_seek(cx, &message, from),
            _ if message.range.is_empty() => return Err(Error::Malformed),
            code::HAS_MOVED => return self.handle_beacon(cx, &message, from),
            _ => self.handle_offer(cx, &message, from),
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
        self.peak = self.peak.max(self.entries());
        let mut message = Message {
            range: self.range,
            ..Message::default()
        };
        let code = match self.poll_allocation(cx, &mut message, to) {
            Some(code) => code,
            None if self.state == State::Joining => return None,
            None => {
                self.poll_announcements(cx, outbox);
                self.poll_attachment(cx, &mut message, to)?
            }
        };
        Some(message.emit(code, body))
    }

    fn handle_control_sent(&mut self, cx: &mut Context, ok: bool) {
        match core::mem::take(&mut self.flight) {
            Flight::Other => {}
            Flight::Grant => self.handle_grant_sent(cx, ok),
            Flight::ToParent if self.state == State::Joining => self.handle_count_sent(cx, ok),
            Flight::ToParent => self.handle_parent_result(cx, ok),
        }
    }

    fn handle_data(
        &mut self,
        cx: &mut Context,
        outbox: &mut Outbox<'_>,
        packet: &mut [u8],
        how: &Arrival<'_>,
    ) -> Result<Verdict, Error> {
        self.handle_packet(cx, outbox, packet, how)
    }

    fn choose_copy(&mut self, cx: &mut Context, head: Head<'_>) -> bool {
        self.choose_step(cx, head)
    }

    fn handle_data_sent(&mut self, cx: &mut Context, to: &Iid, ok: bool) {
        if cx.is_parent(to) {
            self.handle_parent_result(cx, ok);
        }
    }

    fn next_hop(&mut self, destination: &Address, neighbour: &mut Iid) -> bool {
        match self.below(Range::of(matrix::short(ipv6::iid(destination)))) {
            Some(entry) if neighbour.precedes(&entry.neighbour.0) => {
                neighbour.assign(&entry.neighbour.0);
                true
            }
            _ => false,
        }
    }

    fn is_reachable(&self) -> bool {
        self.state != State::Joining
    }
}
