//! CBFR: routing by counting Bloom filter, with gradual forgetting (Reinhardt, Morar, Santini,
//! Zöller and Steinmetz, WoWMoM 2012).
//!
//! A node keeps one filter of the addresses below it, and nothing per child. A packet climbs to the
//! root, and comes down by link broadcast through the nodes whose filters match.
//!
//! [`Mode::Reliable`] goes beyond the paper in two ways. A broadcast is taken from any neighbour,
//! and repeated until a child is heard passing it on, and the last hop is an acknowledged frame. And
//! an update says how long it is to last, where the paper's adds one to each counter, so that it can
//! slow down.

mod forward;
mod settings;
mod state;
mod updates;

pub use settings::{Mode, Settings};
pub use state::Cbfr;
