//! The child table: one section of a [`Table`] per advertisement, sorted by child.
//!
//! A Sprig child has one section. A stock child has one for each target of its DAOs. A head's key
//! is the *tag* that tells them apart, and its data the seconds left and the child's name.
//!
//! Children that do not fit are not told apart. The table keeps only the time for which there may
//! be some, and meanwhile every packet is also broadcast for them.

use super::scheme::Walk;
use super::table::Table;
use crate::bytes;
use crate::engine::context::{Context, Counter};
use crate::engine::router::Receiver;
use crate::engine::timers::{MAX_SLEEP, SECOND, Timer};
use crate::error::Error;
use crate::wire::iid::{self, Iid};
use crate::wire::record::{self, Filters, Meta, OVERHEAD};

const HEAD_DATA_LEN: usize = 2 + size_of::<Iid>();
/// What a section costs before its filters.
pub const HEAD_LEN: usize = OVERHEAD + HEAD_DATA_LEN;
/// The tag of a Sprig child's section.
pub const OWN_TAG: u8 = 0;
/// A lifetime that never ends.
pub const FOREVER: u16 = u16::MAX;

/// One section.
pub struct Section<'a> {
    /// The child.
    pub name: &'a Iid,
    /// Tells it from the child's other sections.
    pub tag: u8,
    /// The head's mark, whose meaning is the scheme's.
    pub marked: bool,
    /// The filters.
    pub filters: Filters<'a>,
}

impl<'a> Section<'a> {
    fn parse(records: &'a [u8]) -> Option<Self> {
        let (head, rest) = records.split_first_chunk::<HEAD_LEN>()?;
        let (tag, meta) = record::peek(head)?;
        Some(Self {
            name: head.last_chunk()?,
            tag,
            marked: meta.is_marked(),
            filters: Filters(rest),
        })
    }
}

/// Whether one name sorts before another.
fn precedes(name: &Iid, other: &Iid) -> bool {
    name < other
}

impl Table<'_> {
    /// Whether there may be children that did not fit.
    pub fn has_overflowed(&self) -> bool {
        self.overflow_seconds != 0
    }

    /// The sections.
    pub fn sections(&self) -> impl Iterator<Item = Section<'_>> {
        let next = |section: &Section<'_>| self.end() - section.filters.clone().rest().len();
        core::iter::successors(self.section(0), move |last| self.section(next(last)))
    }

    fn section(&self, head: usize) -> Option<Section<'_>> {
        Section::parse(self.read(head))
    }

    /// The next child of a walk whose section `matches`. After the last come those that did not fit.
    pub fn next_matching(
        &self,
        walk: &Walk<'_>,
        matches: impl Fn(Section<'_>) -> bool,
    ) -> Option<Receiver<'_>> {
        let (mut head, mut after) = (0, walk.after);
        while let Some(section) = self.section(head) {
            after = after.filter(|after| !precedes(after, section.name));
            let (name, filters) = (section.name, section.filters.clone());
            if after.is_none() && !iid::is(walk.except, section.name) && matches(section) {
                return Some(Receiver::Neighbour(name));
            }
            head = self.end() - filters.rest().len();
        }
        self.has_overflowed().then_some(Receiver::Everyone)
    }

    /// Opens the section of `child` and `tag`, or the place where it belongs. Tells whether it exists.
    pub fn seek(&mut self, child: &Iid, tag: u8) -> bool {
        self.set_open(0);
        while let Some(section) = self.section(self.open())
            && !precedes(child, section.name)
        {
            if section.tag == tag && iid::is(Some(child), section.name) {
                return true;
            }
            self.set_open(self.section_end(self.open()));
        }
        false
    }

    /// Opens the section of a child and tag for `seconds`, and makes it if need be. `make_room`
    /// frees some bytes, or tells that it cannot.
    pub fn open_child(
        &mut self,
        cx: &mut Context,
        (child, tag): (&Iid, u8),
        seconds: u16,
        make_room: impl Fn(&mut Self) -> bool,
    ) -> Result<(), Error> {
        if !self.seek(child, tag) {
            while self.free() < HEAD_LEN {
                if !make_room(self) {
                    self.overflow_seconds = seconds.max(self.overflow_seconds);
                    cx.count(Counter::Overflow);
                    return Err(Error::TableFull);
                }
            }
            if let Some([_, _, name @ ..]) =
                self.insert(self.open(), tag, Meta::head(HEAD_DATA_LEN))
            {
                bytes::copy(name, child);
            }
        }
        if let Some(left) = self.lifetime() {
            *left = seconds.to_ne_bytes();
        }
        Ok(())
    }

    /// The seconds that the open section has left.
    fn lifetime(&mut self) -> Option<&mut [u8; 2]> {
        let (tag, meta) = (self.open() < self.end()).then(|| self.peek(self.open()))?;
        self.rewrite(self.open(), tag, meta)?.first_chunk_mut()
    }

    /// Removes the open section.
    pub fn remove_child(&mut self) {
        self.remove(self.open(), self.section_end(self.open()));
    }

    /// Lets time pass, and tells whether a child has been forgotten.
    pub fn age(&mut self, cx: &mut Context, seconds: u16) -> bool {
        let mut forgotten = (1..=seconds).contains(&self.overflow_seconds);
        self.overflow_seconds = self.overflow_seconds.saturating_sub(seconds);
        self.set_open(0);
        while let Some(left) = self.lifetime() {
            match u16::from_ne_bytes(*left) {
                FOREVER => {}
                old if old > seconds => {
                    *left = (old - seconds).to_ne_bytes();
                    if old - seconds < MAX_SLEEP / SECOND {
                        cx.timers.set_sooner(Timer::WAKE, (old - seconds) * SECOND);
                    }
                }
                _ => {
                    self.remove_child();
                    forgotten = true;
                    continue;
                }
            }
            self.set_open(self.section_end(self.open()));
        }
        forgotten
    }
}
