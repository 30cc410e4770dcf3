//! The sub-DODAG: an active and a warm-up Bloom filter of the nodes below this one.
//!
//! Beacons carry the warm-up filter, and a lookup uses both. The root starts a new epoch now and
//! then, whereupon the warm-up filter becomes the active one, and an empty one takes its place.
//! Each epoch hashes differently, so that no false positive outlasts two.

use super::links::Id;
use crate::bytes;
use crate::summary::bloom;
use crate::wire::beacon::{Beacon, FILTER_LEN};

const HASHES: u8 = 4;

/// The two filters.
#[repr(C)]
pub struct Sets {
    /// The warm-up filter's epoch.
    pub epoch: u8,
    active_epoch: u8,
    /// What beacons carry.
    pub warm_up: [u8; FILTER_LEN],
    active: [u8; FILTER_LEN],
}

fn fingerprint(id: Id, epoch: u8) -> u16 {
    id.0.wrapping_add(id.1.rotate_left(u32::from(epoch & 15)))
}

impl Sets {
    /// No node.
    pub const EMPTY: Self = Self {
        epoch: 0,
        active_epoch: 0,
        warm_up: [0; FILTER_LEN],
        active: [0; FILTER_LEN],
    };

    /// Whether the node may be below this one.
    pub fn contains(&self, id: Id) -> bool {
        holds(&self.active, id, self.active_epoch) || holds(&self.warm_up, id, self.epoch)
    }

    /// Whether the node has been below this one for a while. Two filters seldom err together, so
    /// once the warm-up filter is `complete`, it must agree.
    pub fn vouches_for(&self, id: Id, complete: bool) -> bool {
        if self.active_epoch == self.epoch {
            return self.contains(id);
        }
        holds(&self.active, id, self.active_epoch)
            && (!complete || holds(&self.warm_up, id, self.epoch))
    }

    /// Adds a child, and its filter if that is `usable` and of this epoch. Tells whether that is
    /// news.
    pub fn merge(&mut self, child: Id, beacon: &Beacon<'_>, usable: bool) -> bool {
        let new = !holds(&self.warm_up, child, self.epoch);
        bloom::insert(&mut self.warm_up, HASHES, fingerprint(child, self.epoch));
        (usable && beacon.epoch == self.epoch && unite(&mut self.warm_up, beacon.bits)) | new
    }

    /// Makes the warm-up filter the active one, and starts another for `epoch`. Unless it is
    /// `ripe`, it only adds to an active filter of its own epoch.
    pub fn swap(&mut self, epoch: u8, ripe: bool) {
        if ripe || self.active_epoch != self.epoch {
            bytes::copy(&mut self.active, &self.warm_up);
        } else {
            unite(&mut self.active, &self.warm_up);
        }
        self.warm_up.fill(0);
        (self.active_epoch, self.epoch) = (self.epoch, epoch);
    }

    /// Takes the network's epoch, with nothing to keep from the last.
    pub fn restart(&mut self, epoch: u8) {
        self.swap(epoch, true);
        self.swap(epoch, true);
    }
}

/// Whether most bytes are all ones. That takes over 300 nodes, and 70% of all others then match.
pub fn is_saturated(bits: &[u8; FILTER_LEN]) -> bool {
    bits.iter().filter(|&&byte| byte == u8::MAX).count() > FILTER_LEN / 2
}

fn holds(bits: &[u8; FILTER_LEN], id: Id, epoch: u8) -> bool {
    bloom::contains(bits, HASHES, fingerprint(id, epoch))
}

/// Tells whether `bits` has gained one.
fn unite(bits: &mut [u8; FILTER_LEN], other: &[u8; FILTER_LEN]) -> bool {
    let mut gained = 0;
    for (byte, other) in bits.iter_mut().zip(other) {
        gained |= other & !*byte;
        *byte |= other;
    }
    gained != 0
}
