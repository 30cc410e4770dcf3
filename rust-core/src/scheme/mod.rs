//! The routing schemes, one Cargo feature each.

#[cfg(feature = "smrfet")]
pub mod smrfet;
