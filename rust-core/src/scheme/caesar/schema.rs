//! The context schema that a node holds: which features are aggregated, and in what filters.
//!
//! The root designs it, and every node keeps and passes on the root's bytes.

use core::num::NonZeroU16;

use crate::hash::Digest;
use crate::summary::{bit_vector, bloom};
use crate::wire::control::{Body, Draft};
use crate::wire::schema::{Announcement, MAX_PARAMETERS, Outline, Parameter, ParameterBytes, Roll};

/// A Bloom filter is not asked about more categories than this, of which one would match anyway.
const MAX_PROBED: u16 = 16;

/// One parameter's place in memory.
#[derive(Clone, Default)]
#[repr(C)]
pub struct ParameterSlot {
    announced: ParameterBytes,
    /// Its last aggregate that went up, or at the root, that the application was told of.
    digest: Digest,
}

/// The schema that a node holds.
pub struct Schema<'a> {
    slots: &'a mut [ParameterSlot],
    /// The id, once there is a schema.
    id: Option<NonZeroU16>,
    address_len: u8,
    hashes: u8,
    count: u8,
    partial: bool,
    /// The node has waited for a schema to come unasked.
    pub awaited: bool,
    /// Some aggregate may have changed since the root last found none.
    pub unreported: bool,
}

impl<'a> Schema<'a> {
    pub fn new(slots: &'a mut [ParameterSlot]) -> Self {
        Self {
            slots,
            id: None,
            address_len: 0,
            hashes: 0,
            count: 0,
            partial: false,
            awaited: false,
            unreported: false,
        }
    }

    pub fn id(&self) -> Option<NonZeroU16> {
        self.id
    }

    pub fn is_partial(&self) -> bool {
        self.partial
    }

    pub fn address_len(&self) -> usize {
        self.address_len.into()
    }

    pub fn hashes(&self) -> u8 {
        self.hashes
    }

    pub fn capacity(&self) -> usize {
        self.slots.len().min(MAX_PARAMETERS)
    }

    /// The parameters. Only the group half has any.
    pub fn held(&self) -> &[ParameterSlot] {
        let held = self.slots.get(..self.count.into());
        held.filter(|_| cfg!(feature = "caesar-groups"))
            .unwrap_or_default()
    }

    /// Parameter number `index`.
    pub fn get(&self, index: usize) -> Option<Parameter> {
        Some(Parameter::parse(&self.held().get(index)?.announced))
    }

    /// The parameter with this key.
    pub fn find(&self, key: u8) -> Option<Parameter> {
        let mut held = self.held().iter().map(|slot| &slot.announced);
        held.find(|bytes| Parameter::key(bytes) == key)
            .map(Parameter::parse)
    }

    /// The digest that is kept with parameter number `index`.
    pub fn digest_mut(&mut self, index: usize) -> Option<&mut Digest> {
        Some(&mut self.slots.get_mut(index)?.digest)
    }

    /// Takes an announcement, and tells whether it brings another schema.
    pub fn adopt(&mut self, announcement: &Announcement<'_>) -> bool {
        let (outline, parameters) = (announcement.outline, announcement.parameters);
        if self.id.replace(outline.id) == Some(outline.id) {
            return false;
        }
        let count = parameters.len().min(self.capacity());
        (self.address_len, self.hashes) = (outline.address_len, outline.hashes);
        self.count = count as u8;
        self.partial = outline.partial || count < parameters.len();
        for (slot, parameter) in self.slots.iter_mut().zip(parameters) {
            crate::bytes::copy(&mut slot.announced, parameter);
        }
        true
    }

    /// Writes an announcement, if there is a schema.
    pub fn announce(&self, body: &mut Body, roll: Roll) -> Option<Draft> {
        let outline = Outline {
            id: self.id?,
            address_len: self.address_len,
            hashes: self.hashes,
            partial: self.partial,
        };
        Some(outline.emit(body, self.held().iter().map(|slot| &slot.announced), roll))
    }
}

/// How a parameter's values map to the bits of its filter.
impl Parameter {
    /// Values beyond either end fall in the category at that end.
    fn category(&self, value: i16) -> u16 {
        let offset = value.max(self.min).abs_diff(self.min);
        // MSP430 takes hundreds of cycles to divide, even by one.
        let category = match NonZeroU16::new(self.step) {
            Some(step) if step != NonZeroU16::MIN => offset / step,
            _ => offset,
        };
        category.min(self.last)
    }

    /// A category shifted left by this is its position in a bit vector.
    fn spread(&self) -> u32 {
        let (mut last_byte, mut folds) = (usize::from(self.last / 8), 0);
        while last_byte > bit_vector::MAX_LEN {
            (last_byte, folds) = (last_byte / 2, folds + 1);
        }
        bit_vector::shift(last_byte + 1) - folds
    }

    /// Adds a value to a filter of this parameter.
    pub(super) fn insert(&self, bits: &mut [u8], hashes: u8, value: i16) {
        let category = self.category(value);
        if self.bloom {
            bloom::insert(bits, hashes, bloom::fingerprint(&category.to_be_bytes()));
        } else {
            bit_vector::insert(bits, category << self.spread());
        }
    }

    /// Whether a filter of this parameter may hold a value in `min..=max`.
    pub(super) fn overlaps(&self, bits: &[u8], hashes: u8, min: i16, max: i16) -> bool {
        let (mut first, last) = (self.category(min), self.category(max));
        if !self.bloom {
            let spread = self.spread();
            return bit_vector::overlaps(bits, first << spread, last << spread);
        }
        while last.wrapping_sub(first) < MAX_PROBED
            && !bloom::contains(bits, hashes, bloom::fingerprint(&first.to_be_bytes()))
        {
            if first == last {
                return false;
            }
            first += 1;
        }
        true
    }

    /// The lowest value of each category.
    pub(super) fn categories(self) -> impl Iterator<Item = i16> {
        let lowest =
            move |category: u16| (self.min).wrapping_add_unsigned(category.wrapping_mul(self.step));
        (0..=self.last).map(lowest)
    }
}
