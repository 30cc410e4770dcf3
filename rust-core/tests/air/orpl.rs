//! ORPL over its MAC.

use sprig_core::scheme::orpl::DETACHED;
use sprig_core::tree::Counter;
use sprig_core::wire::beacon::FILTER_LEN;
use sprig_core::wire::{Iid, stamp};

use crate::air::{Air, address};

fn network(count: usize, links: &[(usize, usize)], chance: f64) -> Air {
    seeded(count, links, chance, 1)
}

fn seeded(count: usize, links: &[(usize, usize)], chance: f64, seed: u64) -> Air {
    let mut air = Air::new(count, true, seed);
    links.iter().for_each(|&(a, b)| air.link(a, b, chance));
    air.run(600);
    air
}

/// ```text
///     1 ── 3
///   ╱   ╳    ╲
/// 0 ─ 2 ── 4 ─ 5      0 ── 6 ── 7
/// ```
fn braid(chance: f64, seed: u64) -> Air {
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

impl Air {
    /// Sends a packet that must arrive once, and returns who sent it on the way.
    fn way(&mut self, from: usize, to: usize) -> Vec<usize> {
        self.delivered.clear();
        self.sent.clear();
        self.post(from, &address(to), 1);
        self.run_ticks(30 * crate::air::SECOND + 3001);
        let receivers: Vec<usize> = self.delivered.iter().map(|d| d.1).collect();
        assert_eq!(receivers, [to], "from {from}");
        let mut way: Vec<usize> = self.data().map(|sent| sent.0).collect();
        way.dedup();
        way
    }

    fn data(&self) -> impl Iterator<Item = &(usize, Iid, Vec<u8>)> {
        self.sent.iter().filter(|sent| sent.2[6] == 17)
    }

    fn knows(&mut self, mote: usize, other: usize) -> bool {
        let node = self.motes[mote].node.as_mut().unwrap();
        node.next_hop(&address(other), &mut Iid::default())
    }
}

#[test]
fn ranks_grow_with_distance_and_fall_with_choice() {
    let mut air = braid(1.0, 1);
    let ranks: Vec<u16> = (0..8).map(|mote| air.orpl(mote).rank()).collect();
    assert!(ranks[0] == 0 && ranks[1] < ranks[3] && ranks[3] < ranks[5]);
    assert!(ranks[3].min(ranks[4]) < ranks[7], "{ranks:?}");
}

#[test]
fn filters_hold_the_nodes_below_and_no_others() {
    let mut air = braid(1.0, 1);
    let below = |air: &mut Air, mote| (0..8).filter(|&n| air.knows(mote, n)).collect::<Vec<_>>();
    assert_eq!(below(&mut air, 0), [1, 2, 3, 4, 5, 6, 7]);
    assert_eq!(below(&mut air, 1), [3, 4, 5]);
    assert_eq!(below(&mut air, 4), [5]);
    assert_eq!(below(&mut air, 7), []);
}

#[test]
fn whoever_wakes_first_forwards() {
    let mut ways = Vec::new();
    // Within one network, the order of the wake-ups changes only slowly.
    for seed in 1..4 {
        let mut air = braid(0.8, seed);
        for _ in 0..10 {
            ways.extend([air.way(5, 0), air.way(0, 5)]);
        }
        assert_eq!(air.count(Counter::Search), 0);
    }
    for forwarder in 1..5 {
        assert!(ways.iter().any(|way| way.contains(&forwarder)));
    }
}

#[test]
fn any_to_any_turns_at_the_first_common_ancestor() {
    let mut air = braid(1.0, 1);
    assert!(matches!(air.way(3, 4)[..], [3, 1 | 2]));
    assert!(matches!(air.way(7, 5)[..], [7, 6, 0, 1 | 2, 3 | 4]));
}

#[test]
fn a_wrong_filter_hands_the_packet_back() {
    // Whether mote 1 ever wakes before mote 2 depends on their phases.
    let mut ways = Vec::new();
    for seed in 1..=4 {
        let mut air = seeded(4, &[(0, 1), (0, 2), (1, 3), (2, 3)], 1.0, seed);
        air.unlink(1, 3);
        ways.extend((0..12).map(|_| air.way(0, 3)));
        assert_eq!(air.count(Counter::Search), 0);
    }
    assert!(ways.contains(&vec![0, 1, 0, 2]), "{ways:?}");
}

#[test]
fn a_flood_finds_a_node_that_no_filter_leads_to() {
    let mut air = network(5, &[(0, 1), (1, 2), (0, 3), (3, 4)], 1.0);
    air.unlink(1, 2);
    air.link(4, 2, 1.0);
    air.way(0, 2);
    assert_eq!(air.count(Counter::Search), 1);
}

#[test]
fn floods_for_an_absent_node_are_limited() {
    let mut air = braid(1.0, 1);
    air.sent.clear();
    for number in 0..100 {
        air.post(0, &address(99), number);
        air.run(3);
    }
    let floods = air.count(Counter::Search);
    assert!((4..=4 + 300 / 32).contains(&floods), "{floods}");
    assert_eq!(air.count(Counter::NoRoute), 100 - floods);
    let direction = |packet: &[u8]| stamp::direction(packet.first_chunk().unwrap());
    assert!(air.data().all(|sent| direction(&sent.2) == stamp::SEEK));
    assert!(air.data().count() <= 8 * usize::from(floods));
}

#[test]
fn a_node_whose_forwarder_dies_climbs_through_a_former_child() {
    let mut air = network(6, &[(0, 1), (1, 2), (0, 3), (3, 4), (4, 5), (5, 2)], 1.0);
    air.motes[1].dead = true;
    air.run(1500);
    assert_eq!(air.way(2, 0), [2, 5, 4, 3]);
    assert_eq!(air.way(0, 2), [0, 3, 4, 5]);
}

#[test]
fn a_parent_found_in_the_filter_swaps_it() {
    let mut air = network(7, &[(0, 1), (1, 2), (2, 3), (2, 6), (0, 4), (4, 5)], 1.0);
    air.motes[1].dead = true;
    air.link(3, 0, 1.0);
    // The first epoch has not ended, so only the swap can empty the beacons of 2.
    air.post(2, &address(0), 0);
    air.run(400);
    assert_eq!(air.way(0, 6), [0, 3, 2]);
    air.run(20);
    let mut beacons = air.sent.iter().filter(|s| s.0 == 2 && s.2[6] == 58);
    let bits = beacons.next_back().expect("Trickle was reset").2[49..][..FILTER_LEN].iter();
    assert!(bits.map(|byte| byte.count_ones()).sum::<u32>() <= 4);
}

#[test]
fn ageing_forgets_the_dead_and_never_the_living() {
    let mut air = braid(0.8, 1);
    air.motes[7].dead = true;
    for _ in 0..150 {
        air.way(0, 5);
    }
    assert!(!air.knows(0, 7) && !air.knows(6, 7));
    assert_eq!(air.count(Counter::Search), 0);
}

#[test]
fn a_rebooted_root_or_router_is_back_within_three_minutes() {
    for mote in [0, 6] {
        let mut air = braid(1.0, 1);
        air.run(3000);
        air.boot(mote);
        air.run(170);
        assert_eq!(air.way(0, 7), [0, 6]);
        assert_eq!(air.way(7, 0), [7, 6]);
    }
}

#[test]
fn an_island_counts_up_to_detached_and_rejoins() {
    let mut air = network(4, &[(0, 1), (1, 2), (2, 3), (1, 3)], 1.0);
    air.motes[0].dead = true;
    air.run(4000);
    assert_eq!([1, 2, 3].map(|mote| air.orpl(mote).rank()), [DETACHED; 3]);
    air.boot(0);
    air.run(600);
    assert_eq!(air.way(0, 3)[..2], [0, 1]);
}
