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
const VALUES: usize = 256;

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
    /// The filter that admits no value.
    pub const EMPTY: Self = Self {
        form: Form::Bitmap,
        bytes: &[],
    };
    /// The filter that admits every value.
    pub const FULL: Self = Self {
        form: Form::Trie,
        bytes: &[],
    };

    /// Whether a value in `min..=max` may have been inserted.
    pub fn overlaps(&self, min: u8, max: u8) -> bool {
        let first = match self.form {
            Form::Bitmap => first_in_bitmap(self.bytes, min.into()),
            Form::Trie => first_in_trie(self.bytes, min.into()).0,
        };
        first <= max.into()
    }
}

/// The first value from `from` on, or [`VALUES`].
fn first_in_bitmap(bitmap: &[u8], mut from: usize) -> usize {
    while let Some(byte) = bitmap.get(from >> 3) {
        let mut bits = usize::from(*byte) >> (from & 7);
        if bits != 0 {
            while bits & 1 == 0 {
                bits >>= 1;
                from += 1;
            }
            return from;
        }
        from = (from | 7) + 1;
    }
    VALUES
}

/// The start and size of the first occupied leaf that ends after `from`. The start is [`VALUES`]
/// if there is none. No stack is needed: a node's size is the lowest set bit of its first value.
fn first_in_trie(trie: &[u8], from: usize) -> (usize, usize) {
    let mut input = trie.iter();
    // Unread bits, below a marker bit. A node takes at most two.
    let mut bits: usize = 1;
    let (mut start, mut size) = (0, VALUES);
    loop {
        if bits < 4 {
            let byte = 0x100 | input.next().map_or(0, |&byte| usize::from(byte));
            bits = if bits == 1 {
                byte
            } else {
                byte << 1 | bits & 1
            };
        }
        if size > 1 {
            let inner = bits & 1 != 0;
            bits >>= 1;
            if inner {
                size >>= 1;
                continue;
            }
        }
        if bits & 1 == 0 && start + size > from {
            return (start, size);
        }
        bits >>= 1;
        start += size;
        if start == VALUES {
            return (start, size);
        }
        size = start & start.wrapping_neg();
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
    pub fn unite(&mut self, filter: Arf<'_>) {
        match filter.form {
            Form::Bitmap => {
                for (mine, theirs) in self.0.iter_mut().zip(filter.bytes) {
                    *mine |= theirs;
                }
            }
            Form::Trie => {
                let mut from = 0;
                while let (start @ ..VALUES, size) = first_in_trie(filter.bytes, from) {
                    self.fill(start, size);
                    from = start + size;
                }
            }
        }
    }

    /// Merges leaves until the stored form takes at most `budget` bytes, and returns that form and
    /// its length.
    pub fn fit(&mut self, budget: usize) -> (Form, usize) {
        let (mut start, mut size) = (0, 2);
        loop {
            let (form, len) = self.store(&mut []);
            if len <= budget {
                return (form, len);
            }
            // A merge saves a few bits, so measure again after one merge per excess byte.
            let mut merges = len - budget;
            while merges != 0 && size <= VALUES {
                if self.holds(start, size) == MIXED {
                    self.fill(start, size);
                    merges -= 1;
                }
                start += size;
                if start == VALUES {
                    (start, size) = (0, size << 1);
                }
            }
        }
    }

    /// Writes the shorter form to `out`, as far as it fits, and returns that form and its length.
    /// Bytes past that length are left undefined.
    pub fn store(&self, out: &mut [u8]) -> (Form, usize) {
        let mut bitmap_len = self.0.len();
        while let Some(0) = self.0.get(bitmap_len.wrapping_sub(1)) {
            bitmap_len -= 1;
        }
        // The trie's length leaves out trailing zero bytes.
        let (mut trie_len, mut bit_at) = (0, 0);
        let (mut start, mut size) = (0, VALUES);
        let mut in_leaf = false;
        while trie_len < bitmap_len {
            if start == VALUES {
                return (Form::Trie, trie_len);
            }
            let holds = self.holds(start, size);
            let bit = if holds == MIXED {
                size >>= 1;
                true
            } else if size > 1 && !in_leaf {
                in_leaf = true;
                false
            } else {
                in_leaf = false;
                start += size;
                size = start & start.wrapping_neg();
                holds == SOME_ABSENT
            };
            if let Some(byte) = out.get_mut(bit_at >> 3) {
                let mask = 1 << (bit_at & 7);
                *byte = *byte & (mask - 1) | if bit { mask } else { 0 };
            }
            if bit {
                trie_len = (bit_at >> 3) + 1;
            }
            bit_at += 1;
        }
        bytes::copy(out, &self.0);
        (Form::Bitmap, bitmap_len)
    }

    /// The bits of an aligned block, in each of its bytes.
    fn mask(start: usize, size: usize) -> usize {
        ((1 << size.min(8)) - 1) << (start & 7)
    }

    /// Fills an aligned block.
    fn fill(&mut self, mut start: usize, size: usize) {
        let (mask, end) = (Self::mask(start, size), start + size);
        while start < end {
            if let Some(byte) = self.0.get_mut(start >> 3 & 31) {
                *byte |= mask as u8;
            }
            start += 8;
        }
    }

    /// Tells what an aligned block holds.
    fn holds(&self, mut start: usize, size: usize) -> u8 {
        let (mask, end) = (Self::mask(start, size), start + size);
        let mut holds = 0;
        while start < end {
            let bits = usize::from(bytes::get(&self.0, start >> 3 & 31)) & mask;
            if bits != 0 {
                holds |= SOME_PRESENT;
            }
            if bits != mask {
                holds |= SOME_ABSENT;
            }
            start += 8;
        }
        holds
    }
}
