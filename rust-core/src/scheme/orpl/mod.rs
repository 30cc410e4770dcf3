//! ORPL: opportunistic routing over low-power listening (Duquennoy and Landsiedel, SenSys 2012).
//!
//! A packet names no next hop. The first neighbour that wakes and offers progress takes it
//! (`forward`): upward by rank (`links`), downward by rank and filter (`sets`). Ranks and filters
//! spread in beacons on a Trickle timer, in place of RPL's DIOs, which have no room for a filter.
//! RPL only brings the prefix.

mod beacons;
mod forward;
mod links;
mod sets;
mod state;

pub use links::{DETACHED, Link, PERIOD};
pub use state::{MAX_EPOCH, MIN_EPOCH, Orpl};
