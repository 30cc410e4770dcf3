//! Raw bindings to Sprig, generated from `sprig.h`.
//!
//! Host tools call the library through these and not through its Rust types, so that they
//! exercise the header that firmware is compiled against.

#![no_std]
#![allow(non_camel_case_types)]

// Nothing names this crate, but it supplies the symbols.
extern crate sprig_ffi as _;

include!(concat!(env!("OUT_DIR"), "/bindings.rs"));
