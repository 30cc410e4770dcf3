//! Mobile Matrix: hierarchical addresses, and routes that follow moving nodes (Santos,
//! Goussevskaia, Vieira, Vieira and Loureiro, MSWiM 2017).
//!
//! RPL's tree, once stable, becomes the IP tree: each node gets a range within its parent's, and
//! keeps its first address for good (`allocate`). A node that loses its parent finds another
//! (`attach`), and has the routers that the move concerns note where it is (`announce`). Packets
//! follow the narrowest range, and are searched for where a route has gone stale (`forward`).

mod allocate;
mod announce;
mod attach;
mod census;
mod control;
mod forward;
mod ration;
mod state;
mod table;

pub use state::{Matrix, Settings, State};
pub use table::Entry;
