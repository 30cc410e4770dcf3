//! Set summaries with no false negatives.

pub mod arf;
pub mod bit_vector;
pub mod bloom;
pub mod counting;
