//! Radios on one channel, in the MAC's ticks. A frame is heard only by a radio that is on from its
//! start to its end, and only if no other frame within range overlaps it.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use sprig_ffi::{SPRIG_MAC_SECOND, sprig_mac_config_t};

use crate::mac::{Action, Heard, Mac, Outcome};
use crate::node::Node;
use crate::wire::iid;

/// Ticks in a second.
pub const SECOND: u64 = SPRIG_MAC_SECOND as u64;
pub const PAN: u16 = 0xabcd;

/// Each mote has a timer for its radio and one for its node.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Timer {
    Radio,
    Node,
}

pub struct Radio {
    pub mac: Mac,
    /// It never sleeps, as at the root.
    pub awake: bool,
    pub on_ticks: u64,
    /// The last frame that it has sent.
    pub last_frame: Vec<u8>,
    /// The MAC's events, if no node takes them: sender and payload, who has acknowledged, and each
    /// frame's outcome and rounds.
    pub received: Vec<(usize, Vec<u8>)>,
    pub acks: Vec<usize>,
    pub done: Vec<(Outcome, u16)>,
    on: bool,
    resting: bool,
    stepped: u64,
    due: [Option<u64>; 2],
    /// While it transmits, the radios within its range.
    hearers: Option<Vec<usize>>,
    /// Frames within range, the sender of one that it may get whole, and the last that it got.
    energy: u32,
    locked: Option<usize>,
    heard: Vec<u8>,
}

pub struct Air {
    pub radios: Vec<Radio>,
    /// The chance that a frame crosses a link, if nothing collides with it.
    pub chance: f64,
    /// For each radio, those that notice its frames, even over a link that is cut.
    pub(crate) in_range: Vec<BTreeSet<usize>>,
    pub(crate) now: u64,
    agenda: BinaryHeap<Reverse<(u64, usize, Timer)>>,
    random: fastrand::Rng,
}

impl Air {
    /// Radios that are all within range of each other. That of the root is awake.
    pub(crate) fn new(nodes: &[Node], seed: u16) -> Self {
        let others = |me| (0..nodes.len()).filter(|&other| other != me).collect();
        let mut air = Self {
            radios: Vec::new(),
            chance: 1.0,
            in_range: (0..nodes.len()).map(others).collect(),
            now: 0,
            agenda: BinaryHeap::new(),
            random: fastrand::Rng::with_seed(seed.into()),
        };
        for (index, node) in nodes.iter().enumerate() {
            let mac = air.new_mac(index, node);
            air.radios.push(Radio {
                mac,
                awake: node.root,
                on_ticks: 0,
                last_frame: Vec::new(),
                received: Vec::new(),
                acks: Vec::new(),
                done: Vec::new(),
                on: false,
                resting: true,
                stepped: 0,
                due: [None; 2],
                hearers: None,
                energy: 0,
                locked: None,
                heard: Vec::new(),
            });
        }
        air
    }

    fn new_mac(&mut self, index: usize, node: &Node) -> Mac {
        let config = sprig_mac_config_t {
            iid: iid(index),
            frames: 8,
            seed: self.random.u16(..),
            now: self.now as u16,
            pan: PAN,
            period: 0,
            gap: 0,
        };
        Mac::boot(node.library, &config).unwrap()
    }

    pub(crate) fn reboot(&mut self, index: usize, node: &Node) {
        self.radios[index].mac = self.new_mac(index, node);
        self.wake(index);
    }

    pub(crate) fn schedule(&mut self, index: usize, timer: Timer, ticks: u64) {
        self.radios[index].due[timer as usize] = Some(self.now + ticks);
        self.agenda.push(Reverse((self.now + ticks, index, timer)));
    }

    /// Cuts a rest short, as a port does after a send.
    pub fn wake(&mut self, index: usize) {
        if self.radios[index].resting {
            self.schedule(index, Timer::Radio, 1);
        }
    }

    /// Starts a radio that is new, or has been switched off.
    pub(crate) fn switch_on(&mut self, index: usize) {
        if self.radios[index].due[Timer::Radio as usize].is_none() {
            self.wake(index);
        }
    }

    pub(crate) fn switch_off(&mut self, index: usize) {
        self.end_action(index);
        let radio = &mut self.radios[index];
        (radio.on, radio.resting, radio.locked) = (false, true, None);
    }

    /// Moves on to the next timer, or to `end` if none is due by then.
    pub(crate) fn next_timer(&mut self, end: u64) -> Option<(usize, Timer)> {
        while let Some(&Reverse((time, index, timer))) = self.agenda.peek()
            && time <= end
        {
            self.agenda.pop();
            let due = &mut self.radios[index].due[timer as usize];
            if due.take_if(|due| *due == time).is_some() {
                self.now = time;
                return Some((index, timer));
            }
        }
        self.now = end;
        None
    }

    /// Ends a radio's action, and starts the next that its MAC asks for.
    pub(crate) fn step(&mut self, index: usize, judge: &Node, cut: &BTreeSet<(usize, usize)>) {
        self.end_action(index);
        let radio = &mut self.radios[index];
        let heard = Heard {
            now: self.now as u16,
            busy: radio.on && radio.energy != 0,
            awake: radio.awake,
            frame: &std::mem::take(&mut radio.heard),
        };
        let action = radio.mac.step(&heard, Some(judge));
        radio.on = matches!(action, Action::Listen(_) | Action::Transmit(_));
        radio.resting = matches!(action, Action::Rest(_));
        radio.locked = radio.locked.filter(|_| matches!(action, Action::Listen(_)));
        let ticks = match action {
            Action::Rest(ticks) | Action::Sleep(ticks) | Action::Listen(ticks) => ticks.into(),
            Action::Transmit(frame) => self.transmit(index, frame, cut),
        };
        self.schedule(index, Timer::Radio, ticks);
    }

    fn end_action(&mut self, index: usize) {
        for hearer in self.radios[index].hearers.take().unwrap_or_default() {
            let [radio, other] = self.radios.get_disjoint_mut([index, hearer]).unwrap();
            other.energy -= 1;
            if other.locked.take_if(|sender| *sender == index).is_some() {
                other.heard.clone_from(&radio.last_frame);
            }
        }
        let radio = &mut self.radios[index];
        radio.on_ticks += u64::from(radio.on) * (self.now - radio.stepped);
        radio.stepped = self.now;
    }

    /// Returns the ticks that the frame takes, at 32 microseconds a byte.
    fn transmit(&mut self, index: usize, frame: Vec<u8>, cut: &BTreeSet<(usize, usize)>) -> u64 {
        let hearers = Vec::from_iter(self.in_range[index].iter().copied());
        for &hearer in &hearers {
            let other = &mut self.radios[hearer];
            let clear = other.on && other.energy == 0 && other.hearers.is_none();
            let crosses = clear && self.random.f64() < self.chance;
            other.locked = (crosses && !cut.contains(&(index, hearer))).then_some(index);
            other.energy += 1;
        }
        let ticks = frame.len() as u64 * 32 * SECOND / 1_000_000;
        let radio = &mut self.radios[index];
        (radio.hearers, radio.last_frame) = (Some(hearers), frame);
        ticks
    }
}
