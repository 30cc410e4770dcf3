//! The queue's memory. Packets, their jobs and the history share one buffer:
//!
//! ```text
//! | started packets | fresh packets | jobs |      free      | history |
//! ```
//!
//! A packet is stored once, however many neighbours get a copy. It is *started* while it has a job.

use super::history::{self, History, Mark};
use super::job::{self, Job, JobMut};
use crate::bytes;
use crate::wire::iid::{self, Iid};
use crate::wire::ipv6;

/// What the queue stores beside each packet: the neighbour that it came from.
pub const ENTRY_OVERHEAD: usize = size_of::<Iid>();
/// Bytes of the buffer that packets never take: one job and one record of the history.
pub const RESERVE: usize = job::LEN + history::RECORD_LEN;
/// Bytes that packets and jobs may take whatever the history needs. It holds ten short packets.
const PACKETS_SHARE: usize = 800;
/// Bytes that the history can grow into, however full the queue is kept.
const HEADROOM: usize = 3 * history::RECORD_LEN;

/// Names a job, until one before it is removed.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd)]
pub(super) struct Place(u16);

impl Place {
    pub const FIRST: Self = Self(0);

    pub fn next(self) -> Self {
        Self(self.0 + job::LEN as u16)
    }

    /// What this place is called once the job at an earlier one has been removed.
    pub fn previous(self) -> Self {
        Self(self.0 - job::LEN as u16)
    }
}

/// The buffer, and where its parts end.
#[repr(C)]
pub(super) struct Queue<'a> {
    buffer: &'a mut [u8],
    started_end: u16,
    packets_end: u16,
    jobs_len: u16,
    history: History,
}

impl<'a> Queue<'a> {
    /// An empty queue in a buffer of [`RESERVE`] to 32,767 bytes.
    pub fn new(buffer: &'a mut [u8]) -> Self {
        Self {
            started_end: 0,
            packets_end: 0,
            jobs_len: 0,
            history: History::new(buffer.len()),
            buffer,
        }
    }

    fn used(&self) -> usize {
        usize::from(self.packets_end + self.jobs_len)
    }

    /// Whether `len` more bytes would fit if the queue were empty.
    pub fn could_hold(&self, len: usize) -> bool {
        len <= self.buffer.len() - RESERVE
    }

    /// Whether `len` more bytes fit. Beyond their share, packets leave the history what it needs,
    /// except for a packet that is alone.
    pub fn has_room(&self, len: usize) -> bool {
        self.has_room_without(0, len)
    }

    /// The same, if `spare` of the bytes in use were free.
    fn has_room_without(&self, spare: usize, len: usize) -> bool {
        let jobs_len = usize::from(self.jobs_len).max(job::LEN);
        let end = usize::from(self.packets_end) + jobs_len + len - spare;
        end <= self.buffer.len() - history::RECORD_LEN
            && (end <= PACKETS_SHARE
                || self.packets_end == 0
                || end + HEADROOM <= self.history.needed_from(self.buffer))
    }

    /// The job to remove next, to make room for `len` bytes. Packets that only wait in line for
    /// receivers that have failed give way, the last first, so that a dead neighbour cannot take the
    /// room of the living. None does unless that would be enough.
    pub fn give_way(&self, len: usize) -> Option<Place> {
        let (mut entry, mut spare, mut last) = (0, 0, None);
        while entry < self.started_end.into() {
            let entry_len = usize::from(self.entry_len(entry));
            if let stuck @ Some(_) = self.stuck_job(entry) {
                (spare, last) = (spare + entry_len + job::LEN, stuck);
            }
            entry += entry_len;
        }
        last.filter(|_| self.has_room_without(spare, len))
    }

    /// A job of the packet at `entry`, if all of its jobs are in line behind one that has failed.
    fn stuck_job(&self, entry: usize) -> Option<Place> {
        let (mut place, mut found) = (Place::FIRST, None);
        while let Some(job) = self.job(place) {
            if job.entry() == entry {
                found = Some(self.blocker(place)?.has_failed().then_some(place)?);
            }
            place = place.next();
        }
        found
    }

    /// Moves all that follows `from` so that it starts at `to`. There is room for that.
    fn slide(&mut self, from: usize, to: usize) {
        let used = self.used();
        self.history.retreat(used - from + to);
        bytes::slide(self.buffer, from, used, to);
    }

    /// Stores a packet for which there is room, and returns its header. One that is `urgent` goes
    /// before the fresh ones, and the others after them.
    pub fn push(
        &mut self,
        packet: &[u8],
        from: Option<&Iid>,
        urgent: bool,
    ) -> Option<&mut ipv6::Header> {
        let at = usize::from(if urgent {
            self.started_end
        } else {
            self.packets_end
        });
        let len = ENTRY_OVERHEAD + packet.len();
        self.slide(at, at + len);
        self.packets_end += len as u16;
        let (name, stored) = self
            .buffer
            .get_mut(at..)?
            .split_first_chunk_mut::<ENTRY_OVERHEAD>()?;
        bytes::copy(name, iid::emit(from));
        bytes::copy(stored, packet);
        stored.first_chunk_mut()
    }

    /// The packet at `entry`, and the neighbour that it came from.
    pub fn packet(&self, entry: usize) -> Option<(ipv6::Packet<'_>, Option<&Iid>)> {
        let (from, packet) = self.buffer.get(entry..)?.split_first_chunk()?;
        Some((ipv6::Packet::parse(packet)?, iid::parse(from)))
    }

    /// Bytes that the packet at `entry` takes.
    fn entry_len(&self, entry: usize) -> u16 {
        let packet = bytes::tail(self.buffer, entry + ENTRY_OVERHEAD);
        (ENTRY_OVERHEAD + ipv6::Packet::parse(packet).map_or(0, |ip| ip.bytes().len())) as u16
    }

    /// Whether there is one packet, with one job.
    pub fn holds_one(&self) -> bool {
        usize::from(self.jobs_len) == job::LEN && self.started_end == self.packets_end
    }

    /// Gives the first fresh packet a job, which is yet to be assigned.
    pub fn start(&mut self) -> Option<Place> {
        if self.started_end == self.packets_end {
            return None;
        }
        let entry = self.started_end.into();
        let place = self.add_job(entry)?;
        self.started_end += self.entry_len(entry);
        Some(place)
    }

    /// Adds a job for the packet at `entry`, after all others, if there is room.
    pub fn add_job(&mut self, entry: usize) -> Option<Place> {
        if self.jobs_len != 0 && !self.has_room(job::LEN) {
            return None;
        }
        let place = Place(self.jobs_len);
        self.history.retreat(self.used() + job::LEN);
        self.jobs_len += job::LEN as u16;
        self.job_mut(place)?.set_entry(entry);
        Some(place)
    }

    /// The job at a place, unless that is past the last.
    pub fn job(&self, place: Place) -> Option<Job<'_>> {
        let bytes = self.buffer.get(usize::from(self.packets_end + place.0)..)?;
        bytes
            .first_chunk()
            .filter(|_| place.0 < self.jobs_len)
            .map(Job)
    }

    /// The same, for writing.
    pub fn job_mut(&mut self, place: Place) -> Option<JobMut<'_>> {
        let bytes = self
            .buffer
            .get_mut(usize::from(self.packets_end + place.0)..)?;
        bytes
            .first_chunk_mut()
            .filter(|_| place.0 < self.jobs_len)
            .map(JobMut)
    }

    /// The job that the one at `place` must wait for.
    pub fn blocker(&self, place: Place) -> Option<Job<'_>> {
        let (job, mut earlier) = (self.job(place)?, Place::FIRST);
        while earlier != place {
            let other = self.job(earlier)?;
            if other.holds_up(job) {
                return Some(other);
            }
            earlier = earlier.next();
        }
        None
    }

    /// Removes a job, and its packet unless another job needs that.
    pub fn remove(&mut self, place: Place) {
        let Some(entry) = self.job(place).map(Job::entry) else {
            return;
        };
        let at = usize::from(self.packets_end + place.0);
        self.slide(at + job::LEN, at);
        self.jobs_len -= job::LEN as u16;
        let mut other = Place::FIRST;
        while let Some(job) = self.job(other) {
            if job.entry() == entry {
                return;
            }
            other = other.next();
        }

        let len = self.entry_len(entry);
        self.slide(entry + usize::from(len), entry);
        self.started_end -= len;
        self.packets_end -= len;
        other = Place::FIRST;
        while let Some(mut job) = self.job_mut(other) {
            let its_entry = Job(job.0).entry();
            if its_entry > entry {
                job.set_entry(its_entry - usize::from(len));
            }
            other = other.next();
        }
    }

    /// Remembers a packet, and tells whether it is new.
    pub fn remember(&mut self, mark: &Mark) -> bool {
        let floor = self.used();
        self.history.insert(self.buffer, floor, mark)
    }

    /// Lets seconds pass in the history.
    pub fn age(&mut self, seconds: u8) {
        self.history.age(self.buffer, seconds);
    }
}
