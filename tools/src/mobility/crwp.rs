//! The cyclical random waypoint model of the Mobile Matrix paper: a node leaves home, pauses at a
//! few random places, and returns. Then another leaves.

use anyhow::{Result, ensure};
use clap::Args;

use super::Move;
use super::bonnmotion::jumps;
use crate::schedule::START;
use crate::topology::ROOT;
use crate::{SECOND, Time, Topology};

/// The longest trace, and the longest trip.
const MAX_SECONDS: u32 = 7 * 24 * 3600;
/// The first nodes leave within this time of the start.
const STAGGER: Time = 60 * SECOND;

/// The model's parameters. The defaults are those of the paper's high mobility.
#[derive(Args, Clone, Debug)]
pub struct Model {
    /// The share of the nodes besides the root that is away at a time, rounded down
    #[arg(long, default_value_t = 15.0)]
    pub percent: f64,
    /// Metres a second
    #[arg(long, default_value_t = 4.0)]
    pub speed: f64,
    /// The stay at each stop
    #[arg(long, value_name = "SECONDS", default_value_t = 300)]
    pub pause: u32,
    /// A trip has from one to this many stops
    #[arg(long, value_name = "N", default_value_t = 3, value_parser = clap::value_parser!(u8).range(1..))]
    pub stops: u8,
    /// Stops lie in the topology's bounding box, widened by this on every side
    #[arg(long, value_name = "METRES", default_value_t = 0.0)]
    pub margin: f64,
    /// Nobody leaves before this time
    #[arg(long, value_name = "SECONDS", default_value_t = (START / SECOND) as u32)]
    pub start: u32,
    /// Nobody leaves after this time. Those who are away finish their trips
    #[arg(long, value_name = "SECONDS", default_value_t = 5400)]
    pub end: u32,
    /// Seeds the choice of nodes and places
    #[arg(long, default_value_t = crate::scenario::DEFAULT_SEED)]
    pub seed: u32,
}

impl Model {
    /// The movements, sorted by time.
    pub fn generate(&self, topology: &Topology) -> Result<Vec<Move>> {
        let area = self.area(topology);
        let travellers = self.check(topology.nodes.len() - 1, area)?;
        let mut random = fastrand::Rng::with_seed(self.seed.into());
        let [start, end, pause] =
            [self.start, self.end, self.pause].map(|seconds| Time::from(seconds) * SECOND);
        let stagger = STAGGER.min(end - start);

        let mut at_home: Vec<usize> = (ROOT + 1..topology.nodes.len()).collect();
        // When each traveller's place falls free, and who comes home then.
        let mut places: Vec<(Time, Option<usize>)> = (0..travellers)
            .map(|_| (start + random.u64(..stagger), None))
            .collect();
        let mut moves = Vec::new();
        while let Some(place) = places.iter_mut().min().filter(|place| place.0 < end) {
            let (time, back) = *place;
            // Whoever has just come home leaves again only if nobody else can.
            if at_home.is_empty() {
                at_home.extend(back);
            } else {
                let pick = random.usize(..at_home.len());
                at_home.extend(back);
                let last = at_home.len() - 1;
                at_home.swap(pick, last);
            }
            let Some(node) = at_home.pop() else { break };

            let home = topology.nodes[node].position;
            let (x, y) = (home.x, home.y);
            let mut here = Move { time, node, x, y };
            for _ in 0..random.u8(1..=self.stops) {
                let [x, y] = area.map(|(low, high)| low + random.f64() * (high - low));
                here = self.walk(here, x, y, &mut moves);
                here.time += pause;
            }
            *place = (self.walk(here, x, y, &mut moves).time, Some(node));
        }
        moves.sort_by_key(|step| step.time);
        Ok(moves)
    }

    /// The lowest and highest x and y of a stop.
    fn area(&self, topology: &Topology) -> [(f64, f64); 2] {
        let mut area = [(f64::INFINITY, f64::NEG_INFINITY); 2];
        for node in &topology.nodes {
            for (span, value) in area.iter_mut().zip([node.position.x, node.position.y]) {
                span.0 = span.0.min(value - self.margin);
                span.1 = span.1.max(value + self.margin);
            }
        }
        area
    }

    /// Returns how many of `nodes` are away at a time.
    fn check(&self, nodes: usize, [x, y]: [(f64, f64); 2]) -> Result<usize> {
        let Self {
            percent,
            speed,
            margin,
            start,
            end,
            ..
        } = *self;
        let travellers = (percent * nodes as f64 / 100.0) as usize;
        ensure!(
            percent <= 100.0 && travellers > 0,
            "--percent is {percent}, but must be at most 100, and come to at least one of {nodes} nodes"
        );
        ensure!(
            speed.is_finite() && speed > 0.0,
            "--speed is {speed}, but must be above 0"
        );
        ensure!(
            margin >= 0.0,
            "--margin is {margin}, but must be at least 0"
        );
        ensure!(
            start < end && end <= MAX_SECONDS,
            "--end is {end}, but must be after --start and at most {MAX_SECONDS}"
        );
        let leg = (x.1 - x.0).hypot(y.1 - y.0) / speed + f64::from(self.pause);
        ensure!(
            leg * (f64::from(self.stops) + 1.0) <= MAX_SECONDS.into(),
            "a trip could take more than {MAX_SECONDS} seconds; raise --speed, \
             or lower --pause, --stops or --margin"
        );
        Ok(travellers)
    }

    /// Adds the jumps of one leg, which takes a second at least, and returns its end.
    fn walk(&self, from: Move, x: f64, y: f64, moves: &mut Vec<Move>) -> Move {
        let seconds = ((x - from.x).hypot(y - from.y) / self.speed).max(1.0);
        let time = from.time + (seconds * SECOND as f64) as Time;
        let to = Move { time, x, y, ..from };
        moves.extend(jumps(from, to));
        to
    }
}
