//! One node: takes events, and gives each to the part that it concerns.

use crate::hash::hash;
use crate::scheme::smrfet::Smrfet;
use crate::tree::multicast::{self, Branches};
use crate::tree::outbox::Outbox;
use crate::tree::seen::Seen;
use crate::tree::timers::{SECOND, Timer, count_down};
use crate::tree::{Context, Counter, children};
use crate::wire::control::Icmp;
use crate::wire::feature::Name;
use crate::wire::ipv6::{self, Address, Header, field};
use crate::wire::stamp;
use crate::wire::{Iid, control, dao};
use crate::{Error, bytes};

/// How long a link result may take. TSCH with long slotframes needs many seconds.
const FLIGHT_TIMEOUT: u16 = 60 * SECOND;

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
}

/// How a packet came in.
#[derive(Clone, Copy, Debug)]
pub struct Arrival<'a> {
    /// The link sender, or [`Iid::NONE`] for a packet from outside the mesh.
    pub from: &'a Iid,
    /// The link frame was a broadcast.
    pub broadcast: bool,
    /// The stack has joined the destination address.
    pub joined: bool,
}

/// What the link has been given and not yet answered.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(u16)]
enum Flight {
    Idle,
    Control,
    Data,
}

/// A node's whole state.
#[repr(C)]
pub struct Node<'a> {
    cx: Context,
    flight: Flight,
    sequence: u16,
    scheme: &'a mut Smrfet<'a>,
    outbox: Outbox<'a>,
    seen: Seen,
}

impl<'a> Node<'a> {
    /// A node that queues packets in `queue`. It is blank, so that it can be built in place: call
    /// [`Node::start`] next.
    #[inline(always)]
    pub fn new(scheme: &'a mut Smrfet<'a>, queue: &'a mut [u8]) -> Self {
        Self {
            cx: Context::default(),
            flight: Flight::Idle,
            sequence: 0,
            scheme,
            outbox: Outbox::new(queue),
            seen: Seen::default(),
        }
    }

    /// Names the node, and seeds its jitter and sequence numbers.
    #[inline(always)]
    pub fn start(&mut self, me: &Iid, seed: u16) {
        self.cx.start(me, seed);
        self.sequence = self.cx.random();
    }

    /// Adds or changes a feature, or with `None` removes it.
    pub fn set_feature(&mut self, name: Name, value: Option<i16>) -> Result<(), Error> {
        self.scheme.set_feature(&mut self.cx, name, value)
    }

    /// Fails if `name` collides with one of this node's features.
    pub fn check_name(&mut self, name: Name) -> Result<(), Error> {
        self.scheme.check_name(name)
    }

    /// Takes the whole list of multicast addresses that the stack has joined.
    pub fn handle_groups<'g>(&mut self, groups: impl Iterator<Item = &'g Address>) {
        self.scheme.handle_groups(&mut self.cx, groups);
    }

    /// Takes the time and the node's place in the tree. Call it before every other event.
    pub fn handle_status(&mut self, now_ms: u16, root: bool, parent: &Iid) {
        let seconds = self.cx.timers.advance(now_ms);
        if seconds != 0 {
            self.seen.age(seconds);
            self.scheme.handle_time(&mut self.cx, seconds);
        }
        self.cx.root = root;
        let parent = if root { &Iid::NONE } else { parent };
        if !parent.is(&self.cx.parent.0) {
            self.scheme.reporter().handle_parent(&mut self.cx, parent);
            self.cx.parent.assign(&parent.0);
        }
    }

    /// Takes a received packet. After an error the caller drops it.
    pub fn handle_input(&mut self, buffer: &mut [u8], how: Arrival<'_>) -> Result<Verdict, Error> {
        let packet = ipv6::packet(buffer);
        let Some(header) = group_header(packet) else {
            return self.handle_control(packet, how.from);
        };
        let from_parent = self.cx.is_parent(how.from);
        let direction = stamp::direction(header);
        if how.from.is_none() {
            self.stamp(header, stamp::UP);
        } else if how.broadcast && !from_parent {
            return Ok(Verdict::Taken);
        } else if direction < stamp::UP && from_parent {
            // A stock parent sends no stamp.
            self.stamp(header, stamp::DOWN);
        } else if direction == stamp::DOWN {
            // A former parent's copy is welcome until the new branch has learnt of this node.
            if !from_parent {
                self.scheme.reporter().handle_stray(how.from);
            }
        } else if direction != stamp::UP {
            self.cx.count(Counter::Rejected);
            return Err(Error::Version);
        }
        if !self.is_new(header) {
            self.cx.count(Counter::Duplicate);
            return Ok(Verdict::Taken);
        }
        let deliver = how.joined || self.scheme.accepts(ipv6::destination(header));
        let forwarded = self.forward(packet, how.from, 1);
        if deliver {
            return Ok(Verdict::Deliver);
        }
        forwarded.map(|()| Verdict::Taken)
    }

    #[inline(always)]
    fn handle_control(&mut self, packet: &[u8], from: &Iid) -> Result<Verdict, Error> {
        let Some(Icmp {
            icmp_type: control::ICMP_TYPE,
            code,
            body,
        }) = control::icmp(packet)
        else {
            return Ok(Verdict::Pass);
        };
        let mut result = control::check_sender(packet, from);
        if result.is_ok() {
            result = control::check_version(body);
        }
        if result.is_ok() {
            result = self.scheme.handle_control(&mut self.cx, code, body, from);
        }
        self.conclude(result)
    }

    /// The verdict on a control message. One that was at fault itself is counted.
    #[inline(never)]
    fn conclude(&mut self, result: Result<(), Error>) -> Result<Verdict, Error> {
        if let Err(Error::Malformed | Error::Version) = result {
            self.cx.count(Counter::Rejected);
        }
        result.map(|()| Verdict::Taken)
    }

    /// Takes a received packet that may be an RPL Classic DAO for a group or a feature tuple.
    pub fn handle_dao(
        &mut self,
        buffer: &mut [u8],
        from: &Iid,
        lifetime_unit: u16,
    ) -> Result<Verdict, Error> {
        let packet = ipv6::packet(buffer);
        let Some(dao) = dao::parse(packet) else {
            return Ok(Verdict::Pass);
        };
        let seconds = match dao.lifetime {
            dao::LIFETIME_INFINITE => children::FOREVER,
            units => (0..units).fold(0, |sum: u16, _| sum.saturating_add(lifetime_unit)),
        };
        let result = control::check_sender(packet, from)
            .and_then(|()| self.scheme.handle_dao(&mut self.cx, &dao, seconds, from));
        self.conclude(result)
    }

    /// Takes a packet that this node's stack is about to send.
    pub fn handle_output(&mut self, buffer: &mut [u8]) -> Result<Verdict, Error> {
        let packet = ipv6::packet(buffer);
        let Some(header) = group_header(packet) else {
            return Ok(Verdict::Pass);
        };
        self.stamp(header, stamp::UP);
        self.is_new(header);
        self.forward(packet, &Iid::NONE, 0).map(|()| Verdict::Taken)
    }

    #[inline(never)]
    fn stamp(&mut self, header: &mut Header, direction: u8) {
        self.sequence = self.sequence.wrapping_add(1);
        stamp::set_direction(header, direction);
        stamp::set_sequence(header, self.sequence);
    }

    #[inline(never)]
    fn is_new(&mut self, header: &Header) -> bool {
        let source = hash(&header[field::SOURCE_IID..field::DESTINATION]).0;
        self.seen.insert(source, stamp::sequence(header))
    }

    /// Queues a group message, `hops` further on its way. Losing it counts only if somebody would
    /// have had a copy.
    #[inline(never)]
    fn forward(&mut self, packet: &[u8], from: &Iid, hops: u16) -> Result<(), Error> {
        let Some(header) = packet.first_chunk::<{ ipv6::HEADER_LEN }>() else {
            return Ok(());
        };
        let result = match count_down(header[field::HOP_LIMIT].into(), hops) as u8 {
            0 => Err(Error::HopLimit),
            hop_limit => self.outbox.push(packet, from, hop_limit),
        };
        if result.is_ok()
            || stamp::direction(header) != stamp::UP
                && !self
                    .scheme
                    .next_child(ipv6::destination(header), &mut Iid::default())
        {
            return Ok(());
        }
        self.cx.count(Counter::Dropped);
        result
    }

    /// Moves `neighbour` to the next one below this node that gets a packet for `destination`.
    /// Start from [`Iid::NONE`].
    pub fn next_hop(&mut self, destination: &Address, neighbour: &mut Iid) -> bool {
        ipv6::is_routed_multicast(destination) && self.scheme.next_child(destination, neighbour)
    }

    /// Writes the next packet for the link to `out` and its receiver to `to`, and returns its
    /// length, or zero if there is none. No other follows until [`Node::handle_sent`].
    ///
    /// `out` holds at least [`control::MAX_LEN`] bytes. A packet that it cannot hold is undelivered.
    pub fn poll(&mut self, out: &mut [u8], to: &mut Iid) -> usize {
        if self.flight != Flight::Idle {
            if !self.cx.timers.expired(Timer::Flight) {
                return 0;
            }
            self.handle_sent(false);
        }
        if let Some(control_out) = out.first_chunk_mut::<{ control::MAX_LEN }>()
            && let Some(body) = control_out.last_chunk_mut()
            && let Some(draft) = self.scheme.poll_control(&mut self.cx, body, to)
        {
            self.take_off(Flight::Control);
            return control::emit(control_out, draft, &self.cx.me, to);
        }
        self.poll_data(out, to)
    }

    #[inline(always)]
    fn take_off(&mut self, flight: Flight) {
        self.flight = flight;
        self.cx.timers.set(Timer::Flight, FLIGHT_TIMEOUT);
    }

    #[inline(never)]
    fn poll_data(&mut self, out: &mut [u8], to: &mut Iid) -> usize {
        while let Some(head) = self.outbox.undecided() {
            if !multicast::choose_copy(&mut self.cx, self.scheme, head) {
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
        self.cx.timers.set(Timer::Flight, 0);
        match core::mem::replace(&mut self.flight, Flight::Idle) {
            Flight::Idle => {}
            Flight::Control => self.scheme.reporter().handle_sent(ok),
            Flight::Data => {
                self.scheme.handle_link(&self.outbox.hop().to, ok);
                self.outbox.handle_sent(&mut self.cx, ok);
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

/// The header of a packet for a routed multicast address.
#[inline(never)]
fn group_header(packet: &mut [u8]) -> Option<&mut Header> {
    let header = packet.first_chunk_mut()?;
    ipv6::is_routed_multicast(ipv6::destination(header)).then_some(header)
}
