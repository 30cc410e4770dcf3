//! The one forwarder. It stamps packets, drops duplicates, spends hop limits, queues, and sends
//! acknowledged copies with retries. A [`Router`] only names each copy's receiver.
//!
//! Copies go to the link one at a time, so they neither overrun the MAC's queues nor contend with
//! each other. A copy that must wait, for a retry or for a parent, keeps a job, and the copies for
//! other neighbours pass it.

use super::context::{Context, Counter};
use super::history::Mark;
use super::job::{self, Job, JobMut, Sequel};
use super::queue::{ENTRY_OVERHEAD, Place, Queue};
use super::recent::Recent;
use super::router::{Arrival, Outbox, Packet, Receiver, Router, Step, Tried, Verdict, Visit};
use super::timers::{SECOND, Timer};
use crate::bytes;
use crate::error::Error;
use crate::wire::iid::Iid;
use crate::wire::ipv6;
use crate::wire::stamp::{Leg, Stamp};

/// The wait between attempts is this plus up to as much again. It outlasts a burst of
/// interference, and lets the receiver time out a half-reassembled datagram.
const RETRY_TICKS: u8 = 16;

/// The copy that the link has.
pub struct Flight<'a> {
    /// The packet, with the copy's leg.
    pub packet: Packet<'a>,
    /// Its receiver.
    pub to: Receiver<'a>,
    /// The attempts before this one.
    pub attempts_made: u8,
}

/// The queue, and what is known of the links.
#[repr(C)]
pub struct Forwarder<'a> {
    queue: Queue<'a>,
    /// Neighbours that acknowledged no attempt of their last copy. They get one attempt a copy until
    /// they answer, so that the dead do not keep the link busy.
    silent: Recent<2>,
    /// The job whose copy the link has been given last.
    on_link: Place,
}

impl<'a> Forwarder<'a> {
    /// A forwarder with a buffer of [`RESERVE`](super::queue::RESERVE) to 32,767 bytes.
    pub fn new(buffer: &'a mut [u8]) -> Self {
        Self {
            queue: Queue::new(buffer),
            silent: Recent::EMPTY,
            on_link: Place::FIRST,
        }
    }

    /// Whether a packet of `len` bytes would be queued now, at no other's cost. Fails if it never would.
    pub fn has_room(&self, len: usize) -> Result<bool, Error> {
        let len = len.saturating_add(ENTRY_OVERHEAD);
        match self.queue.could_hold(len) {
            true => Ok(self.queue.has_room(len)),
            false => Err(Error::TooSmall),
        }
    }

    /// Takes a packet that `router` routes, and queues it if it is to travel on.
    pub fn receive(
        &mut self,
        cx: &mut Context,
        router: &mut impl Router,
        ip: ipv6::Packet<'_>,
        how: &Arrival<'_>,
    ) -> Result<Verdict, Error> {
        let has_depth = router.counts_depth(ip.destination());
        let entering = how.from.is_none() || !Stamp::is_in(ip.header())?;
        if entering && how.from.is_some() {
            cx.count(Counter::Unstamped);
        }
        if entering && how.joined && !ipv6::is_multicast(ip.destination()) {
            return Ok(Verdict::Pass);
        }
        let mut packet = Packet {
            ip,
            stamp: match entering {
                true => Stamp::first(cx.next_number(), has_depth),
                false => Stamp::parse(ip.header(), has_depth),
            },
            from: how.from,
            entering,
        };

        let Some(visit) = router.inspect(cx, &mut packet, how)? else {
            return Ok(Verdict::Taken);
        };
        let mark = Mark::new(&packet, visit, how.local);
        if !entering && !self.queue.remember(&mark) {
            cx.count(Counter::Duplicate);
            router.handle_duplicate(cx, &packet, how);
            return Ok(Verdict::Taken);
        }
        let fate = router.accept(cx, self, &mut packet, how)?;
        if fate.forward
            && let Err(error) = self.enqueue(cx, &packet, how.local, false)
        {
            cx.count(Counter::Dropped);
            if fate.verdict == Verdict::Taken {
                return Err(error);
            }
        }
        // This comes last, so that it does not take the room that `has_room` has promised. A packet
        // that passes keeps no stamp, and its source may yet use the number.
        if entering && fate.verdict != Verdict::Pass {
            self.queue.remember(&mark);
        }
        Ok(fate.verdict)
    }

    /// Stores a packet. Unless it is this node's own, that takes one off its hop limit.
    fn enqueue(
        &mut self,
        cx: &mut Context,
        packet: &Packet<'_>,
        local: bool,
        urgent: bool,
    ) -> Result<(), Error> {
        let hop_limit = match packet.ip.hop_limit() {
            hop_limit if local => hop_limit,
            0 | 1 => return Err(Error::HopLimit),
            hop_limit => hop_limit - 1,
        };
        let len = ENTRY_OVERHEAD + packet.ip.bytes().len() + if urgent { job::LEN } else { 0 };
        while !self.queue.has_room(len) {
            let stuck = self.queue.give_way(len).ok_or(Error::QueueFull)?;
            self.queue.remove(stuck);
            if stuck < self.on_link {
                self.on_link = self.on_link.previous();
            }
            cx.count(Counter::Dropped);
        }
        if let Some(header) = self.queue.push(packet.ip.bytes(), packet.from, urgent) {
            ipv6::set_hop_limit(header, hop_limit);
            packet.stamp.emit(header);
        }
        Ok(())
    }

    /// Lets seconds pass.
    pub fn age(&mut self, seconds: u8) {
        self.queue.age(seconds);
    }

    /// Writes the next copy that is due to `out` and its receiver's name to `to`, and returns its
    /// length. The link's result must be given to [`Forwarder::conclude`] before the next call.
    pub fn poll(
        &mut self,
        cx: &mut Context,
        router: &mut impl Router,
        out: &mut [u8],
        to: &mut Iid,
    ) -> Option<usize> {
        let (mut place, mut look_ahead) = (Place::FIRST, false);
        loop {
            let Some((job, packet)) = self.open(router, place) else {
                if place != Place::FIRST && !look_ahead {
                    return None;
                }
                let place = self.queue.start()?;
                self.ask(cx, router, place, None);
                continue;
            };
            let (len, receiver) = (packet.ip.bytes().len(), job.to());
            let wait = cx.timers.until(job.due());
            // Jobs take room from packets. So this node's own bursts are started one at a time,
            // unless a receiver has failed.
            look_ahead |= packet.from.is_some() || job.has_failed();
            // A confirmation before the first attempt is for another node's broadcast.
            if matches!(receiver, Receiver::Everyone)
                && router.take_confirmation(&packet, self.queue.holds_one())
                && job.made() != 0
            {
                self.queue.remove(place);
            } else if wait != 0 || self.queue.blocker(place).is_some() {
                if wait != 0 {
                    cx.timers.set_sooner(Timer::WAKE, wait);
                }
                if job.is_followed_by(Sequel::Branch) {
                    self.branch_off(cx, router, place, job.entry());
                }
                place = place.next();
            } else if job.made() == 0 && job.key().is_some_and(|key| self.silent.contains(key)) {
                // The copies for everyone else get the first chance.
                self.queue.job_mut(place)?.retry(cx.timers.after(1));
            } else if let Some(name) = receiver.name(cx).filter(|_| len <= out.len()) {
                bytes::copy(to, name);
                bytes::copy(out, packet.ip.bytes());
                let leg = job.leg();
                Stamp {
                    leg,
                    ..packet.stamp
                }
                .emit(out.first_chunk_mut()?);
                self.on_link = place;
                return Some(len);
            } else {
                // There may be a parent in a second.
                self.end_attempt(cx, router, place, false, SECOND as u8);
            }
        }
    }

    /// The copy that the link has.
    pub fn flight(&self, router: &impl Router) -> Option<Flight<'_>> {
        let (job, mut packet) = self.open(router, self.on_link)?;
        packet.stamp.leg = job.leg();
        Some(Flight {
            packet,
            to: job.to(),
            attempts_made: job.made(),
        })
    }

    /// The receiver of the copy that the link has.
    pub fn receiver(&self) -> Option<Receiver<'_>> {
        self.queue.job(self.on_link).map(Job::to)
    }

    /// Takes the link's result for that copy.
    pub fn conclude(&mut self, cx: &mut Context, router: &mut impl Router, ok: bool) {
        self.end_attempt(cx, router, self.on_link, ok, 0);
    }

    /// A job and its packet.
    fn open(&self, router: &impl Router, place: Place) -> Option<(Job<'_>, Packet<'_>)> {
        let job = self.queue.job(place)?;
        let (ip, from) = self.queue.packet(job.entry())?;
        let has_depth = router.counts_depth(ip.destination());
        let packet = Packet {
            ip,
            stamp: Stamp::parse(ip.header(), has_depth),
            from,
            entering: false,
        };
        Some((job, packet))
    }

    /// Has a job try again after `pause` ticks and a retry's wait, or moves on to what follows it.
    fn end_attempt(
        &mut self,
        cx: &mut Context,
        router: &mut impl Router,
        place: Place,
        ok: bool,
        pause: u8,
    ) {
        let Some(job) = self.queue.job(place) else {
            return;
        };
        let acked = ok && !matches!(job.to(), Receiver::Everyone);
        let mut over = acked || job.is_last_attempt();
        if let Some(key) = job.key() {
            over |= self.silent.remove(key);
            if over && !ok {
                self.silent.insert(key);
            }
        }
        if !over {
            let wait = pause + RETRY_TICKS + (cx.random() as u8 & (RETRY_TICKS - 1));
            if let Some(mut job) = self.queue.job_mut(place) {
                job.retry(cx.timers.after(wait));
            }
            return;
        }
        if !ok {
            cx.count(Counter::Undelivered);
        }
        if job.is_followed_by(Sequel::Branch) || job.is_followed_by(Sequel::Alternative) && !acked {
            self.ask(cx, router, place, Some(place));
        } else {
            self.queue.remove(place);
        }
    }

    /// Leaves a branch that must wait to its job, and has a new job go on with the later branches.
    fn branch_off(
        &mut self,
        cx: &mut Context,
        router: &mut impl Router,
        place: Place,
        entry: usize,
    ) {
        if let Some(later) = self.queue.add_job(entry)
            && let Some(mut job) = self.queue.job_mut(place)
        {
            job.set_sequel(Sequel::Nothing);
            self.ask(cx, router, later, Some(place));
        }
    }

    /// Gives the job at `place` the step that follows the copy of the job `after`, or removes it if
    /// the router names none.
    fn ask(
        &mut self,
        cx: &mut Context,
        router: &mut impl Router,
        place: Place,
        after: Option<Place>,
    ) {
        let Some((job, packet)) = self.open(router, place) else {
            return;
        };
        let tried = after.and_then(|after| self.queue.job(after));
        let tried = tried.map(|job| Tried {
            to: job.to(),
            leg: job.leg(),
        });
        let Some(step) = router.route(cx, &packet, tried) else {
            return self.queue.remove(place);
        };
        // The step borrows from the queue, so the job is put together beside it.
        let mut assigned = [0; job::LEN];
        let wait = cx.random() as u8 & step.jitter;
        JobMut(&mut assigned).assign(job.entry(), packet.target(), &step, cx.timers.after(wait));
        if tried.is_some() && !step.branches {
            JobMut(&mut assigned).set_fallback();
        }
        if step.spreads {
            let mark = Mark::new(&packet, Visit::SPREAD, packet.from.is_none());
            self.queue.remember(&mark);
        }
        if let Some(job) = self.queue.job_mut(place) {
            bytes::copy(job.0, &assigned);
        }
    }

    /// Queues a packet, with a job for its first receiver if it has one.
    fn post(
        &mut self,
        cx: &mut Context,
        packet: &Packet<'_>,
        local: bool,
        first: Option<&Iid>,
    ) -> Result<(), Error> {
        self.enqueue(cx, packet, local, first.is_some())?;
        if let Some(first) = first
            && let Some(place) = self.queue.start()
            && let Some(mut job) = self.queue.job_mut(place)
        {
            let step = Step::new(Receiver::Neighbour(first), packet.stamp.leg);
            let entry = Job(job.0).entry();
            job.0.fill(0);
            job.assign(entry, first, &step, cx.timers.after(0));
        }
        Ok(())
    }
}

impl Outbox for Forwarder<'_> {
    fn send(
        &mut self,
        cx: &mut Context,
        bytes: &[u8],
        leg: Leg,
        first: Option<&Iid>,
    ) -> Result<u16, Error> {
        // A number that leaves room for a depth suits every scheme.
        let number = Stamp::first(cx.next_number(), true).number;
        let packet = Packet {
            ip: ipv6::Packet::parse(bytes).ok_or(Error::Malformed)?,
            stamp: Stamp { leg, number },
            from: None,
            entering: true,
        };
        self.post(cx, &packet, true, first).map(|()| number)
    }

    fn copy(&mut self, cx: &mut Context, packet: &Packet<'_>, leg: Leg, first: Option<&Iid>) {
        let mut copy = *packet;
        copy.stamp.leg = leg;
        if self.post(cx, &copy, false, first).is_err() {
            cx.count(Counter::Dropped);
        }
    }
}
