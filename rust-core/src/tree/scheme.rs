//! What a routing scheme is to the node that runs it.

use super::Context;
use super::features::Change;
use super::groups::Joined;
use super::outbox::{Head, Outbox};
use crate::Error;
use crate::wire::Iid;
use crate::wire::control::{Draft, MAX_BODY_LEN};
use crate::wire::feature::Name;
use crate::wire::ipv6::Address;

/// What the caller is to do with a packet that it has shown to the node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(i16)]
pub enum Verdict {
    /// It does not concern Sprig: carry on.
    Pass = 0,
    /// Sprig has dealt with it: drop it.
    Taken = 1,
    /// Sprig has dealt with forwarding, and it is for this node: deliver it.
    Deliver = 2,
    /// It tells the root that its source address has joined: drop it.
    Joined = 3,
}

/// How a packet came to the node.
#[derive(Clone, Copy, Debug)]
pub struct Arrival<'a> {
    /// The link sender, or [`Iid::NONE`] for a packet from this node or from outside the mesh.
    pub from: &'a Iid,
    /// This node's own stack is sending it.
    pub local: bool,
    /// The link frame was a broadcast.
    pub broadcast: bool,
    /// The destination is one of the stack's addresses, or a group that it has joined.
    pub joined: bool,
}

impl Arrival<'_> {
    /// A packet that this node sends to others.
    pub const LOCAL: Self = Self {
        from: &Iid::NONE,
        local: true,
        broadcast: false,
        joined: false,
    };
}

/// A routing scheme. It hears of every event, and of the data packets that it routes.
pub trait Scheme {
    /// Whether it routes multicast.
    fn routes_groups(&self) -> bool;

    /// Whether it routes unicast within the network's prefix.
    fn routes_unicast(&self) -> bool;

    /// Whether a unicast scheme routes packets for `destination`.
    #[inline(always)]
    fn routes(&self, cx: &Context, destination: &Address) -> bool {
        cx.is_in_network(destination)
    }

    /// Lets a unicast scheme replace the parent that RPL has chosen.
    fn steer(&mut self, _: &mut Context, _parent: &mut Iid) {}

    /// Whole seconds have passed.
    fn handle_time(&mut self, cx: &mut Context, seconds: u16);

    /// `cx.parent` is about to be replaced by `parent`. Either may be [`Iid::NONE`].
    fn handle_parent(&mut self, cx: &mut Context, parent: &Iid);

    /// Takes an intact control message of this wire version, and ignores other schemes' codes.
    fn handle_control(
        &mut self,
        cx: &mut Context,
        code: u8,
        body: &[u8],
        from: &Iid,
    ) -> Result<(), Error>;

    /// Writes the body and the receiver of the next control message, if one is due.
    fn poll_control(
        &mut self,
        cx: &mut Context,
        outbox: &mut Outbox<'_>,
        body: &mut [u8; MAX_BODY_LEN],
        to: &mut Iid,
    ) -> Option<Draft>;

    /// Takes the link's result for a control message, which may be the other scheme's.
    fn handle_control_sent(&mut self, cx: &mut Context, ok: bool);

    /// Takes a whole IPv6 packet that this scheme routes, and queues it if it is to travel on.
    fn handle_data(
        &mut self,
        cx: &mut Context,
        outbox: &mut Outbox<'_>,
        packet: &mut [u8],
        how: &Arrival<'_>,
    ) -> Result<Verdict, Error>;

    /// Chooses the next copy of the queue's first packet, or tells that there is none.
    fn choose_copy(&mut self, cx: &mut Context, head: Head<'_>) -> bool;

    /// Takes the link's result for an attempt to send data, which may be the other scheme's.
    fn handle_data_sent(&mut self, cx: &mut Context, to: &Iid, ok: bool);

    /// Moves `neighbour` to the next one below this node, in order of name, that may lead to
    /// `destination`. [`Iid::BROADCAST`] stands for those that the table could not hold.
    fn next_hop(&mut self, destination: &Address, neighbour: &mut Iid) -> bool;

    /// Whether unicast packets can be expected to find this node, given that it has a parent.
    fn is_reachable(&self) -> bool {
        false
    }

    /// Changes one of this node's features.
    fn change_feature(
        &mut self,
        _: &mut Context,
        _: Name,
        _: Change,
        _value: i16,
    ) -> Result<(), Error> {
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
