//! Messages and addresses, as bytes. `docs/wire-formats.md` has the diagrams.
//!
//! Each message has a type with `parse` and `emit` side by side. No code outside this module knows
//! where a field lies. A zero that means "absent" on the wire becomes an `Option` here.

pub mod beacon;
pub mod context;
pub mod control;
pub mod crossing;
pub mod dao;
pub mod feature;
pub mod filter;
#[cfg(feature = "orpl")]
pub mod frame;
pub mod icmp;
pub mod iid;
pub mod ipv6;
pub mod join;
pub mod matrix;
pub mod notice;
pub mod ranges;
pub mod record;
pub mod schema;
#[cfg(feature = "orpl")]
pub mod secured;
pub mod stamp;
pub mod update;
mod version;

pub use version::VERSION;
