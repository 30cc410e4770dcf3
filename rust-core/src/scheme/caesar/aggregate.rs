//! A node's aggregates: its own context and addresses, united with its children's.
//!
//! A *structure* is one filter of an aggregate. Number 0 holds the addresses, and number `n + 1`
//! parameter `n`.

use super::filters::{self, ADDRESS_KEY, Filter};
use super::state::Caesar;
use crate::bytes;
use crate::hash::digest;
use crate::summary::{bit_vector, bloom};
use crate::wire::record::{Meta, Record};
use crate::wire::schema::{MAX_PARAMETERS, Parameter};

/// What has come of writing a structure.
pub(super) enum Written {
    /// Its record differs from the last one, and has this length.
    Changed(usize),
    /// It is as before.
    Unchanged,
    /// The buffer may be too short.
    NoRoom,
    /// There is no structure with that number.
    Absent,
}

impl Caesar<'_> {
    /// Writes the record of structure `number`, and compares it with the last one.
    pub(super) fn write_structure(&mut self, number: usize, out: &mut [u8]) -> Written {
        let parameter = match number.checked_sub(1).map(|index| self.schema.get(index)) {
            Some(None) => return Written::Absent,
            parameter => parameter.flatten(),
        };
        let (key, len) = match parameter {
            Some(parameter) => (parameter.key, parameter.filter_len.into()),
            None => (ADDRESS_KEY, self.schema.address_len()),
        };
        let Some(data) = Record::emit(out, key, Meta::filter(len)) else {
            return Written::NoRoom;
        };
        let meta = match parameter {
            Some(parameter) => self.unite_values(&parameter, data),
            None => self.unite_addresses(data),
        };
        let meta = meta.unwrap_or(Filter::ANY.meta);
        Record::emit(out, key, meta);
        match self.note_structure(number, bytes::head(out, meta.record_len())) {
            true => Written::Changed(meta.record_len()),
            false => Written::Unchanged,
        }
    }

    /// Keeps the digest of a structure's record, and tells whether it differs from the last.
    fn note_structure(&mut self, number: usize, record: &[u8]) -> bool {
        let kept = match number.checked_sub(1) {
            Some(index) => self.schema.digest_mut(index),
            None => Some(&mut self.address_digest),
        };
        let digest = digest(record);
        kept.is_some_and(|kept| core::mem::replace(kept, digest) != digest)
    }

    /// Makes every structure count as changed, since no record is empty.
    pub(super) fn forget_digests(&mut self) {
        for number in 0..=MAX_PARAMETERS {
            self.note_structure(number, &[]);
        }
    }

    /// Fills `bits` with a parameter's values, and returns the meta byte, unless some are unknown.
    pub(super) fn unite_values(&self, parameter: &Parameter, bits: &mut [u8]) -> Option<Meta> {
        bits.fill(0);
        for (name, value) in self.features.iter() {
            if name.key == parameter.key {
                parameter.insert(bits, self.schema.hashes(), value);
            }
        }
        for child in self.table.sections() {
            bit_vector::unite(bits, filters::find(child.filters, parameter.key)?.data);
        }
        (!self.table.has_overflowed() && !bits.is_empty()).then(|| Meta::filter(bits.len()))
    }

    /// Fills `data` with the addresses, as a list if that fits, and returns the meta byte, unless
    /// some are unknown.
    fn unite_addresses(&self, data: &mut [u8]) -> Option<Meta> {
        if self.table.has_overflowed() {
            return None;
        }
        let mut set = AddressSet {
            data,
            listed: Some(0),
            hashes: self.schema.hashes(),
        };
        if self.gather(&mut set).is_none() {
            set.data.fill(0);
            set.listed = None;
            self.gather(&mut set)?;
        }
        Some(match set.listed {
            Some(count) => Meta::filter(2 * count).marked(true),
            None => Meta::filter(set.data.len()),
        })
    }

    /// Adds every address to `set`, or gives `None` if it cannot take them all.
    fn gather(&self, set: &mut AddressSet<'_>) -> Option<()> {
        for &group in self.groups.hashes()? {
            set.insert(u16::from_be_bytes(group))?;
        }
        for child in self.table.sections() {
            set.insert(bloom::fingerprint(child.name))?;
            let filter = filters::addresses(&child)?;
            match filter.list() {
                Some(list) => {
                    (list.iter()).try_for_each(|item| set.insert(u16::from_be_bytes(*item)))?
                }
                None if set.listed.is_none() => bit_vector::unite(set.data, filter.data),
                None => return None,
            }
        }
        Some(())
    }

    /// Writes the structures that have changed to `out`. Returns their length, and whether some did
    /// not fit.
    pub(super) fn write_changes(&mut self, out: &mut [u8]) -> (usize, bool) {
        let (mut number, mut len) = (0, 0);
        loop {
            match self.write_structure(number, bytes::tail_mut(out, len)) {
                Written::Changed(record_len) => len += record_len,
                Written::Unchanged => {}
                Written::NoRoom => return (len, true),
                Written::Absent => return (len, false),
            }
            number += 1;
        }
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
    /// Gives `None` if there is no room. Sorting keeps an update from going up when only the shape of
    /// the subtree has changed.
    fn insert(&mut self, mut fingerprint: u16) -> Option<()> {
        let Some(count) = &mut self.listed else {
            bloom::insert(self.data, self.hashes, fingerprint);
            return Some(());
        };
        for (index, place) in self.data.as_chunks_mut().0.iter_mut().enumerate() {
            let old = u16::from_be_bytes(*place);
            if index == *count || old > fingerprint {
                *place = fingerprint.to_be_bytes();
                fingerprint = old;
            } else if old == fingerprint {
                return Some(());
            }
            if index == *count {
                *count += 1;
                return Some(());
            }
        }
        None
    }
}
