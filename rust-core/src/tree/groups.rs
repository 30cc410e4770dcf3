//! The ordinary groups that a node has joined, each by a short hash of its address.

use crate::summary::bloom;
use crate::wire::ipv6::{self, Address};

/// The stack's multicast addresses, with gaps.
pub type Joined<'a> = [Option<&'a Address>];

/// The last `WIDTH` bytes of the fingerprints of up to `N` groups.
pub struct Groups<const WIDTH: usize, const N: usize> {
    count: u8,
    hashes: [[u8; WIDTH]; N],
}

impl<const WIDTH: usize, const N: usize> Groups<WIDTH, N> {
    /// No group.
    pub const NONE: Self = Self {
        count: 0,
        hashes: [[0; WIDTH]; N],
    };

    /// Replaces the list, and tells whether it has changed.
    pub fn update(&mut self, joined: &Joined<'_>) -> bool {
        let (mut count, mut changed) = (0, false);
        for &group in joined.iter().flatten() {
            if !ipv6::is_routed_multicast(group) {
                continue;
            }
            let fingerprint = bloom::fingerprint(group).to_be_bytes();
            if let Some(place) = self.hashes.get_mut::<usize>(count)
                && let Some(hash) = fingerprint.last_chunk()
            {
                changed |= core::mem::replace(place, *hash) != *hash;
            }
            count += 1;
        }
        let count = count.min(N + 1) as u8;
        changed | (core::mem::replace(&mut self.count, count) != count)
    }

    /// The hashes, or `None` if there are too many, so that the node must ask for every group.
    pub fn hashes(&self) -> Option<&[[u8; WIDTH]]> {
        self.hashes.get(..self.count.into())
    }
}
