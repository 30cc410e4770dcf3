//! Nodes that move, and the routes that follow them.

use sprig_ffi::SPRIG_MATRIX_NO_SEARCH;
use sprig_test_network::wire::code;
use sprig_test_network::{Counter, MATRIX, Net, Settings, State};

/// Imax + Ik × Imin, and a moment for the offers.
const DETECTION: u32 = 60 + 3 + 3;

/// ```text
/// 0 ─┬─ 1 ── 3 ─┬─ 5 ── 7
///    │          └─ 6
///    └─ 2 ── 4
/// ```
fn eight(settings: Settings) -> Net {
    Net::tree(&[0, 0, 1, 2, 3, 3, 5], settings).allocated()
}

const NO_SEARCH: Settings = Settings {
    search_hops: SPRIG_MATRIX_NO_SEARCH,
    ..MATRIX
};

#[test]
fn a_moved_leaf_is_reached_by_the_shortest_path() {
    let mut net = eight(MATRIX);
    let ranges = net.all_ranges();
    net.place(6, &[4]);
    net.run(DETECTION);
    assert_eq!(net.matrix(6).state, State::NodeMoved);
    assert_eq!(net.way(0, 6), [0, 2, 4, 6]);
    assert_eq!(net.way(7, 6), [7, 5, 3, 1, 0, 2, 4, 6]);
    assert_eq!(net.way(6, 7), [6, 4, 2, 0, 1, 3, 5, 7]);
    assert_eq!(net.all_ranges(), ranges);
}

#[test]
fn nothing_is_stored_or_repeated_above_the_common_ancestor() {
    let mut net = eight(MATRIX);
    let before = net.all_entries();
    net.place(7, &[6]);
    net.run(DETECTION);
    net.run(600);
    assert_eq!(net.all_entries()[..3], before[..3]);
    let repeats = (net.sent.iter()).filter(|s| s.is_control() && s.packet[41] == code::KEEP_ROUTE);
    let mut links: Vec<_> = repeats.map(|sent| (sent.from, sent.to.unwrap())).collect();
    links.sort();
    links.dedup();
    assert_eq!(links, [(3, 5), (6, 3), (7, 6)]);
}

#[test]
fn orphans_keep_their_subtrees_and_share_an_entry() {
    let mut net = eight(MATRIX);
    let before = net.all_entries();
    net.place(3, &[0]);
    net.link(5, 4);
    net.link(6, 4);
    net.run(DETECTION);
    assert_eq!(net.matrix(3).state, State::NodeMoved);
    assert_eq!(net.matrix(5).state, State::ParentMoved);
    assert_eq!(net.matrix(7).state, State::Home);
    assert_eq!(net.matrix(2).entries, before[2] + 1);
    assert_eq!(net.way(1, 7), [1, 0, 2, 4, 5, 7]);
    assert_eq!(net.way(6, 3), [6, 4, 2, 0, 3]);

    // rmRoute clears every table, well before any lifetime ends.
    net.place(3, &[1, 5, 6]);
    net.run(DETECTION + 5);
    assert!((0..8).all(|node| net.matrix(node).state == State::Home));
    assert_eq!(net.all_entries(), before);
    assert_eq!(net.way(0, 7), [0, 1, 3, 5, 7]);
}

#[test]
fn a_subtree_that_moves_together_announces_one_range() {
    let mut net = eight(MATRIX);
    let before = net.matrix(0).entries;
    net.place(3, &[4, 5, 6]);
    net.run(DETECTION);
    assert_eq!(net.matrix(3).state, State::ParentMoved);
    assert_eq!(net.matrix(0).entries, before + 1);
    assert_eq!(net.way(1, 7), [1, 0, 2, 4, 3, 5, 7]);
}

#[test]
fn a_router_that_moves_takes_its_guests_along() {
    let mut net = eight(NO_SEARCH);
    net.place(4, &[5]);
    net.run(DETECTION + 200);
    net.place(5, &[2, 4, 7]);
    net.post(5, 0);
    net.run(8);
    assert_eq!(net.way(1, 4), [1, 0, 2, 5, 4]);
}

#[test]
fn a_failed_packet_starts_the_handover_and_waits_for_it() {
    let mut net = eight(NO_SEARCH);
    net.place(6, &[4]);
    assert!(net.reaches(6, 0));
    assert_eq!(net.way(0, 6), [0, 2, 4, 6]);
}

#[test]
fn a_search_finds_a_node_that_has_not_noticed_and_mends_its_route() {
    let mut net = eight(MATRIX);
    net.place(6, &[4]);
    assert!(net.reaches(0, 6));
    assert_eq!(net.counter(3, Counter::Search), 1);
    assert_eq!(net.way(0, 6), [0, 2, 4, 6]);
}

#[test]
fn without_searches_that_packet_is_counted() {
    let mut net = eight(NO_SEARCH);
    net.dead.insert(6);
    assert!(!net.reaches(0, 6));
    assert_eq!(net.counter(3, Counter::NoRoute), 1);
    assert!(net.data_links().iter().all(|link| link.1.is_some()));
}

#[test]
fn searches_for_a_dead_node_are_limited() {
    let mut net = eight(MATRIX);
    net.dead.insert(6);
    for _ in 0..100 {
        net.post(0, 6);
        net.run(1);
    }
    assert!(net.counter(3, Counter::Search) <= 8 + 100 / 4 + 1);
    assert_eq!(net.way(0, 7), [0, 1, 3, 5, 7]);
}

#[test]
fn traffic_stands_in_for_beacons() {
    let mut net = Net::tree(&[0, 1], MATRIX).allocated();
    net.run(600);
    assert_eq!(net.controls(code::HAS_MOVED), 20);
    for _ in 0..10 {
        net.post(0, 2);
        net.run(50);
        assert_eq!(net.controls(code::HAS_MOVED), 0);
    }
}

#[test]
fn a_node_that_never_returns_stays_reachable_and_a_dead_one_is_forgotten() {
    let mut net = eight(NO_SEARCH);
    let before = net.all_entries();
    net.place(6, &[4]);
    net.run(DETECTION);
    for _ in 0..100 {
        net.run(97);
        assert_eq!(net.way(0, 6), [0, 2, 4, 6]);
    }
    net.dead.insert(6);
    net.run(370);
    assert_eq!(net.all_entries(), before);
}

#[test]
fn a_full_mtable_is_counted_and_still_delivers() {
    let parents = [&[0, 0][..], &[1; 6], &[2; 6]].concat();
    let mut net = Net::tree(
        &parents,
        Settings {
            entries: 8,
            ..MATRIX
        },
    )
    .allocated();
    for node in 3..9 {
        net.place(node, &[node + 6]);
    }
    net.run(DETECTION);
    assert!(net.counter(2, Counter::Overflow) > 0);
    assert!((1..15).all(|node| net.reaches(0, node)));
}

#[test]
fn a_branch_turns_round_when_its_only_way_out_is_at_its_tip() {
    let mut net = eight(MATRIX);
    net.dead.insert(1);
    net.link(7, 4);
    net.run(DETECTION + 60);
    assert_eq!(net.way(0, 6), [0, 2, 4, 7, 5, 3, 6]);
    assert_eq!(net.way(6, 0), [6, 3, 5, 7, 4, 2, 0]);
}

#[test]
fn a_split_network_goes_quiet_and_heals() {
    let mut net = Net::grid(4, MATRIX).allocated();
    let before = net.all_entries();
    net.place(0, &[]);
    net.run(300);
    net.run(300);
    assert!(net.sent.len() < 15 * 30, "{}", net.sent.len());
    net.place(0, &[1, 4]);
    net.run(120);
    assert!((1..16).all(|node| net.reaches(0, node)));
    net.run(700);
    assert_eq!(net.all_entries(), before);
}

#[test]
fn a_range_multicast_follows_the_node() {
    let mut net = eight(MATRIX);
    net.set(6, "temp", 23);
    net.run(30);
    net.place(6, &[4]);
    net.run(DETECTION + 10);
    assert_eq!(net.query(7, &[("temp", 20, 25)]), [6]);
}

#[test]
fn after_any_moves_and_reboots_every_connected_node_is_reached() {
    for seed in 0..50 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut net = Net::grid(4, MATRIX).allocated();
        for round in 0..6 {
            for _ in 0..3 {
                let node = random.usize(1..16);
                let near: Vec<usize> = (0..3).map(|_| random.usize(..16)).collect();
                net.place(node, &near);
                net.run(random.u32(..40));
            }
            if round == 3 {
                net.reboot(0);
            }
            net.run(300);
            net.assert_unique_addresses();
            let connected = net.connected();
            for &node in &connected {
                let other = connected[random.usize(..connected.len())];
                let story = format!("seed {seed}, round {round}, {other} to {node}");
                assert!(other == node || net.reaches(other, node), "{story}");
                assert!(net.reaches(0, node), "{story}, from the root");
            }
        }
    }
}
