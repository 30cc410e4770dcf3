//! Networks of real nodes in virtual time. The tests choose the tree and which links work.

mod bad_input;
mod delivery;
mod memory;
mod net;
mod stock;
mod upkeep;
