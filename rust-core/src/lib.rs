//! Routing for RPL networks in small, fixed memory.
//!
//! The crate does no I/O. A [`Node`] takes events (`handle_*`), hands out one link packet at a
//! time ([`Node::poll`]) and names the time of its next deadline. All memory is the caller's.
//!
//! Imports point one way:
//!
//! - [`filter`] holds data structures that know no network, and [`wire`] one parse and emit pair
//!   per message or address.
//! - [`tree`] holds what schemes share: the view of the RPL tree, timers, the child table,
//!   summary upkeep, the packet queue and the duplicate memory.
//! - [`scheme`] holds one module per Cargo feature. None imports another.
//! - [`Node`] sends each event to the scheme that it concerns.
//! - `mac` is the low-power-listening MAC under ORPL. It imports only [`wire`].
//!
//! Nothing here may panic, so slices are reached through `get` or the helpers in `bytes`. Hashes
//! and filters neither multiply nor divide, and keep to 16 bits, for the sake of MSP430.

#![cfg_attr(not(test), no_std)]
#![forbid(unsafe_code)]
#![warn(missing_docs)]
#![cfg_attr(
    not(test),
    deny(clippy::indexing_slicing, clippy::unwrap_used, clippy::panic)
)]

mod bytes;
pub mod edge;
mod error;
pub mod filter;
pub mod hash;
#[cfg(feature = "orpl")]
pub mod mac;
mod node;
mod random;
pub mod scheme;
pub mod tree;
pub mod wire;

pub use error::Error;
pub use node::Node;
pub use tree::scheme::{Arrival, Verdict};
