//! A node's own features.

use crate::Error;
use crate::wire::feature::{self, Constraint, Name};

/// One place in the table: key (0 if free), value, and the name's check.
pub type Slot = [u8; 4];

/// The feature table.
pub struct Features<'a>(&'a mut [Slot]);

impl<'a> Features<'a> {
    /// A table in `slots`, which are all zero.
    #[inline(always)]
    pub fn new(slots: &'a mut [Slot]) -> Self {
        Self(slots)
    }

    #[inline(never)]
    fn slot(&mut self, key: u8) -> Option<&mut Slot> {
        self.0.iter_mut().find(|slot| slot[0] == key)
    }

    /// Fails if another name with the same key is set.
    #[inline(never)]
    pub fn check(&mut self, name: Name) -> Result<(), Error> {
        match self.slot(name.key) {
            Some([_, _, check @ ..]) if *check != name.check.to_le_bytes() => {
                Err(Error::NameCollision)
            }
            _ => Ok(()),
        }
    }

    /// Adds or changes a feature, or with `None` removes it.
    #[inline(always)]
    pub fn set(&mut self, name: Name, value: Option<i16>) -> Result<(), Error> {
        feature::check_value(value.unwrap_or(0))?;
        self.check(name)?;
        let old = self.slot(name.key).map(|slot| slot[0] = 0);
        let Some(value) = value else {
            return old.ok_or(Error::NotFound);
        };
        let [low, high] = name.check.to_le_bytes();
        *self.slot(0).ok_or(Error::TableFull)? = [name.key, value as u8, low, high];
        Ok(())
    }

    /// Each feature's key and value.
    #[inline(always)]
    pub fn iter(&self) -> impl Iterator<Item = (u8, u8)> {
        let used = self.0.iter().filter(|slot| slot[0] != 0);
        used.map(|slot| (slot[0], slot[1]))
    }

    /// Whether some field is in use, and the features meet every one that is.
    #[inline(never)]
    pub fn satisfy(&mut self, fields: &[Constraint]) -> bool {
        let mut any = false;
        for &[key, min, max] in fields.iter().filter(|field| field[0] != 0) {
            match self.slot(key) {
                Some(slot) if min <= slot[1] && slot[1] <= max => any = true,
                _ => return false,
            }
        }
        any
    }
}
