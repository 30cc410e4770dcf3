//! One node: takes events, and gives each to the forwarder or to the schemes that it concerns.

use crate::engine::context::{Context, Counter, Request};
use crate::engine::forwarder::Forwarder;
use crate::engine::router::{Arrival, Receiver, Router, Verdict};
use crate::engine::timers::count_down;
use crate::error::Error;
use crate::scheme::{Any, Schemes, with};
use crate::tree::features::Change;
use crate::tree::groups::Joined;
use crate::tree::scheme::{Addressee, Scheme, Walk};
use crate::wire::control::{self, Message};
use crate::wire::feature::Name;
use crate::wire::iid::{self, Iid};
use crate::wire::ipv6::{self, Address, Prefix};

/// Seconds that a link result may take. TSCH with long slotframes needs many.
const LINK_TIMEOUT: u8 = 60;

/// What the link has been given and has not yet answered.
#[derive(Clone, Copy, PartialEq, Eq)]
enum OnLink {
    Control,
    Data,
}

/// A node's whole state.
#[repr(C)]
pub struct Node<'a> {
    /// For the node's owner, to tell it from memory that was never set up.
    pub mark: u16,
    on_link: Option<OnLink>,
    link_seconds: u8,
    cx: Context,
    schemes: Schemes<'a>,
    forwarder: Forwarder<'a>,
}

impl<'a> Node<'a> {
    /// A node that queues packets in `queue`. Of two schemes, the first routes groups and the
    /// second unicast. The node is blank, so that it can be built in place: [`Node::start`] it.
    pub fn new(first: Any<'a>, second: Option<Any<'a>>, queue: &'a mut [u8]) -> Self {
        Self {
            mark: 0,
            on_link: None,
            link_seconds: 0,
            cx: Context::default(),
            schemes: Schemes::new(first, second),
            forwarder: Forwarder::new(queue),
        }
    }

    /// Names the node, and seeds its jitter and sequence numbers.
    pub fn start(&mut self, me: &Iid, seed: u16) {
        self.cx.start(me, seed);
    }

    /// The node's parts, for the calls that only one scheme has.
    pub fn parts(&mut self) -> (&mut Context, &mut Forwarder<'a>, &mut Schemes<'a>) {
        (&mut self.cx, &mut self.forwarder, &mut self.schemes)
    }

    /// Changes one of this node's features.
    pub fn change_feature(&mut self, name: Name, change: Change) -> Result<(), Error> {
        with!(self.schemes.group_mut(), scheme => scheme.change_feature(&mut self.cx, name, change))
    }

    /// A multicast address for [`Node::add_range`].
    pub fn blank_address(&self) -> Address {
        with!(self.schemes.group(), scheme => scheme.blank_address())
    }

    /// Adds range number `index` to an address. Fails if `name` collides with a feature of this node.
    pub fn add_range(
        &self,
        address: &mut Address,
        index: usize,
        name: Name,
        min: i16,
        max: i16,
    ) -> Result<(), Error> {
        if min > max {
            return Err(Error::EmptyRange);
        }
        with!(self.schemes.group(), scheme => scheme.add_range(address, index, name, min, max))
    }

    /// Takes the whole list of multicast addresses that the stack has joined.
    pub fn handle_groups(&mut self, joined: &Joined<'_>) {
        with!(self.schemes.group_mut(), scheme => scheme.handle_groups(&mut self.cx, joined));
    }

    /// Takes the time and the node's place in the tree. Call it before every other event.
    pub fn handle_status(
        &mut self,
        now_ms: u16,
        root: bool,
        parent: Option<&Iid>,
        prefix: Option<&Prefix>,
    ) {
        let Self { cx, schemes, .. } = self;
        let elapsed = cx.advance(now_ms);
        self.forwarder.age(elapsed.seconds);
        self.link_seconds = count_down(self.link_seconds.into(), elapsed.seconds.into()) as u8;
        cx.root = root;
        if cfg!(feature = "unicast") {
            iid::assign(&mut cx.prefix, prefix);
        }

        let (parent, chosen) = (parent.filter(|_| !root), &mut None);
        let parent = with!(schemes.unicast_mut(), scheme => scheme.steer(cx, parent, chosen));
        let changed = parent.map_or(cx.parent.is_some(), |parent| !cx.is_parent(parent));
        schemes.each(|any| {
            with!(any, scheme => {
                if elapsed.seconds != 0 {
                    scheme.handle_time(cx, elapsed);
                }
                if changed {
                    scheme.handle_parent(cx, parent);
                }
            })
        });
        iid::assign(&mut cx.parent, parent);
    }

    /// Takes a packet that was received, or that the stack is about to send. After an error the
    /// caller drops it.
    pub fn handle_packet(&mut self, buffer: &[u8], how: &Arrival<'_>) -> Result<Verdict, Error> {
        let Some(packet) = ipv6::Packet::parse(buffer) else {
            return Ok(Verdict::Pass);
        };
        let result = if self.schemes.routes(&self.cx, packet.destination()) {
            (self.forwarder).receive(&mut self.cx, &mut self.schemes, packet, how)
        } else {
            self.handle_control(&packet, how)
        };
        if result.is_err_and(Error::is_the_senders) {
            self.cx.count(Counter::Rejected);
        }
        result
    }

    fn handle_control(
        &mut self,
        packet: &ipv6::Packet<'_>,
        how: &Arrival<'_>,
    ) -> Result<Verdict, Error> {
        if how.local {
            return Ok(Verdict::Pass);
        }
        let Some(message) = Message::parse(packet, how.from, how.broadcast)? else {
            return Ok(Verdict::Pass);
        };
        let mut result = Ok(());
        self.schemes.each(|any| {
            if result.is_ok() {
                result = with!(any, scheme => scheme.handle_control(&mut self.cx, &message));
            }
        });
        result.map(|()| Verdict::Taken)
    }

    /// The neighbour below this node that may lead to `destination`, and that follows `after` in
    /// order of name. One that is not named stands for all the rest.
    pub fn next_hop(&self, destination: &Address, after: Option<&Iid>) -> Option<Receiver<'_>> {
        if !self.schemes.routes(&self.cx, destination) {
            return None;
        }
        let walk = Walk {
            destination,
            after,
            except: None,
        };
        with!(self.schemes.of(destination), scheme => scheme.next_hop(&walk))
    }

    /// Whether Sprig's unicast can be expected to find this node.
    pub fn is_reachable(&self) -> bool {
        let announced = with!(self.schemes.unicast(), scheme => scheme.is_reachable());
        self.cx.root || announced && self.cx.parent.is_some()
    }

    /// Whether an IPv6 packet of `len` bytes would be queued now. Fails if it never would.
    pub fn has_room(&self, len: usize) -> Result<bool, Error> {
        self.forwarder.has_room(len)
    }

    /// Writes the next packet for the link to `out` and its receiver's name to `to`, and returns its
    /// length. No other follows until [`Node::handle_sent`].
    ///
    /// `out` holds at least [`control::MAX_LEN`] bytes. A packet that it cannot hold is undelivered.
    pub fn poll(&mut self, out: &mut [u8], to: &mut Iid) -> Option<usize> {
        if self.on_link.is_some() {
            if self.link_seconds != 0 {
                return None;
            }
            self.handle_sent(false);
        }
        self.link_seconds = LINK_TIMEOUT;
        if let len @ Some(_) = self.poll_control(out.first_chunk_mut()?, to) {
            self.on_link = Some(OnLink::Control);
            return len;
        }
        let len = (self.forwarder).poll(&mut self.cx, &mut self.schemes, out, to)?;
        self.on_link = Some(OnLink::Data);
        Some(len)
    }

    fn poll_control(&mut self, out: &mut [u8; control::MAX_LEN], to: &mut Iid) -> Option<usize> {
        let Self { cx, forwarder, .. } = self;
        let (body, mut draft) = (control::body(out)?, None);
        self.schemes.each(|any| {
            if draft.is_none() {
                let to = &mut Addressee::new(to);
                draft = with!(any, scheme => scheme.poll_control(cx, forwarder, body, to));
            }
        });
        Some(draft?.emit(out, &cx.me, to))
    }

    /// Takes the link's result for the last packet from [`Node::poll`]: whether every frame of it
    /// was sent and, unless it was a broadcast, acknowledged.
    pub fn handle_sent(&mut self, ok: bool) {
        let Self { cx, schemes, .. } = self;
        match self.on_link.take() {
            None => {}
            Some(OnLink::Control) => {
                schemes.each(|any| with!(any, scheme => scheme.handle_control_sent(cx, ok)));
            }
            Some(OnLink::Data) => {
                if let Some(to) = self.forwarder.receiver() {
                    schemes.each(|any| with!(any, scheme => scheme.handle_data_sent(cx, to, ok)));
                }
                self.forwarder.conclude(cx, schemes, ok);
            }
        }
    }

    /// What RPL is to be asked for, if anything. Call it after polling.
    pub fn poll_tree(&mut self) -> Option<Request> {
        self.cx.request.take()
    }

    /// Milliseconds from the last status until the node next needs a status and a poll.
    pub fn deadline_ms(&self) -> u16 {
        self.cx.timers.deadline_ms()
    }

    /// The [`Counter`] with this number.
    pub fn counter(&self, number: usize) -> Option<u16> {
        self.cx.counter(number)
    }
}
