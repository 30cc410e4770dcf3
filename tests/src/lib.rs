//! Runs the tests in `c/`, which call the library through `include/sprig.h` as firmware does.

#![cfg(test)]

// Nothing names this crate, but it supplies the symbols.
extern crate sprig_ffi as _;

use std::ffi::{CStr, c_char};

unsafe extern "C" {
    fn run_test(test: unsafe extern "C" fn()) -> *const c_char;
}

fn run(test: unsafe extern "C" fn()) {
    // SAFETY: `run_test` returns NULL or a string that lives as long as this thread.
    unsafe {
        let failure = run_test(test);
        assert!(failure.is_null(), "{:?}", CStr::from_ptr(failure));
    }
}

macro_rules! c_test {
    ($name:ident) => {
        #[test]
        fn $name() {
            unsafe extern "C" {
                fn $name();
            }
            run($name);
        }
    };
}

include!(concat!(env!("OUT_DIR"), "/list.rs"));
