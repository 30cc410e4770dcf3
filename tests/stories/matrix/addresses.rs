//! Allocation, late joiners and reboots.

use sprig_test_network::wire::{address, code, full, icmp};
use sprig_test_network::{
    ALLOCATION, Counter, Error, MATRIX, Net, Range, Settings, State, Verdict,
};

/// ```text
/// 0 ─┬─ 1 ─┬─ 3 ── 6
///    │     └─ 4
///    └─ 2 ─── 5
/// ```
const SEVEN: [usize; 6] = [0, 0, 1, 1, 2, 3];

/// The same, and a node 7 that is switched off, below `parent`.
fn with_late_joiner(parent: usize) -> Net {
    let mut net = Net::tree(&[&SEVEN[..], &[parent]].concat(), MATRIX);
    net.dead.insert(7);
    net.allocated()
}

#[test]
fn ranges_are_split_in_proportion_after_a_reserve() {
    let net = Net::tree(&SEVEN, MATRIX).allocated();
    let ranges = net.all_ranges();
    let size = |node: usize| u32::from(ranges[node].span()) + 1;
    assert_eq!(ranges[0], Range::ALL);
    // 65,533 less a sixteenth, shared four to two.
    assert_eq!(size(1) + size(2), 61_438);
    assert!(size(1).abs_diff(2 * size(2)) <= 2);
    assert!(size(3).abs_diff(2 * size(4)) <= 2);
    for (index, &parent) in SEVEN.iter().enumerate() {
        assert!(ranges[parent].covers(ranges[index + 1]));
    }
    assert_eq!(net.all_entries(), [2, 2, 1, 1, 0, 0, 0]);
    net.assert_unique_addresses();
}

#[test]
fn the_root_waits_while_the_network_grows() {
    let mut net = Net::tree(&[0, 1, 2, 3], MATRIX);
    net.dead.extend([2, 3, 4]);
    for node in 2..5 {
        net.run(50);
        assert!(!net.nodes[1].is_reachable());
        net.dead.remove(&node);
    }
    net.run(ALLOCATION);
    assert!(net.nodes[4].is_reachable());
    assert!(net.matrix(4).range.span() > 50_000);
}

#[test]
fn the_root_learns_each_holder_once_and_can_ask_again() {
    let mut net = Net::tree(&SEVEN, MATRIX).allocated();
    net.joins.sort();
    assert_eq!(net.joins, [1, 2, 3, 4, 5, 6]);

    let wanted = full(net.matrix(6).range.first);
    let root = net.update(0);
    assert_eq!(root.identify(&address(6)), Err(Error::Argument));
    assert_eq!(root.identify(&wanted), Ok(()));
    net.run(5);
    assert_eq!(net.joins, [6]);
    assert_eq!(net.receivers(), []);
}

#[test]
fn packets_take_the_shortest_tree_path() {
    let mut net = Net::tree(&SEVEN, MATRIX).allocated();
    assert_eq!(net.way(0, 6), [0, 1, 3, 6]);
    assert_eq!(net.way(6, 4), [6, 3, 1, 4]);
    assert_eq!(net.way(4, 5), [4, 1, 0, 2, 5]);
    assert_eq!(net.way(6, 1), [6, 3, 1]);
}

#[test]
fn other_addresses_find_the_root_or_die() {
    let mut net = Net::tree(&SEVEN, MATRIX).allocated();
    assert_eq!(net.multicast(6, &address(0)), [0]);
    assert_eq!(net.multicast(0, &address(6)), [6]);

    let unused = net.matrix(4).range.last;
    assert_eq!(net.multicast(0, &full(unused)), []);
    assert_eq!(net.path(), [0, 1, 4]);
    assert_eq!(net.counter(4, Counter::NoRoute), 1);

    let mut outside = address(9);
    outside[0] = 0x20;
    assert_eq!(net.multicast(6, &outside), []);
    assert_eq!(net.path(), [6, 3, 1, 0]);
    assert_eq!(net.send(0, &outside, b""), Ok(Verdict::Pass));
}

#[test]
fn a_late_joiner_is_served_from_the_reserve() {
    let mut net = with_late_joiner(1);
    let before = net.all_ranges();
    net.dead.clear();
    net.run(30);
    let after = net.all_ranges();
    assert_eq!(after[..7], before[..7]);
    assert_eq!(after[7].first, after[1].first + 1);
    assert!(after[7].last < after[3].first.min(after[4].first));
    assert_eq!(net.way(5, 7), [5, 2, 0, 1, 7]);
}

#[test]
fn an_exhausted_reserve_is_counted_and_a_neighbour_helps() {
    // Each late joiner gets half of its parent's spare addresses, so a chain runs out.
    let mut net = Net::tree(&(0..20).collect::<Vec<_>>(), MATRIX);
    net.dead.extend(2..=20);
    net.run(ALLOCATION);
    for node in 2..=20 {
        net.dead.remove(&node);
        net.run(25);
    }
    let starved = net.all_ranges().iter().position(|r| r.is_empty()).unwrap();
    assert!(net.counter(starved, Counter::NoAddress) > 0);
    assert!(net.counter(starved - 1, Counter::NoAddress) > 0);
    assert_eq!(net.multicast(starved, &full(1)), [0]);

    net.link(starved, 2);
    net.run(200);
    assert_eq!(net.way(0, starved), [0, 1, 2, starved]);
    net.assert_unique_addresses();
}

/// Two terms of the census, in seconds.
const TWO_TERMS: u32 = 2 << 16;

#[test]
fn the_range_of_a_dead_child_is_given_again_after_two_terms() {
    let mut net = Net::tree(&[0, 0, 0], MATRIX);
    net.dead.insert(3);
    net.run(ALLOCATION);
    let left = net.matrix(1).range;
    net.dead.insert(1);
    net.run(TWO_TERMS / 2);
    assert_eq!(net.matrix(0).entries, 2);
    net.run(TWO_TERMS / 2 + 100);
    assert_eq!(net.matrix(0).entries, 1);
    net.dead.remove(&3);
    net.run(60);
    assert!(net.matrix(3).range.overlaps(left));
    assert!(net.reaches(2, 3) && net.reaches(3, 2));
}

#[test]
fn an_orphan_and_a_child_that_is_too_busy_for_beacons_keep_their_ranges() {
    let mut net = Net::tree(&[0, 0, 1], MATRIX).allocated();
    let before = net.all_ranges();
    net.dead.insert(1);
    net.place(3, &[0]);
    for _ in 0..TWO_TERMS / 40 + 10 {
        net.post(0, 2);
        net.run(40);
    }
    assert_eq!(net.all_ranges(), before);
    assert_eq!((net.way(0, 2), net.way(0, 3)), (vec![0, 2], vec![0, 3]));
    // Both children, and the orphan's route.
    assert_eq!(net.matrix(0).entries, 3);
}

#[test]
fn children_beyond_the_table_get_addresses_and_packets() {
    let mut net = Net::tree(&[0; 40], MATRIX).allocated();
    net.run(200);
    assert_eq!(net.counter(0, Counter::NoAddress), 0);
    assert!(net.counter(0, Counter::Overflow) >= 25);
    net.assert_unique_addresses();
    for node in 1..=40 {
        assert!(net.reaches(node % 40 + 1, node), "{node}");
    }
}

#[test]
fn a_rebooted_node_gets_its_range_back() {
    for node in 0..7 {
        let mut net = Net::tree(&SEVEN, MATRIX).allocated();
        let (ranges, entries) = (net.all_ranges(), net.all_entries());
        net.reboot(node);
        net.run(30);
        assert_eq!((net.all_ranges(), net.all_entries()), (ranges, entries));
        assert_eq!(net.way(5, 6), [5, 2, 0, 1, 3, 6]);
    }
}

#[test]
fn it_does_so_even_if_rpl_picks_another_parent() {
    let mut net = Net::tree(&SEVEN, MATRIX).allocated();
    let ranges = net.all_ranges();
    net.link(4, 2);
    net.parents[4] = Some(2);
    net.reboot(4);
    net.run(60);
    assert_eq!(net.all_ranges(), ranges);
}

#[test]
fn a_rebooted_router_gives_away_no_range_of_a_child_that_is_away() {
    for parent in [0, 1] {
        let mut net = Net::tree(&[0, 0, parent, parent], MATRIX);
        net.dead.extend([3, 4]);
        net.run(ALLOCATION);
        net.dead.remove(&3);
        net.run(60);
        let held = net.matrix(3).range;
        net.place(3, &[2]);
        net.run(400);
        net.reboot(parent);
        net.dead.clear();
        for _ in 0..40 {
            net.run(10);
            net.assert_unique_addresses();
        }
        assert_eq!(net.matrix(3).range, held);
        assert!(!held.overlaps(net.matrix(4).range));
        assert!(net.reaches(0, 3) && net.reaches(0, 4));
    }
}

#[test]
fn a_range_that_was_given_twice_is_taken_back() {
    let mut net = Net::tree(&[0, 0, 1], MATRIX);
    net.dead.insert(2);
    net.run(ALLOCATION);
    // The root starts afresh while all who know better are out of reach.
    net.place(1, &[3]);
    net.reboot(0);
    net.dead.clear();
    net.run(ALLOCATION);
    assert_eq!(net.matrix(1).range, net.matrix(2).range);

    net.link(0, 1);
    net.run(400);
    assert_eq!(net.counter(1, Counter::NoAddress), 1);
    net.assert_unique_addresses();
    assert!((1..4).all(|node| net.reaches(0, node)));
}

#[test]
fn children_keep_their_addresses_when_their_parent_gets_another() {
    let mut net = Net::tree(&SEVEN, MATRIX).allocated();
    let before = net.all_ranges();
    net.place(3, &[5, 6]);
    net.parents[3] = Some(5);
    net.reboot(3);
    net.run(200);
    assert_ne!(net.matrix(3).range, before[3]);
    assert_eq!(net.matrix(6).range, before[6]);
    assert_eq!(net.way(4, 6), [4, 1, 0, 2, 5, 3, 6]);
}

#[test]
fn random_messages_leave_a_node_running() {
    let settings = Settings {
        reserve: 255,
        entries: 4,
        ..MATRIX
    };
    let mut net = Net::tree(&SEVEN, settings).allocated();
    let mut random = fastrand::Rng::with_seed(3);
    let mut taken = 0;
    for _ in 0..3000 {
        let mut body: Vec<u8> = (0..random.usize(6..10)).map(|_| random.u8(..)).collect();
        body[0] = 1;
        for byte in &mut body[2..] {
            *byte = [0, 0, 1, 0xfd, 0xff, *byte][random.usize(..6)];
        }
        let (from, to) = (random.usize(..7), random.usize(..7));
        let packet = icmp(from, to, 200, random.u8(code::COUNT..=code::OFFER), &body);
        match net.inject(from, to, &packet, false) {
            Ok(Verdict::Taken) => taken += 1,
            Err(Error::RateLimit) => {
                assert!(matches!(packet[41], code::COUNT..=code::SEEK))
            }
            Err(Error::Loop) => assert_eq!(SEVEN[to - 1], from),
            other => assert_eq!(other, Err(Error::Malformed)),
        }
        if random.u8(..10) == 0 {
            net.run(1);
        }
    }
    assert!(taken > 300);
    assert_eq!(net.matrix(0).state, State::Home);
}
