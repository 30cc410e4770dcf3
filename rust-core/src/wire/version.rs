//! The wire version.

/// The version that every control message, stamp and frame carries.
pub const VERSION: u8 = 1;
