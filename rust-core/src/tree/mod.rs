//! What schemes share.

pub mod children;
pub mod context;
pub mod features;
pub mod groups;
pub mod multicast;
pub mod outbox;
pub mod records;
pub mod report;
pub mod scheme;
pub mod seen;
pub mod timers;

pub use context::{Context, Counter};
