//! A network of real nodes in virtual time, for tests and fuzzing.
//!
//! A test builds a [`Net`], chooses the tree and which links work, lets time pass, and reads what
//! was sent and delivered. Frames take no time, except under ORPL, whose nodes run the real MAC on
//! a channel with collisions.
//!
//! Nodes are reached only through the C ABI, and [`wire`] states the bytes of messages itself. So a
//! test holds for any build of the library, and one network can mix several: see [`Library`].

mod air;
mod instant;
mod library;
mod log;
mod mac;
mod matrix;
mod memory;
mod net;
mod node;
mod over_air;
mod result;
mod schema;
mod settings;
mod shapes;
mod traffic;
pub mod wire;

pub use air::{Air, PAN, Radio, SECOND};
pub use library::Library;
pub use log::Sent;
pub use mac::{Action, Event, Heard, Mac, Outcome};
pub use matrix::{ALLOCATION, MatrixStatus, Range, State};
pub use memory::Memory;
pub use net::Net;
pub use node::{Node, Polled};
pub use result::{Counter, Error, TreeRequest, Verdict};
pub use schema::{Parameter, Sizing, parameter};
pub use settings::{CAESAR, CBFR, MATRIX, ORPL, REFRESH_SECONDS, SMRFET, Settings, scheme_sets};
pub use shapes::{KINDS, Kind};
