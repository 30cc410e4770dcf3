//! The model, with the real library in its nodes.

mod common;

use std::path::Path;

use common::{GRID, LINE, QUERY, error, group, unicast};
use sprig::mobility::Move;
use sprig::sim::{self, Options, Simulator};
use sprig::{Report, SECOND, Scenario, Traffic};

/// Node d can reach the root through b or through c, and only d matches `kind=2`.
const DIAMOND: &str = "id,x,y,kind\na,0,0,0\nb,30,30,1\nc,30,-30,1\nd,60,0,2\n";

fn run(scenario: &Scenario) -> Report {
    sim::run(scenario, Options::default()).unwrap()
}

fn assert_exact(report: &Report) {
    assert!(report.expected > 0);
    assert_eq!(report.delivered, report.expected, "{report}");
    assert_eq!((report.wrong_deliveries, report.duplicates), (0, 0));
}

/// The messages sent from `second` on that reached `node`. One leaves every 10 s from 600 s.
fn received_since(simulator: &Simulator, node: usize, second: usize) -> usize {
    let deliveries = simulator.trace().deliveries.iter();
    (deliveries.filter(|d| d.node == node && d.message >= (second - 600) / 10)).count()
}

#[test]
fn a_range_reaches_exactly_the_matching_nodes_of_the_grid() {
    let report = run(&group("smrfet", GRID, QUERY));
    assert_exact(&report);
    assert_eq!(
        (report.expected, report.routing_state_bytes_max),
        (1600, 512)
    );
}

#[test]
fn the_seed_decides_the_run() {
    let mut scenario = group("smrfet", GRID, QUERY);
    scenario.edge_rx = 0.7;
    let first = run(&scenario);
    assert_eq!(first, run(&scenario));
    scenario.seed = 2;
    assert_ne!(first.frames, run(&scenario).frames);
}

#[test]
fn unicast_costs_one_packet_for_each_hop() {
    for (traffic, data_tx) in [(Traffic::Command, 120), (Traffic::Echo, 240)] {
        let report = run(&unicast("rpl-lite", LINE, traffic));
        assert_exact(&report);
        assert_eq!(report.data_tx, data_tx);
    }
    assert_exact(&run(&unicast("smrfet,rpl-lite", LINE, Traffic::Any)));
}

#[test]
fn fragments_and_acknowledgements_are_frames() {
    let frames_per_packet = |payload_bytes, broadcast| {
        let options = Options {
            payload_bytes,
            broadcast,
            ..Options::default()
        };
        let mut simulator = Simulator::new(&group("smrfet", LINE, "kind=2"), options).unwrap();
        simulator.run_until(600 * SECOND - 1).unwrap();
        let before = simulator.trace().clone();
        let report = simulator.finish().unwrap();
        assert_exact(&report);
        let control = 2 * (report.control_tx - before.control_tx);
        ((report.frames.unwrap() - before.frames.unwrap() - control) as f64 / report.data_tx as f64)
            .round()
    };
    assert_eq!(frames_per_packet(16, true), 1.0);
    assert_eq!(frames_per_packet(16, false), 2.0);
    assert_eq!(frames_per_packet(200, false), 6.0);
}

#[test]
fn loss_follows_the_square_of_distance_and_retries_hide_it() {
    let mut scenario = group("smrfet", "id,x,y,kind\na,0,0,0\nb,35.355,0,2\n", "kind=2");
    scenario.edge_rx = 0.4;
    let options = Options {
        broadcast: true,
        ..Options::default()
    };
    let mut delivered = 0;
    for seed in 1..=10 {
        scenario.seed = seed;
        delivered += sim::run(&scenario, options).unwrap().delivered;
    }
    // Half of the squared range takes half of the edge's loss: 700 of 1,000 arrive.
    assert!((650..750).contains(&delivered), "{delivered}");
    assert_exact(&run(&scenario));
}

#[test]
fn a_smaller_budget_costs_packets_and_not_delivery() {
    let scenario = group("smrfet", GRID, QUERY);
    let options = Options {
        state_bytes: Some(256),
        ..Options::default()
    };
    let small = sim::run(&scenario, options).unwrap();
    assert_exact(&small);
    assert_eq!(small.routing_state_bytes_max, 256);
    assert!(small.data_tx > run(&scenario).data_tx);
}

#[test]
fn a_node_whose_parent_dies_finds_another() {
    let scenario = group("smrfet", DIAMOND, "kind=2");
    let mut simulator = Simulator::new(&scenario, Options::default()).unwrap();
    simulator.run_until(705 * SECOND).unwrap();
    let parent = simulator.parent(3).unwrap();
    simulator.kill(parent);
    simulator.finish().unwrap();
    assert_eq!(simulator.parent(3), Some(3 - parent));
    // RPL Lite takes up to 270 s to notice, in Cooja too.
    assert_eq!(received_since(&simulator, 3, 980), 62);
}

#[test]
fn a_dead_node_hears_nothing_until_it_reboots() {
    let scenario = group("smrfet", LINE, "kind=2");
    let mut simulator = Simulator::new(&scenario, Options::default()).unwrap();
    simulator.run_until(705 * SECOND).unwrap();
    simulator.kill(3);
    simulator.run_until(1005 * SECOND).unwrap();
    assert_eq!(received_since(&simulator, 3, 710), 0);
    assert!(
        simulator
            .counter(2, sprig_sys::SPRIG_COUNTER_UNDELIVERED)
            .unwrap()
            > 0
    );
    simulator.reboot(3).unwrap();
    simulator.finish().unwrap();
    assert_eq!(received_since(&simulator, 3, 1100), 50);
}

#[test]
fn a_node_that_moves_joins_the_tree_where_it_lands() {
    let mut scenario = group("smrfet", LINE, "kind=2");
    let (time, node, x, y) = (705 * SECOND, 3, -40.0, 0.0);
    scenario.moves = vec![Move { time, node, x, y }];
    let mut simulator = Simulator::new(&scenario, Options::default()).unwrap();
    simulator.run_until(time).unwrap();
    assert_eq!(simulator.parent(3), Some(2));
    simulator.finish().unwrap();
    assert_eq!(simulator.parent(3), Some(0));
    // RPL Lite takes up to 270 s to notice, in Cooja too.
    assert_eq!(received_since(&simulator, 3, 980), 62);
}

#[test]
fn the_score_follows_the_table_when_a_node_claims_otherwise() {
    let scenario = group("smrfet", LINE, "kind=2");
    let mut simulator = Simulator::new(&scenario, Options::default()).unwrap();
    simulator.run_until(500 * SECOND).unwrap();
    simulator.set_feature(1, "kind", Some(2)).unwrap();
    simulator.set_feature(3, "kind", None).unwrap();
    let report = simulator.finish().unwrap();
    assert_eq!(
        (report.expected, report.delivered, report.wrong_deliveries),
        (200, 100, 100)
    );
}

#[test]
fn what_the_model_cannot_do_is_refused() {
    let attempt = |scenario: Scenario, state_bytes| {
        let options = Options {
            state_bytes: Some(state_bytes),
            ..Options::default()
        };
        error(sim::run(&scenario, options))
    };
    let multicast = |scheme| group(scheme, LINE, "kind=2");
    assert!(attempt(multicast("mpl"), 512).starts_with("mpl runs only in `sprig cooja`"));
    assert!(attempt(multicast("smrfet"), 9).starts_with("--state-bytes is 9, but smrfet takes "));
    let stock = unicast("rpl-lite", LINE, Traffic::Echo);
    assert!(attempt(stock, 300).contains("need one of Sprig's schemes"));
}

#[test]
fn colliding_columns_are_named() {
    // Keys run from 1 to 255, so two of 256 names must share one.
    let names: Vec<String> = (0..256).map(|i| format!("f{i}")).collect();
    let values = ",0".repeat(256);
    let table = format!("id,x,y,{}\n1,0,0{values}\n2,9,0{values}\n", names.join(","));
    let message = error(sim::run(
        &group("smrfet", &table, "f0=0"),
        Options::default(),
    ));
    assert!(
        message.starts_with("net.csv:1: the feature names \"f"),
        "{message}"
    );
    assert!(message.contains("collide"));
}

#[test]
fn a_range_reaches_exactly_the_matching_nodes_of_iotlab_grenoble() {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../shared/data/iotlab-grenoble.csv");
    let Ok(layout) = std::fs::read_to_string(&path) else {
        eprintln!("skipped: {} is absent", path.display());
        return;
    };
    // The positions are real. The features are made up here.
    let row = |(index, line): (usize, &str)| match index {
        0 => format!("{line},kind,temp\n"),
        _ => format!("{line},{},{}\n", index % 5, 18 + index % 12),
    };
    let table: String = layout.lines().enumerate().map(row).collect();
    let mut scenario = group("smrfet", &table, QUERY);
    scenario.range = 2.0;
    let report = run(&scenario);
    assert_exact(&report);
    assert_eq!((report.nodes, report.unreachable.len()), (250, 0));
}
