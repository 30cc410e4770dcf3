//! An adaptive range filter (ARF) over the values of one byte.
//!
//! The filter is a binary trie: each leaf covers an aligned block of values and is empty or
//! occupied. Inserting splits leaves down to the value. To fit a budget, sibling leaves merge,
//! the narrowest first, since those admit the fewest absent values. A mote cannot confirm a false
//! positive as a database does, so the filter adapts on insertion only.
//!
//! An [`Arf`] is the stored form and answers queries. Changes go through a [`ValueSet`].
//!
//! The trie is stored in pre-order, least significant bit first. An inner node is `1`. A leaf is
//! `0` (left out for a single value, which cannot split), then `1` if it is empty. Missing bits
//! read as zero, so the filter of no bytes admits everything and a truncated one loses nothing.
//! Where a plain bitmap up to the highest value is no longer, that is stored instead; a filter
//! therefore never passes 32 bytes.

use crate::bytes;

/// Values in the domain.
const VALUES: u16 = 256;

/// How a filter's bytes are to be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// The bit-encoded trie.
    Trie,
    /// One bit per value. Values past the end are absent.
    Bitmap,
}

/// A stored filter. Any bytes are a valid one.
#[derive(Clone, Copy, Debug)]
pub struct Arf<'a> {
    /// The encoding.
    pub form: Form,
    /// The encoded filter.
    pub bytes: &'a [u8],
}

impl Arf<'_> {
    /// Whether a value in `min..=max` may have been inserted.
    #[inline(always)]
    pub fn overlaps(&self, min: u8, max: u8) -> bool {
        match self.form {
            Form::Bitmap => bitmap_overlaps(self.bytes, min, max),
            Form::Trie => {
                let mut found = false;
                walk(self.bytes, max.into(), |start, size| {
                    found = start + size > min.into();
                    found
                });
                found
            }
        }
    }
}

#[inline(always)]
fn bitmap_overlaps(bitmap: &[u8], min: u8, max: u8) -> bool {
    let mut at = usize::from(min >> 3);
    let mut mask = 0xff << (min & 7);
    while let Some(byte) = bitmap.get(at) {
        if at >= usize::from(max >> 3) {
            return byte & mask & (0xff >> (!max & 7)) != 0;
        }
        if byte & mask != 0 {
            return true;
        }
        at += 1;
        mask = 0xff;
    }
    false
}

/// Calls `visit(start, size)` for each occupied leaf that starts at or below `last`, until it
/// returns true. No stack is needed: a node's size is the lowest set bit of its first value.
#[inline(always)]
fn walk(trie: &[u8], last: u16, mut visit: impl FnMut(u16, u16) -> bool) {
    let mut input = trie.iter();
    // Unread bits, below a marker bit.
    let mut bits: u16 = 1;
    let mut next_bit = || {
        if bits == 1 {
            bits = 0x100 | input.next().map_or(0, |&byte| u16::from(byte));
        }
        let bit = bits & 1 != 0;
        bits >>= 1;
        bit
    };
    let (mut start, mut size) = (0, VALUES);
    // One call of `next_bit`, so that it is inlined even when optimising for size.
    let mut in_leaf = false;
    loop {
        let bit = next_bit();
        if !in_leaf && size > 1 {
            if bit {
                size >>= 1;
            } else {
                in_leaf = true;
            }
            continue;
        }
        if !bit && visit(start, size) {
            return;
        }
        start += size;
        if start > last {
            return;
        }
        size = start & start.wrapping_neg();
        in_leaf = false;
    }
}

/// A filter unpacked for change: one bit per value.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ValueSet([u8; 32]);

/// What an aligned block of values holds.
const SOME_PRESENT: u8 = 1;
const SOME_ABSENT: u8 = 2;
const MIXED: u8 = SOME_PRESENT | SOME_ABSENT;

impl ValueSet {
    /// Adds one value.
    pub fn insert(&mut self, value: u8) {
        self.fill(value.into(), 1);
    }

    /// Adds every value that `filter` admits.
    #[inline(never)]
    pub fn unite(&mut self, filter: Arf<'_>) {
        match filter.form {
            Form::Bitmap => {
                for (mine, theirs) in self.0.iter_mut().zip(filter.bytes) {
                    *mine |= theirs;
                }
            }
            Form::Trie => walk(filter.bytes, VALUES - 1, |start, size| {
                self.fill(start, size);
                false
            }),
        }
    }

    /// The length of the stored form.
    pub fn stored_len(&mut self) -> usize {
        self.store(&mut []).1
    }

    /// Merges leaves until the stored form takes at most `budget` bytes.
    #[inline(never)]
    pub fn fit(&mut self, budget: usize) {
        let (mut start, mut size) = (0, 2);
        // A merge saves a few bits, so measure again after one merge per excess byte.
        let mut merges = 0;
        while size <= VALUES {
            if merges == 0 {
                merges = self.stored_len().saturating_sub(budget);
                if merges == 0 {
                    return;
                }
            }
            if self.block(start, size, false) == MIXED {
                self.fill(start, size);
                merges -= 1;
            }
            start += size;
            if start == VALUES {
                (start, size) = (0, size << 1);
            }
        }
    }

    /// Writes the shorter form to `out`, as far as it fits, and returns that form and its length.
    #[inline(never)]
    pub fn store(&mut self, out: &mut [u8]) -> (Form, usize) {
        let bitmap_len = self.0.iter().rposition(|&b| b != 0).map_or(0, |at| at + 1);
        let mut trie = BitWriter { out, at: 0, len: 0 };
        let (mut start, mut size) = (0, VALUES);
        while start < VALUES && trie.len < bitmap_len {
            let block = self.block(start, size, false);
            if size > 1 {
                trie.push(block == MIXED);
            }
            if block == MIXED {
                size >>= 1;
            } else {
                trie.push(block == SOME_ABSENT);
                start += size;
                size = start & start.wrapping_neg();
            }
        }
        if trie.len < bitmap_len {
            return (Form::Trie, trie.len);
        }
        bytes::copy(bytes::head_mut(trie.out, bitmap_len), &self.0);
        (Form::Bitmap, bitmap_len)
    }

    fn fill(&mut self, start: u16, size: u16) {
        self.block(start, size, true);
    }

    /// Tells what an aligned block holds, and then fills it if asked to.
    #[inline(never)]
    fn block(&mut self, start: u16, size: u16, fill: bool) -> u8 {
        let mask = (((1u16 << size.min(8)) - 1) << (start & 7)) as u8;
        let range = usize::from(start >> 3)..usize::from((start + size + 7) >> 3);
        let mut holds = 0;
        for byte in self.0.get_mut(range).unwrap_or_default() {
            if *byte & mask != 0 {
                holds |= SOME_PRESENT;
            }
            if !*byte & mask != 0 {
                holds |= SOME_ABSENT;
            }
            if fill {
                *byte |= mask;
            }
        }
        holds
    }
}

/// Appends bits. Its length leaves out trailing zero bytes, and it does not write them.
struct BitWriter<'a> {
    out: &'a mut [u8],
    at: usize,
    len: usize,
}

impl BitWriter<'_> {
    #[inline(never)]
    fn push(&mut self, bit: bool) {
        if bit {
            while self.len <= self.at >> 3 {
                bytes::set(self.out, self.len, 0);
                self.len += 1;
            }
            if let Some(byte) = self.out.get_mut(self.at >> 3) {
                *byte |= 1 << (self.at & 7);
            }
        }
        self.at += 1;
    }
}
