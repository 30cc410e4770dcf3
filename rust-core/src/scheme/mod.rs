//! The routing schemes, one folder and one Cargo feature each.

mod any;
#[cfg(any(feature = "caesar-groups", feature = "caesar-unicast"))]
pub mod caesar;
#[cfg(feature = "cbfr")]
pub mod cbfr;
#[cfg(feature = "flooding")]
pub mod flooding;
#[cfg(feature = "matrix")]
pub mod matrix;
#[cfg(feature = "orpl")]
pub mod orpl;
mod pair;
#[cfg(feature = "smrfet")]
pub mod smrfet;

pub use any::Any;
pub(crate) use any::with;
pub use pair::Schemes;
