//! The context schema: which features are aggregated, and in what filters.
//!
//! The root designs it, and every node keeps and passes on the root's bytes.

use core::borrow::Borrow;
use core::num::{NonZeroU16, NonZeroUsize};

use super::table;
use crate::filter::{bit_vector, bloom};
use crate::hash::{hash, hash_word};
use crate::wire::context::{self, Range};
use crate::wire::control::MAX_BODY_LEN;
use crate::wire::ipv6::Address;
use crate::wire::record::LEN_MASK;
use crate::{Error, bytes};

/// Parameters in an announcement, which fits one frame.
pub const MAX_PARAMETERS: usize = 8;
/// The most hashes per item of a Bloom filter.
pub const MAX_HASHES: u8 = 8;

/// Version, schema id, length of the address filter, hashes.
const HEADER_LEN: usize = 5;
/// Key, filter (flags and length), minimum, step, last category.
const PARAMETER_LEN: usize = 8;
/// With the hashes: a node on the way from the root could not hold all parameters.
const PARTIAL: u8 = 0x80;
/// With a filter's length: it is a Bloom filter, and not a bit vector.
const BLOOM: u8 = 0x40;
/// With a filter's length: the parameter is dynamic.
const DYNAMIC: u8 = 0x80;
/// A Bloom filter is not asked about more categories than this, of which one would match anyway.
const MAX_PROBED: u16 = 16;

/// One parameter's place in memory: its announced bytes, and a digest of its last aggregate.
pub type ParameterSlot = [u8; PARAMETER_LEN + 2];

/// A parameter as the application describes it.
#[derive(Clone, Copy, Debug)]
pub struct Description {
    /// The feature's key.
    pub key: u8,
    /// The lowest value of the first category.
    pub min: i16,
    /// A value of the last category.
    pub max: i16,
    /// Values per category.
    pub step: u16,
    /// The value changes in normal operation.
    pub dynamic: bool,
    /// A node can have several values.
    pub multi: bool,
}

/// What the sizes of filters follow from.
#[derive(Clone, Copy, Debug)]
pub struct Sizing {
    /// Nodes in the network.
    pub nodes: u16,
    /// Hashes per item, which aims at a false-positive rate of one in 2 to this power.
    pub hashes: u8,
    /// Bytes of the address filter: a power of two up to 64.
    pub address_bytes: u8,
}

impl Sizing {
    /// The sizing of a root that was given none.
    pub const DEFAULT: Self = Self {
        nodes: 100,
        hashes: 3,
        address_bytes: 32,
    };

    /// Fails unless the fields lie within their limits.
    pub fn check(&self) -> Result<(), Error> {
        let valid = (1..=MAX_HASHES).contains(&self.hashes)
            && self.address_bytes.is_power_of_two()
            && self.address_bytes <= 64;
        if valid { Ok(()) } else { Err(Error::Argument) }
    }
}

/// A parameter, as announced.
#[derive(Clone, Copy)]
pub struct Parameter<Bytes = [u8; PARAMETER_LEN]>(Bytes);

/// A parameter, read in its slot.
pub(super) type Held<'a> = Parameter<&'a [u8; PARAMETER_LEN]>;

impl Parameter {
    /// Chooses the filter by the paper's rule. An exclusive parameter takes at most one value per
    /// node, so a Bloom filter needs `nodes * hashes / ln 2` bits, and wins if there are more
    /// categories than that. Any other parameter gets a bit per category.
    pub fn design(description: &Description, sizing: &Sizing) -> Result<Self, Error> {
        let &Description {
            key,
            min,
            max,
            step,
            dynamic,
            multi,
        } = description;
        if min > max {
            return Err(Error::EmptyRange);
        }
        let last = max.abs_diff(min) / NonZeroU16::new(step).ok_or(Error::Argument)?;
        // 23/16 is 1/ln 2 to within 0.4%.
        let bloom_bits = (u32::from(sizing.nodes) * u32::from(sizing.hashes) * 23 + 15) >> 4;
        let mut filter = if !multi && u32::from(last) >= bloom_bits {
            let mut len: u8 = 1;
            while len < 64 && u32::from(len) << 3 < bloom_bits {
                len <<= 1;
            }
            len.min(LEN_MASK) | BLOOM
        } else {
            let mut len = (last >> 3) + 1;
            while len > LEN_MASK.into() {
                len = (len + 1) >> 1;
            }
            len as u8
        };
        if dynamic {
            filter |= DYNAMIC;
        }
        let ([a, b], [c, d], [e, f]) = (min.to_be_bytes(), step.to_be_bytes(), last.to_be_bytes());
        Ok(Self([key, filter, a, b, c, d, e, f]))
    }
}

impl<Bytes: Borrow<[u8; PARAMETER_LEN]>> Parameter<Bytes> {
    #[inline(always)]
    fn bytes(&self) -> &[u8; PARAMETER_LEN] {
        self.0.borrow()
    }

    /// The feature's key.
    pub fn key(&self) -> u8 {
        self.bytes()[0]
    }

    /// Bytes of its filter.
    pub fn filter_len(&self) -> usize {
        (self.bytes()[1] & LEN_MASK).into()
    }

    /// Whether its filter is a Bloom filter, and not a bit vector.
    pub fn is_bloom(&self) -> bool {
        self.bytes()[1] & BLOOM != 0
    }
}

impl Held<'_> {
    pub(super) fn is_dynamic(&self) -> bool {
        self.bytes()[1] & DYNAMIC != 0
    }

    #[inline(always)]
    fn min(&self) -> i16 {
        i16::from_be_bytes([self.bytes()[2], self.bytes()[3]])
    }

    #[inline(always)]
    fn step(&self) -> u16 {
        u16::from_be_bytes([self.bytes()[4], self.bytes()[5]])
    }

    #[inline(always)]
    fn last(&self) -> u16 {
        u16::from_be_bytes([self.bytes()[6], self.bytes()[7]])
    }

    /// Values beyond either end fall in the category at that end.
    #[inline(always)]
    fn category(self, value: i16) -> usize {
        let offset = (i32::from(value) - i32::from(self.min())).max(0) as usize;
        let step = usize::from(self.step());
        // MSP430 takes hundreds of cycles to divide, even by one.
        let category = if cfg!(target_pointer_width = "16") && step < 2 {
            offset
        } else {
            offset / NonZeroUsize::new(step).unwrap_or(NonZeroUsize::MIN)
        };
        category.min(self.last().into())
    }

    /// A category shifted left by this is its position in a bit vector.
    #[inline(always)]
    fn spread(self) -> u32 {
        let (mut last_byte, mut folds) = (usize::from(self.last() >> 3), 0);
        while last_byte > bit_vector::MAX_LEN {
            (last_byte, folds) = (last_byte >> 1, folds + 1);
        }
        bit_vector::shift(last_byte + 1) - folds
    }

    /// Adds a value to a filter of this parameter.
    pub(super) fn insert(self, bits: &mut [u8], hashes: u8, value: i16) {
        let category = self.category(value) as u16;
        if self.is_bloom() {
            bloom::insert(bits, hashes, bloom::fingerprint(&category.to_be_bytes()));
        } else {
            bit_vector::insert(bits, category << self.spread());
        }
    }

    /// Whether a filter of this parameter may hold a value in `min..=max`.
    #[inline(always)]
    pub(super) fn overlaps(self, bits: &[u8], hashes: u8, min: i16, max: i16) -> bool {
        let (first, last) = (self.category(min), self.category(max));
        if self.is_bloom() {
            any_in_bloom(bits, hashes, [first as u16, last as u16])
        } else if bits.len() == usize::from(self.last() >> 3) + 1 {
            bit_vector::any_set(bits, first, last)
        } else {
            self.any_in_folded(bits, [first as u16, last as u16])
        }
    }

    /// Whether a bit vector that lacks a bit for each category may hold one in `first..=last`.
    #[inline(never)]
    fn any_in_folded(self, bits: &[u8], [first, last]: [u16; 2]) -> bool {
        let spread = self.spread();
        bit_vector::overlaps(bits, first << spread, last << spread)
    }

    /// The lowest value of each category.
    pub(super) fn categories(self) -> impl Iterator<Item = i16> {
        (0..=self.last()).map(move |category| {
            self.min()
                .wrapping_add_unsigned(category.wrapping_mul(self.step()))
        })
    }
}

/// Whether a Bloom filter may hold a category in `first..=last`.
#[inline(never)]
fn any_in_bloom(bits: &[u8], hashes: u8, [mut first, last]: [u16; 2]) -> bool {
    while last.wrapping_sub(first) < MAX_PROBED && !bloom::contains(bits, hashes, hash_word(first))
    {
        if first == last {
            return false;
        }
        first += 1;
    }
    true
}

/// The schema that a node holds.
pub struct Schema<'a> {
    slots: &'a mut [ParameterSlot],
    /// Zero until there is a schema.
    id: u16,
    address_len: u8,
    hashes: u8,
    count: u8,
    partial: bool,
}

impl<'a> Schema<'a> {
    #[inline(always)]
    pub(super) fn new(slots: &'a mut [ParameterSlot]) -> Self {
        Self {
            slots,
            id: 0,
            address_len: 0,
            hashes: 0,
            count: 0,
            partial: false,
        }
    }

    pub(super) fn id(&self) -> u16 {
        self.id
    }

    pub(super) fn is_known(&self) -> bool {
        self.id != 0
    }

    pub(super) fn is_partial(&self) -> bool {
        self.partial
    }

    pub(super) fn address_len(&self) -> usize {
        self.address_len.into()
    }

    pub(super) fn hashes(&self) -> u8 {
        self.hashes
    }

    pub(super) fn capacity(&self) -> usize {
        self.slots.len().min(MAX_PARAMETERS)
    }

    /// Parameter number `index`.
    #[inline(never)]
    pub(super) fn get(&self, index: usize) -> Option<Held<'_>> {
        self.held().get(index)?.first_chunk().map(Parameter)
    }

    /// The parameter with this key.
    #[inline(never)]
    pub(super) fn find(&self, key: u8) -> Option<Held<'_>> {
        let slot = self.held().iter().find(|slot| slot[0] == key)?;
        slot.first_chunk().map(Parameter)
    }

    #[inline(always)]
    fn held(&self) -> &[ParameterSlot] {
        self.slots.get(..self.count.into()).unwrap_or_default()
    }

    /// Whether the filters that `records` starts with may hold a value in each range of `address`.
    #[inline(always)]
    pub(super) fn admits(&self, records: &[u8], address: &Address) -> bool {
        let (_, records) = table::addresses(records);
        let slots = self.held();
        for Range { key, min, max } in context::fields(address) {
            for [bytes @ .., _, _] in slots {
                if bytes[0] == key {
                    let bits = table::find(records, key).data;
                    if !Parameter(bytes).overlaps(bits, self.hashes, min, max) {
                        return false;
                    }
                    break;
                }
            }
        }
        true
    }

    /// The digest that is kept with parameter number `index`.
    #[inline(always)]
    pub(super) fn digest_mut(&mut self, index: usize) -> Option<&mut [u8; 2]> {
        self.slots.get_mut(index)?.last_chunk_mut()
    }

    /// Takes the body of an announcement, and tells whether it brings another schema.
    #[inline(never)]
    pub(super) fn adopt(&mut self, body: &[u8]) -> Result<bool, Error> {
        let Some((&[_, high, low, address_len, flags], rest)) =
            body.split_first_chunk::<HEADER_LEN>()
        else {
            return Err(Error::Malformed);
        };
        let (parameters, excess) = rest.as_chunks::<PARAMETER_LEN>();
        let (id, hashes) = (u16::from_be_bytes([high, low]), flags & !PARTIAL);
        let valid = id != 0
            && excess.is_empty()
            && address_len <= LEN_MASK
            && hashes <= MAX_HASHES
            && parameters.iter().all(|parameter| parameter[0] != 0);
        if !valid {
            return Err(Error::Malformed);
        }
        if id == self.id {
            return Ok(false);
        }
        let count = parameters.len().min(self.capacity());
        (self.id, self.address_len, self.hashes) = (id, address_len, hashes);
        self.count = count as u8;
        self.partial = flags & PARTIAL != 0 || count < parameters.len();
        for (slot, parameter) in self.slots.iter_mut().zip(parameters) {
            bytes::copy(slot, parameter);
        }
        Ok(true)
    }

    /// Writes the body of an announcement, and returns its length.
    #[inline(always)]
    pub(super) fn announce(&self, body: &mut [u8; MAX_BODY_LEN]) -> usize {
        [body[1], body[2]] = self.id.to_be_bytes();
        body[3] = self.address_len;
        body[4] = self.hashes | if self.partial { PARTIAL } else { 0 };
        let mut len = HEADER_LEN;
        for slot in self.held() {
            bytes::copy(bytes::tail_mut(body, len), bytes::head(slot, PARAMETER_LEN));
            len += PARAMETER_LEN;
        }
        len
    }
}

/// An announcement that the root is putting together.
pub struct Design {
    body: [u8; HEADER_LEN + MAX_PARAMETERS * PARAMETER_LEN],
    len: usize,
    sizing: Sizing,
}

impl Design {
    /// A schema with no parameters yet.
    #[inline(always)]
    pub fn new(sizing: Sizing) -> Self {
        let mut body = [0; _];
        (body[3], body[4]) = (sizing.address_bytes.min(LEN_MASK), sizing.hashes);
        Self {
            body,
            len: HEADER_LEN,
            sizing,
        }
    }

    /// Adds a parameter.
    pub fn add(&mut self, description: &Description) -> Result<(), Error> {
        let parameter = Parameter::design(description, &self.sizing)?;
        let earlier = bytes::tail(bytes::head(&self.body, self.len), HEADER_LEN);
        if (earlier.as_chunks::<PARAMETER_LEN>().0.iter()).any(|other| other[0] == parameter.key())
        {
            return Err(Error::NameCollision);
        }
        let place = bytes::tail_mut(&mut self.body, self.len).first_chunk_mut();
        *place.ok_or(Error::TooMany)? = parameter.0;
        self.len += PARAMETER_LEN;
        Ok(())
    }

    pub(super) fn parameters(&self) -> usize {
        (self.len - HEADER_LEN) / PARAMETER_LEN
    }

    /// The body. Its id follows from its content, so a rebooted root announces the same one.
    pub(super) fn finish(&mut self) -> &[u8] {
        let id = hash(bytes::tail(bytes::head(&self.body, self.len), 3)).0;
        [self.body[1], self.body[2]] = id.max(1).to_be_bytes();
        bytes::head(&self.body, self.len)
    }
}

/// The announcement of a root that was given no schema.
pub(super) const DEFAULT_BODY: [u8; HEADER_LEN] = [
    0,
    0,
    1,
    Sizing::DEFAULT.address_bytes,
    Sizing::DEFAULT.hashes,
];
