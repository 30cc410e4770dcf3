//! What the schemes that follow a tree share: the child table, the upkeep of a summary, the way of
//! a message down several branches, and what RPL is asked for.

pub mod children;
pub mod features;
pub mod groups;
pub mod repair;
pub mod scheme;
pub mod spread;
pub mod table;
pub mod upkeep;
