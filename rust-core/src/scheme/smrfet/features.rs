//! A node's own features.

use crate::Error;
use crate::wire::feature::{Constraint, Name};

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

    /// The slot that holds `name`.
    #[inline(never)]
    fn find(&mut self, name: Name) -> Result<&mut Slot, Error> {
        match self.slot(name.key) {
            None => Err(Error::NotFound),
            Some(slot) if u16::from_le_bytes([slot[2], slot[3]]) == name.check => Ok(slot),
            Some(_) => Err(Error::NameCollision),
        }
    }

    /// Fails if another name with the same key is set.
    pub fn check(&mut self, name: Name) -> Result<(), Error> {
        match self.find(name) {
            Err(Error::NameCollision) => Err(Error::NameCollision),
            _ => Ok(()),
        }
    }

    /// Adds a feature or changes its value.
    pub fn set(&mut self, name: Name, value: u8) -> Result<(), Error> {
        let key = match self.find(name) {
            Ok(_) => name.key,
            Err(Error::NotFound) => 0,
            Err(error) => return Err(error),
        };
        let [low, high] = name.check.to_le_bytes();
        *self.slot(key).ok_or(Error::TableFull)? = [name.key, value, low, high];
        Ok(())
    }

    /// Removes a feature.
    pub fn remove(&mut self, name: Name) -> Result<(), Error> {
        self.find(name)?[0] = 0;
        Ok(())
    }

    /// Each feature's key and value.
    #[inline(always)]
    pub fn iter(&self) -> impl Iterator<Item = (u8, u8)> {
        let used = self.0.iter().filter(|slot| slot[0] != 0);
        used.map(|slot| (slot[0], slot[1]))
    }

    /// Whether some field is in use, and the features meet every one that is.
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
