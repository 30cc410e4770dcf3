//! What RPL knows of a neighbour, with the constants of Contiki-NG's link statistics.

use crate::{SECOND, Time};

/// Contiki-NG guesses 2 to 3 from the signal's strength.
const INITIAL_ETX: f64 = 2.5;
/// MRHOF takes no parent over a worse link.
const MAX_ETX: f64 = 4.0;
/// Transmissions that are added for a frame that was never acknowledged.
const FAILURE_PENALTY: u32 = 12;
/// The weight of a sample in a fresh estimate, and in a stale one.
const FRESH_WEIGHT: f64 = 0.1;
const STALE_WEIGHT: f64 = 0.25;
/// An estimate is fresh with this many transmissions, of which one was recent.
const FRESH_COUNT: u32 = 4;
const MAX_COUNT: u32 = 16;
const RECENT: Time = 600 * SECOND;
const HALF_LIFE: Time = 900 * SECOND;

#[derive(Clone, Debug)]
pub struct Neighbour {
    pub node: usize,
    /// As it last advertised.
    pub rank: f64,
    /// When a unicast last went to it.
    pub last_used: Time,
    /// Since when it has offered a lower rank than the parent.
    pub better_since: Option<Time>,
    etx: f64,
    /// Transmissions, as of `last_used`.
    count: u32,
}

impl Neighbour {
    pub fn new(node: usize, rank: f64) -> Self {
        Self {
            node,
            rank,
            last_used: 0,
            better_since: None,
            etx: INITIAL_ETX,
            count: 0,
        }
    }

    /// The rank that it would give as a parent.
    pub fn offer(&self) -> f64 {
        self.rank + self.etx
    }

    pub fn is_usable(&self) -> bool {
        self.rank.is_finite() && self.etx <= MAX_ETX
    }

    pub fn is_fresh(&self, now: Time) -> bool {
        now - self.last_used < RECENT && self.count(now) >= FRESH_COUNT
    }

    pub fn sample(&mut self, now: Time, acked: bool, attempts: u32) {
        self.count = (self.count(now) + attempts).min(MAX_COUNT);
        self.last_used = now;
        let weight = if self.is_fresh(now) {
            FRESH_WEIGHT
        } else {
            STALE_WEIGHT
        };
        let sample = f64::from(attempts + if acked { 0 } else { FAILURE_PENALTY });
        // Contiki-NG counts in 128ths, so that perfect links come to be exactly equal.
        self.etx = ((self.etx + weight * (sample - self.etx)) * 128.0).floor() / 128.0;
    }

    fn count(&self, now: Time) -> u32 {
        self.count >> (now / HALF_LIFE - self.last_used / HALF_LIFE).min(31)
    }
}
