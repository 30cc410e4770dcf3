//! What schemes share.

pub mod children;
pub mod context;
pub mod multicast;
pub mod outbox;
pub mod records;
pub mod report;
pub mod seen;
pub mod timers;

pub use context::{Context, Counter};
