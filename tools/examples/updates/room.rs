//! The heated room of the CAEsARv2 paper: a square with the root in the middle and a heater along
//! the wall x = 0.

use sprig::SECOND;
use sprig::schedule::START;

use crate::Tables;

const SIDE: f64 = 100.0;
/// The most nodes besides the root.
pub const NODES: usize = 50;
/// In the ratio of the paper's power settings. The shortest is the threshold below which random
/// placement is hardly ever connected: SIDE * sqrt(ln(NODES) / (pi * NODES)).
pub const RANGES: [f64; 5] = [16.0, 24.0, 32.0, 40.0, 48.0];

const COLD: u32 = 20;
const RISE: u32 = 10;
/// Seconds that one degree takes at the heater, and at the far wall.
const NEAR_SECONDS: f64 = 90.0;
const FAR_SECONDS: f64 = 180.0;

type Place = (f64, f64);

/// The root and the first `nodes` of the seed's placement, so each size extends the one before.
pub fn tables(nodes: usize, seed: u32) -> Tables {
    let mut topology = "id,x,y,temp\n".to_owned();
    let mut changes = "seconds,id,feature,value\n".to_owned();
    for ((x, y), id) in placement(seed).into_iter().zip(1..).take(nodes + 1) {
        // The root measures nothing.
        if id == 1 {
            topology += &format!("{id},{x},{y},\n");
            continue;
        }
        topology += &format!("{id},{x},{y},{COLD}\n");
        let pace = NEAR_SECONDS + (FAR_SECONDS - NEAR_SECONDS) * x / SIDE;
        for degrees in 1..=RISE {
            let seconds = (START / SECOND) as f64 + pace * f64::from(degrees);
            changes += &format!("{seconds:.3},{id},temp,{}\n", COLD + degrees);
        }
    }
    Tables { topology, changes }
}

/// Scatters the nodes evenly over the room until they are connected at the shortest range. Each
/// comes after one that it can reach.
fn placement(seed: u32) -> Vec<Place> {
    let mut random = fastrand::Rng::with_seed(seed.into());
    let near = |a: Place, b: Place| (a.0 - b.0).powi(2) + (a.1 - b.1).powi(2) < RANGES[0].powi(2);
    loop {
        let scatter = |_| (random.f64() * SIDE, random.f64() * SIDE);
        let mut rest: Vec<Place> = (0..NODES).map(scatter).collect();
        let mut joined = vec![(SIDE / 2.0, SIDE / 2.0)];
        while let Some(next) = rest
            .iter()
            .position(|&a| joined.iter().any(|&b| near(a, b)))
        {
            joined.push(rest.remove(next));
        }
        if rest.is_empty() {
            return joined;
        }
    }
}

#[cfg(test)]
mod tests {
    use sprig::sim;

    use super::*;

    #[test]
    fn every_size_is_connected_and_extends_the_one_before() {
        let whole = tables(NODES, 1).topology;
        for nodes in [5, 20, 35] {
            let tables = tables(nodes, 1);
            let scenario = tables.scenario(RANGES[0], 1).unwrap();
            assert!(whole.starts_with(&tables.topology));
            assert!(scenario.topology.unreachable(RANGES[0]).is_empty());
            assert_eq!(scenario.changes.len(), 10 * nodes);
        }
    }

    #[test]
    fn nodes_near_the_heater_warm_first() {
        let scenario = tables(NODES, 2).scenario(RANGES[0], 2).unwrap();
        let warm = scenario.changes.iter().filter(|c| c.value == Some(30));
        let distances: Vec<f64> = warm
            .map(|c| scenario.topology.nodes[c.node].position.x)
            .collect();
        assert!(distances.len() == NODES && distances.is_sorted());
    }

    #[test]
    fn depth_costs_reports_far_more_than_updates() {
        let run = |range| {
            let scenario = tables(NODES, 1).scenario(range, 1).unwrap();
            let report = sim::run(&scenario, sim::Options::default()).unwrap();
            (report.update_tx.unwrap(), report.data_tx)
        };
        let ((deep_updates, deep_reports), (updates, reports)) = (run(RANGES[0]), run(RANGES[4]));
        assert!(deep_reports > 3 * reports && deep_updates < 2 * updates);
        assert!(2 * deep_updates <= deep_reports);
    }
}
