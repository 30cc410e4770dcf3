//! Time on the channel: joins each node to its MAC, as a port does.

use crate::air::{Air, SECOND, Timer};
use crate::mac::{Event, Outcome};
use crate::net::Net;
use crate::wire::{ALL_NODES, Iid, LINK_LOCAL, PREFIX, join};

impl Net {
    pub fn air(&mut self) -> &mut Air {
        self.air.as_mut().expect("the links are instant")
    }

    /// Lets some of the MAC's ticks pass, and adds to the logs.
    pub fn run_ticks(&mut self, ticks: u64) {
        for node in self.alive() {
            self.air().switch_on(node);
            self.serve(node);
        }
        let end = self.air().now + ticks;
        while let Some((node, timer)) = self.air().next_timer(end) {
            let air = self.air.as_mut().unwrap();
            self.now_ms = air.now * 1000 / SECOND;
            match (timer, self.dead.contains(&node)) {
                (Timer::Radio, true) => air.switch_off(node),
                (Timer::Radio, false) => {
                    air.step(node, &self.nodes[node], &self.cut);
                    if air.radios[node].mac.has_event() {
                        self.serve(node);
                    }
                }
                (Timer::Node, true) => {}
                (Timer::Node, false) => self.serve(node),
            }
        }
        self.now_ms = end * 1000 / SECOND;
    }

    /// Gives a node its MAC's events, and the MAC the node's next packet.
    fn serve(&mut self, node: usize) {
        if self.stock.contains(&node) {
            return self.record_events(node);
        }
        self.update(node);
        while let Some(event) = self.air().radios[node].mac.poll() {
            match event {
                Event::Acked(by) => self.nodes[node].handle_ack(by).unwrap(),
                Event::Done { outcome, .. } => {
                    self.nodes[node].handle_sent(outcome == Outcome::Sent);
                }
                Event::Received {
                    from,
                    unicast,
                    payload,
                } => {
                    // Refusals show in the receiver's counters.
                    let _ = self.inject(from[7].into(), node, &expand(&payload, from), !unicast);
                }
            }
        }
        let polled = self.poll(node);
        let (air, sender) = (self.air.as_mut().unwrap(), &self.nodes[node]);
        if let Some(polled) = polled {
            let (mac, payload) = (&mut air.radios[node].mac, compress(&polled.packet));
            mac.send(polled.peer, Some(sender), &payload).unwrap();
            air.wake(node);
        }
        let wait = u64::from(sender.deadline_ms()) * SECOND / 1000 + 1;
        air.schedule(node, Timer::Node, wait);
    }

    fn record_events(&mut self, node: usize) {
        let radio = &mut self.air().radios[node];
        while let Some(event) = radio.mac.poll() {
            match event {
                Event::Acked(by) => radio.acks.push(by[7].into()),
                Event::Done {
                    outcome, rounds, ..
                } => radio.done.push((outcome, rounds)),
                Event::Received { from, payload, .. } => {
                    radio.received.push((from[7].into(), payload));
                }
            }
        }
    }
}

/// Leaves out about as much of a header as 6LoWPAN does.
fn compress(packet: &[u8]) -> Vec<u8> {
    if packet[24..40] == ALL_NODES {
        [&packet[..8], &packet[40..]].concat()
    } else {
        [&packet[..8], &packet[16..24], &packet[32..]].concat()
    }
}

/// Only beacons, which go to all nodes, have a hop limit of 255.
fn expand(payload: &[u8], from: Iid) -> Vec<u8> {
    let (head, rest) = payload.split_at(8);
    if head[7] == 255 {
        [head, &join(LINK_LOCAL, from), &ALL_NODES, rest].concat()
    } else {
        [head, &PREFIX, &rest[..8], &PREFIX, &rest[8..]].concat()
    }
}
