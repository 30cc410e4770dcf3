//! CSMA with Contiki-NG's limits, and the timing that it has on Cooja motes.

use std::collections::VecDeque;

use super::agenda::{Agenda, Timer};
use super::carried::{Event, Packet};
use super::radio::{BYTE_TIME, Radio};
use crate::{MILLISECOND, Time};

const BACKOFF_PERIOD: Time = 6 * MILLISECOND;
const MIN_EXPONENT: u32 = 3;
const MAX_EXPONENT: u32 = 5;
/// More busy channels than this in a row count as one failed transmission.
const MAX_BACKOFFS: u32 = 5;
const MAX_TRANSMISSIONS: u32 = 8;
const QUEUE_PACKETS: usize = 64;
/// Switching the radio and waiting for an acknowledgement, for each frame.
const TURNAROUND: Time = 3 * MILLISECOND;

/// A frame without its checksum.
const MAX_FRAME: usize = 125;

/// The length of a frame's header, with long addresses and no link security.
fn header(broadcast: bool) -> usize {
    if broadcast { 15 } else { 21 }
}

/// The most payload that a frame holds.
pub fn room(broadcast: bool) -> usize {
    MAX_FRAME - header(broadcast)
}

/// A packet that has left the queue.
struct Outcome<T> {
    packet: Packet<T>,
    /// The nodes that have every fragment.
    receivers: Vec<usize>,
    success: bool,
    attempts: u32,
}

/// The progress of the packet at the head of a queue.
#[derive(Default)]
struct Attempt {
    fragment: usize,
    on_air: bool,
    backoffs: u32,
    transmissions: u32,
    /// Who has the current fragment, and who has all those before it.
    heard: Vec<usize>,
    complete: Vec<usize>,
}

struct Station<T> {
    on: bool,
    queue: VecDeque<Packet<T>>,
    attempt: Attempt,
}

pub struct Csma<T> {
    pub radio: Radio,
    stations: Vec<Station<T>>,
}

impl<T: Clone> Csma<T> {
    pub fn new(radio: Radio, nodes: usize) -> Self {
        let stations = (0..nodes).map(|_| Station::new(false)).collect();
        Self { radio, stations }
    }

    /// Switches a node on or off. Either way it loses its queue.
    pub fn power(&mut self, node: usize, on: bool) {
        self.stations[node] = Station::new(on);
    }

    /// Returns false if the queue is full.
    pub fn send(&mut self, agenda: &mut Agenda, node: usize, packet: Packet<T>) -> bool {
        let station = &mut self.stations[node];
        if station.queue.len() == QUEUE_PACKETS {
            return false;
        }
        station.queue.push_back(packet);
        if station.queue.len() == 1 {
            station.back_off(agenda, node);
        }
        true
    }

    /// Handles [`Timer::Mac`], which marks the end of a backoff or of a frame.
    pub fn step(&mut self, agenda: &mut Agenda, node: usize) -> Vec<Event<T>> {
        let success = if self.stations[node].attempt.on_air {
            self.end_frame(agenda, node)
        } else if self.start_frame(agenda, node) {
            return Vec::new();
        } else {
            false
        };
        let station = &mut self.stations[node];
        let outcome = station.advance(success);
        if !station.queue.is_empty() {
            station.back_off(agenda, node);
        }
        let Some(Outcome {
            packet,
            receivers,
            success,
            attempts,
        }) = outcome
        else {
            return Vec::new();
        };
        let received = |receiver| Event::Received {
            node: receiver,
            from: node,
            addressed: packet.to.is_some(),
            content: packet.content.clone(),
        };
        let mut events: Vec<_> = receivers.into_iter().map(received).collect();
        events.push(Event::Done {
            packet,
            success,
            attempts,
        });
        events
    }

    /// Returns false if the channel is busy.
    fn start_frame(&mut self, agenda: &mut Agenda, node: usize) -> bool {
        let Station { queue, attempt, .. } = &mut self.stations[node];
        if !self.radio.is_clear(node, agenda.now) {
            attempt.backoffs += 1;
            if attempt.backoffs > MAX_BACKOFFS {
                attempt.backoffs = 0;
                attempt.transmissions += 1;
            }
            return false;
        }
        let bytes = header(queue[0].to.is_none()) + queue[0].frames[attempt.fragment];
        let duration = bytes as Time * BYTE_TIME;
        self.radio.start(agenda, node, duration);
        agenda.set(node, Timer::Mac, duration);
        attempt.on_air = true;
        true
    }

    /// Returns false if an acknowledgement was due and did not come.
    fn end_frame(&mut self, agenda: &mut Agenda, node: usize) -> bool {
        let to = self.stations[node].queue[0].to;
        let heard: Vec<usize> = (self.radio.receivers(node, agenda.now))
            .filter(|&other| self.stations[other].on && to.is_none_or(|to| to == other))
            .collect();
        let acked = |to| !heard.is_empty() && self.radio.acknowledge(agenda, to, node);
        let success = to.is_none_or(acked);

        let attempt = &mut self.stations[node].attempt;
        if !heard.is_empty() {
            attempt.heard = heard;
        }
        attempt.on_air = false;
        attempt.backoffs = 0;
        attempt.transmissions += 1;
        success
    }
}

impl<T> Station<T> {
    fn new(on: bool) -> Self {
        Self {
            on,
            queue: VecDeque::new(),
            attempt: Attempt::default(),
        }
    }

    fn back_off(&self, agenda: &mut Agenda, node: usize) {
        let exponent = (MIN_EXPONENT + self.attempt.backoffs).min(MAX_EXPONENT);
        let window = ((1 << exponent) - 1) * BACKOFF_PERIOD;
        agenda.set_between(node, Timer::Mac, TURNAROUND, TURNAROUND + window);
    }

    /// Moves on to a retry, the next fragment or the next packet.
    fn advance(&mut self, success: bool) -> Option<Outcome<T>> {
        if !success && self.attempt.transmissions < MAX_TRANSMISSIONS {
            return None;
        }
        let done = std::mem::take(&mut self.attempt);
        let mut receivers = done.heard;
        receivers.retain(|node| done.fragment == 0 || done.complete.contains(node));

        if done.fragment + 1 < self.queue[0].frames.len() {
            if success {
                self.attempt.fragment = done.fragment + 1;
                self.attempt.complete = receivers;
                return None;
            }
            receivers.clear();
        }
        Some(Outcome {
            packet: self.queue.pop_front()?,
            receivers,
            success,
            attempts: done.transmissions,
        })
    }
}
