//! The clock, the pending events and the one source of randomness.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::Time;

/// Each node has one of each; setting a timer again replaces its earlier time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Timer {
    Boot,
    /// The next step of the frame at the head of the queue.
    Mac,
    Advertise,
    Probe,
    /// While there is no parent: asks for one, and in the end gives up on the neighbours.
    Solicit,
    Leave,
    /// Tells the root of the parent.
    Register,
    /// Gives up on a DODAG whose root has been replaced.
    Expire,
    Library,
}

const TIMERS: usize = Timer::Library as usize + 1;

pub struct Agenda {
    pub now: Time,
    pub random: fastrand::Rng,
    /// Ties go to the timer that was set first, which makes runs repeatable.
    heap: BinaryHeap<Reverse<(Time, u64, usize, Timer)>>,
    /// The time and serial number of each running timer. Other heap entries are stale.
    running: Vec<[Option<(Time, u64)>; TIMERS]>,
    serial: u64,
}

impl Agenda {
    pub fn new(nodes: usize, seed: u32) -> Self {
        Self {
            now: 0,
            // The workload draws from the plain seed.
            random: fastrand::Rng::with_seed(!u64::from(seed)),
            heap: BinaryHeap::new(),
            running: vec![[None; TIMERS]; nodes],
            serial: 0,
        }
    }

    pub fn set(&mut self, node: usize, timer: Timer, delay: Time) {
        let time = self.now + delay;
        let slot = &mut self.running[node][timer as usize];
        if slot.is_none_or(|(due, _)| due != time) {
            self.serial += 1;
            *slot = Some((time, self.serial));
            self.heap.push(Reverse((time, self.serial, node, timer)));
        }
    }

    pub fn set_between(&mut self, node: usize, timer: Timer, min: Time, max: Time) {
        let delay = self.random.u64(min..max);
        self.set(node, timer, delay);
    }

    pub fn is_set(&self, node: usize, timer: Timer) -> bool {
        self.running[node][timer as usize].is_some()
    }

    pub fn stop(&mut self, node: usize, timer: Timer) {
        self.running[node][timer as usize] = None;
    }

    pub fn stop_all(&mut self, node: usize) {
        self.running[node] = [None; TIMERS];
    }

    /// Advances to the next timer that is due by `limit`, or else to `limit`.
    pub fn next(&mut self, limit: Time) -> Option<(usize, Timer)> {
        while let Some(&Reverse((time, serial, node, timer))) = self.heap.peek() {
            if time > limit {
                break;
            }
            self.heap.pop();
            if self.running[node][timer as usize] == Some((time, serial)) {
                self.stop(node, timer);
                self.now = time;
                return Some((node, timer));
            }
        }
        self.now = self.now.max(limit);
        None
    }
}
