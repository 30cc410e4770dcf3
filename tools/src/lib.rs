//! Simulates and measures Sprig networks.
//!
//! A [`Scenario`] holds the user's checked input. [`Plan`] turns it into timed messages, one
//! of the simulators carries them out and returns a [`Trace`], and [`Report`] scores that trace
//! against the plan. Only the middle step differs between simulators.

pub mod cooja;
pub mod demo;
pub mod library;
pub mod mobility;
pub mod plan;
pub mod query;
pub mod report;
pub mod scenario;
pub mod scheme;
pub mod sim;
pub mod source;
pub mod topology;

pub use plan::{Plan, Traffic};
pub use report::{Report, Trace};
pub use scenario::Scenario;
pub use topology::Topology;

/// Simulated time, in microseconds since the start of a run.
pub type Time = u64;
pub const MILLISECOND: Time = 1_000;
pub const SECOND: Time = 1_000_000;
