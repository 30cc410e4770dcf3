//! A node's own features.

use crate::bytes;
use crate::error::Error;
use crate::wire::feature::Name;

/// A change to a feature.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Change {
    /// The value replaces any others.
    Set(i16),
    /// The value joins any others.
    Add(i16),
    /// All values go.
    Remove,
}

/// The feature table, with one slot of `N` bytes per value: the key, the name's check, and the value
/// in one or two bytes. No name has the key zero, so a slot of zeros is a free one.
pub struct Features<'a, const N: usize>(&'a mut [[u8; N]]);

fn unpack<const N: usize>(slot: &[u8; N]) -> Option<(Name, i16)> {
    let byte = |at| bytes::get(slot, at);
    let name = Name {
        key: byte(0),
        check: u16::from_le_bytes([byte(1), byte(2)]),
    };
    (name.key != 0).then_some((name, i16::from_le_bytes([byte(3), byte(4)])))
}

/// Gives `None` for a value that the slot cannot hold.
fn pack<const N: usize>(name: Name, value: i16) -> Option<[u8; N]> {
    let ([a, b], [c, d]) = (name.check.to_le_bytes(), value.to_le_bytes());
    let whole = [name.key, a, b, c, d];
    let (slot, rest) = whole.split_first_chunk()?;
    rest.iter().all(|&byte| byte == 0).then_some(*slot)
}

impl<'a, const N: usize> Features<'a, N> {
    /// A table in `slots`, which are all zero.
    pub fn new(slots: &'a mut [[u8; N]]) -> Self {
        Self(slots)
    }

    /// Each value, with its feature's name.
    pub fn iter(&self) -> impl Iterator<Item = (Name, i16)> {
        self.0.iter().filter_map(unpack)
    }

    /// Fails if another name with the same key is set.
    pub fn check(&self, name: Name) -> Result<(), Error> {
        match self.iter().any(|(other, _)| name.collides_with(other)) {
            true => Err(Error::NameCollision),
            false => Ok(()),
        }
    }

    /// Changes a feature. After an error the table is as it was.
    pub fn change(&mut self, name: Name, change: Change) -> Result<(), Error> {
        let new = match change {
            Change::Set(value) | Change::Add(value) => Some(pack(name, value).ok_or(Error::Value)?),
            Change::Remove => None,
        };
        self.check(name)?;
        let (mut removed, mut free) = (Err(Error::NotFound), None);
        for slot in self.0.iter_mut() {
            if let Some((old_name, old_value)) = unpack(slot) {
                let stays = matches!(change, Change::Add(value) if value != old_value);
                if old_name.key != name.key || stays {
                    continue;
                }
                bytes::set(slot, 0, 0);
                removed = Ok(());
            }
            free = Some(slot);
        }
        let Some(new) = new else { return removed };
        *free.ok_or(Error::TableFull)? = new;
        Ok(())
    }

    /// Whether the feature with this key has a value in `min..=max`.
    pub fn has(&self, key: u8, min: i16, max: i16) -> bool {
        (self.iter()).any(|(name, value)| name.key == key && min <= value && value <= max)
    }
}
