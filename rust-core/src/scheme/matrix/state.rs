//! What a Mobile Matrix node keeps, and what an operator can choose.

use core::num::NonZeroU16;

use super::census::Census;
use super::ration::Ration;
use super::table::{Entry, Kind, Scope, Table};
use crate::engine::limiter::Limiter;
use crate::engine::timers::{Purpose, Role, SECOND, Timer};
use crate::engine::trickle::Trickle;
use crate::wire::iid::Iid;
use crate::wire::matrix::Range;

/// The next message to the parent, or in search of one.
pub(super) const PROBE: Timer = Role::Unicast.timer(Purpose::Refresh);
/// The next offer.
pub(super) const ANSWER: Timer = Role::Unicast.timer(Purpose::Answer);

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

/// A message on the link whose result matters.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Flight {
    /// A beacon or a count.
    ToParent,
    Grant,
}

/// What a node keeps about giving and getting addresses.
#[derive(Default)]
#[repr(C)]
pub(super) struct Allocation {
    /// The range has been split, so that only the reserve is left.
    pub split: bool,
    /// Some IP children may not be in the table.
    pub unsure: bool,
    /// The parent has no address to give.
    pub refused: bool,
    pub seeks: u8,
    /// The entry whose grant is on the link.
    pub granting: u8,
    /// A neighbour that is to forget this node.
    pub former: Option<Iid>,
    /// Seconds until addresses may be given.
    pub closed: u16,
    /// The count that the parent holds. At the root, the highest so far.
    pub told: u16,
    /// What is left of the reserve: `spare` addresses from `next` on.
    pub next: u16,
    pub spare: u16,
    pub census: Census,
}

/// How an offer that is due may be left out.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Offer {
    /// It is not sent if as good a one is heard first.
    Optional,
    Firm,
}

/// What a node keeps about its link to the tree.
#[derive(Default)]
#[repr(C)]
pub(super) struct Attachment {
    /// Hops to the root, roughly. While someone has moved, by way of the best offer.
    pub cost: u8,
    /// How the best offer compares: lower is better.
    pub score: u8,
    /// Frames in a row that the parent has not acknowledged.
    pub misses: u8,
    /// Seeks since the node last had a parent for long.
    pub round: u8,
    /// A child has answered the seek.
    pub accompanied: bool,
    pub offer: Option<Offer>,
    /// Offers left that ask the children to announce themselves.
    pub greetings: u8,
    /// The IP parent is to be asked for an offer.
    pub homesick: bool,
    /// The time between beacons.
    pub beacons: Trickle,
    /// The address of `link`, and of the last parent that made a loop.
    pub link_address: Option<NonZeroU16>,
    pub looped_address: Option<NonZeroU16>,
}

/// When a node next announces itself.
#[derive(Default)]
#[repr(C)]
pub(super) struct Announcements {
    /// The flags of the announcement that is due, if any is.
    pub due: u8,
    /// The flags that the next periodic one gains.
    pub later: u8,
    pub doublings: u8,
    /// The routes through this node to other ranges are to be announced too.
    pub guests: bool,
    /// Seconds until the periodic announcement.
    pub wait: u16,
    /// The sequence number of the last notice, unless the node has moved since. Should that come
    /// back, there is a loop. An older one may only have waited at a node that has moved below.
    pub last: Option<NonZeroU16>,
}

/// The scheme's state on one node.
// Small fields come first, where short instructions reach them.
#[repr(C)]
pub struct Matrix<'a> {
    pub(super) state: State,
    pub(super) flight: Option<Flight>,
    /// The IP children are out of reach, so their entries are not used.
    pub(super) alone: bool,
    /// The most entries that have been in use.
    pub(super) peak: u8,
    pub(super) ration: Ration,
    /// Limits the searches that this node starts.
    pub(super) searches: Limiter,
    pub(super) range: Range,
    pub(super) attachment: Attachment,
    pub(super) announcements: Announcements,
    pub(super) settings: Settings,
    pub(super) allocation: Allocation,
    /// The IP parent.
    pub(super) home: Option<Iid>,
    /// The parent; or the best offer, while someone has moved.
    pub(super) link: Option<Iid>,
    pub(super) table: Table<'a>,
}

impl<'a> Matrix<'a> {
    /// A node with no address. `table` is all free, and holds at most 255 entries.
    pub fn new(table: &'a mut [Entry], settings: Settings) -> Self {
        Self {
            state: State::Joining,
            flight: None,
            alone: false,
            peak: 0,
            ration: Ration::default(),
            searches: Limiter::default(),
            range: Range::EMPTY,
            attachment: Attachment::default(),
            announcements: Announcements::default(),
            settings,
            allocation: Allocation::default(),
            home: None,
            link: None,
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
    pub(super) fn lookup(&self, range: Range, hints: bool) -> Option<&Entry> {
        let children = (!self.alone).then_some(self.range.span());
        self.table.lookup(range, Scope { children, hints })
    }

    /// The entry that would route `range` if this node's children were still with it.
    pub(super) fn lookup_as_before(&self, range: Range) -> Option<&Entry> {
        let (children, hints) = (Some(self.range.span()), false);
        self.table.lookup(range, Scope { children, hints })
    }

    /// The entry that leads down to `range`, unless it is known to be elsewhere.
    pub(super) fn below(&self, range: Range) -> Option<&Entry> {
        (self.lookup(range, true)).filter(|entry| entry.kind != Kind::Hint)
    }
}
