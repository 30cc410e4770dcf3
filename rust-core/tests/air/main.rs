//! The MAC, alone and under ORPL, on a channel with airtime, loss and collisions.

#![cfg(feature = "orpl")]

mod air;
mod mac;
mod orpl;
mod trust;
