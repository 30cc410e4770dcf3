//! What the fuzz targets share. Every call keeps the contract at the top of `sprig.h`, so a crash,
//! an overflow or a sanitizer's report is the library's fault.

pub mod application;
pub mod misuse;
pub mod packet;
pub mod settings;
