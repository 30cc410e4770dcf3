//! Networks of real nodes in virtual time. The tests choose the tree and which links work.

#![cfg(all(
    feature = "caesar",
    feature = "cbfr",
    feature = "matrix",
    feature = "smrfet"
))]

mod any;
mod field;
mod mixed;
mod net;
mod trust;

mod caesar {
    mod context;
    mod schema;
    mod unicast;
}

mod cbfr;

mod matrix {
    mod addresses;
    mod mobility;
    pub mod trust;
    pub mod view;
}

mod smrfet {
    mod bad_input;
    mod delivery;
    mod memory;
    mod stock;
    mod upkeep;
}
