//! One table for the paper's two: IPchildren, and the Mtable.

use crate::bytes;
use crate::wire::iid::{self, Iid};
use crate::wire::matrix::Range;

/// The ends of terms at the last of which a silent IP child is forgotten.
pub const TERMS: u8 = 2;

/// What an entry stands for. The order matters: see [`Kind::is_child`] and [`Kind::is_mobile`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[repr(u8)]
pub enum Kind {
    /// Nothing.
    #[default]
    Free,
    /// A neighbour that wants addresses. `range.first` says how many, and `range.last` is zero.
    Counted,
    /// An IP child that is yet to be told its range.
    Granting,
    /// An IP child that has lost its range, and is to be told again.
    Regranting,
    /// An IP child that has not acknowledged its range.
    Offered,
    /// An IP child.
    Child,
    /// A range that is away from home, somewhere below the neighbour.
    Route,
    /// Several such ranges that adjoin.
    Merged,
    /// A range whose home is below this node, and which is now to be found by going up.
    Hint,
}

impl Kind {
    /// Whether the entry belongs to IPchildren.
    pub fn is_child(self) -> bool {
        (Self::Granting..=Self::Child).contains(&self)
    }

    /// Whether the entry belongs to the Mtable.
    pub fn is_mobile(self) -> bool {
        self >= Self::Route
    }
}

/// A place in the table. All zero is a free one.
#[derive(Clone, Debug, Default)]
#[repr(C)]
pub struct Entry {
    pub(super) range: Range,
    pub(super) kind: Kind,
    /// Units of 4 seconds until it goes; or for an IP child, terms.
    pub(super) left: u8,
    pub(super) neighbour: Iid,
}

impl Entry {
    /// Whether it leads through this neighbour.
    pub(super) fn is_through(&self, neighbour: &Iid) -> bool {
        iid::is(Some(neighbour), &self.neighbour)
    }

    pub(super) fn free(&mut self) {
        self.kind = Kind::Free;
        self.range = Range::EMPTY;
    }
}

/// Which entries a lookup may find.
#[derive(Clone, Copy)]
pub struct Scope {
    /// What an IP child competes with: the span of this node's own range, so that only the Mtable
    /// entries within it come first. `None` passes over the children.
    pub children: Option<u16>,
    /// Whether a [`Kind::Hint`] counts.
    pub hints: bool,
}

/// The entries.
pub struct Table<'a>(pub &'a mut [Entry]);

impl Table<'_> {
    /// The entry that routes `range`: the narrowest that covers it.
    pub fn lookup(&self, range: Range, scope: Scope) -> Option<&Entry> {
        let (mut best, mut narrowest) = (None, u16::MAX);
        for entry in self.0.iter() {
            if !entry.range.covers(range) || entry.range.is_empty() {
                continue;
            }
            let span = match (entry.kind, scope.children) {
                (Kind::Hint, _) if !scope.hints => continue,
                (kind, _) if kind.is_mobile() => entry.range.span(),
                (_, Some(span)) => span,
                (_, None) => continue,
            };
            if span < narrowest {
                (best, narrowest) = (Some(entry), span);
            }
        }
        best
    }

    /// The entry of a neighbour that has, or wants, addresses of this node's.
    pub fn child(&mut self, name: &Iid) -> Option<&mut Entry> {
        self.0.iter_mut().find(|entry| {
            entry.kind != Kind::Free && !entry.kind.is_mobile() && entry.is_through(name)
        })
    }

    /// How many entries are of the kinds `from..=to`.
    pub fn count(&self, from: Kind, to: Kind) -> u8 {
        let of_kind = |entry: &&Entry| (from..=to).contains(&entry.kind);
        self.0.iter().filter(of_kind).count() as u8
    }

    /// How many IP children are listed.
    pub fn children(&self) -> u8 {
        self.count(Kind::Granting, Kind::Child)
    }

    /// How many IP children may be listed. A quarter of the table is kept for the Mtable.
    pub fn max_children(&self) -> u8 {
        (self.0.len() - (self.0.len() >> 2)) as u8
    }

    /// Takes an entry. Hints only make some paths shorter, so they give way once the table is half
    /// full.
    pub fn insert(&mut self, kind: Kind, range: Range, neighbour: &Iid, left: u8) -> bool {
        let roomy = usize::from(self.count(Kind::Free, Kind::Free)) > self.0.len() >> 1;
        let mut place = None;
        for entry in self.0.iter_mut() {
            let free = entry.kind == Kind::Free && (roomy || kind != Kind::Hint);
            if free && place.is_none() || entry.kind == Kind::Hint && !roomy {
                place = Some(entry);
            }
        }
        let Some(entry) = place else { return false };
        (entry.kind, entry.range, entry.left) = (kind, range, left);
        bytes::copy(&mut entry.neighbour, neighbour);
        true
    }

    /// Frees a route through a neighbour that has more than half of a full table, unless that is
    /// `asking`.
    pub fn make_room(&mut self, asking: &Iid) {
        // Only the winner of a majority vote can have that many.
        let (mut winner, mut lead) = (0, 0);
        for (index, entry) in self.0.iter().enumerate() {
            if matches!(entry.kind, Kind::Free | Kind::Hint) {
                return;
            } else if lead == 0 {
                winner = index;
            }
            let same = self
                .0
                .get(winner)
                .is_some_and(|e| e.is_through(&entry.neighbour));
            lead += if same { 1 } else { -1 };
        }
        let Some(name) = self.0.get(winner).map(|entry| entry.neighbour) else {
            return;
        };
        let mut allowed = self.0.len() >> 1;
        for entry in self.0.iter_mut() {
            if entry.kind.is_mobile() && entry.is_through(&name) && !entry.is_through(asking) {
                if allowed == 0 {
                    return entry.free();
                }
                allowed -= 1;
            }
        }
    }

    /// Whether any entry leads to `range` through `neighbour`.
    pub fn leads(&self, range: Range, neighbour: &Iid) -> bool {
        (self.0.iter()).any(|entry| entry.range.covers(range) && entry.is_through(neighbour))
    }

    /// Keeps the entry of this range and neighbour for at least `left` more.
    pub fn renew(&mut self, range: Range, neighbour: &Iid, left: u8) {
        for entry in self.0.iter_mut() {
            if entry.range == range && entry.kind.is_mobile() && entry.is_through(neighbour) {
                entry.left = entry.left.max(left);
            }
        }
    }

    /// Adds a route, by widening an adjoining one through the same neighbour if there is one.
    pub fn add_route(&mut self, range: Range, neighbour: &Iid, left: u8) -> bool {
        for entry in self.0.iter_mut() {
            if !matches!(entry.kind, Kind::Route | Kind::Merged) || !entry.is_through(neighbour) {
                continue;
            } else if entry.range.last + 1 == range.first {
                entry.range.last = range.last;
            } else if range.last + 1 == entry.range.first {
                entry.range.first = range.first;
            } else {
                continue;
            }
            (entry.kind, entry.left) = (Kind::Merged, entry.left.max(left));
            return true;
        }
        self.make_room(neighbour);
        self.insert(Kind::Route, range, neighbour, left)
    }

    /// Takes out of the Mtable what the holder of `range` has announced, and writes the neighbour
    /// that it led to, if any. The middle of a merged entry stays, for a narrower one to override.
    pub fn withdraw(&mut self, range: Range, neighbour: &mut Option<Iid>) {
        for entry in self.0.iter_mut().filter(|entry| entry.kind.is_mobile()) {
            let (held, kind) = (entry.range, entry.kind);
            if held == range || held == Range::of(range.first) {
                entry.free();
            } else if kind != Kind::Merged {
                continue;
            } else if held.first == range.first && range.last < held.last {
                entry.range.first = range.last + 1;
            } else if held.last == range.last && held.first < range.first {
                entry.range.last = range.first - 1;
            } else if held.last == range.first {
                entry.range.last -= 1;
            } else {
                continue;
            }
            if kind != Kind::Hint {
                iid::assign(neighbour, Some(&entry.neighbour));
            }
        }
    }

    /// Forgets the IP children in whose ranges nobody has been heard for a whole term.
    pub fn end_term(&mut self) {
        for entry in self.0.iter_mut().filter(|entry| entry.kind.is_child()) {
            entry.left = entry.left.saturating_sub(1);
            if entry.left == 0 {
                entry.free();
            }
        }
    }

    /// Lets `units` of time pass.
    pub fn age(&mut self, units: u8) {
        for entry in self.0.iter_mut().filter(|entry| !entry.kind.is_child()) {
            entry.left = entry.left.saturating_sub(units);
            if entry.left == 0 {
                entry.free();
            }
        }
    }
}
