//! A set that holds the last few of some 16-bit hashes.

use core::num::NonZeroU16;

/// Each hash has one of `N` places, and pushes out whichever was there. `N` is a power of two.
pub struct Recent<const N: usize>([Option<NonZeroU16>; N]);

impl<const N: usize> Recent<N> {
    /// No hash.
    pub const EMPTY: Self = Self([None; N]);

    /// Adds a hash.
    pub fn insert(&mut self, hash: NonZeroU16) {
        if let Some(place) = self.0.get_mut(usize::from(hash.get()) % N) {
            *place = Some(hash);
        }
    }

    /// Removes a hash, and tells whether it was there.
    pub fn remove(&mut self, hash: NonZeroU16) -> bool {
        let place = self.0.get_mut(usize::from(hash.get()) % N);
        place.is_some_and(|place| place.take_if(|held| *held == hash).is_some())
    }

    /// Whether a hash is there.
    pub fn contains(&self, hash: NonZeroU16) -> bool {
        self.0.get(usize::from(hash.get()) % N) == Some(&Some(hash))
    }
}
