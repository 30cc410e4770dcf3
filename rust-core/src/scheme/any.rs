//! The list of the schemes that are built in.

/// One of the schemes. With only one built in, this is a plain pointer.
#[allow(missing_docs)]
pub enum Any<'a> {
    #[cfg(any(feature = "caesar-groups", feature = "caesar-unicast"))]
    Caesar(&'a mut super::caesar::Caesar<'a>),
    #[cfg(feature = "cbfr")]
    Cbfr(&'a mut super::cbfr::Cbfr<'a>),
    #[cfg(feature = "flooding")]
    Flooding(&'a mut super::flooding::Flooding),
    #[cfg(feature = "matrix")]
    Matrix(&'a mut super::matrix::Matrix<'a>),
    #[cfg(feature = "orpl")]
    Orpl(&'a mut super::orpl::Orpl<'a>),
    #[cfg(feature = "smrfet")]
    Smrfet(&'a mut super::smrfet::Smrfet<'a>),
}

/// Evaluates `$call` with `$scheme` bound to the scheme inside the [`Any`] that `$any` refers to.
///
/// A trait object would hide the calls from the optimiser and from the stack analysis.
macro_rules! with {
    ($any:expr, $scheme:ident => $call:expr) => {
        match $any {
            #[cfg(any(feature = "caesar-groups", feature = "caesar-unicast"))]
            Any::Caesar($scheme) => $call,
            #[cfg(feature = "cbfr")]
            Any::Cbfr($scheme) => $call,
            #[cfg(feature = "flooding")]
            Any::Flooding($scheme) => $call,
            #[cfg(feature = "matrix")]
            Any::Matrix($scheme) => $call,
            #[cfg(feature = "orpl")]
            Any::Orpl($scheme) => $call,
            #[cfg(feature = "smrfet")]
            Any::Smrfet($scheme) => $call,
        }
    };
}
pub(crate) use with;
