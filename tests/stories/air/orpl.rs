//! ORPL over its MAC.

use sprig_ffi::SPRIG_ORPL_DETACHED;
use sprig_test_network::wire::{address, stamp};
use sprig_test_network::{Counter, Net, ORPL, SECOND, Settings};

use super::{FILTER_LEN, post};

fn network(count: usize, links: &[(usize, usize)], chance: f64) -> Net {
    seeded(count, links, chance, 1)
}

fn seeded(count: usize, links: &[(usize, usize)], chance: f64, seed: u16) -> Net {
    let mut net = Net::new(&vec![0; count - 1], Settings { seed, ..ORPL }).with_only(links);
    net.air().chance = chance;
    net.run_ticks(600 * SECOND);
    net
}

/// ```text
///     1 ── 3
///   ╱   ╳    ╲
/// 0 ─ 2 ── 4 ─ 5      0 ── 6 ── 7
/// ```
fn braid(chance: f64, seed: u16) -> Net {
    let braid = [
        (0, 1),
        (0, 2),
        (1, 3),
        (1, 4),
        (2, 3),
        (2, 4),
        (3, 5),
        (4, 5),
    ];
    seeded(8, &[&braid[..], &[(0, 6), (6, 7)]].concat(), chance, seed)
}

/// Sends a packet that must arrive once, and returns who sent it on the way.
fn way(net: &mut Net, from: usize, to: usize) -> Vec<usize> {
    net.delivered.clear();
    net.sent.clear();
    post(net, from, &address(to));
    net.run_ticks(30 * SECOND + 3001);
    assert_eq!(net.receivers(), [to], "from {from}");
    let mut way: Vec<usize> = net.data().map(|sent| sent.from).collect();
    way.dedup();
    way
}

#[test]
fn ranks_grow_with_distance_and_fall_with_choice() {
    let net = braid(1.0, 1);
    let ranks: Vec<u16> = (0..8).map(|mote| net.nodes[mote].rank()).collect();
    assert!(ranks[0] == 0 && ranks[1] < ranks[3] && ranks[3] < ranks[5]);
    assert!(ranks[3].min(ranks[4]) < ranks[7], "{ranks:?}");
}

#[test]
fn filters_hold_the_nodes_below_and_no_others() {
    let net = braid(1.0, 1);
    let below = |mote| (0..8).filter(|&n| net.knows(mote, n)).collect::<Vec<_>>();
    assert_eq!(below(0), [1, 2, 3, 4, 5, 6, 7]);
    assert_eq!(below(1), [3, 4, 5]);
    assert_eq!(below(4), [5]);
    assert_eq!(below(7), []);
}

#[test]
fn whoever_wakes_first_forwards() {
    let mut ways = Vec::new();
    // Within one network, the order of the wake-ups changes only slowly.
    for seed in 1..4 {
        let mut net = braid(0.8, seed);
        for _ in 0..10 {
            ways.extend([way(&mut net, 5, 0), way(&mut net, 0, 5)]);
        }
        assert_eq!(net.total(Counter::Search), 0);
    }
    for forwarder in 1..5 {
        assert!(ways.iter().any(|way| way.contains(&forwarder)));
    }
}

#[test]
fn any_to_any_turns_at_the_first_common_ancestor() {
    let mut net = braid(1.0, 1);
    assert!(matches!(way(&mut net, 3, 4)[..], [3, 1 | 2]));
    assert!(matches!(way(&mut net, 7, 5)[..], [7, 6, 0, 1 | 2, 3 | 4]));
}

#[test]
fn a_wrong_filter_hands_the_packet_back() {
    // Whether mote 1 ever wakes before mote 2 depends on their phases.
    let mut ways = Vec::new();
    for seed in 1..=4 {
        let mut net = seeded(4, &[(0, 1), (0, 2), (1, 3), (2, 3)], 1.0, seed);
        net.cut.extend([(1, 3), (3, 1)]);
        ways.extend((0..12).map(|_| way(&mut net, 0, 3)));
        assert_eq!(net.total(Counter::Search), 0);
    }
    assert!(ways.contains(&vec![0, 1, 0, 2]), "{ways:?}");
}

#[test]
fn a_flood_finds_a_node_that_no_filter_leads_to() {
    let mut net = network(5, &[(0, 1), (1, 2), (0, 3), (3, 4)], 1.0);
    net.cut.extend([(1, 2), (2, 1)]);
    net.link(4, 2);
    way(&mut net, 0, 2);
    assert_eq!(net.total(Counter::Search), 1);
}

#[test]
fn floods_for_an_absent_node_are_limited() {
    let mut net = braid(1.0, 1);
    net.sent.clear();
    for _ in 0..100 {
        post(&mut net, 0, &address(99));
        net.run_ticks(3 * SECOND);
    }
    let floods = net.total(Counter::Search);
    assert!((4..=4 + 300 / 32).contains(&floods), "{floods}");
    assert_eq!(net.total(Counter::NoRoute), 100 - floods);
    assert!(
        net.data()
            .all(|sent| stamp::direction(&sent.packet) == stamp::SEEK)
    );
    assert!(net.data().count() <= 8 * usize::from(floods));
}

#[test]
fn a_node_whose_forwarder_dies_climbs_through_a_former_child() {
    let mut net = network(6, &[(0, 1), (1, 2), (0, 3), (3, 4), (4, 5), (5, 2)], 1.0);
    net.dead.insert(1);
    net.run_ticks(1500 * SECOND);
    assert_eq!(way(&mut net, 2, 0), [2, 5, 4, 3]);
    assert_eq!(way(&mut net, 0, 2), [0, 3, 4, 5]);
}

#[test]
fn a_parent_found_in_the_filter_swaps_it() {
    let mut net = network(7, &[(0, 1), (1, 2), (2, 3), (2, 6), (0, 4), (4, 5)], 1.0);
    net.dead.insert(1);
    net.link(3, 0);
    // The first epoch has not ended, so only the swap can empty the beacons of 2.
    post(&mut net, 2, &address(0));
    net.run_ticks(400 * SECOND);
    assert_eq!(way(&mut net, 0, 6), [0, 3, 2]);
    net.run_ticks(20 * SECOND);
    let mut beacons = net.sent.iter().filter(|s| s.from == 2 && s.packet[6] == 58);
    let bits = beacons.next_back().expect("Trickle was reset").packet[49..][..FILTER_LEN].iter();
    assert!(bits.map(|byte| byte.count_ones()).sum::<u32>() <= 4);
}

#[test]
fn ageing_forgets_the_dead_and_never_the_living() {
    let mut net = braid(0.8, 1);
    net.dead.insert(7);
    for _ in 0..150 {
        way(&mut net, 0, 5);
    }
    assert!(!net.knows(0, 7) && !net.knows(6, 7));
    assert_eq!(net.total(Counter::Search), 0);
}

#[test]
fn a_rebooted_root_or_router_is_back_within_three_minutes() {
    for mote in [0, 6] {
        let mut net = braid(1.0, 1);
        net.run_ticks(3000 * SECOND);
        net.reboot(mote);
        net.run_ticks(170 * SECOND);
        assert_eq!(way(&mut net, 0, 7), [0, 6]);
        assert_eq!(way(&mut net, 7, 0), [7, 6]);
    }
}

#[test]
fn an_island_counts_up_to_detached_and_rejoins() {
    let mut net = network(4, &[(0, 1), (1, 2), (2, 3), (1, 3)], 1.0);
    net.dead.insert(0);
    net.run_ticks(4000 * SECOND);
    assert_eq!(
        [1, 2, 3].map(|mote| net.nodes[mote].rank()),
        [SPRIG_ORPL_DETACHED; 3]
    );
    net.dead.clear();
    net.reboot(0);
    net.run_ticks(600 * SECOND);
    assert_eq!(way(&mut net, 0, 3)[..2], [0, 1]);
}
