//! Routing for RPL networks in small, fixed memory.
//!
//! The crate does no I/O. A [`Node`] takes events (`handle_*`), hands out one link packet at a
//! time ([`Node::poll`]) and names the time of its next deadline. All memory is the caller's.
//! `examples/two_nodes.rs` sends a message from one node to another.
//!
//! Each layer imports only those before it:
//!
//! - [`wire`] holds one parse and emit pair for each message or address, and [`summary`] the data
//!   structures that summarise a set.
//! - [`engine`] holds the one forwarder, and timers, Trickle and the rate limiter.
//! - [`tree`] holds the child table, the upkeep of summaries and the way down several branches.
//! - [`scheme`] holds one folder for each scheme, which keeps its summaries and names a packet's
//!   next step. None imports another.
//! - [`Node`] gives each event to the schemes that it concerns.
//!
//! `mac` is the low-power-listening MAC under ORPL. It imports only [`wire`].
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
pub mod engine;
mod error;
pub mod hash;
#[cfg(feature = "orpl")]
pub mod mac;
mod node;
mod random;
pub mod scheme;
pub mod summary;
pub mod tree;
pub mod wire;

pub use engine::router::{Arrival, Verdict};
pub use error::Error;
pub use node::Node;
