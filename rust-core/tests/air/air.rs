//! Motes on one channel, in the MAC's ticks. A frame is heard only by a radio that is on from its
//! start to its end, and only if no other frame within range overlaps it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use sprig_core::mac::{self, Action, Event, Heard, Mac, Outcome, Slot};
use sprig_core::scheme::Any;
use sprig_core::scheme::orpl::{Link, Orpl};
use sprig_core::tree::Counter;
use sprig_core::wire::Iid;
use sprig_core::wire::ipv6::Address;
use sprig_core::{Arrival, Node, Verdict};

pub const SECOND: u64 = 32_768;
pub const SETTINGS: mac::Settings = mac::Settings {
    period: 16_384,
    gap: mac::MIN_GAP,
    pan: 0xabcd,
};
const PREFIX: [u8; 8] = [0xfd, 0, 0, 0, 0, 0, 0, 0];

pub fn iid(mote: usize) -> Iid {
    Iid([2, 1, 0, 0, 0, 0, 7, mote as u8])
}

pub fn address(mote: usize) -> Address {
    [PREFIX, iid(mote).0].concat().try_into().unwrap()
}

pub struct Mote {
    pub mac: Mac<'static>,
    /// Without a node, the MAC's events are only recorded.
    pub node: Option<Node<'static>>,
    /// What it says to an anycast while it has no node.
    pub bids: bool,
    pub awake: bool,
    pub dead: bool,
    /// Sender and payload.
    pub received: Vec<(usize, Vec<u8>)>,
    pub acks: Vec<usize>,
    /// Outcome and rounds.
    pub done: Vec<(u8, u8)>,
    pub on_ticks: u64,
    on: bool,
    resting: bool,
    stepped: u64,
    /// When its radio and its node are next due.
    due: [u64; 2],
    transmitting: Option<Vec<u8>>,
    /// Frames within range, the sender of one that it may get whole, and the last that it got.
    energy: u32,
    locked: Option<usize>,
    frame: Vec<u8>,
}

pub struct Air {
    pub motes: Vec<Mote>,
    /// For each mote, who hears it, and with what chance.
    pub links: Vec<Vec<(usize, f64)>>,
    /// Time, receiver and number.
    pub delivered: Vec<(u64, usize, u16)>,
    /// The packets that nodes have given to their MACs: sender, receiver and packet.
    pub sent: Vec<(usize, Iid, Vec<u8>)>,
    pub now: u64,
    routed: bool,
    agenda: BinaryHeap<Reverse<(u64, usize, usize)>>,
    random: fastrand::Rng,
}

impl Air {
    /// Motes that hear nobody. If `routed`, they run ORPL, and the first is its root.
    pub fn new(count: usize, routed: bool, seed: u64) -> Self {
        let mut air = Self {
            motes: Vec::new(),
            links: vec![Vec::new(); count],
            delivered: Vec::new(),
            sent: Vec::new(),
            now: 0,
            routed,
            agenda: BinaryHeap::new(),
            random: fastrand::Rng::with_seed(seed),
        };
        (0..count).for_each(|index| air.boot(index));
        air
    }

    pub fn link(&mut self, a: usize, b: usize, chance: f64) {
        self.links[a].push((b, chance));
        self.links[b].push((a, chance));
    }

    pub fn unlink(&mut self, a: usize, b: usize) {
        self.links[a]
            .iter_mut()
            .filter(|l| l.0 == b)
            .for_each(|l| l.1 = 0.0);
        self.links[b]
            .iter_mut()
            .filter(|l| l.0 == a)
            .for_each(|l| l.1 = 0.0);
    }

    /// Starts a mote, or restarts one.
    pub fn boot(&mut self, index: usize) {
        let slots = |count| vec![Slot::FREE; count].leak();
        let mut mac = Mac::new(slots(mac::INBOX_SLOTS), slots(8), SETTINGS);
        mac.start(&iid(index), self.random.u16(..), self.now as u16);
        let node = self.routed.then(|| {
            let scheme = Orpl::new(vec![Link::default(); 40].leak(), 1200);
            let any = Any::Orpl(Box::leak(Box::new(scheme)));
            let mut node = Node::new(any, None, vec![0; 1500].leak());
            node.start(&iid(index), self.random.u16(..));
            node
        });
        if let Some(mote) = self.motes.get_mut(index) {
            (mote.mac, mote.node, mote.dead) = (mac, node, false);
        } else {
            self.motes.push(Mote {
                mac,
                node,
                bids: false,
                awake: self.routed && index == 0,
                dead: false,
                received: Vec::new(),
                acks: Vec::new(),
                done: Vec::new(),
                on_ticks: 0,
                on: false,
                resting: true,
                stepped: 0,
                due: [0; 2],
                transmitting: None,
                energy: 0,
                locked: None,
                frame: Vec::new(),
            });
        }
        self.wake(index);
        self.schedule(index, 1, 1);
    }

    fn schedule(&mut self, index: usize, part: usize, ticks: u64) {
        self.motes[index].due[part] = self.now + ticks;
        self.agenda.push(Reverse((self.now + ticks, index, part)));
    }

    /// Cuts a rest short, as a send does.
    pub fn wake(&mut self, index: usize) {
        if self.motes[index].resting {
            self.schedule(index, 0, 1);
        }
    }

    pub fn run(&mut self, seconds: u64) {
        self.run_ticks(seconds * SECOND);
    }

    pub fn run_ticks(&mut self, ticks: u64) {
        let end = self.now + ticks;
        while let Some(&Reverse((time, index, part))) = self.agenda.peek().filter(|e| e.0.0 <= end)
        {
            self.agenda.pop();
            self.now = time;
            if self.motes[index].due[part] != time {
                continue;
            }
            self.motes[index].due[part] = 0;
            if part == 0 {
                self.step(index);
            } else {
                self.poll_node(index);
            }
        }
        self.now = end;
    }

    fn step(&mut self, index: usize) {
        if let Some(frame) = self.motes[index].transmitting.take() {
            for &(other, _) in &self.links[index] {
                let other = &mut self.motes[other];
                other.energy = other.energy.saturating_sub(1);
                if other.locked.take_if(|sender| *sender == index).is_some() {
                    other.frame.clone_from(&frame);
                }
            }
        }
        let mote = &mut self.motes[index];
        mote.on_ticks += u64::from(mote.on) * (self.now - mote.stepped);
        mote.stepped = self.now;
        if mote.dead {
            (mote.on, mote.resting) = (false, true);
            return;
        }
        let heard = Heard {
            now: self.now as u16,
            busy: mote.on && mote.energy != 0,
            awake: mote.awake,
            frame: &std::mem::take(&mut mote.frame),
        };
        let action = mote.mac.step(&heard, |route| {
            Some(match mote.node.as_mut().map(Node::unicast_parts) {
                Some((cx, _, Any::Orpl(scheme))) => scheme.offers_progress(cx, route),
                _ => mote.bids,
            })
        });
        mote.on = matches!(action, Action::Listen(_) | Action::Transmit);
        mote.resting = matches!(action, Action::Rest(_));
        mote.locked = mote.locked.filter(|_| matches!(action, Action::Listen(_)));
        let ticks = match action {
            Action::Rest(ticks) | Action::Sleep(ticks) | Action::Listen(ticks) => ticks.into(),
            Action::Transmit => self.transmit(index),
        };
        self.schedule(index, 0, ticks);
        while self.motes[index].mac.has_event() {
            self.handle_event(index);
        }
    }

    fn transmit(&mut self, index: usize) -> u64 {
        let frame = self.motes[index].mac.outgoing().to_vec();
        for &(other, chance) in &self.links[index] {
            let other = &mut self.motes[other];
            let clear = other.on && other.energy == 0 && other.transmitting.is_none();
            other.locked = (clear && self.random.f64() < chance).then_some(index);
            other.energy += 1;
        }
        let ticks = frame.len() as u64 * 32 * SECOND / 1_000_000;
        self.motes[index].transmitting = Some(frame);
        ticks
    }

    fn handle_event(&mut self, index: usize) {
        self.update_status(index);
        let (mote, mut peer) = (&mut self.motes[index], Iid::NONE);
        let event = mote.mac.poll(&mut peer).unwrap();
        let neighbour = usize::from(peer.0[7]);
        match (event, &mut mote.node) {
            (Event::Acked, None) => mote.acks.push(neighbour),
            (
                Event::Done {
                    outcome, rounds, ..
                },
                None,
            ) => mote.done.push((outcome, rounds)),
            (Event::Received { payload, .. }, None) => {
                mote.received.push((neighbour, payload.to_vec()));
            }
            (Event::Acked, Some(node)) => {
                if let (_, _, Any::Orpl(scheme)) = node.unicast_parts() {
                    scheme.handle_ack(&peer);
                }
            }
            (Event::Done { outcome, .. }, Some(node)) => {
                node.handle_sent(outcome == Outcome::Sent as u8);
            }
            (Event::Received { payload, addressed }, Some(node)) => {
                let mut packet = expand(payload, &peer);
                let how = Arrival {
                    from: &peer,
                    local: false,
                    broadcast: !addressed,
                    joined: packet[24..40] == address(index),
                };
                if node.handle_packet(&mut packet, &how) == Ok(Verdict::Deliver) {
                    let number = u16::from_be_bytes([packet[40], packet[41]]);
                    self.delivered.push((self.now, index, number));
                }
            }
        }
        self.poll_node(index);
    }

    fn update_status(&mut self, index: usize) {
        if let Some(node) = &mut self.motes[index].node {
            node.handle_status(
                (self.now * 1000 / SECOND) as u16,
                index == 0,
                &iid(0),
                &PREFIX,
            );
        }
    }

    fn poll_node(&mut self, index: usize) {
        self.update_status(index);
        let mote = &mut self.motes[index];
        let Some(node) = mote.node.as_mut().filter(|_| !mote.dead) else {
            return;
        };
        let (mut buffer, mut to) = ([0; 200], Iid::NONE);
        let len = node.poll(&mut buffer, &mut to);
        let wait = u64::from(node.deadline_ms()).min(2000) * SECOND / 1000 + 1;
        if let (1.., (_, _, Any::Orpl(scheme))) = (len, node.unicast_parts()) {
            let payload = compress(&buffer[..len]);
            mote.mac.send(&to, Some(scheme.route()), &payload).unwrap();
            self.sent.push((index, to, buffer[..len].to_vec()));
            self.wake(index);
        }
        self.schedule(index, 1, wait);
    }

    /// Has a mote's node send a numbered packet.
    pub fn post(&mut self, from: usize, to: &Address, number: u16) {
        assert!(self.try_post(from, to, number));
    }

    /// The same, and tells whether the node had room for it.
    pub fn try_post(&mut self, from: usize, to: &Address, number: u16) -> bool {
        self.update_status(from);
        let head = [0x60, 0, 0, 0, 0, 24, 17, 64];
        let mut packet = [
            &head[..],
            &address(from),
            to,
            &number.to_be_bytes(),
            &[0; 22],
        ]
        .concat();
        let node = self.motes[from].node.as_mut().unwrap();
        let taken = node.handle_packet(&mut packet, &Arrival::LOCAL) == Ok(Verdict::Taken);
        self.poll_node(from);
        taken
    }

    pub fn orpl(&mut self, index: usize) -> &mut Orpl<'static> {
        match self.motes[index].node.as_mut().map(Node::unicast_parts) {
            Some((_, _, Any::Orpl(scheme))) => scheme,
            _ => panic!("not an ORPL network"),
        }
    }

    /// A counter's sum over all nodes.
    pub fn count(&self, counter: Counter) -> u16 {
        let nodes = self.motes.iter().flat_map(|mote| &mote.node);
        nodes.flat_map(|node| node.counter(counter as usize)).sum()
    }
}

/// Leaves out about as much of a header as 6LoWPAN does.
fn compress(packet: &[u8]) -> Vec<u8> {
    if packet[24] == 0xff {
        [&packet[..8], &packet[40..]].concat()
    } else {
        [&packet[..8], &packet[16..24], &packet[32..]].concat()
    }
}

fn expand(payload: &[u8], from: &Iid) -> Vec<u8> {
    let (head, rest) = payload.split_at(8);
    if head[7] == 255 {
        let all_nodes = [&[0xff, 2][..], &[0; 13], &[1]].concat();
        [
            head,
            &[0xfe, 0x80, 0, 0, 0, 0, 0, 0],
            &from.0,
            &all_nodes,
            rest,
        ]
        .concat()
    } else {
        [head, &PREFIX, &rest[..8], &PREFIX, &rest[8..]].concat()
    }
}
