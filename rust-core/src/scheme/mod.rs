//! The routing schemes, one Cargo feature each.

#[cfg(feature = "caesar")]
pub mod caesar;
#[cfg(feature = "cbfr")]
pub mod cbfr;
#[cfg(feature = "matrix")]
pub mod matrix;
#[cfg(feature = "orpl")]
pub mod orpl;
#[cfg(feature = "smrfet")]
pub mod smrfet;

/// One of the schemes that are built in. With only one, this is a plain pointer.
pub enum Any<'a> {
    /// See [`caesar`].
    #[cfg(feature = "caesar")]
    Caesar(&'a mut caesar::Caesar<'a>),
    /// See [`cbfr`].
    #[cfg(feature = "cbfr")]
    Cbfr(&'a mut cbfr::Cbfr<'a>),
    /// See [`matrix`].
    #[cfg(feature = "matrix")]
    Matrix(&'a mut matrix::Matrix<'a>),
    /// See [`orpl`].
    #[cfg(feature = "orpl")]
    Orpl(&'a mut orpl::Orpl<'a>),
    /// See [`smrfet`].
    #[cfg(feature = "smrfet")]
    Smrfet(&'a mut smrfet::Smrfet<'a>),
}

/// How many schemes are built in.
pub(crate) const BUILT_IN: usize = cfg!(feature = "caesar") as usize
    + cfg!(feature = "cbfr") as usize
    + cfg!(feature = "matrix") as usize
    + cfg!(feature = "orpl") as usize
    + cfg!(feature = "smrfet") as usize;

/// Evaluates `$call` with `$scheme` bound to the scheme inside the [`Any`] that `$any` refers to.
///
/// A trait object would hide the calls from the optimiser and from the stack analysis.
macro_rules! with {
    ($any:expr, $scheme:ident => $call:expr) => {
        match $any {
            #[cfg(feature = "caesar")]
            $crate::scheme::Any::Caesar($scheme) => $call,
            #[cfg(feature = "cbfr")]
            $crate::scheme::Any::Cbfr($scheme) => $call,
            #[cfg(feature = "matrix")]
            $crate::scheme::Any::Matrix($scheme) => $call,
            #[cfg(feature = "orpl")]
            $crate::scheme::Any::Orpl($scheme) => $call,
            #[cfg(feature = "smrfet")]
            $crate::scheme::Any::Smrfet($scheme) => $call,
        }
    };
}
pub(crate) use with;
