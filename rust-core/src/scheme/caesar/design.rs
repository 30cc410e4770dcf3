//! How the root turns the application's description of the features into a schema.

use core::num::NonZeroU16;

use crate::error::Error;
use crate::hash::hash;
use crate::wire::record::MAX_DATA_LEN;
use crate::wire::schema::{
    self, Announcement, MAX_HASHES, MAX_PARAMETERS, Outline, Parameter, ParameterBytes, Roll,
};

const MAX_FILTER_LEN: u8 = MAX_DATA_LEN as u8;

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

impl Description {
    /// Chooses the filter by the paper's rule. An exclusive parameter takes at most one value per
    /// node, so a Bloom filter needs `nodes * hashes / ln 2` bits, and wins if there are more
    /// categories than that. Any other parameter gets a bit per category.
    pub fn design(&self, sizing: &Sizing) -> Result<Parameter, Error> {
        if self.min > self.max {
            return Err(Error::EmptyRange);
        }
        let last =
            self.max.abs_diff(self.min) / NonZeroU16::new(self.step).ok_or(Error::Argument)?;
        // 23/16 is 1/ln 2 to within 0.4%.
        let bloom_bits = (u32::from(sizing.nodes) * u32::from(sizing.hashes) * 23).div_ceil(16);
        let bloom = !self.multi && u32::from(last) >= bloom_bits;
        let mut len = if bloom { 1 } else { last / 8 + 1 };
        while bloom && len < 64 && u32::from(len) * 8 < bloom_bits {
            len *= 2;
        }
        while !bloom && len > MAX_FILTER_LEN.into() {
            len = len.div_ceil(2);
        }
        Ok(Parameter {
            key: self.key,
            filter_len: MAX_FILTER_LEN.min(len as u8),
            bloom,
            dynamic: self.dynamic,
            min: self.min,
            step: self.step,
            last,
        })
    }
}

/// A schema that the root is putting together.
pub struct Design {
    parameters: [ParameterBytes; MAX_PARAMETERS],
    count: usize,
    sizing: Sizing,
}

impl Design {
    /// A schema with no parameters yet.
    pub fn new(sizing: Sizing) -> Self {
        Self {
            parameters: Default::default(),
            count: 0,
            sizing,
        }
    }

    /// Adds a parameter.
    pub fn add(&mut self, description: &Description) -> Result<(), Error> {
        let parameter = description.design(&self.sizing)?;
        if (self.parameters().iter()).any(|other| Parameter::parse(other).key == parameter.key) {
            return Err(Error::NameCollision);
        }
        *self.parameters.get_mut(self.count).ok_or(Error::TooMany)? = parameter.emit();
        self.count += 1;
        Ok(())
    }

    fn parameters(&self) -> &[ParameterBytes] {
        self.parameters.get(..self.count).unwrap_or_default()
    }

    /// The announcement. Its id follows from its content, so a rebooted root announces the same one.
    pub(super) fn finish(&self) -> Announcement<'_> {
        let mut announcement = announcement(&self.sizing, self.parameters());
        let mut body = [0; _];
        let draft =
            (announcement.outline).emit(&mut body, self.parameters().iter(), Roll::default());
        let id = hash(schema::content(draft.written(&body))).0;
        announcement.outline.id = NonZeroU16::new(id).unwrap_or(NonZeroU16::MIN);
        announcement
    }
}

/// The announcement of a root that was given no schema.
pub(super) const DEFAULT: Announcement<'static> = announcement(&Sizing::DEFAULT, &[]);

const fn announcement<'a>(sizing: &Sizing, parameters: &'a [ParameterBytes]) -> Announcement<'a> {
    let outline = Outline {
        id: NonZeroU16::MIN,
        address_len: match sizing.address_bytes {
            len @ ..MAX_FILTER_LEN => len,
            _ => MAX_FILTER_LEN,
        },
        hashes: sizing.hashes,
        partial: false,
    };
    Announcement {
        outline,
        parameters,
        roll: [0; _],
    }
}
