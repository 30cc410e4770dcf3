//! One node: takes events, and gives each to the schemes that it concerns.

use crate::scheme::{Any, BUILT_IN, with};
use crate::tree::features::Change;
use crate::tree::groups::Joined;
use crate::tree::outbox::{Flight, Outbox};
use crate::tree::scheme::{Arrival, Scheme, Verdict};
use crate::tree::timers::{SECOND, Timer};
use crate::tree::{Context, Counter};
use crate::wire::control::{self, Icmp};
use crate::wire::feature::Name;
use crate::wire::ipv6::{self, Address, Prefix};
use crate::wire::{Iid, stamp};
use crate::{Error, bytes};

/// How long a link result may take. TSCH with long slotframes needs many seconds.
const FLIGHT_TIMEOUT: u16 = 60 * SECOND;

/// Whether a node can have a second scheme. If not, the code for one is left out.
const PAIRS: bool = BUILT_IN > 1;

/// A node's one or two schemes. Of two, the first routes groups and the second unicast.
struct Schemes<'a> {
    first: Any<'a>,
    second: Option<Any<'a>>,
}

impl<'a> Schemes<'a> {
    #[inline(always)]
    fn second(&mut self) -> Option<&mut Any<'a>> {
        self.second.as_mut().filter(|_| PAIRS)
    }

    #[inline(always)]
    fn each(&mut self, mut visit: impl FnMut(&mut Any<'a>)) {
        visit(&mut self.first);
        if let Some(second) = self.second() {
            visit(second);
        }
    }

    /// The scheme for `destination`, if that is of a kind that Sprig routes.
    #[inline(always)]
    fn of(&mut self, destination: &Address) -> &mut Any<'a> {
        match &mut self.second {
            Some(second) if PAIRS && destination[0] != 0xff => second,
            _ => &mut self.first,
        }
    }

    /// The scheme that routes packets for `destination`.
    #[inline(always)]
    fn routing(&mut self, cx: &Context, destination: &Address) -> Option<&mut Any<'a>> {
        let any = self.of(destination);
        let routed = with!(&*any, scheme => {
            scheme.routes_groups() && ipv6::is_routed_multicast(destination)
                || scheme.routes_unicast() && scheme.routes(cx, destination)
        });
        routed.then_some(any)
    }
}

/// A node's whole state.
#[repr(C)]
pub struct Node<'a> {
    cx: Context,
    /// For the node's owner, to tell it from memory that was never set up.
    pub mark: u16,
    schemes: Schemes<'a>,
    outbox: Outbox<'a>,
}

impl<'a> Node<'a> {
    /// A node that queues packets in `queue`. Of two schemes, the first routes groups and the
    /// second unicast. The node is blank, so that it can be built in place: [`Node::start`] it.
    #[inline(always)]
    pub fn new(first: Any<'a>, second: Option<Any<'a>>, queue: &'a mut [u8]) -> Self {
        Self {
            cx: Context::default(),
            mark: 0,
            schemes: Schemes { first, second },
            outbox: Outbox::new(queue),
        }
    }

    /// Names the node, and seeds its jitter and sequence numbers.
    #[inline(always)]
    pub fn start(&mut self, me: &Iid, seed: u16) {
        self.cx.start(me, seed);
    }

    /// The shared state and the schemes, for the calls that only one scheme has.
    #[inline(always)]
    pub fn parts(&mut self) -> (&mut Context, impl Iterator<Item = &mut Any<'a>>) {
        let Schemes { first, second } = &mut self.schemes;
        (
            &mut self.cx,
            core::iter::once(first).chain(second.as_mut().filter(|_| PAIRS)),
        )
    }

    /// The shared state, the queue and the scheme that routes unicast, or else the only one.
    #[inline(always)]
    pub fn unicast_parts(&mut self) -> (&mut Context, &mut Outbox<'a>, &mut Any<'a>) {
        let any = self.schemes.of(&Address::default());
        (&mut self.cx, &mut self.outbox, any)
    }

    /// Changes one of this node's features. [`Change::Remove`] takes a value of zero.
    pub fn change_feature(&mut self, name: Name, change: Change, value: i16) -> Result<(), Error> {
        with!(&mut self.schemes.first, scheme => scheme.change_feature(&mut self.cx, name, change, value))
    }

    /// A multicast address for [`Node::add_range`].
    #[inline(always)]
    pub fn blank_address(&self) -> Address {
        with!(&self.schemes.first, scheme => scheme.blank_address())
    }

    /// Adds range number `index` to an address. Fails if `name` collides with a feature of this node.
    #[inline(always)]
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
        with!(&self.schemes.first, scheme => scheme.add_range(address, index, name, min, max))
    }

    /// Takes the whole list of multicast addresses that the stack has joined.
    pub fn handle_groups(&mut self, joined: &Joined<'_>) {
        with!(&mut self.schemes.first, scheme => scheme.handle_groups(&mut self.cx, joined));
    }

    /// Takes the time and the node's place in the tree. Call it before every other event.
    #[inline(always)]
    pub fn handle_status(&mut self, now_ms: u16, root: bool, parent: &Iid, prefix: &Prefix) {
        let Self { cx, schemes, .. } = self;
        let seconds = cx.advance(now_ms);
        cx.root = root;
        let parent = if root { &Iid::NONE } else { parent };
        #[cfg(feature = "matrix")]
        let parent = &{
            let mut parent = parent.clone();
            with!(schemes.of(&Address::default()), scheme => scheme.steer(cx, &mut parent));
            parent
        };
        let new_parent = !parent.is(&cx.parent.0);
        schemes.each(|any| {
            with!(any, scheme => {
                if scheme.routes_unicast() {
                    cx.prefix.assign(prefix);
                }
                if seconds != 0 {
                    scheme.handle_time(cx, seconds);
                }
                if new_parent {
                    scheme.handle_parent(cx, parent);
                }
            })
        });
        cx.parent.assign(&parent.0);
    }

    /// Takes a packet that was received, or that the stack is about to send. After an error the
    /// caller drops it.
    #[inline(always)]
    pub fn handle_packet(
        &mut self,
        buffer: &mut [u8],
        how: &Arrival<'_>,
    ) -> Result<Verdict, Error> {
        let Self {
            cx,
            schemes,
            outbox,
            ..
        } = self;
        let packet = ipv6::packet(buffer);
        let Some(header) = packet.first_chunk() else {
            return Ok(Verdict::Pass);
        };
        let mut result;
        if let Some(any) = schemes.routing(cx, ipv6::destination(header)) {
            if stamp::direction(header) < stamp::UP && !how.from.is_none() {
                cx.count(Counter::Unstamped);
            }
            result = with!(any, scheme => scheme.handle_data(cx, outbox, packet, how));
        } else if let Some(Icmp {
            icmp_type: control::ICMP_TYPE,
            code,
            body,
        }) = control::icmp(packet)
            && !how.local
        {
            result = control::check_sender(packet, how.from)
                .and_then(|()| control::check_body(body))
                .map(|()| Verdict::Taken);
            if result.is_ok() && how.broadcast && control::is_for_one(code) {
                result = Err(Error::Malformed);
            }
            schemes.each(|any| {
                if result.is_ok() {
                    result = with!(any, scheme => scheme.handle_control(cx, code, body, how.from))
                        .map(|()| Verdict::Taken);
                }
            });
        } else {
            return Ok(Verdict::Pass);
        }
        if let Err(Error::Malformed | Error::Version | Error::Loop) = result {
            cx.count(Counter::Rejected);
        }
        result
    }

    /// Moves `neighbour` to the next one below this node that may lead to `destination`. Start
    /// from [`Iid::NONE`].
    pub fn next_hop(&mut self, destination: &Address, neighbour: &mut Iid) -> bool {
        let any = self.schemes.routing(&self.cx, destination);
        any.is_some_and(|any| with!(any, scheme => scheme.next_hop(destination, neighbour)))
    }

    /// Whether Sprig's unicast can be expected to find this node.
    pub fn is_reachable(&mut self) -> bool {
        let announced =
            with!(self.schemes.of(&Address::default()), scheme => scheme.is_reachable());
        self.cx.root || announced && !self.cx.parent.is_none()
    }

    /// Writes the next packet for the link to `out` and its receiver to `to`, and returns its
    /// length, or zero if there is none. No other follows until [`Node::handle_sent`].
    ///
    /// `out` holds at least [`control::MAX_LEN`] bytes. A packet that it cannot hold is undelivered.
    pub fn poll(&mut self, out: &mut [u8], to: &mut Iid) -> usize {
        if self.outbox.flight != Flight::Idle {
            if !self.cx.timers.expired(Timer::Flight) {
                return 0;
            }
            self.handle_sent(false);
        }
        if let Some(control_out) = out.first_chunk_mut::<{ control::MAX_LEN }>()
            && let Some(body) = control_out.last_chunk_mut()
        {
            let Self {
                cx,
                schemes,
                outbox,
                ..
            } = self;
            let mut draft = None;
            schemes.each(|any| {
                if draft.is_none() {
                    draft = with!(any, scheme => scheme.poll_control(cx, outbox, body, to));
                }
            });
            if let Some(draft) = draft {
                self.take_off(Flight::Control);
                return control::emit(control_out, draft, &self.cx.me, to);
            }
        }
        self.poll_data(out, to)
    }

    #[inline(always)]
    fn take_off(&mut self, flight: Flight) {
        self.outbox.flight = flight;
        self.cx.timers.set(Timer::Flight, FLIGHT_TIMEOUT);
    }

    #[inline(never)]
    fn poll_data(&mut self, out: &mut [u8], to: &mut Iid) -> usize {
        while let Some(head) = self.outbox.undecided() {
            let any = self.schemes.of(ipv6::destination(head.header));
            if !with!(any, scheme => scheme.choose_copy(&mut self.cx, head)) {
                self.outbox.pop();
            }
        }
        let Some((packet, receiver)) = self.outbox.attempt(&self.cx) else {
            return 0;
        };
        let len = packet.len();
        bytes::copy(out, packet);
        to.assign(&receiver.0);
        self.take_off(Flight::Data);
        if to.is_none() || len > out.len() {
            // This attempt fails when the wait is over. There may be a parent by then.
            self.cx.timers.set(Timer::Flight, SECOND);
            return 0;
        }
        len
    }

    /// Takes the link's result for the last packet from [`Node::poll`]: whether every frame of it
    /// was sent and, unless it was a broadcast, acknowledged.
    #[inline(never)]
    pub fn handle_sent(&mut self, ok: bool) {
        let Self {
            cx,
            schemes,
            outbox,
            ..
        } = self;
        cx.timers.set(Timer::Flight, 0);
        match core::mem::replace(&mut outbox.flight, Flight::Idle) {
            Flight::Idle => {}
            Flight::Control => {
                schemes.each(|any| with!(any, scheme => scheme.handle_control_sent(cx, ok)));
            }
            Flight::Data => {
                let to = &outbox.hop().to;
                schemes.each(|any| with!(any, scheme => scheme.handle_data_sent(cx, to, ok)));
                outbox.handle_sent(cx, ok);
            }
        }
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
