//! A node's aggregates: its own context and addresses, united with its children's.
//!
//! A *structure* is one filter of an aggregate. Number 0 holds the addresses, and number `n + 1`
//! parameter `n`.

use super::Caesar;
use super::schema::Held;
use super::table::{self, ADDRESS_KEY, LIST};
use crate::bytes;
use crate::filter::{bit_vector, bloom};
use crate::hash::hash;
use crate::tree::children;
use crate::wire::record::{LEN_MASK, OVERHEAD};

impl Caesar<'_> {
    /// Writes the record of structure `number` and returns its length. Returns `None` past the last
    /// structure, and zero if `out` may be too short.
    #[inline(never)]
    pub(super) fn write_structure(&self, number: usize, out: &mut [u8]) -> Option<usize> {
        let parameter = match number.checked_sub(1) {
            Some(index) => Some(self.schema.get(index)?),
            None => None,
        };
        let len = parameter.map_or(self.schema.address_len(), |parameter| {
            parameter.filter_len()
        });
        let Some([key, meta, data @ ..]) = out.get_mut(..OVERHEAD + len) else {
            return Some(0);
        };
        (*key, *meta) = match parameter {
            Some(parameter) => (parameter.key(), self.unite_values(parameter, data)),
            None => (ADDRESS_KEY, self.unite_addresses(data)),
        };
        Some(OVERHEAD + usize::from(*meta & LEN_MASK))
    }

    /// Keeps the digest of a structure's record, and tells whether it differs from the last. The
    /// record of no bytes makes the next one differ.
    #[inline(never)]
    pub(super) fn note_structure(&mut self, number: usize, record: &[u8]) -> bool {
        let kept = match number.checked_sub(1) {
            Some(index) => self.schema.digest_mut(index),
            None => Some(&mut self.address_digest),
        };
        let digest = (hash(record).0 & !1 | u16::from(record.is_empty())).to_ne_bytes();
        kept.is_some_and(|kept| core::mem::replace(kept, digest) != digest)
    }

    /// Fills `bits` with a parameter's values, and returns the meta byte: zero if they are unknown.
    #[inline(never)]
    pub(super) fn unite_values(&self, parameter: Held<'_>, bits: &mut [u8]) -> u8 {
        bits.fill(0);
        for (key, value) in self.features.iter() {
            if key == parameter.key() {
                parameter.insert(bits, self.schema.hashes(), value);
            }
        }
        for (_, records) in children::sections(&self.table) {
            let filter = table::find(records, parameter.key());
            if filter.meta == 0 {
                return 0;
            }
            bit_vector::unite(bits, filter.data);
        }
        if self.overflow_seconds == 0 {
            bits.len() as u8
        } else {
            0
        }
    }

    /// Fills `data` with the addresses, as a list if that fits, and returns the meta byte.
    fn unite_addresses(&self, data: &mut [u8]) -> u8 {
        if self.overflow_seconds != 0 || self.groups.is_full() {
            return 0;
        }
        let hashes = self.schema.hashes();
        let mut set = AddressSet {
            data,
            listed: Some(0),
            hashes,
        };
        if !self.gather(&mut set) {
            set.data.fill(0);
            set.listed = None;
            if !self.gather(&mut set) {
                return 0;
            }
        }
        set.listed
            .map_or(set.data.len() as u8, |count| (count << 1) as u8 | LIST)
    }

    /// Tells whether `set` could take every address.
    #[inline(never)]
    fn gather(&self, set: &mut AddressSet<'_>) -> bool {
        let mut whole = true;
        for &group in self.groups.hashes() {
            whole &= set.insert(group);
        }
        for (name, records) in children::sections(&self.table) {
            whole &= set.insert(bloom::fingerprint(name));
            let (filter, _) = table::addresses(records);
            if let Some(list) = filter.list() {
                for item in list {
                    whole &= set.insert(u16::from_be_bytes(*item));
                }
            } else if set.listed.is_none() && filter.meta != 0 {
                bit_vector::unite(set.data, filter.data);
            } else {
                return false;
            }
        }
        whole
    }

    /// Appends the structures that have changed to `body[len..]`. Returns the new length, and
    /// whether some did not fit.
    pub(super) fn write_changes(&mut self, body: &mut [u8], mut len: usize) -> (usize, bool) {
        let mut number = 0;
        while let Some(record_len) = self.write_structure(number, bytes::tail_mut(body, len)) {
            if record_len == 0 {
                return (len, true);
            }
            if self.note_structure(number, bytes::head(bytes::tail(body, len), record_len)) {
                len += record_len;
            }
            number += 1;
        }
        (len, false)
    }
}

/// Fingerprints, as a sorted list or as a Bloom filter.
struct AddressSet<'a> {
    data: &'a mut [u8],
    /// The length of the list, if it is one.
    listed: Option<usize>,
    hashes: u8,
}

impl AddressSet<'_> {
    /// Tells whether there was room. Sorting keeps an update from going up when only the shape of
    /// the subtree has changed.
    #[inline(never)]
    fn insert(&mut self, mut fingerprint: u16) -> bool {
        let Some(count) = &mut self.listed else {
            bloom::insert(self.data, self.hashes, fingerprint);
            return true;
        };
        for (index, place) in self.data.as_chunks_mut().0.iter_mut().enumerate() {
            let old = u16::from_be_bytes(*place);
            if index == *count || old > fingerprint {
                *place = fingerprint.to_be_bytes();
                fingerprint = old;
            } else if old == fingerprint {
                return true;
            }
            if index == *count {
                *count += 1;
                return true;
            }
        }
        false
    }
}
