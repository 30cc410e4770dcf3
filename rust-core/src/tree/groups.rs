//! The ordinary groups that a node has joined, each by a short hash of its address.

use crate::wire::ipv6::{self, Address};

/// The stack's multicast addresses, with gaps.
pub type Joined<'a> = [Option<&'a Address>];

/// The hashes. A node that fills all `N` places asks for every group.
#[derive(Default)]
pub struct Groups<T, const N: usize>(heapless::Vec<T, N, u8>);

impl<T: PartialEq, const N: usize> Groups<T, N> {
    /// Replaces the list, and tells whether it has changed.
    #[inline(always)]
    pub fn update(&mut self, joined: &Joined<'_>, hash: impl Fn(&Address) -> T) -> bool {
        let mut hashes = heapless::Vec::new();
        for group in joined {
            if let Some(group) = group
                && ipv6::is_routed_multicast(group)
            {
                let _ = hashes.push(hash(group));
            }
        }
        core::mem::replace(&mut self.0, hashes) != self.0
    }

    /// The hashes.
    #[inline(always)]
    pub fn hashes(&self) -> &[T] {
        &self.0
    }

    /// Whether there may be more groups than hashes.
    #[inline(always)]
    pub fn is_full(&self) -> bool {
        self.0.is_full()
    }
}
