//! CAEsARv2: context addressing, service discovery, and unicast through Bloom filters (Kalmar
//! and Vida).
//!
//! A node keeps one aggregate per child: a filter for each parameter of the root's schema, and one
//! of the addresses and groups below that child. The scheme has two halves, which share that table
//! on a node that has both. In `groups`, a message follows every matching child. In `unicast`, a
//! packet searches the matching children in turn, as an anycast does.

mod aggregate;
pub mod design;
mod filters;
mod forward;
mod groups;
mod reports;
mod schema;
mod search;
mod state;
mod unicast;

pub use schema::ParameterSlot;
pub use state::{Caesar, Halves, Slot};
