//! Data structures that summarise a set with no false negatives. They know nothing of networks.

pub mod arf;
pub mod bit_vector;
pub mod bloom;
pub mod counting;
