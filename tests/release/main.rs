//! Holds today's library to the release: their nodes share networks, and its budgets still do.

mod budgets;
mod library;
mod mixes;
