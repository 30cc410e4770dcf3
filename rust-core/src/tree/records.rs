//! A list of [records](crate::wire::record), packed into a buffer and addressed by offset.

use crate::bytes;
use crate::wire::record::{HEAD, LEN_MASK, OVERHEAD, Reader};

/// The records. One section is *open*: changes go to it, and it stays open when others move.
pub struct Records<'a> {
    buffer: &'a mut [u8],
    used: u16,
    open: u16,
}

impl<'a> Records<'a> {
    /// An empty list in a buffer of at most 65,535 bytes.
    #[inline(always)]
    pub fn new(buffer: &'a mut [u8]) -> Self {
        Self {
            buffer,
            used: 0,
            open: 0,
        }
    }

    /// The offset after the last record.
    #[inline(always)]
    pub fn end(&self) -> usize {
        self.used.into()
    }

    /// Bytes not in use.
    #[inline(always)]
    pub fn free(&self) -> usize {
        self.buffer.len().saturating_sub(self.end())
    }

    /// The records from offset `at` on.
    #[inline(never)]
    pub fn read(&self, at: usize) -> Reader<'_> {
        Reader(self.buffer.get(at..self.end()).unwrap_or_default())
    }

    /// The byte at an offset.
    #[inline(never)]
    pub fn byte(&self, at: usize) -> u8 {
        bytes::get(self.buffer, at)
    }

    /// The bytes from an offset on.
    #[inline(never)]
    pub fn bytes_mut(&mut self, at: usize) -> &mut [u8] {
        bytes::tail_mut(self.buffer, at)
    }

    /// Overwrites the byte at an offset.
    #[inline(never)]
    pub fn set_byte(&mut self, at: usize, value: u8) {
        bytes::set(self.buffer, at, value);
    }

    /// The offset of the record after the one at `at`.
    #[inline(never)]
    pub fn next(&self, at: usize) -> usize {
        at + OVERHEAD + usize::from(self.byte(at + 1) & LEN_MASK)
    }

    /// Whether a filter stands at `at`, and not a head or the end.
    #[inline(never)]
    pub fn is_filter(&self, at: usize) -> bool {
        at < self.end() && self.byte(at + 1) & HEAD == 0
    }

    /// The offset after the section whose head is at `head`.
    #[inline(never)]
    pub fn section_end(&self, head: usize) -> usize {
        let mut at = self.next(head);
        while self.is_filter(at) {
            at = self.next(at);
        }
        at
    }

    /// The head of the open section.
    #[inline(always)]
    pub fn open(&self) -> usize {
        self.open.into()
    }

    /// Opens the section whose head is, or will be put, at `head`.
    #[inline(always)]
    pub fn set_open(&mut self, head: usize) {
        self.open = head as u16;
    }

    /// Removes the bytes `start..end`.
    #[inline(never)]
    pub fn remove(&mut self, start: usize, end: usize) {
        let len = end.saturating_sub(start);
        for at in end..self.end() {
            self.set_byte(at - len, self.byte(at));
        }
        self.used = self.used.saturating_sub(len as u16);
        if end <= self.open() {
            self.open -= len as u16;
        }
    }

    /// Inserts a record with undefined data at `at`, which is not before the open section. The
    /// caller has made room.
    #[inline(never)]
    pub fn insert(&mut self, at: usize, key: u8, meta: u8) {
        let len = OVERHEAD + usize::from(meta & LEN_MASK);
        for from in (at..self.end()).rev() {
            self.set_byte(from + len, self.byte(from));
        }
        self.used += len as u16;
        self.set_byte(at, key);
        self.set_byte(at + 1, meta);
    }
}
