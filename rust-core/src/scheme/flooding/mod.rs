//! Plain flooding: every node broadcasts every packet for the network once.
//!
//! It keeps no summary, so it is the smallest scheme there can be. `docs/architecture.md` walks
//! through it.

use crate::engine::context::Context;
use crate::engine::router::{Arrival, Packet, Receiver, Router, Step, Tried, Visit};
use crate::error::Error;
use crate::tree::scheme::{Scheme, Walk};
use crate::wire::stamp::Direction;

/// Neighbours hear a broadcast together, so each waits a random part of this many ticks.
const JITTER: u8 = 15;

/// The scheme. It has no state.
#[derive(Default)]
pub struct Flooding;

impl Router for Flooding {
    fn inspect(
        &mut self,
        _: &mut Context,
        _: &mut Packet<'_>,
        _: &Arrival<'_>,
    ) -> Result<Option<Visit>, Error> {
        // A packet passes each node once, whichever neighbour brings it.
        Ok(Some(Visit::SPREAD))
    }

    fn route<'a>(
        &'a mut self,
        _: &mut Context,
        _: &Packet<'a>,
        tried: Option<Tried<'a>>,
    ) -> Option<Step<'a>> {
        let broadcast = Step::new(Receiver::Everyone, Direction::Seek.at(0));
        tried
            .is_none()
            .then_some(broadcast.attempts(1).jitter(JITTER))
    }
}

impl Scheme for Flooding {
    fn next_hop(&self, _: &Walk<'_>) -> Option<Receiver<'_>> {
        // Any neighbour may lead anywhere.
        Some(Receiver::Everyone)
    }

    fn is_reachable(&self) -> bool {
        true
    }
}
