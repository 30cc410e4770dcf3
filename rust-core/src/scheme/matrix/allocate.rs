//! Address allocation.
//!
//! A node without an address tells its parent the size of its subtree. When the network has
//! stopped growing, the root splits its range in proportion, and so does each node in turn. Late
//! joiners are served from a reserve, and in time from what the dead have left (`census`).
//!
//! Nothing is stored across a reboot. The IP parent gives a node its range again, and its children
//! claim theirs. Until they have had time to, it gives nothing away, and then only from its
//! reserve. Should two nodes still come to claim one address, the later claim is revoked.

use super::census::Census;
use super::state::{Allocation, Flight, Matrix, PROBE, State};
use super::table::{Entry, Kind, TERMS};
use crate::engine::context::{Context, Counter};
use crate::engine::timers::SECOND;
use crate::error::Error;
use crate::tree::scheme::Addressee;
use crate::wire::control::code;
use crate::wire::iid::{self, Iid};
use crate::wire::matrix::{Message, Range, flag};

/// A parent must last this long, and up to as long again, before it is told a count.
const STEADY: u16 = 8 * SECOND;
/// A change of count waits this long, and up to as long again, for others.
const GATHER: u16 = 2 * SECOND;
const COUNT_REPEAT: u16 = 60 * SECOND;
/// A count outlasts three repeats. In units of 4 seconds.
const COUNT_LIFETIME: u8 = 50;
/// Seconds for which the root's count must not grow.
const STABLE_SECONDS: u16 = 90;
/// Seconds after the first count at which growth no longer makes the root wait.
const MAX_WAIT: u16 = 1200;
/// The most nodes that a neighbour is believed to speak for. It leaves the others 15 addresses each.
const MAX_COUNT: u16 = 4095;
/// Broadcasts that ask whether a neighbour remembers this node, or has addresses to spare.
const SEEKS: u8 = 2;

/// `whole * part / total`, for `part <= total`, with no multiply or divide.
fn share(mut whole: u16, part: u16, total: u16) -> u16 {
    let (mut quotient, mut rest) = (0_u16, 0_u32);
    for _ in 0..u16::BITS {
        quotient <<= 1;
        rest <<= 1;
        if whole & 0x8000 != 0 {
            rest += u32::from(part);
        }
        whole <<= 1;
        for _ in 0..2 {
            if rest >= total.into() {
                rest -= u32::from(total);
                quotient += 1;
            }
        }
    }
    quotient
}

impl Matrix<'_> {
    /// Lets time pass.
    pub(super) fn age_allocation(&mut self, cx: &mut Context, seconds: u16) {
        let listening = self.is_attached() && !self.alone;
        let allocation = &mut self.allocation;
        allocation.closed = allocation.closed.saturating_sub(seconds);
        let (due, ended) = allocation
            .census
            .handle_time(if listening { seconds } else { 0 });
        if due {
            // Packets can stand in for every other beacon, but they claim no range.
            self.probe(cx);
        }
        if ended {
            self.table.end_term();
        }
    }

    /// The nodes below this one that want an address.
    fn waiting(&self) -> u16 {
        let counted = self.table.0.iter().filter(|e| e.kind == Kind::Counted);
        counted.fold(0, |sum, entry| sum.saturating_add(entry.range.first))
    }

    /// Takes RPL's choice of parent. A neighbour that has offered addresses comes before it.
    pub(super) fn follow_rpl(&mut self, cx: &mut Context, parent: Option<&Iid>) {
        if cx.root {
            self.take_range(cx, Range::ALL);
            self.link = None;
            self.greet(cx, 3);
        } else if self.link.as_ref().or(parent) != cx.parent.as_ref() {
            if core::mem::take(&mut self.allocation.told) != 0 {
                iid::assign(&mut self.allocation.former, cx.parent.as_ref());
            }
            cx.delay(PROBE, STEADY, STEADY - 1);
        }
    }

    fn take_range(&mut self, cx: &mut Context, range: Range) {
        self.range = range;
        self.state = State::Home;
        self.allocation.told = 0;
        self.rest(cx);
    }

    /// Gives up the node's range, and with it its children's entries.
    pub(super) fn leave(&mut self, cx: &mut Context) {
        self.table.0.iter_mut().for_each(Entry::free);
        (self.state, self.range, self.alone) = (State::Joining, Range::EMPTY, false);
        self.allocation = Allocation {
            seeks: SEEKS,
            ..Allocation::default()
        };
        self.link = None;
        cx.timers.set(PROBE, 0);
        cx.count(Counter::NoAddress);
    }

    /// Sets the reserve aside, and returns how many addresses that leaves for the children.
    fn set_aside(&mut self, at_least: u16) -> u16 {
        let span = self.range.span();
        let kept = share(span + 1, self.settings.reserve.into(), 256);
        let pool = (span + 1 - kept.max(1)).max(at_least.min(span));
        let allocation = &mut self.allocation;
        allocation.split = true;
        (allocation.next, allocation.spare) = (self.range.first + 1, span - pool);
        pool
    }

    /// The node has given addresses before, and has forgotten to whom.
    pub(super) fn recover(&mut self) {
        if !self.allocation.split {
            self.set_aside(0);
            self.allocation.unsure = true;
            // Even a child that is away announces itself within this time.
            self.allocation.closed = self.longest_period() + 16;
        }
    }

    /// Gives a range to each neighbour that waits for one. It is empty if none is left.
    fn allocate(&mut self) {
        let mut total = self.waiting();
        let late = self.allocation.split;
        let (mut next, mut pool) = (self.allocation.next, self.allocation.spare);
        if late {
            // Before a whole term has passed, a silent part may only be cut off.
            let census = &self.allocation.census;
            let gap = census.longest_gap(self.range);
            if gap.1 > pool && (census.is_complete() || pool < total) {
                (next, pool) = gap;
            }
            // The more children a node has, the more it can expect.
            total = total.saturating_add(1 + u16::from(self.table.children()));
        } else {
            pool = self.set_aside(total);
            if total == 0 {
                self.allocation.spare += pool;
            }
            next = self.range.last - pool + 1;
        }
        for entry in self.table.0.iter_mut().filter(|e| e.kind == Kind::Counted) {
            let count = entry.range.first.min(total);
            // A latecomer leaves some for the next, whatever it asks for.
            let most = pool - if late { pool >> 2 } else { 0 };
            let size = share(pool, count, total.max(1)).max(count).min(most);
            entry.free();
            entry.kind = Kind::Granting;
            if size != 0 {
                (entry.range.first, entry.range.last) = (next, next + size - 1);
                entry.left = TERMS;
                self.allocation.census.note(self.range, entry.range);
            }
            (next, pool, total) = (next + size, pool - size, total - count);
        }
        if late {
            (self.allocation.next, self.allocation.spare) = (next, pool);
        }
    }

    /// Has a neighbour told its range again, if it is an IP child.
    pub(super) fn regrant(&mut self, child: &Iid) -> bool {
        let Some(entry) = self.table.child(child) else {
            return false;
        };
        entry.kind = match entry.kind {
            Kind::Child => Kind::Regranting,
            Kind::Offered => Kind::Granting,
            kind => kind,
        };
        if entry.kind.is_child() && !entry.range.is_empty() {
            entry.left = TERMS;
            self.allocation.census.note(self.range, entry.range);
        }
        entry.kind.is_child()
    }

    /// A neighbour wants `count` addresses. Zero takes that back.
    pub(super) fn handle_count(&mut self, cx: &mut Context, count: u16, from: &Iid) {
        if count != 0 && self.regrant(from) {
            return;
        }
        if let Some(entry) = self.table.child(from) {
            // A neighbour that asks and declines in turn must not drain the reserve.
            let (declined, allocation) = (entry.range, &mut self.allocation);
            if declined.last != 0 && declined.last + 1 == allocation.next {
                allocation.next = declined.first;
                allocation.spare += declined.span() + 1;
            }
            entry.free();
        }
        if count != 0 {
            self.table.make_room(from);
        }
        let range = Range {
            first: count.min(MAX_COUNT),
            last: 0,
        };
        if count != 0
            && !self
                .table
                .insert(Kind::Counted, range, from, COUNT_LIFETIME)
        {
            cx.count(Counter::Overflow);
        }
        let (total, allocation) = (self.waiting(), &mut self.allocation);
        if self.state == State::Joining {
            if allocation.told != 0
                && allocation.told - 1 != total
                && cx.timers.left(PROBE) > 2 * GATHER
            {
                cx.delay(PROBE, GATHER, GATHER - 1);
            }
        } else if !allocation.split && total > allocation.told {
            if allocation.told == 0 {
                allocation.census = Census::default();
            }
            if allocation.census.is_younger(MAX_WAIT) {
                (allocation.told, allocation.closed) = (total, STABLE_SECONDS);
            }
        }
    }

    /// A neighbour gives this node a range, or has none to give. That is for the parent to do, or
    /// for one that remembers this node, once it has been sought.
    pub(super) fn handle_grant(
        &mut self,
        cx: &mut Context,
        grant: &Message,
        from: &Iid,
    ) -> Result<(), Error> {
        let again = grant.has(flag::AGAIN);
        let asked = cx.is_parent(from) || again && self.allocation.seeks != 0;
        if grant.range.first == Range::ALL.first {
            return Err(Error::Malformed);
        } else if self.state != State::Joining || !asked {
            if self.state == State::Joining || !iid::is(self.home.as_ref(), from) {
                iid::assign(&mut self.allocation.former, Some(from));
            }
        } else if grant.range.is_empty() {
            cx.count(Counter::NoAddress);
            (self.allocation.refused, self.allocation.seeks) = (true, 0);
            self.link = None;
        } else {
            self.take_range(cx, grant.range);
            self.settle(cx, from, grant.value);
            if again {
                self.recover();
                self.greet(cx, 3);
            } else {
                self.allocate();
            }
        }
        Ok(())
    }

    /// Whether this node has an address to give.
    pub(super) fn has_spare(&self) -> bool {
        let Allocation {
            spare,
            split,
            census,
            ..
        } = &self.allocation;
        *spare != 0 || *split && census.longest_gap(self.range).1 != 0
    }

    /// A node without an address has heard an offer.
    pub(super) fn handle_spare(&mut self, from: &Iid) {
        if core::mem::take(&mut self.allocation.refused) {
            iid::assign(&mut self.link, Some(from));
        }
    }

    /// Checks that `range`, which lies within this node's, may be `holder`'s. If `mine`, the holder
    /// is a child at home, and is entered in the table if it is not there.
    pub(super) fn admit(&mut self, range: Range, holder: &Iid, mine: bool) -> bool {
        self.recover();
        // A child has one range.
        let other = |entry: &mut Entry| entry.kind.is_child() && entry.range != range;
        if mine && self.table.child(holder).is_some_and(other) {
            return false;
        }
        if let Some(valid) = self.claim(range, holder) {
            return valid;
        }
        let listed = mine
            && self.table.children() < self.table.max_children()
            && self.table.insert(Kind::Child, range, holder, TERMS);
        self.allocation.unsure |= !listed;
        true
    }

    /// Whether the claim agrees with what is known. If nothing is, it is taken out of the reserve.
    fn claim(&mut self, range: Range, holder: &Iid) -> Option<bool> {
        for entry in self.table.0.iter_mut() {
            if entry.kind.is_child() && entry.range.overlaps(range) {
                let own = entry.range == range && entry.is_through(holder);
                if own {
                    entry.kind = Kind::Child;
                }
                // A descendant's claim is for the child to check.
                let valid = own || entry.range.covers(range) && entry.range.first != range.first;
                if valid {
                    entry.left = TERMS;
                    self.allocation.census.note(self.range, entry.range);
                }
                return Some(valid);
            }
        }
        if range.first == self.range.first {
            return Some(false);
        }
        let allocation = &mut self.allocation;
        let end = allocation.next + allocation.spare;
        if range.last >= allocation.next && range.first < end {
            if !allocation.unsure {
                return Some(false);
            }
            // A claim across the reserve's end leaves none of it. The census then finds room.
            allocation.next = end.min(range.last + 1);
            allocation.spare = end - allocation.next;
        }
        allocation.census.note(self.range, range);
        None
    }

    /// The next count, grant or call for addresses.
    pub(super) fn poll_allocation(
        &mut self,
        cx: &mut Context,
        message: &mut Message,
        to: &mut Addressee<'_>,
    ) -> Option<u8> {
        if self.allocation.former.is_some() {
            to.set(self.allocation.former.as_ref());
            self.allocation.former = None;
            return Some(code::COUNT);
        }
        if self.state == State::Joining {
            return self.poll_count(cx, message, to);
        }
        if self.allocation.closed == 0 && self.waiting() != 0 {
            self.allocate();
        }
        let cost = self.cost();
        let (entry, index) = (self.table.0.iter_mut().zip(0..))
            .find(|(entry, _)| matches!(entry.kind, Kind::Granting | Kind::Regranting))?;
        to.set(Some(&entry.neighbour));
        (message.range, message.value) = (entry.range, cost);
        if entry.range.is_empty() {
            entry.free();
            cx.count(Counter::NoAddress);
        } else if entry.kind == Kind::Regranting {
            (entry.kind, message.flags) = (Kind::Child, flag::AGAIN);
        } else {
            (entry.kind, self.flight) = (Kind::Offered, Some(Flight::Grant));
            self.allocation.granting = index;
        }
        Some(code::GRANT)
    }

    fn poll_count(
        &mut self,
        cx: &mut Context,
        message: &mut Message,
        to: &mut Addressee<'_>,
    ) -> Option<u8> {
        if cx.parent.is_none() || !cx.timers.expired(PROBE) {
            return None;
        }
        if self.allocation.seeks < SEEKS {
            self.allocation.seeks += 1;
            if self.allocation.refused {
                message.flags = flag::STRANDED;
            }
            cx.delay(PROBE, SECOND, SECOND - 1);
            return Some(code::SEEK);
        }
        message.value = self.waiting().saturating_add(1);
        (self.allocation.told, self.flight) = (message.value, Some(Flight::ToParent));
        cx.delay(PROBE, COUNT_REPEAT, GATHER - 1);
        to.set(cx.parent.as_ref());
        Some(code::COUNT)
    }

    /// Takes the link's result for a count.
    pub(super) fn handle_count_sent(&mut self, cx: &mut Context, ok: bool) {
        if !ok {
            self.link = None;
            cx.delay(PROBE, STEADY, STEADY - 1);
        }
    }

    /// Takes the link's result for a grant. After a failure, the child's next count repeats it.
    pub(super) fn handle_grant_sent(&mut self, cx: &mut Context, ok: bool) {
        let crowded = self.table.count(Kind::Child, Kind::Child) >= self.table.max_children();
        if let Some(entry) = self.table.0.get_mut(usize::from(self.allocation.granting))
            && entry.kind == Kind::Offered
            && ok
        {
            entry.kind = Kind::Child;
            if crowded {
                entry.free();
                self.allocation.unsure = true;
                cx.count(Counter::Overflow);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn share_is_exact() {
        let mut random = fastrand::Rng::with_seed(5);
        let edges = [(u16::MAX, u16::MAX, u16::MAX), (0, 1, 1), (240, 7, 10)];
        let drawn = std::iter::repeat_with(|| {
            let total = random.u16(1..);
            (random.u16(..), random.u16(..=total), total)
        });
        for (whole, part, total) in edges.into_iter().chain(drawn.take(10_000)) {
            let exact = u32::from(whole) * u32::from(part) / u32::from(total);
            assert_eq!(u32::from(super::share(whole, part, total)), exact);
        }
    }
}
