//! A list of [records](crate::wire::record), packed into a buffer and addressed by offset.

use crate::bytes;
use crate::wire::record::{HEAD, LEN_MASK, OVERHEAD};

/// The records. One section is *open*: changes go to it, and it stays open when others move.
pub struct Records<'a> {
    buffer: &'a mut [u8],
    used: u16,
    open: u16,
}

/// What [`Records::meta`] finds after the last record: a head, since that ends a section too.
const END: u8 = 0xff;

impl<'a> Records<'a> {
    /// A list in a buffer of at most 65,535 bytes, of which `used` hold records already.
    #[inline(always)]
    pub fn with_used(buffer: &'a mut [u8], used: usize) -> Self {
        Self {
            buffer,
            used: used as u16,
            open: 0,
        }
    }

    /// The offset after the last record.
    #[inline(always)]
    pub fn end(&self) -> usize {
        self.used.into()
    }

    /// All records.
    #[inline(always)]
    pub fn bytes(&self) -> &[u8] {
        self.read(0)
    }

    /// The same, without a call.
    #[inline(always)]
    pub fn bytes_inline(&self) -> &[u8] {
        self.buffer.get(..self.end()).unwrap_or_default()
    }

    /// Bytes not in use.
    #[inline(always)]
    pub fn free(&self) -> usize {
        self.buffer.len() - self.end()
    }

    /// The records from offset `at` on.
    #[inline(never)]
    pub fn read(&self, at: usize) -> &[u8] {
        self.buffer.get(at..self.end()).unwrap_or_default()
    }

    /// The `N` bytes at an offset.
    #[inline(always)]
    pub fn chunk_mut<const N: usize>(&mut self, at: usize) -> Option<&mut [u8; N]> {
        self.buffer.get_mut(at..at + N)?.try_into().ok()
    }

    /// The key of the record at `at`.
    #[inline(always)]
    pub fn key(&self, at: usize) -> u8 {
        bytes::get(self.buffer, at)
    }

    /// The meta byte of the record at `at`.
    #[inline(never)]
    pub fn meta(&self, at: usize) -> u8 {
        match self.buffer.get(at + 1) {
            Some(meta) if at < self.end() => *meta,
            _ => END,
        }
    }

    /// The offset of the record after the one at `at`.
    #[inline(never)]
    pub fn next(&self, at: usize) -> usize {
        at + OVERHEAD + usize::from(self.meta(at) & LEN_MASK)
    }

    /// The offset after the section whose head is at `at`.
    #[inline(never)]
    pub fn section_end(&self, mut at: usize) -> usize {
        loop {
            at = self.next(at);
            if self.meta(at) & HEAD != 0 {
                return at;
            }
        }
    }

    /// The head of the open section, or the end.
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
        let len = end - start;
        if end <= self.open() {
            self.open -= len as u16;
        }
        if let Some(moved) = self.buffer.get_mut(start..self.used.into()) {
            bytes::shift_down(moved, len);
        }
        self.used -= len as u16;
    }

    /// Inserts a record at `at` and returns its data, to be filled in, or `None` if it does not fit.
    #[inline(never)]
    pub fn insert(&mut self, at: usize, key: u8, meta: u8) -> Option<&mut [u8]> {
        let len = OVERHEAD + usize::from(meta & LEN_MASK);
        let moved = self.buffer.get_mut(at..usize::from(self.used) + len)?;
        bytes::shift_up(moved, len);
        self.used += len as u16;
        if at <= self.open.into() && meta & HEAD == 0 {
            self.open += len as u16;
        }
        let (start, data) = moved.get_mut(..len)?.split_first_chunk_mut()?;
        *start = [key, meta];
        Some(data)
    }
}
