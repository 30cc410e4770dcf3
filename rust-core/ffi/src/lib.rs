//! The C ABI, and all of Sprig's unsafe code. `include/sprig.h` is generated from this crate, so
//! its comments are written for C programmers.
//!
//! Every function suits MSP430: at most four 16-bit or pointer arguments, and a 16-bit result.
//! The crate has no statics.

#![no_std]
#![allow(non_camel_case_types)]
// One contract covers every function; it stands at the top of the header.
#![allow(clippy::missing_safety_doc)]
#![deny(clippy::indexing_slicing, clippy::unwrap_used, clippy::panic)]

#[cfg(any(feature = "caesar-groups", feature = "caesar-unicast"))]
mod caesar;
#[cfg(feature = "cbfr")]
mod cbfr;
mod config;
#[cfg(feature = "caesar-groups")]
mod context;
mod edge;
mod event;
mod feature;
#[cfg(feature = "flooding")]
mod flooding;
mod init;
#[cfg(feature = "orpl")]
mod mac;
#[cfg(feature = "matrix")]
mod matrix;
mod memory;
#[cfg(feature = "orpl")]
mod orpl;
mod result;
#[cfg(feature = "orpl")]
mod secured;
#[cfg(feature = "smrfet")]
mod smrfet;

#[cfg(any(feature = "caesar-groups", feature = "caesar-unicast"))]
pub use caesar::*;
#[cfg(feature = "cbfr")]
pub use cbfr::*;
pub use config::*;
#[cfg(feature = "caesar-groups")]
pub use context::*;
pub use edge::*;
pub use event::*;
pub use feature::*;
pub use init::*;
#[cfg(feature = "orpl")]
pub use mac::*;
#[cfg(feature = "matrix")]
pub use matrix::*;
pub use memory::*;
#[cfg(feature = "orpl")]
pub use orpl::*;
pub use result::*;
#[cfg(feature = "orpl")]
pub use secured::*;
#[cfg(feature = "smrfet")]
pub use smrfet::*;

/// Never called: the build checks that no path reaches it.
#[cfg(feature = "standalone")]
#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    loop {
        core::hint::spin_loop();
    }
}
