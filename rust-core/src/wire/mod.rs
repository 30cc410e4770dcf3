//! Messages and addresses, as bytes. `docs/wire-formats.md` has the diagrams.

pub mod beacon;
pub mod context;
pub mod control;
pub mod crossing;
pub mod dao;
pub mod feature;
pub mod filter;
#[cfg(feature = "orpl")]
pub mod frame;
pub mod iid;
pub mod ipv6;
pub mod join;
pub mod matrix;
#[cfg(feature = "orpl")]
mod peer;
pub mod record;
#[cfg(feature = "orpl")]
pub mod secured;
pub mod stamp;

pub use iid::Iid;
#[cfg(feature = "orpl")]
pub use peer::Peer;

/// The version that every control message and stamp carries.
pub const VERSION: u8 = 1;
