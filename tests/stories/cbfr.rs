//! CBFR, in each of its modes.

use sprig_ffi::{SPRIG_CBFR_FLOOD, SPRIG_CBFR_PAPER, SPRIG_CBFR_RELIABLE};
use sprig_test_network::wire::{address, code, icmp};
use sprig_test_network::{CBFR, Counter, Error, Net, Node, Settings};

/// ```text
/// 0 ─┬─ 1 ─┬─ 3 ── 6
///    │     └─ 4
///    └─ 2 ─── 5
/// ```
fn seven_with(settings: Settings) -> Net {
    let mut net = Net::tree(&[0, 0, 1, 1, 2, 3], settings);
    net.run(60);
    net
}

fn seven(mode: u16) -> Net {
    seven_with(Settings { mode, ..CBFR })
}

#[test]
fn the_paper_climbs_to_the_root_and_broadcasts_down() {
    let mut net = seven(SPRIG_CBFR_PAPER);
    assert_eq!(net.multicast(4, &address(6)), [6]);
    assert_eq!(
        net.data_links(),
        [(0, None), (1, None), (1, Some(0)), (3, None), (4, Some(1))]
    );
    assert_eq!(net.multicast(3, &address(1)), [1]);
    assert_eq!(net.data_links(), [(0, None), (1, Some(0)), (3, Some(1))]);
    assert_eq!(net.controls(code::RECEIPT), 0);
}

#[test]
fn in_the_paper_only_the_parent_is_listened_to() {
    let mut net = seven(SPRIG_CBFR_PAPER);
    net.link(0, 3);
    net.cut.insert((0, 1));
    assert_eq!(net.multicast(0, &address(6)), []);
}

#[test]
fn a_router_that_misses_its_parents_broadcast_takes_a_siblings() {
    let mut net = seven(SPRIG_CBFR_RELIABLE);
    // Router 2 still holds node 6, which has left its branch.
    for parent in [5, 3] {
        net.place(6, &[parent]);
        net.parents[6] = Some(parent);
        net.run(10);
    }
    assert!(net.knows(2, 6));
    net.link(1, 2);
    net.cut.insert((0, 1));
    assert_eq!(net.multicast(0, &address(6)), [6]);
    let from_root = net.data().filter(|sent| sent.from == 0).count();
    assert_eq!(from_root, 1, "the old branch has ended the root's repeats");
}

#[test]
fn with_no_loss_each_hop_is_sent_once_and_the_last_is_acknowledged() {
    let mut net = seven(SPRIG_CBFR_RELIABLE);
    assert_eq!(net.multicast(0, &address(6)), [6]);
    assert_eq!(net.data_links(), [(0, None), (1, None), (3, Some(6))]);
    assert_eq!(net.controls(code::RECEIPT), 1);
    assert_eq!(net.multicast(6, &address(0)), [0]);
}

#[test]
fn a_lost_broadcast_is_repeated() {
    let mut net = seven(SPRIG_CBFR_RELIABLE);
    net.cut.insert((1, 3));
    net.send(0, &address(6), b"hello").unwrap();
    net.run(1);
    assert_eq!(net.receivers(), []);
    net.link(1, 3);
    net.run(5);
    assert_eq!(net.receivers(), [6]);
}

#[test]
fn repeats_that_are_not_needed_deliver_nothing_twice() {
    let mut net = seven(SPRIG_CBFR_RELIABLE);
    net.cut.extend([(1, 0), (3, 1), (6, 3)]);
    assert_eq!(net.multicast(0, &address(6)), [6]);
    assert!(net.counter(1, Counter::Duplicate) > 0);
}

#[test]
fn a_packet_for_nobody_dies_at_the_root() {
    let mut net = seven(SPRIG_CBFR_RELIABLE);
    assert_eq!(net.multicast(6, &address(99)), []);
    assert_eq!(net.path(), [6, 3, 1, 0]);
    assert_eq!(net.counter(0, Counter::NoRoute), 1);
}

#[test]
fn a_burst_arrives_whole() {
    let mut net = seven(SPRIG_CBFR_RELIABLE);
    for _ in 0..20 {
        net.send(0, &address(6), b"hello").unwrap();
    }
    net.run(30);
    assert_eq!(net.receivers(), [6; 20]);
}

#[test]
fn a_flood_is_sent_once_by_each_node_but_its_destination() {
    let mut net = seven(SPRIG_CBFR_FLOOD);
    assert_eq!(net.controls(code::FILTER), 0);
    net.link(4, 5);
    assert_eq!(net.multicast(4, &address(6)), [6]);
    assert_eq!(net.data_links(), [0, 1, 2, 3, 4, 5].map(|n| (n, None)));
}

#[test]
fn a_new_node_is_known_at_once() {
    for mode in [SPRIG_CBFR_PAPER, SPRIG_CBFR_RELIABLE] {
        let settings = Settings { mode, ..CBFR };
        let mut net = Net::tree(&[0, 1, 2], settings);
        net.dead.insert(3);
        net.run(1000);
        net.dead.clear();
        net.run(4);
        assert!(net.knows(0, 3));
    }
}

#[test]
fn updates_slow_down_and_nobody_is_forgotten() {
    for (mode, beta, updates) in [
        (SPRIG_CBFR_PAPER, 15, 6 * 112..6 * 130),
        (SPRIG_CBFR_RELIABLE, 15, 6 * 10..6 * 12),
        (SPRIG_CBFR_RELIABLE, 3, 6 * 70..6 * 80),
    ] {
        let mut net = seven_with(Settings { mode, beta, ..CBFR });
        net.run(600);
        let mut sent = 0;
        for _ in 0..280 {
            net.run(10);
            sent += net.controls(code::FILTER);
            assert!((1..7).all(|node| net.knows(0, node)));
        }
        assert!(updates.contains(&sent), "mode {mode}, {beta}: {sent}");
    }
}

#[test]
fn each_ancestor_forgets_a_dead_node_within_beta_rho_of_the_last() {
    for mode in [SPRIG_CBFR_PAPER, SPRIG_CBFR_RELIABLE] {
        let mut net = seven(mode);
        net.run(3000);
        net.dead.insert(6);
        for ancestor in [3, 1, 0] {
            net.run(15 * 40);
            assert!(!net.knows(ancestor, 6), "mode {mode}, {ancestor}");
        }
        assert_eq!(net.multicast(0, &address(4)), [4]);
    }
}

#[test]
fn a_moved_subtree_and_a_rebooted_router_are_reached_in_seconds() {
    let mut net = seven(SPRIG_CBFR_RELIABLE);
    net.run(3000);
    net.place(3, &[5, 6]);
    net.parents[3] = Some(5);
    net.run(5);
    assert_eq!(net.multicast(0, &address(6)), [6]);
    for node in [0, 2] {
        net.run(3000);
        net.reboot(node);
        net.run(10);
        assert_eq!(net.multicast(4, &address(6)), [6]);
    }
}

#[test]
fn a_filter_of_another_shape_is_refused() {
    let mut net = seven(SPRIG_CBFR_RELIABLE);
    for (hashes, len) in [(3, 8), (2, 32), (3, 0)] {
        let body = [&[1, hashes, 15][..], &vec![0xff; len]].concat();
        let packet = icmp(1, 0, 200, code::FILTER, &body);
        assert_eq!(net.inject(1, 0, &packet, false), Err(Error::Malformed));
    }
    assert_eq!(net.counter(0, Counter::Rejected), 3);
    assert!(!net.knows(0, 99));
}

#[test]
fn rho_must_be_above_phi() {
    let boot = |rho_seconds| {
        Node::boot(
            0,
            Settings {
                rho_seconds,
                ..CBFR
            },
        )
        .err()
    };
    assert_eq!(boot(26), None);
    assert_eq!(boot(25), Some(Error::Argument));
}
