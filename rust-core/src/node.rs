//! One node: takes events, and gives each to the part that it concerns.

use crate::hash::hash;
use crate::scheme::smrfet::Smrfet;
use crate::tree::multicast::{self, Branches};
use crate::tree::outbox::Outbox;
use crate::tree::seen::Seen;
use crate::tree::timers::{SECOND, Timer};
use crate::tree::{Context, Counter, children};
use crate::wire::feature::Name;
use crate::wire::ipv6::{self, Address, Header, field};
use crate::wire::stamp::{self, Direction};
use crate::wire::{Iid, control, dao};
use crate::{Error, bytes};

/// How long a link result may take. TSCH with long slotframes needs many seconds.
const FLIGHT_TIMEOUT: u16 = 60 * SECOND;

/// What the caller is to do with a packet that it has shown to the node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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
enum Flight {
    Idle,
    Control,
    Data,
}

/// A node's whole state.
pub struct Node<'a> {
    cx: Context,
    flight: Flight,
    sequence: u16,
    scheme: &'a mut Smrfet<'a>,
    outbox: Outbox<'a>,
    seen: Seen,
}

impl<'a> Node<'a> {
    /// A node named `me`, which queues packets in `queue`.
    #[inline(always)]
    pub fn new(me: &Iid, seed: u16, scheme: &'a mut Smrfet<'a>, queue: &'a mut [u8]) -> Self {
        let mut cx = Context::new(me, seed);
        Self {
            sequence: cx.random(),
            cx,
            flight: Flight::Idle,
            scheme,
            outbox: Outbox::new(queue),
            seen: Seen::default(),
        }
    }

    /// Adds or changes a feature, or with `None` removes it.
    #[inline(never)]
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
            self.seen.age(seconds as u8);
            self.scheme.handle_time(&mut self.cx, seconds);
        }
        self.cx.root = root;
        let parent = if root { &Iid::NONE } else { parent };
        if *parent != self.cx.parent {
            self.scheme.reporter().handle_parent(&mut self.cx, parent);
            self.cx.parent.assign(&parent.0);
        }
    }

    /// Takes a received packet. After an error the caller drops it.
    pub fn handle_input(&mut self, buffer: &mut [u8], how: Arrival<'_>) -> Result<Verdict, Error> {
        let result = self.input(buffer, how);
        if let Err(Error::Malformed | Error::Version) = result {
            self.cx.count(Counter::Rejected);
        }
        result
    }

    fn input(&mut self, buffer: &mut [u8], how: Arrival<'_>) -> Result<Verdict, Error> {
        let packet = whole_packet(buffer);
        let Some(header) = packet.first_chunk_mut() else {
            return Ok(Verdict::Pass);
        };
        if !ipv6::is_routed_multicast(ipv6::destination(header)) {
            let Some(code) = control::icmp_code(packet, control::ICMP_TYPE) else {
                return Ok(Verdict::Pass);
            };
            let body = control::parse(packet, how.from)?;
            self.scheme
                .handle_control(&mut self.cx, code, body, how.from)?;
            return Ok(Verdict::Taken);
        }

        let from_parent = self.cx.is_parent(how.from);
        let outside = how.from.is_none();
        if how.broadcast && !from_parent && !outside {
            return Ok(Verdict::Taken);
        }
        let direction = if outside {
            None
        } else {
            stamp::direction(header)?
        };
        match direction {
            // A stock parent and a host beyond the border router send no stamp.
            None if from_parent => self.stamp(header, Direction::Down),
            None if outside => self.stamp(header, Direction::Up),
            None => return Err(Error::Malformed),
            // A former parent's copy is welcome until the new branch has learnt of this node.
            Some(Direction::Down) if !from_parent => self.scheme.reporter().handle_stray(how.from),
            Some(_) => {}
        }
        if !self.is_new(header) {
            self.cx.count(Counter::Duplicate);
            return Ok(Verdict::Taken);
        }
        let deliver = how.joined || self.scheme.accepts(ipv6::destination(header));
        let hop_limit = header[field::HOP_LIMIT].saturating_sub(1);
        let forwarded = self.forward(packet, how.from, hop_limit);
        if deliver {
            return Ok(Verdict::Deliver);
        }
        forwarded.map(|()| Verdict::Taken)
    }

    /// Takes a received packet that may be an RPL Classic DAO for a group or a feature tuple.
    pub fn handle_dao(
        &mut self,
        buffer: &mut [u8],
        from: &Iid,
        lifetime_unit: u16,
    ) -> Result<Verdict, Error> {
        let packet = whole_packet(buffer);
        let Some(dao) = dao::parse(packet) else {
            return Ok(Verdict::Pass);
        };
        if !control::is_from(packet, from) {
            self.cx.count(Counter::Rejected);
            return Err(Error::Malformed);
        }
        let seconds = match dao.lifetime {
            dao::LIFETIME_INFINITE => children::FOREVER,
            units => (0..units).fold(0, |sum: u16, _| sum.saturating_add(lifetime_unit)),
        };
        self.scheme.handle_dao(&mut self.cx, &dao, seconds, from)?;
        Ok(Verdict::Taken)
    }

    /// Takes a packet that this node's stack is about to send.
    pub fn handle_output(&mut self, buffer: &mut [u8]) -> Result<Verdict, Error> {
        let packet = whole_packet(buffer);
        match packet.first_chunk_mut() {
            Some(header) if ipv6::is_routed_multicast(ipv6::destination(header)) => {
                self.stamp(header, Direction::Up);
                self.is_new(header);
                let hop_limit = header[field::HOP_LIMIT];
                self.forward(packet, &Iid::NONE, hop_limit)?;
                Ok(Verdict::Taken)
            }
            _ => Ok(Verdict::Pass),
        }
    }

    #[inline(never)]
    fn stamp(&mut self, header: &mut Header, direction: Direction) {
        self.sequence = self.sequence.wrapping_add(1);
        stamp::set_direction(header, direction);
        stamp::set_sequence(header, self.sequence);
    }

    #[inline(never)]
    fn is_new(&mut self, header: &Header) -> bool {
        let source = hash(&header[field::SOURCE_IID..field::DESTINATION]).0;
        self.seen.insert(source, stamp::sequence(header))
    }

    /// Queues a group message. Losing it counts only if somebody would have had a copy.
    #[inline(never)]
    fn forward(&mut self, packet: &[u8], from: &Iid, hop_limit: u8) -> Result<(), Error> {
        let result = match hop_limit {
            0 => Err(Error::HopLimit),
            _ => self.outbox.push(packet, from, hop_limit),
        };
        if let (Err(error), Some(header)) = (result, packet.first_chunk())
            && (stamp::direction(header) == Ok(Some(Direction::Up))
                || self.next_hop(ipv6::destination(header), &mut Iid::default()))
        {
            self.cx.count(Counter::Dropped);
            return Err(error);
        }
        Ok(())
    }

    /// Moves `neighbour` to the next one below this node that gets a packet for `destination`.
    /// Start from [`Iid::NONE`].
    pub fn next_hop(&self, destination: &Address, neighbour: &mut Iid) -> bool {
        ipv6::is_routed_multicast(destination) && self.scheme.next_child(destination, neighbour)
    }

    /// Writes the next packet for the link to `out` and its receiver to `to`, and returns its
    /// length, or zero if there is none. No other follows until [`Node::handle_sent`].
    pub fn poll(&mut self, out: &mut [u8], to: &mut Iid) -> Result<usize, Error> {
        let control_out = out.first_chunk_mut().ok_or(Error::TooSmall)?;
        if self.flight != Flight::Idle {
            if !self.cx.timers.expired(Timer::Flight) {
                return Ok(0);
            }
            self.handle_sent(false);
        }
        let body = bytes::tail_mut(control_out, control::BODY);
        let len = if let Some(draft) = self.scheme.poll_control(&mut self.cx, body, to) {
            self.flight = Flight::Control;
            control::emit(control_out, draft, &self.cx.me, to)
        } else {
            match self.poll_data(out, to)? {
                0 => return Ok(0),
                len => len,
            }
        };
        self.cx.timers.set(Timer::Flight, FLIGHT_TIMEOUT);
        Ok(len)
    }

    fn poll_data(&mut self, out: &mut [u8], to: &mut Iid) -> Result<usize, Error> {
        loop {
            if let Some(head) = self.outbox.undecided() {
                if !multicast::choose_copy(&mut self.cx, self.scheme, head) {
                    self.outbox.pop();
                }
                continue;
            }
            let Some((packet, receiver)) = self.outbox.attempt(&self.cx) else {
                return Ok(0);
            };
            if packet.len() > out.len() {
                return Err(Error::TooSmall);
            }
            if receiver.is_none() {
                self.outbox.handle_sent(&mut self.cx, false);
                continue;
            }
            bytes::copy(out, packet);
            to.assign(&receiver.0);
            self.flight = Flight::Data;
            return Ok(packet.len());
        }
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

/// The IPv6 packet in `buffer`, or nothing if it holds none.
#[inline(never)]
fn whole_packet(buffer: &mut [u8]) -> &mut [u8] {
    let len = ipv6::packet_len(buffer).map_or(0, usize::from);
    bytes::head_mut(buffer, len)
}
