//! What an operator of CBFR can choose.

use crate::summary::counting;

/// The longest period that fits a countdown, in seconds.
pub const MAX_SECONDS: u16 = 1000;

/// How packets travel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// With repeats, an acknowledged last hop, and updates that slow down.
    Reliable,
    /// Exactly as published.
    Paper,
    /// The baseline: no filters, and every node broadcasts every packet once.
    Flood,
}

/// What an operator can choose. All nodes must agree on the hashes and on the filter's size.
#[derive(Clone, Copy, Debug)]
pub struct Settings {
    /// ρ: seconds in which each counter falls by one.
    pub rho: u16,
    /// φ: seconds between updates.
    pub phi: u16,
    /// β: the highest count.
    pub beta: u8,
    /// h: bits per address.
    pub hashes: u8,
    /// See [`Mode`].
    pub mode: Mode,
}

impl Settings {
    /// The paper's timing.
    pub const DEFAULT: Self = Self {
        rho: 40,
        phi: 25,
        beta: 15,
        hashes: 3,
        mode: Mode::Reliable,
    };

    /// Whether a node can run with these. Counters must leak more slowly than updates come.
    pub fn are_valid(&self) -> bool {
        (1..self.rho).contains(&self.phi)
            && self.rho <= MAX_SECONDS
            && matches!(self.beta, 2..=counting::MAX)
            && matches!(self.hashes, 1..=8)
    }
}
