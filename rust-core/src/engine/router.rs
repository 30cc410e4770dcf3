//! What a scheme is asked about a packet, and how it answers.

use super::context::Context;
use crate::error::Error;
use crate::wire::iid::{self, Iid};
use crate::wire::ipv6::{self, Address};
use crate::wire::stamp::{Leg, Stamp};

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
#[derive(Clone, Copy, Debug, Default)]
pub struct Arrival<'a> {
    /// The link sender. A packet from this node or from outside the mesh has none.
    pub from: Option<&'a Iid>,
    /// This node's own stack is sending it.
    pub local: bool,
    /// The link frame named no receiver.
    pub broadcast: bool,
    /// The destination is one of the stack's addresses, or a group that it has joined.
    pub joined: bool,
}

impl Arrival<'_> {
    /// A packet that this node sends to others.
    pub const LOCAL: Self = Self {
        from: None,
        local: true,
        broadcast: false,
        joined: false,
    };
}

/// A packet that Sprig routes.
#[derive(Clone, Copy, Debug)]
pub struct Packet<'a> {
    /// Its bytes.
    pub ip: ipv6::Packet<'a>,
    /// Its stamp, as it came or as it was given here.
    pub stamp: Stamp,
    /// The neighbour that it came from.
    pub from: Option<&'a Iid>,
    /// It enters the mesh now: it came with no stamp, or from no neighbour.
    pub entering: bool,
}

impl<'a> Packet<'a> {
    /// The destination address.
    pub fn destination(&self) -> &'a Address {
        self.ip.destination()
    }

    /// The interface identifier of the destination.
    pub fn target(&self) -> &'a Iid {
        ipv6::iid(self.ip.destination())
    }

    /// The interface identifier of the source.
    pub fn source(&self) -> &'a Iid {
        ipv6::iid(self.ip.source())
    }

    /// Whether the preferred parent has sent it.
    pub fn is_from_parent(&self, cx: &Context) -> bool {
        self.from.is_some_and(|from| cx.is_parent(from))
    }
}

/// Tells apart the times that one packet may pass a node. A second copy on the same visit is a
/// duplicate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Visit(pub(super) u8);

impl Visit {
    /// The packet has arrived, whichever way it took.
    pub const FINAL: Self = Self(0);
    /// It is spreading to many nodes at once.
    pub const SPREAD: Self = Self(1);

    /// It may pass once on each leg.
    pub fn on(leg: Leg) -> Self {
        Self(leg.depth << 4 | 4 | leg.direction as u8)
    }

    /// It may pass once with each hop limit.
    pub fn with_hop_limit(hop_limit: u8) -> Self {
        Self(hop_limit.max(2))
    }
}

/// What becomes of a packet that is no duplicate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fate {
    /// What the stack is to do with it.
    pub verdict: Verdict,
    /// It travels on.
    pub forward: bool,
}

impl Fate {
    /// It only travels on.
    pub const FORWARD: Self = Self {
        verdict: Verdict::Taken,
        forward: true,
    };

    /// It ends here, with a verdict.
    pub const fn end(verdict: Verdict) -> Self {
        Self {
            verdict,
            forward: false,
        }
    }
}

/// Who is to get a copy of a packet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Receiver<'a> {
    /// Whoever is the parent at each attempt. While there is none, the copy waits.
    Parent,
    /// One neighbour.
    Neighbour(&'a Iid),
    /// The first neighbour that is nearer to the root.
    AnyAbove,
    /// Every neighbour. Nobody acknowledges a broadcast, so it uses all its attempts.
    Everyone,
    /// The first neighbour that leads down to the destination.
    AnyBelow,
}

impl<'a> Receiver<'a> {
    /// The name that the link is given, unless that is the parent's and there is none.
    pub fn name(self, cx: &'a Context) -> Option<&'a Iid> {
        if let Self::Neighbour(name) = self {
            Some(name)
        } else if matches!(self, Self::Parent) {
            cx.parent.as_ref()
        } else if cfg!(feature = "orpl") && !matches!(self, Self::Everyone) {
            Some(&iid::ANYONE)
        } else {
            Some(&iid::EVERYONE)
        }
    }
}

/// The next copy of a packet.
#[derive(Clone, Copy, Debug)]
pub struct Step<'a> {
    /// Its receiver.
    pub to: Receiver<'a>,
    /// The leg that it is stamped with.
    pub leg: Leg,
    /// The most attempts, each with the MAC's own retries.
    pub attempts: u8,
    /// It first waits for a random part of this many ticks, which is one less than a power of two.
    pub jitter: u8,
    /// Other copies follow whatever becomes of this one, and they do not wait for it. Otherwise an
    /// acknowledgement ends the packet's stay.
    pub branches: bool,
    /// The packet starts to spread here, so that a copy that comes back is a duplicate.
    pub spreads: bool,
}

impl<'a> Step<'a> {
    /// The attempts that a copy gets unless its scheme knows better.
    pub const ATTEMPTS: u8 = 4;

    /// A copy that goes at once, with the usual attempts.
    pub const fn new(to: Receiver<'a>, leg: Leg) -> Self {
        Self {
            to,
            leg,
            attempts: Self::ATTEMPTS,
            jitter: 0,
            branches: false,
            spreads: false,
        }
    }

    /// The same, with another number of attempts.
    pub const fn attempts(self, attempts: u8) -> Self {
        Self { attempts, ..self }
    }

    /// The same, after a random wait of at most `jitter` ticks.
    pub const fn jitter(self, jitter: u8) -> Self {
        Self { jitter, ..self }
    }
}

/// The last copy of a packet. Unless it was one of several branches, nobody acknowledged it.
#[derive(Clone, Copy, Debug)]
pub struct Tried<'a> {
    /// Its receiver.
    pub to: Receiver<'a>,
    /// Its leg.
    pub leg: Leg,
}

/// Takes the packets that a scheme sends of its own accord.
pub trait Outbox {
    /// Queues a packet that the scheme has made. With a `first` neighbour, that gets it before the
    /// scheme is asked for a step. Returns the packet's sequence number.
    fn send(
        &mut self,
        cx: &mut Context,
        bytes: &[u8],
        leg: Leg,
        first: Option<&Iid>,
    ) -> Result<u16, Error>;

    /// Queues a copy of a packet that has arrived, likewise, or counts it as dropped.
    fn copy(&mut self, cx: &mut Context, packet: &Packet<'_>, leg: Leg, first: Option<&Iid>);
}

/// A scheme's part in forwarding. It keeps nothing about any one packet.
pub trait Router {
    /// Whether the scheme routes packets for `destination`.
    fn routes(&self, cx: &Context, destination: &Address) -> bool {
        cx.is_in_network(destination)
    }

    /// Whether the stamps of those packets hold a depth.
    fn counts_depth(&self, _destination: &Address) -> bool {
        false
    }

    /// Takes a first look at a packet, and names its visit, or gives `None` to have it ignored.
    /// A packet that is entering has been stamped to climb, and the scheme may change that.
    fn inspect(
        &mut self,
        cx: &mut Context,
        packet: &mut Packet<'_>,
        how: &Arrival<'_>,
    ) -> Result<Option<Visit>, Error>;

    /// Decides what becomes of a packet that is new on its visit.
    fn accept(
        &mut self,
        _: &mut Context,
        _: &mut impl Outbox,
        _: &mut Packet<'_>,
        how: &Arrival<'_>,
    ) -> Result<Fate, Error> {
        Ok(match how.joined {
            true => Fate::end(Verdict::Deliver),
            false => Fate::FORWARD,
        })
    }

    /// Learns of a packet that was not new on its visit.
    fn handle_duplicate(&mut self, _: &Context, _: &Packet<'_>, _: &Arrival<'_>) {}

    /// Names the next step of a queued packet, or gives `None` when it has none left.
    fn route<'a>(
        &'a mut self,
        cx: &mut Context,
        packet: &Packet<'a>,
        tried: Option<Tried<'a>>,
    ) -> Option<Step<'a>>;

    /// Whether a broadcast has been confirmed since the last call, so that it need not be repeated.
    /// It is `alone` if no other packet is in the queue.
    fn take_confirmation(&mut self, _: &Packet<'_>, _alone: bool) -> bool {
        false
    }
}
