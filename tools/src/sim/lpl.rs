//! Works the radio for the library's low-power-listening MAC, as the Contiki-NG glue does.
//!
//! The frames are the MAC's own. Their payloads have 6LoWPAN's lengths and first bytes, but only
//! name a packet, which stays in its sender's queue.

use std::collections::VecDeque;

use super::agenda::{Agenda, Timer};
use super::carried::{Event, Packet};
use super::packet;
use super::radio::{BYTE_TIME, Radio};
use crate::library::Node;
use crate::library::mac::{self, Action, Heard, Mac, QUEUE_FRAMES};
use crate::topology::ROOT;
use crate::{SECOND, Time};

const TICKS: Time = sprig_sys::SPRIG_MAC_SECOND as Time;
/// Preamble, start of frame, length and checksum.
const PHYSICAL_BYTES: Time = 8;
/// 6LoWPAN's dispatch bytes. The MAC keeps a fragment with the one before it.
const FIRST_FRAME: u8 = 0x60;
const NEXT_FRAGMENT: u8 = 0xe0;

struct Queued<T> {
    packet: Packet<T>,
    ticket: u16,
    /// Frames that are done with, and whether all of them were sent.
    done: usize,
    success: bool,
}

struct Station<T> {
    mac: Mac,
    queue: VecDeque<Queued<T>>,
    tickets: u16,
    resting: bool,
    /// Since when the radio has been receiving, if it is.
    listening: Option<Time>,
    /// The frame on the air, and when it began.
    sending: Option<(Vec<u8>, Time)>,
    /// The last whole frame since the last step.
    frame: Vec<u8>,
    /// The sender, ticket and number of the fragment that would continue a packet.
    awaited: Option<(usize, u16, u8)>,
}

/// A radio's time, over all of its node's lives.
#[derive(Clone, Copy, Default)]
struct Meter {
    on: Time,
    alive: Time,
    /// When the state last changed: to on or off, or with `None` to dead.
    since: Time,
    state: Option<bool>,
}

impl Meter {
    fn switch(&mut self, now: Time, state: Option<bool>) {
        let elapsed = now - self.since;
        self.alive += elapsed * Time::from(self.state.is_some());
        self.on += elapsed * Time::from(self.state == Some(true));
        (self.since, self.state) = (now, state);
    }
}

pub struct Lpl<T> {
    pub radio: Radio,
    /// The one node that never sleeps.
    pub root: usize,
    /// `None` while the node is off.
    stations: Vec<Option<Station<T>>>,
    meters: Vec<Meter>,
}

fn ticks(time: Time) -> Time {
    time * TICKS / SECOND
}

impl<T: Clone> Lpl<T> {
    pub fn new(radio: Radio, nodes: usize) -> Self {
        Self {
            radio,
            root: ROOT,
            stations: (0..nodes).map(|_| None).collect(),
            meters: vec![Meter::default(); nodes],
        }
    }

    pub fn power(&mut self, agenda: &mut Agenda, node: usize, on: bool) {
        self.meters[node].switch(agenda.now, on.then_some(false));
        self.stations[node] = on.then(|| {
            agenda.set(node, Timer::Mac, 0);
            let (seed, now) = (agenda.random.u16(..), ticks(agenda.now) as u16);
            Station {
                mac: Mac::new(packet::iid(node), seed, now),
                queue: VecDeque::new(),
                tickets: 0,
                resting: true,
                listening: None,
                sending: None,
                frame: Vec::new(),
                awaited: None,
            }
        });
    }

    pub fn duty_cycle(&self, node: usize, now: Time) -> Option<f64> {
        let mut meter = self.meters[node];
        meter.switch(now, None);
        (meter.alive > 0).then(|| meter.on as f64 / meter.alive as f64)
    }

    pub fn send(
        &mut self,
        agenda: &mut Agenda,
        node: usize,
        packet: Packet<T>,
        mut origin: Option<&mut Node>,
    ) -> bool {
        let Some(station) = &mut self.stations[node] else {
            return false;
        };
        let left = |queued: &Queued<T>| queued.packet.frames.len() - queued.done;
        let waiting: usize = station.queue.iter().map(left).sum();
        if waiting + packet.frames.len() > QUEUE_FRAMES.into() {
            return false;
        }
        station.tickets = station.tickets.wrapping_add(1);
        let [high, low] = station.tickets.to_be_bytes();
        for (&length, number) in packet.frames.iter().zip(0..) {
            let dispatch = if number == 0 {
                FIRST_FRAME
            } else {
                NEXT_FRAGMENT
            };
            let mut payload = vec![dispatch, high, low, number];
            payload.resize(length.max(payload.len()), 0);
            let to = packet.to.map(packet::iid);
            station.mac.send(to, &mut payload, origin.as_deref_mut());
        }
        station.queue.push_back(Queued {
            packet,
            ticket: station.tickets,
            done: 0,
            success: true,
        });
        if station.resting {
            agenda.set(node, Timer::Mac, 0);
        }
        true
    }

    pub fn step(
        &mut self,
        agenda: &mut Agenda,
        node: usize,
        judge: Option<&mut Node>,
    ) -> Vec<Event<T>> {
        let now = agenda.now;
        self.end_frame(node, now);
        let Some(station) = &mut self.stations[node] else {
            return Vec::new();
        };
        let heard = Heard {
            ticks: ticks(now) as u16,
            busy: station.listening.is_some() && !self.radio.is_clear(node, now),
            awake: node == self.root,
            frame: &std::mem::take(&mut station.frame),
        };
        let action = station.mac.step(heard, judge);
        let off = matches!(action, Action::Rest(_) | Action::Sleep(_));
        self.meters[node].switch(now, Some(!off));
        station.resting = matches!(action, Action::Rest(_));
        station.listening =
            matches!(action, Action::Listen(_)).then(|| station.listening.unwrap_or(now));
        let delay = match action {
            Action::Rest(wait) | Action::Sleep(wait) | Action::Listen(wait) => {
                ((ticks(now) + Time::from(wait.max(1))) * SECOND).div_ceil(TICKS) - now
            }
            Action::Transmit(frame) => {
                let duration = (frame.len() as Time + PHYSICAL_BYTES) * BYTE_TIME;
                self.radio.start(agenda, node, duration);
                station.sending = Some((frame, now));
                duration
            }
        };
        agenda.set(node, Timer::Mac, delay);

        let mut events = Vec::new();
        while let Some(event) = self.stations[node].as_mut().and_then(|s| s.mac.poll()) {
            events.extend(self.translate(node, event));
        }
        events
    }

    /// Gives the frame that `node` has been sending to the radios that were on for all of it.
    fn end_frame(&mut self, node: usize, now: Time) {
        let Some((frame, began)) = self.stations[node].as_mut().and_then(|s| s.sending.take())
        else {
            return;
        };
        for other in self.radio.receivers(node, now) {
            if let Some(station) = &mut self.stations[other]
                && station.listening.is_some_and(|since| since <= began)
            {
                station.frame.clone_from(&frame);
            }
        }
    }

    /// Turns an event about a frame into one about a packet, if it completes one.
    fn translate(&mut self, node: usize, event: mac::Event) -> Option<Event<T>> {
        let station = self.stations[node].as_mut()?;
        match event {
            mac::Event::Acked(neighbour) => Some(Event::Acked(packet::node_of(neighbour))),
            mac::Event::Done { ok, rounds } => {
                let head = station.queue.front_mut()?;
                head.done += 1;
                head.success &= ok;
                if head.done < head.packet.frames.len() {
                    return None;
                }
                station.queue.pop_front().map(|head| Event::Done {
                    packet: head.packet,
                    success: head.success,
                    attempts: rounds.into(),
                })
            }
            mac::Event::Received {
                from,
                addressed,
                payload,
            } => {
                let &[_, high, low, number] = payload.first_chunk()?;
                let (from, ticket) = (packet::node_of(from), u16::from_be_bytes([high, low]));
                if number != 0 && station.awaited != Some((from, ticket, number)) {
                    return None;
                }
                station.awaited = Some((from, ticket, number + 1));
                let mut queue = self.stations[from].as_ref()?.queue.iter();
                let packet = &queue.find(|queued| queued.ticket == ticket)?.packet;
                (usize::from(number) + 1 == packet.frames.len()).then(|| Event::Received {
                    node,
                    from,
                    addressed,
                    content: packet.content.clone(),
                })
            }
        }
    }
}
