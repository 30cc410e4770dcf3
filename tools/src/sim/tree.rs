//! RPL Lite's tree: Trickle advertisements, MRHOF over estimated links, probing and local repair.

use std::net::Ipv6Addr;

use super::agenda::{Agenda, Timer};
use super::neighbour::Neighbour;
use super::packet;
use crate::script::{DEFAULT_PREFIX, Prefix};
use crate::topology::ROOT;
use crate::{MILLISECOND, SECOND, Time};

const MIN_INTERVAL: Time = 4096 * MILLISECOND;
const MAX_INTERVAL: Time = MIN_INTERVAL << 8;
const PROBE_PERIOD: Time = 90 * SECOND;
const URGENT_PROBE_DELAY: Time = 4 * SECOND;
const SOLICIT_PERIOD: Time = 30 * SECOND;
/// A node that has had no parent for this long leaves, and forgets its neighbours.
const LEAVE_DELAY: Time = 300 * SECOND;
/// Another parent must save this many expected transmissions, or be better for [`PATIENCE`].
const HYSTERESIS: f64 = 1.5;
const PATIENCE: Time = 600 * SECOND;
/// How far the rank may rise above its lowest.
const MAX_RISE: f64 = 8.0;
/// MRHOF's limit, which ends the rise of ranks in a DODAG that has lost its root.
const MAX_PATH_COST: f64 = 255.0;
/// A change of rank that neighbours should hear of at once.
const SIGNIFICANT: f64 = 4.0;

/// A root and its prefix. A node that has joined one DODAG ignores all others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Dodag {
    pub root: usize,
    pub prefix: Prefix,
}

impl Dodag {
    pub fn id(self) -> Ipv6Addr {
        packet::address_in(self.prefix, self.root)
    }
}

/// RPL's messages, reduced to their meaning.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Signal {
    /// A DIO with the sender's rank, which is infinite if it has no parent.
    Advertisement(f64, Dodag),
    /// A DIS.
    Solicitation,
}

/// Signals to send, each with its link receiver or `None` for a broadcast.
pub type Signals = Vec<(Option<usize>, Signal)>;

#[derive(Clone, Debug)]
struct Member {
    dodag: Option<Dodag>,
    parent: Option<usize>,
    rank: f64,
    lowest_rank: f64,
    advertised_rank: f64,
    neighbours: Vec<Neighbour>,
    /// The neighbour that would be the parent, if its link were known to be good.
    candidate: Option<usize>,
    interval: Time,
    /// When the current Trickle interval ends.
    interval_end: Time,
    /// Whether a neighbour has advertised since this node last could have.
    overheard: bool,
}

pub struct Tree {
    members: Vec<Member>,
    /// The one whose root is running, or ran last.
    pub dodag: Dodag,
    /// The nodes that have called `rpl_set_leaf_only(1)`, which they do again after a reboot.
    leaves: Vec<bool>,
    /// As under ORPL, where RPL only brings the prefix: no probes, and Trickle suppresses.
    quiet: bool,
}

fn set_around(agenda: &mut Agenda, node: usize, timer: Timer, period: Time) {
    agenda.set_between(node, timer, period / 2, period * 3 / 2);
}

impl Tree {
    pub fn new(nodes: usize, quiet: bool) -> Self {
        Self {
            members: vec![Member::new(); nodes],
            dodag: Dodag {
                root: ROOT,
                prefix: DEFAULT_PREFIX,
            },
            leaves: vec![false; nodes],
            quiet,
        }
    }

    pub fn is_root(&self, node: usize) -> bool {
        node == self.dodag.root
    }

    /// The DODAG that a node has joined, or else the one that it should join.
    pub fn dodag_of(&self, node: usize) -> Dodag {
        self.members[node].dodag.unwrap_or(self.dodag)
    }

    /// Whether a node is in a DODAG whose root has been replaced.
    pub fn is_stale(&self, node: usize) -> bool {
        self.dodag_of(node) != self.dodag
    }

    /// Names the root and the prefix from now on. That node must then reboot.
    pub fn replace(&mut self, dodag: Dodag) {
        (self.dodag, self.leaves[dodag.root]) = (dodag, false);
    }

    /// As in RPL Lite, a leaf stops its broadcasts, and probes with an infinite rank.
    pub fn make_leaf(&mut self, node: usize) {
        self.leaves[node] = true;
    }

    pub fn parent(&self, node: usize) -> Option<usize> {
        self.members[node].parent
    }

    pub fn forget(&mut self, node: usize) {
        self.members[node] = Member::new();
    }

    pub fn boot(&mut self, agenda: &mut Agenda, node: usize) -> Signals {
        if self.is_root(node) {
            self.members[node].dodag = Some(self.dodag);
            self.members[node].rank = 0.0;
            self.members[node].reset_trickle(agenda, node);
            return Vec::new();
        }
        self.solicit(agenda, node)
    }

    /// RPL's local repair: the node forgets its neighbours, and so its parent.
    pub fn repair(&mut self, agenda: &mut Agenda, node: usize) {
        if !self.is_root(node) {
            self.members[node].neighbours.clear();
            self.choose_parent(agenda, node);
        }
    }

    /// Handles one of RPL's timers. It never changes the parent.
    pub fn expire(&mut self, agenda: &mut Agenda, node: usize, timer: Timer) -> Signals {
        match timer {
            Timer::Advertise => self.advertise(agenda, node),
            Timer::Probe => self.probe(agenda, node),
            Timer::Solicit => self.solicit(agenda, node),
            _ => {
                self.leave(agenda, node);
                Vec::new()
            }
        }
    }

    pub fn leave(&mut self, agenda: &mut Agenda, node: usize) {
        self.forget(node);
        agenda.stop(node, Timer::Advertise);
        agenda.stop(node, Timer::Probe);
    }

    fn advertisement(&self, node: usize) -> Signal {
        let rank = if self.leaves[node] {
            f64::INFINITY
        } else {
            self.members[node].rank
        };
        Signal::Advertisement(rank, self.dodag_of(node))
    }

    fn advertise(&mut self, agenda: &mut Agenda, node: usize) -> Signals {
        let member = &mut self.members[node];
        let rest = member.interval_end - agenda.now;
        member.interval = (2 * member.interval).min(MAX_INTERVAL);
        member.interval_end += member.interval;
        let (min, max) = (rest + member.interval / 2, rest + member.interval);
        agenda.set_between(node, Timer::Advertise, min, max);
        if std::mem::take(&mut member.overheard) && self.quiet || self.leaves[node] {
            return Vec::new();
        }
        member.advertised_rank = member.rank;
        vec![(None, self.advertisement(node))]
    }

    fn solicit(&self, agenda: &mut Agenda, node: usize) -> Signals {
        set_around(agenda, node, Timer::Solicit, SOLICIT_PERIOD);
        vec![(None, Signal::Solicitation)]
    }

    fn probe(&self, agenda: &mut Agenda, node: usize) -> Signals {
        set_around(agenda, node, Timer::Probe, PROBE_PERIOD);
        let (member, now) = (&self.members[node], agenda.now);
        let stale = || member.neighbours.iter().filter(|n| !n.is_fresh(now));
        let other = if agenda.random.u8(..3) == 0 {
            stale().min_by_key(|n| n.last_used)
        } else {
            stale().min_by(|a, b| a.offer().total_cmp(&b.offer()))
        };
        let due = stale().find(|n| Some(n.node) == member.parent).or(other);
        let target = member.candidate.or(due.map(|n| n.node));
        Vec::from_iter(target.map(|to| (Some(to), self.advertisement(node))))
    }

    pub fn hear(&mut self, agenda: &mut Agenda, node: usize, from: usize, signal: Signal) {
        let (root, stale) = (self.is_root(node), self.is_stale(node));
        let member = &mut self.members[node];
        let joined = !member.neighbours.is_empty();
        match signal {
            Signal::Solicitation if member.rank.is_finite() => member.reset_trickle(agenda, node),
            Signal::Advertisement(_, dodag) if member.dodag.is_some_and(|own| own != dodag) => {
                // A node that has never had a parent in the old DODAG must leave it too.
                let stuck = stale && member.parent.is_none() && !agenda.is_set(node, Timer::Leave);
                if stuck {
                    agenda.set(node, Timer::Leave, LEAVE_DELAY);
                }
            }
            Signal::Advertisement(rank, dodag) if !root && (joined || rank.is_finite()) => {
                member.dodag = Some(dodag);
                member.overheard |= member.rank.is_finite();
                match member.neighbours.iter_mut().find(|n| n.node == from) {
                    Some(neighbour) => neighbour.rank = rank,
                    None => member.neighbours.push(Neighbour::new(from, rank)),
                }
                self.choose_parent(agenda, node);
            }
            _ => {}
        }
    }

    /// Notes how a unicast to `to` has fared.
    pub fn sample(
        &mut self,
        agenda: &mut Agenda,
        node: usize,
        to: usize,
        acked: bool,
        attempts: u32,
    ) {
        let member = &mut self.members[node];
        if let Some(neighbour) = member.neighbours.iter_mut().find(|n| n.node == to) {
            neighbour.sample(agenda.now, acked, attempts);
            member.candidate.take_if(|candidate| *candidate == to);
            self.choose_parent(agenda, node);
        }
    }

    /// The best parent among the neighbours that `admit` lets pass, and the rank that it offers.
    fn best(
        &self,
        node: usize,
        now: Time,
        admit: impl Fn(&Neighbour) -> bool,
    ) -> Option<&Neighbour> {
        let member = &self.members[node];
        let mut highest = member.lowest_rank + MAX_RISE;
        if self.is_stale(node) {
            highest = highest.min(MAX_PATH_COST);
        }
        let usable = |n: &&Neighbour| n.is_usable() && n.offer() <= highest && admit(n);
        let current =
            (member.neighbours.iter().filter(usable)).find(|n| Some(n.node) == member.parent);
        let bar = current.map_or(f64::INFINITY, |parent| parent.offer() - HYSTERESIS);
        let proven = |n: &Neighbour| n.better_since.is_some_and(|since| now - since > PATIENCE);
        (member.neighbours.iter().filter(usable))
            .filter(|n| (n.offer() < bar || proven(n)) && !self.descends_from(n.node, node))
            .chain(current)
            .min_by(|a, b| a.offer().total_cmp(&b.offer()))
    }

    fn choose_parent(&mut self, agenda: &mut Agenda, node: usize) {
        let (now, before) = (agenda.now, self.members[node].parent);
        let best = self.best(node, now, |_| true);
        let doubtful = best.filter(|best| !self.quiet && !best.is_fresh(now));
        let choice = match doubtful {
            Some(best) if Some(best.node) != before => {
                (self.best(node, now, |n| n.is_fresh(now))).or(before.map(|_| best))
            }
            _ => best,
        };
        let (doubtful, parent) = (doubtful.map(|n| n.node), choice.map(|n| n.node));
        let rank = choice.map_or(f64::INFINITY, Neighbour::offer);

        let member = &mut self.members[node];
        if doubtful.is_none() || member.candidate.is_none() {
            member.candidate = doubtful;
            if doubtful.is_some() {
                agenda.set_between(node, Timer::Probe, 0, URGENT_PROBE_DELAY);
            }
        }
        (member.parent, member.rank) = (parent, rank);
        if before.is_none() || rank < member.lowest_rank {
            member.lowest_rank = rank;
        }
        for neighbour in &mut member.neighbours {
            neighbour.better_since =
                (neighbour.offer() < rank).then(|| neighbour.better_since.unwrap_or(now));
        }
        let change = (rank - member.advertised_rank).abs();
        if before.is_some() != parent.is_some() || change.is_finite() && change > SIGNIFICANT {
            member.advertised_rank = rank;
            member.reset_trickle(agenda, node);
        }
        if parent.is_some() {
            agenda.stop(node, Timer::Solicit);
            agenda.stop(node, Timer::Leave);
        } else if before.is_some() {
            set_around(agenda, node, Timer::Solicit, SOLICIT_PERIOD);
            agenda.set(node, Timer::Leave, LEAVE_DELAY);
        }
    }

    /// Stands in for RPL's loop avoidance, with knowledge that no mote has.
    fn descends_from(&self, node: usize, ancestor: usize) -> bool {
        std::iter::successors(Some(node), |&node| self.parent(node)).any(|node| node == ancestor)
    }
}

impl Member {
    fn new() -> Self {
        Self {
            dodag: None,
            parent: None,
            rank: f64::INFINITY,
            lowest_rank: f64::INFINITY,
            advertised_rank: f64::INFINITY,
            neighbours: Vec::new(),
            candidate: None,
            interval: MAX_INTERVAL,
            interval_end: 0,
            overheard: false,
        }
    }

    fn reset_trickle(&mut self, agenda: &mut Agenda, node: usize) {
        if self.interval > MIN_INTERVAL {
            self.interval = MIN_INTERVAL;
            self.interval_end = agenda.now + MIN_INTERVAL;
            agenda.set_between(node, Timer::Advertise, MIN_INTERVAL / 2, MIN_INTERVAL);
        }
    }
}
