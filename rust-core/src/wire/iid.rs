//! Neighbours' names.

use core::cmp::Ordering;

use crate::bytes;

/// A neighbour, named by the interface identifier of its link-local address.
#[derive(Clone, Debug, Default)]
#[repr(transparent)]
pub struct Iid(pub [u8; Iid::LEN]);

impl Iid {
    /// Length in bytes.
    pub const LEN: usize = 8;
    /// No neighbour. It sorts first.
    pub const NONE: Self = Self([0; Self::LEN]);
    /// Every neighbour. It sorts last.
    pub const BROADCAST: Self = Self([0xff; Self::LEN]);

    /// Orders this name against the one that `other` starts with.
    #[inline(never)]
    pub fn compare(&self, other: &[u8]) -> Ordering {
        for (mine, theirs) in self.0.iter().zip(other) {
            if mine != theirs {
                return if mine < theirs {
                    Ordering::Less
                } else {
                    Ordering::Greater
                };
            }
        }
        Ordering::Equal
    }

    /// Takes the name that `other` starts with.
    #[inline(never)]
    pub fn assign(&mut self, other: &[u8]) {
        bytes::copy(&mut self.0, other);
    }

    /// Whether this is [`Iid::NONE`].
    #[inline(never)]
    pub fn is_none(&self) -> bool {
        *self == Self::NONE
    }

    /// Whether this is [`Iid::BROADCAST`].
    pub fn is_broadcast(&self) -> bool {
        *self == Self::BROADCAST
    }
}

// A derived comparison becomes a 64-bit one, inlined at every use.
impl PartialEq for Iid {
    #[inline(never)]
    fn eq(&self, other: &Self) -> bool {
        self.compare(&other.0).is_eq()
    }
}

impl Eq for Iid {}
