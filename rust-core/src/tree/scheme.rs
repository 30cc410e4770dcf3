//! What a routing scheme is to the node that runs it.
//!
//! Every method has a default, so a scheme writes only those that it needs.

use super::features::Change;
use super::groups::Joined;
use crate::bytes;
use crate::engine::context::Context;
use crate::engine::router::{Outbox, Receiver, Router};
use crate::engine::timers::Elapsed;
use crate::error::Error;
use crate::wire::control::{Body, Draft, Message};
use crate::wire::feature::Name;
use crate::wire::iid::{self, Iid};
use crate::wire::ipv6::Address;

/// Where a control message goes. It starts as a broadcast.
pub struct Addressee<'a>(&'a mut Iid);

impl<'a> Addressee<'a> {
    /// An addressee whose name for the link is kept in `name`.
    pub fn new(name: &'a mut Iid) -> Self {
        let mut addressee = Self(name);
        addressee.set(None);
        addressee
    }

    /// Names one neighbour, or with `None`, all.
    pub fn set(&mut self, neighbour: Option<&Iid>) {
        bytes::copy(self.0, neighbour.unwrap_or(&iid::EVERYONE));
    }
}

/// A walk over the neighbours below a node that may lead to a destination, in order of name.
#[derive(Clone, Copy)]
pub struct Walk<'a> {
    /// The destination.
    pub destination: &'a Address,
    /// The neighbour that was found last.
    pub after: Option<&'a Iid>,
    /// A neighbour to pass over.
    pub except: Option<&'a Iid>,
}

/// A routing scheme: a [`Router`] that keeps its summaries up.
pub trait Scheme: Router {
    /// Takes RPL's choice of parent. A unicast scheme may write its own to `chosen`, and name that.
    fn steer<'a>(
        &mut self,
        _: &mut Context,
        parent: Option<&'a Iid>,
        _chosen: &'a mut Option<Iid>,
    ) -> Option<&'a Iid> {
        parent
    }

    /// At least a second has passed.
    fn handle_time(&mut self, _: &mut Context, _: Elapsed) {}

    /// `cx.parent` is about to be replaced by `parent`.
    fn handle_parent(&mut self, _: &mut Context, _parent: Option<&Iid>) {}

    /// Takes a control message, and ignores other schemes' codes.
    fn handle_control(&mut self, _: &mut Context, _: &Message<'_>) -> Result<(), Error> {
        Ok(())
    }

    /// Writes the body and the addressee of the next control message, if one is due.
    fn poll_control(
        &mut self,
        _: &mut Context,
        _: &mut impl Outbox,
        _: &mut Body,
        _: &mut Addressee<'_>,
    ) -> Option<Draft> {
        None
    }

    /// Takes the link's result for a control message, which may be the other scheme's.
    fn handle_control_sent(&mut self, _: &mut Context, _ok: bool) {}

    /// Takes the link's result for an attempt to send data, which may be the other scheme's.
    fn handle_data_sent(&mut self, _: &mut Context, _: Receiver<'_>, _ok: bool) {}

    /// The next neighbour of a walk. One that is not named stands for all the rest, and ends it.
    fn next_hop(&self, _: &Walk<'_>) -> Option<Receiver<'_>> {
        None
    }

    /// Whether unicast packets can be expected to find this node, given that it has a parent.
    fn is_reachable(&self) -> bool {
        false
    }

    /// Changes one of this node's features.
    fn change_feature(&mut self, _: &mut Context, _: Name, _: Change) -> Result<(), Error> {
        Err(Error::Unsupported)
    }

    /// An address with no range yet, in this scheme's format.
    fn blank_address(&self) -> Address {
        Address::default()
    }

    /// Adds range number `index` to an address.
    fn add_range(
        &self,
        _: &mut Address,
        _index: usize,
        _: Name,
        _min: i16,
        _max: i16,
    ) -> Result<(), Error> {
        Err(Error::Unsupported)
    }

    /// Takes the whole list of multicast addresses that the stack has joined.
    fn handle_groups(&mut self, _: &mut Context, _: &Joined<'_>) {}
}
