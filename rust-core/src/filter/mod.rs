//! Set summaries with no false negatives.

pub mod arf;
