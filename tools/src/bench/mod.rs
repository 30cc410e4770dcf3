//! The host's side of `examples/bench`, wherever it runs: its image, its commands and its output.

pub mod firmware;
pub mod output;
mod scripted;
pub(crate) mod serial;
