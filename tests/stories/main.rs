//! What networks of real nodes do, told on the test network of `../network`.

mod air;
mod cbfr;
mod changes;
mod duplicates;
mod line;
mod mixed;
mod pairs;
mod queue;
mod requests;
mod room;
mod trust;

mod caesar {
    mod context;
    mod schema;
    mod unicast;
}

mod matrix {
    mod addresses;
    pub mod messages;
    mod mobility;
    mod trust;
}

mod smrfet {
    mod bad_input;
    mod delivery;
    mod memory;
    mod stock;
    mod upkeep;
}
