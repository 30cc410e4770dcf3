//! An RPL-like tree: Trickle advertisements, ETX ranks, probing and local repair.

use super::agenda::{Agenda, Timer};
use super::radio::Radio;
use crate::topology::ROOT;
use crate::{MILLISECOND, SECOND, Time};

const MIN_INTERVAL: Time = 4096 * MILLISECOND;
const MAX_INTERVAL: Time = MIN_INTERVAL << 8;
const PROBE_PERIOD: Time = 90 * SECOND;
const SOLICIT_PERIOD: Time = 30 * SECOND;
/// Another parent must save this many expected transmissions.
const HYSTERESIS: f64 = 1.5;

/// RPL's messages, reduced to their meaning.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Signal {
    /// A DIO with the sender's rank, which is infinite if it has no parent.
    Advertisement(f64),
    /// A DIS.
    Solicitation,
}

/// Signals to send, each with its link receiver or `None` for a broadcast.
pub type Signals = Vec<(Option<usize>, Signal)>;

#[derive(Clone, Debug)]
struct Member {
    parent: Option<usize>,
    rank: f64,
    /// The neighbours heard, and the rank that each would give this node.
    offers: Vec<(usize, f64)>,
    interval: Time,
    /// When the current Trickle interval ends.
    interval_end: Time,
    /// Whether neighbours may count on this node. It outlasts a reboot, as their belief does.
    advertised: bool,
    /// Whether a neighbour has advertised since this node last could have.
    overheard: bool,
}

pub struct Tree {
    members: Vec<Member>,
    /// As under ORPL, where RPL only brings the prefix: no probes, and Trickle suppresses.
    quiet: bool,
}

impl Tree {
    pub fn new(nodes: usize, quiet: bool) -> Self {
        let members = vec![Member::new(false); nodes];
        Self { members, quiet }
    }

    pub fn parent(&self, node: usize) -> Option<usize> {
        self.members[node].parent
    }

    pub fn forget(&mut self, node: usize) {
        self.members[node] = Member::new(self.members[node].advertised);
    }

    pub fn boot(&mut self, agenda: &mut Agenda, node: usize) -> Signals {
        if node == ROOT {
            self.members[node].rank = 0.0;
            self.members[node].reset_trickle(agenda, node);
            return Vec::new();
        }
        agenda.set_between(
            node,
            Timer::Probe,
            SOLICIT_PERIOD / 2,
            SOLICIT_PERIOD * 3 / 2,
        );
        vec![(None, Signal::Solicitation)]
    }

    /// Handles [`Timer::Advertise`].
    pub fn advertise(&mut self, agenda: &mut Agenda, node: usize) -> Signals {
        let member = &mut self.members[node];
        let rest = member.interval_end - agenda.now;
        member.interval = (2 * member.interval).min(MAX_INTERVAL);
        member.interval_end += member.interval;
        member.advertised = true;
        let (min, max) = (rest + member.interval / 2, rest + member.interval);
        agenda.set_between(node, Timer::Advertise, min, max);
        if std::mem::take(&mut member.overheard) && self.quiet {
            return Vec::new();
        }
        vec![(None, Signal::Advertisement(member.rank))]
    }

    /// Handles [`Timer::Probe`].
    pub fn probe(&mut self, agenda: &mut Agenda, node: usize) -> Signals {
        let member = &self.members[node];
        let period = member.parent.map_or(SOLICIT_PERIOD, |_| PROBE_PERIOD);
        agenda.set_between(node, Timer::Probe, period / 2, period * 3 / 2);
        let advertisement = (member.parent, Signal::Advertisement(member.rank));
        match member.parent {
            Some(_) if self.quiet => Vec::new(),
            Some(_) => vec![advertisement],
            None if member.advertised => vec![advertisement, (None, Signal::Solicitation)],
            None => vec![(None, Signal::Solicitation)],
        }
    }

    pub fn hear(
        &mut self,
        agenda: &mut Agenda,
        radio: &Radio,
        node: usize,
        from: usize,
        signal: Signal,
    ) {
        let member = &mut self.members[node];
        member.overheard |= member.rank.is_finite() && signal != Signal::Solicitation;
        match signal {
            Signal::Solicitation if member.rank.is_finite() => member.reset_trickle(agenda, node),
            Signal::Advertisement(rank) if node != ROOT => {
                // A frame and its acknowledgement must both get through.
                let offer = rank + radio.chance(node, from).powi(2).recip();
                member.offers.retain(|&(other, _)| other != from);
                if offer.is_finite() {
                    member.offers.push((from, offer));
                }
                self.choose_parent(agenda, node);
            }
            _ => {}
        }
    }

    /// Notes how a unicast to `neighbour` has fared.
    pub fn sample(
        &mut self,
        agenda: &mut Agenda,
        node: usize,
        neighbour: usize,
        acked: bool,
        _attempts: u32,
    ) {
        if node != ROOT && !acked && !self.quiet {
            let offers = &mut self.members[node].offers;
            offers.retain(|&(other, _)| other != neighbour);
            self.choose_parent(agenda, node);
        }
    }

    fn choose_parent(&mut self, agenda: &mut Agenda, node: usize) {
        let member = &self.members[node];
        let current = (member.offers.iter()).find(|offer| Some(offer.0) == member.parent);
        let bar = current.map_or(f64::INFINITY, |offer| offer.1 - HYSTERESIS);
        let choice = (member.offers.iter())
            .filter(|offer| offer.1 < bar && !self.descends_from(offer.0, node))
            .min_by(|a, b| a.1.total_cmp(&b.1))
            .or(current)
            .copied();

        let member = &mut self.members[node];
        let parent = choice.map(|offer| offer.0);
        member.rank = choice.map_or(f64::INFINITY, |offer| offer.1);
        if std::mem::replace(&mut member.parent, parent) == parent {
            return;
        }
        if parent.is_some() {
            member.reset_trickle(agenda, node);
            agenda.set_between(node, Timer::Probe, SECOND, 4 * SECOND);
        } else {
            member.interval = MAX_INTERVAL;
            agenda.stop(node, Timer::Advertise);
            agenda.set(node, Timer::Probe, 0);
        }
    }

    /// Stands in for RPL's loop avoidance, with knowledge that no mote has.
    fn descends_from(&self, node: usize, ancestor: usize) -> bool {
        std::iter::successors(Some(node), |&node| self.parent(node)).any(|node| node == ancestor)
    }
}

impl Member {
    fn new(advertised: bool) -> Self {
        Self {
            parent: None,
            rank: f64::INFINITY,
            offers: Vec::new(),
            interval: MAX_INTERVAL,
            interval_end: 0,
            advertised,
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
