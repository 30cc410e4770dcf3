//! Simulates and measures Sprig networks.
//!
//! A [`Scenario`] holds the user's checked input. [`Schedule`] turns it into timed messages, one
//! of the simulators carries them out and returns a [`Trace`], and [`Report`] scores that trace
//! against the schedule. Only the middle step differs between [`sim`], [`cooja`] and [`iotlab`].
//! [`compare`] pools many reports, [`page`] draws them, and [`tables`] writes them into Markdown.
//! A scenario file, which [`script`] reads, gives a scenario its own traffic and events.
//!
//! Apart from these, [`sizing`] chooses settings for `sprig plan`.

pub mod address;
pub mod bench;
pub mod changes;
pub mod compare;
pub mod cooja;
pub mod demo;
pub mod folder;
pub mod inputs;
pub mod iotlab;
pub mod layout;
pub mod library;
pub mod losses;
pub mod mobility;
pub mod page;
pub mod query;
pub mod report;
pub mod scenario;
pub mod schedule;
pub mod schema;
pub mod scheme;
pub mod script;
pub mod series;
pub mod sim;
pub mod sizing;
pub mod source;
pub mod table;
pub mod tables;
pub mod topology;

pub use report::{Report, Trace};
pub use scenario::Scenario;
pub use schedule::{Schedule, Traffic};
pub use topology::Topology;

/// Simulated time, in microseconds since the start of a run.
pub type Time = u64;
pub const MILLISECOND: Time = 1_000;
pub const SECOND: Time = 1_000_000;
