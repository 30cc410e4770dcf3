//! A list of [records](crate::wire::record), packed into a buffer and addressed by their place in it.

use crate::bytes;
use crate::wire::record::{self, Meta, Record};

/// The records. One section is *open*: changes go to it, and it stays open when others move.
pub struct Table<'a> {
    buffer: &'a mut [u8],
    used: u16,
    open: u16,
    /// In a table of children: the seconds for which there may be some that did not fit.
    pub(super) overflow_seconds: u16,
}

impl<'a> Table<'a> {
    /// A table in a buffer of at most 65,535 bytes, of which `used` hold records already.
    pub fn new(buffer: &'a mut [u8], used: usize) -> Self {
        Self {
            buffer,
            used: used as u16,
            open: 0,
            overflow_seconds: 0,
        }
    }

    /// The place after the last record.
    pub fn end(&self) -> usize {
        self.used.into()
    }

    /// Bytes not in use.
    pub fn free(&self) -> usize {
        self.buffer.len() - self.end()
    }

    /// The records from `at` on.
    pub fn read(&self, at: usize) -> &[u8] {
        self.buffer.get(at..self.end()).unwrap_or_default()
    }

    /// The key and the meta byte of the record at `at`. The end reads as a head, since that closes
    /// a section too.
    pub fn peek(&self, at: usize) -> (u8, Meta) {
        record::peek(self.read(at)).unwrap_or((0, Meta::head(0)))
    }

    /// Rewrites the key and the meta byte of the record at `at`, and returns its data.
    pub fn rewrite(&mut self, at: usize, key: u8, meta: Meta) -> Option<&mut [u8]> {
        Record::emit(bytes::tail_mut(self.buffer, at), key, meta)
    }

    /// Sets or clears the mark of the record at `at`.
    pub fn mark(&mut self, at: usize, mark: bool) {
        let (key, meta) = self.peek(at);
        self.rewrite(at, key, meta.marked(mark));
    }

    /// The place of the record after the one at `at`.
    pub fn next(&self, at: usize) -> usize {
        at + self.peek(at).1.record_len()
    }

    /// The place after the section whose head is at `at`.
    pub fn section_end(&self, mut at: usize) -> usize {
        loop {
            at = self.next(at);
            if self.peek(at).1.is_head() {
                return at;
            }
        }
    }

    /// The head of the open section, or the end.
    pub fn open(&self) -> usize {
        self.open.into()
    }

    /// Opens the section whose head is, or will be put, at `head`.
    pub fn set_open(&mut self, head: usize) {
        self.open = head as u16;
    }

    /// Removes the bytes `start..end`.
    pub fn remove(&mut self, start: usize, end: usize) {
        let len = end - start;
        if end <= self.open() {
            self.set_open(self.open() - len);
        }
        bytes::slide(self.buffer, end, self.used.into(), start);
        self.used -= len as u16;
    }

    /// Removes the filters of the section whose head is at `head`.
    pub fn clear_section(&mut self, head: usize) {
        self.remove(self.next(head), self.section_end(head));
    }

    /// Inserts a record at `at` and returns its data, to be filled in, or `None` if it does not fit.
    pub fn insert(&mut self, at: usize, key: u8, meta: Meta) -> Option<&mut [u8]> {
        let len = meta.record_len();
        if len > self.free() {
            return None;
        }
        bytes::slide(self.buffer, at, self.used.into(), at + len);
        self.used += len as u16;
        if at <= self.open() && !meta.is_head() {
            self.set_open(self.open() + len);
        }
        self.rewrite(at, key, meta)
    }

    /// The places of the last filter of the greatest `weight` and of its head, unless it weighs less
    /// than `floor`.
    pub fn heaviest(
        &self,
        mut floor: usize,
        weight: impl Fn(u8, Meta) -> usize,
    ) -> Option<(usize, usize)> {
        let (mut at, mut head, mut found) = (0, 0, None);
        while at < self.end() {
            let (key, meta) = self.peek(at);
            if meta.is_head() {
                head = at;
            } else if weight(key, meta) >= floor {
                (floor, found) = (weight(key, meta), Some((at, head)));
            }
            at += meta.record_len();
        }
        found
    }
}
