//! A node's own features.

use crate::Error;
use crate::bytes::{get, set};
use crate::wire::feature::Name;

/// A change to a feature.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Change {
    /// The value replaces any others.
    Set,
    /// The value joins any others.
    Add,
    /// All values go.
    Remove,
}

/// The feature table, with one slot of `N` bytes per value: the key (0 if free), the name's check,
/// and the value in one or two bytes.
pub struct Features<'a, const N: usize>(&'a mut [[u8; N]]);

impl<'a, const N: usize> Features<'a, N> {
    /// A table in `slots`, which are all zero.
    #[inline(always)]
    pub fn new(slots: &'a mut [[u8; N]]) -> Self {
        Self(slots)
    }

    #[inline(always)]
    fn unpack(slot: &[u8; N]) -> (Name, i16) {
        let check = u16::from_le_bytes([get(slot, 1), get(slot, 2)]);
        let value = i16::from_le_bytes([get(slot, 3), get(slot, 4)]);
        (
            Name {
                key: get(slot, 0),
                check,
            },
            value,
        )
    }

    /// Fails if another name with the same key is set.
    #[inline(never)]
    pub fn check(&self, name: Name) -> Result<(), Error> {
        for slot in self.0.iter() {
            if name.collides_with(Self::unpack(slot).0) {
                return Err(Error::NameCollision);
            }
        }
        Ok(())
    }

    /// Changes a feature. After an error the table is as it was.
    #[inline(always)]
    pub fn change(&mut self, name: Name, change: Change, value: i16) -> Result<(), Error> {
        let [low, high] = name.check.to_le_bytes();
        let [value_low, value_high] = value.to_le_bytes();
        let packed = [name.key, low, high, value_low, value_high];
        let new: [u8; N] = *packed.first_chunk().ok_or(Error::Value)?;
        if Self::unpack(&new).1 != value {
            return Err(Error::Value);
        }
        self.check(name)?;
        let (mut removed, mut free) = (Err(Error::NotFound), None);
        for slot in self.0.iter_mut() {
            let (old_name, old_value) = Self::unpack(slot);
            if old_name.key == name.key && (change != Change::Add || old_value == value) {
                set(slot, 0, 0);
                removed = Ok(());
            }
            if get(slot, 0) == 0 {
                free = Some(slot);
            }
        }
        if change == Change::Remove {
            return removed;
        }
        *free.ok_or(Error::TableFull)? = new;
        Ok(())
    }

    /// Each value, with its feature's key.
    #[inline(always)]
    pub fn iter(&self) -> impl Iterator<Item = (u8, i16)> {
        let all = self.0.iter().map(Self::unpack);
        all.map(|(name, value)| (name.key, value))
            .filter(|&(key, _)| key != 0)
    }

    /// Whether the feature with this key has a value in `min..=max`.
    #[inline(always)]
    pub fn has(&self, key: u8, min: i16, max: i16) -> bool {
        for slot in self.0.iter() {
            let (name, value) = Self::unpack(slot);
            if name.key == key && min <= value && value <= max {
                return true;
            }
        }
        false
    }
}
