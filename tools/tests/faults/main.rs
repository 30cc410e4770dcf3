//! Every scheme against the same faults.

mod churn;
#[path = "../common/mod.rs"]
mod common;
mod mixed;
mod overload;
mod recovery;
mod trial;
