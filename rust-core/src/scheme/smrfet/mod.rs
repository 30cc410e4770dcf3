//! SMRFET: multicast to the nodes whose features lie in given ranges (Oostvogels, Peros, Delbruel
//! and Hughes, DCOSS 2019).
//!
//! The paper sends every tuple to the root in DAOs and keeps one table per node. Here a node
//! keeps a summary per child and sends its parent their union, which lets it forget, and lets it
//! address acknowledged copies. Tuples in DAOs are still accepted, from stock children.

mod forward;
mod reports;
mod state;
mod stock;
mod summary;

pub use state::{Slot, Smrfet};
