//! A node's one or two schemes, which the forwarder sees as one router.

use super::any::{Any, with};
use crate::engine::context::Context;
use crate::engine::router::{Arrival, Fate, Outbox, Packet, Router, Step, Tried, Visit};
use crate::error::Error;
use crate::wire::ipv6::{self, Address};

/// Whether more than one scheme is built in. If not, the code for a second is left out.
const PAIRS: bool = size_of::<Any<'_>>() > size_of::<&u8>();

/// The schemes of a node. Of two, the first routes groups and the second unicast.
pub struct Schemes<'a> {
    first: Any<'a>,
    second: Option<Any<'a>>,
}

impl<'a> Schemes<'a> {
    pub(crate) fn new(first: Any<'a>, second: Option<Any<'a>>) -> Self {
        Self { first, second }
    }

    /// The scheme that routes groups, or else the only one.
    pub fn group(&self) -> &Any<'a> {
        &self.first
    }

    /// The same, for changing.
    pub fn group_mut(&mut self) -> &mut Any<'a> {
        &mut self.first
    }

    /// The scheme that routes unicast, or else the only one.
    pub fn unicast(&self) -> &Any<'a> {
        self.second
            .as_ref()
            .filter(|_| PAIRS)
            .unwrap_or(&self.first)
    }

    /// The same, for changing.
    pub fn unicast_mut(&mut self) -> &mut Any<'a> {
        (self.second.as_mut().filter(|_| PAIRS)).unwrap_or(&mut self.first)
    }

    /// The scheme that is `wanted`, or else another.
    pub fn find(&mut self, wanted: impl Fn(&Any<'a>) -> bool) -> &mut Any<'a> {
        match wanted(&self.first) {
            true => self.group_mut(),
            false => self.unicast_mut(),
        }
    }

    pub(crate) fn each(&mut self, mut visit: impl FnMut(&mut Any<'a>)) {
        visit(&mut self.first);
        if let Some(second) = self.second.as_mut().filter(|_| PAIRS) {
            visit(second);
        }
    }

    pub(crate) fn of(&self, destination: &Address) -> &Any<'a> {
        match ipv6::is_multicast(destination) {
            true => self.group(),
            false => self.unicast(),
        }
    }

    fn of_mut(&mut self, destination: &Address) -> &mut Any<'a> {
        match ipv6::is_multicast(destination) {
            true => self.group_mut(),
            false => self.unicast_mut(),
        }
    }
}

impl Router for Schemes<'_> {
    fn routes(&self, cx: &Context, destination: &Address) -> bool {
        with!(self.of(destination), scheme => scheme.routes(cx, destination))
    }

    fn counts_depth(&self, destination: &Address) -> bool {
        with!(self.of(destination), scheme => scheme.counts_depth(destination))
    }

    fn inspect(
        &mut self,
        cx: &mut Context,
        packet: &mut Packet<'_>,
        how: &Arrival<'_>,
    ) -> Result<Option<Visit>, Error> {
        with!(self.of_mut(packet.destination()), scheme => scheme.inspect(cx, packet, how))
    }

    fn accept(
        &mut self,
        cx: &mut Context,
        outbox: &mut impl Outbox,
        packet: &mut Packet<'_>,
        how: &Arrival<'_>,
    ) -> Result<Fate, Error> {
        with!(self.of_mut(packet.destination()), scheme => scheme.accept(cx, outbox, packet, how))
    }

    fn handle_duplicate(&mut self, cx: &Context, packet: &Packet<'_>, how: &Arrival<'_>) {
        with!(self.of_mut(packet.destination()), scheme => scheme.handle_duplicate(cx, packet, how));
    }

    fn route<'a>(
        &'a mut self,
        cx: &mut Context,
        packet: &Packet<'a>,
        tried: Option<Tried<'a>>,
    ) -> Option<Step<'a>> {
        with!(self.of_mut(packet.destination()), scheme => scheme.route(cx, packet, tried))
    }

    fn take_confirmation(&mut self, packet: &Packet<'_>, alone: bool) -> bool {
        with!(self.of_mut(packet.destination()), scheme => scheme.take_confirmation(packet, alone))
    }
}
