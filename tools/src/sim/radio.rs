//! Cooja's media. On the unit disk, loss grows with the square of distance; a graph lists each
//! link's own. Overlapping frames collide.

use super::agenda::Agenda;
use crate::topology::Grid;
use crate::{Scenario, Time};

/// At 250 kbit/s.
pub const BYTE_TIME: Time = 32;

#[derive(Clone, Copy, Debug)]
struct Link {
    to: usize,
    chance: f64,
}

#[derive(Clone, Debug, Default)]
struct Antenna {
    links: Vec<Link>,
    /// The node sends or hears a signal until then.
    busy_until: Time,
    /// The sender of the frame that is arriving unharmed so far, and when it ends.
    incoming: Option<(usize, Time)>,
}

pub struct Radio {
    grid: Grid,
    range: f64,
    edge_rx: f64,
    tx_chance: f64,
    antennas: Vec<Antenna>,
    pub frames: u64,
}

impl Radio {
    pub fn new(scenario: &Scenario) -> Self {
        let (nodes, medium) = (&scenario.topology.nodes, &scenario.topology.medium);
        let mut radio = Self {
            grid: scenario.topology.grid(scenario.range * medium.interference),
            range: scenario.range,
            edge_rx: scenario.edge_rx,
            tx_chance: medium.tx_chance,
            antennas: vec![Antenna::default(); nodes.len()],
            frames: 0,
        };
        for node in 0..nodes.len() {
            radio.antennas[node].links = match &medium.links {
                Some(links) => links
                    .hearers(node)
                    .map(|(to, chance)| Link { to, chance })
                    .collect(),
                None => radio.survey(node),
            };
        }
        radio
    }

    pub fn place(&mut self, node: usize, x: f64, y: f64) {
        for link in std::mem::take(&mut self.antennas[node].links) {
            self.antennas[link.to].links.retain(|back| back.to != node);
        }
        self.grid.place(node, x, y);
        let links = self.survey(node);
        for link in &links {
            self.antennas[link.to]
                .links
                .push(Link { to: node, ..*link });
        }
        self.antennas[node].links = links;
    }

    /// The chance that a lone frame crosses the link.
    pub fn chance(&self, from: usize, to: usize) -> f64 {
        let link = self.antennas[from].links.iter().find(|link| link.to == to);
        link.map_or(0.0, |link| link.chance * self.tx_chance)
    }

    pub fn is_clear(&self, node: usize, now: Time) -> bool {
        self.antennas[node].busy_until <= now
    }

    /// Puts a frame on the air. Its sender loses whatever it was receiving.
    pub fn start(&mut self, agenda: &mut Agenda, from: usize, duration: Time) {
        let end = agenda.now + duration;
        let legible = self.tx_chance == 1.0 || agenda.random.f64() < self.tx_chance;
        self.frames += 1;
        let own = &mut self.antennas[from];
        own.busy_until = own.busy_until.max(end);
        own.incoming = None;
        for index in 0..self.antennas[from].links.len() {
            let link = self.antennas[from].links[index];
            let antenna = &mut self.antennas[link.to];
            let heard =
                legible && antenna.busy_until <= agenda.now && agenda.random.f64() < link.chance;
            antenna.incoming = heard.then_some((from, end));
            antenna.busy_until = antenna.busy_until.max(end);
        }
    }

    /// The nodes that received the frame which `from` ends now.
    pub fn receivers(&self, from: usize, now: Time) -> impl Iterator<Item = usize> {
        let neighbours = self.antennas[from].links.iter().map(|link| link.to);
        neighbours.filter(move |&node| self.antennas[node].incoming == Some((from, now)))
    }

    /// Sends an acknowledgement, which can be lost but takes no time.
    pub fn acknowledge(&mut self, agenda: &mut Agenda, from: usize, to: usize) -> bool {
        self.frames += 1;
        agenda.random.f64() < self.chance(from, to)
    }

    fn survey(&self, node: usize) -> Vec<Link> {
        let link = |(to, distance): (usize, f64)| {
            let ratio = distance / self.range;
            // Beyond the range, a frame only disturbs.
            let chance = if ratio < 1.0 {
                1.0 - ratio * ratio * (1.0 - self.edge_rx)
            } else {
                0.0
            };
            Link { to, chance }
        };
        self.grid.neighbours(node).map(link).collect()
    }
}
