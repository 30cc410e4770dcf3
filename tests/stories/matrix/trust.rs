//! Counts, grants, claims and revokes from neighbours that have no right to them.

use sprig_test_network::wire::{code, icmp, stamp};
use sprig_test_network::{Counter, Error, Kind, Net, Verdict};

use crate::matrix::messages::{flag, message, notice};

/// A neighbour that is no node of the network.
const STRANGER: usize = 9;

fn tell(net: &mut Net, from: usize, to: usize, code: u8, body: &[u8]) -> Result<Verdict, Error> {
    net.inject(from, to, &icmp(from, to, 200, code, body), false)
}

fn ends(net: &Net, node: usize) -> [u16; 2] {
    let range = net.matrix(node).range;
    [range.first, range.last]
}

fn without(node: usize) -> Net {
    let mut net = Net::eight(Kind::Matrix);
    net.dead.insert(node);
    net.settled()
}

fn assert_joins_late(net: &mut Net, node: usize) {
    net.dead.clear();
    net.run(60);
    net.assert_unique_addresses();
    assert!(!net.matrix(node).range.is_empty() && net.reaches(0, node));
}

#[test]
fn the_largest_count_leaves_addresses_for_everyone() {
    let mut net = Net::eight(Kind::Matrix);
    for _ in 0..10 {
        tell(
            &mut net,
            STRANGER,
            3,
            code::COUNT,
            &message(0, [0, 0], u16::MAX),
        )
        .unwrap();
        net.run(30);
    }
    assert!(net.all_ranges().iter().all(|range| range.span() >= 10));
    net.assert_unique_addresses();
}

#[test]
fn a_count_that_keeps_growing_cannot_hold_the_root_for_good() {
    let mut net = Net::eight(Kind::Matrix);
    for count in 1..=27 {
        tell(
            &mut net,
            STRANGER,
            0,
            code::COUNT,
            &message(0, [0, 0], count),
        )
        .unwrap();
        net.run(50);
    }
    assert!(net.all_ranges().iter().all(|range| !range.is_empty()));
}

#[test]
fn asking_much_or_often_does_not_drain_the_reserve() {
    let mut net = without(7);
    for count in [u16::MAX, 0].into_iter().cycle().take(101) {
        tell(
            &mut net,
            STRANGER,
            3,
            code::COUNT,
            &message(0, [0, 0], count),
        )
        .unwrap();
        net.run(3);
    }
    assert_joins_late(&mut net, 7);
}

#[test]
fn a_claim_on_the_reserve_is_refused() {
    let mut net = without(7);
    let last = ends(&net, 6)[0] - 1;
    tell(
        &mut net,
        STRANGER,
        3,
        code::HAS_MOVED,
        &message(flag::HOME, [last; 2], 0),
    )
    .unwrap();
    net.inject(6, 3, &notice(code::KEEP_ROUTE, [last; 2], 6, 1), false)
        .unwrap();
    assert_eq!(net.matrix(3).entries, 1);
    assert_joins_late(&mut net, 7);
}

#[test]
fn a_child_can_claim_one_range_from_a_rebooted_parent() {
    let mut net = Net::eight(Kind::Matrix).settled();
    net.reboot(0);
    net.run(30);
    for address in 2..40 {
        let _ = tell(
            &mut net,
            1,
            0,
            code::HAS_MOVED,
            &message(flag::HOME, [address; 2], 0),
        );
    }
    assert_eq!(net.matrix(0).entries, 2);
}

#[test]
fn a_grant_that_was_not_asked_for_is_declined() {
    let mut net = Net::eight(Kind::Matrix);
    net.run(1);
    for flags in [0, flag::AGAIN] {
        tell(&mut net, 6, 3, code::GRANT, &message(flags, [50, 99], 1)).unwrap();
        assert!(net.matrix(3).range.is_empty());
    }
    let roots = message(0, [1, 99], 1);
    assert_eq!(
        tell(&mut net, 1, 3, code::GRANT, &roots),
        Err(Error::Malformed)
    );
    net.run(300);
    assert_eq!(net.way(0, 7), [0, 1, 3, 7]);
}

#[test]
fn a_child_cannot_revoke_its_parent_or_anyone_beyond() {
    let mut net = Net::eight(Kind::Matrix).settled();
    let before = net.all_ranges();
    for victim in [3, 7, 1, 5] {
        let revoke = notice(code::REVOKE, ends(&net, victim), victim, victim as u16);
        assert_eq!(net.inject(6, 3, &revoke, false), Err(Error::Malformed));
    }
    let identify = notice(code::IDENTIFY, ends(&net, 7), 6, 9);
    assert_eq!(net.inject(6, 3, &identify, false), Err(Error::Malformed));
    net.run(10);
    assert_eq!(
        (net.all_ranges(), net.counter(3, Counter::Rejected)),
        (before, 5)
    );
}

#[test]
fn a_claim_on_another_nodes_range_leaves_no_route() {
    for victim in [7, 4, 5, 2] {
        let mut net = Net::eight(Kind::Matrix).settled();
        let (before, ranges) = (net.all_entries(), net.all_ranges());
        let claim = notice(code::KEEP_ROUTE, ends(&net, victim), 6, 1);
        net.inject(6, 3, &claim, false).unwrap();
        net.run(5);
        assert_eq!(net.all_entries(), before, "{victim}");
        assert_eq!(net.all_ranges(), ranges);
        assert!(!net.way(3, victim).contains(&6));
    }
}

#[test]
fn an_announcement_descends_only_from_the_parent() {
    let mut net = Net::eight(Kind::Matrix).settled();
    let mut packet = notice(code::KEEP_ROUTE, ends(&net, 7), 7, 1);
    stamp::set(&mut packet, stamp::DOWN, 1);
    net.inject(6, 3, &packet, false).unwrap();
    assert_eq!(net.way(3, 7), [3, 7]);
}

#[test]
fn a_child_that_fills_the_table_gives_way_to_a_sibling() {
    let mut net = without(7);
    // The claims go no further, so nobody revokes them.
    net.cut.insert((3, 1));
    for number in 0..25 {
        let claim = notice(code::KEEP_ROUTE, [10 + 2 * number; 2], 6, number);
        net.inject(6, 3, &claim, false).unwrap();
    }
    assert_eq!(net.matrix(3).entries, 20);
    let overflows = net.counter(3, Counter::Overflow);
    tell(&mut net, 7, 3, code::COUNT, &message(0, [0, 0], 1)).unwrap();
    assert_eq!(net.counter(3, Counter::Overflow), overflows);
}

#[test]
fn a_neighbour_that_asks_too_often_is_told_so_until_it_has_waited() {
    let count = |_| icmp(6, 3, 200, code::COUNT, &message(0, [0, 0], 1));
    let claim = |number| notice(code::KEEP_ROUTE, [10; 2], 6, number);
    for request in [count as fn(u16) -> Vec<u8>, claim] {
        let mut net = Net::eight(Kind::Matrix).settled();
        let mut results =
            Vec::from_iter((0..60).map(|number| net.inject(6, 3, &request(number), false)));
        results.dedup();
        assert_eq!(results[..2], [Ok(Verdict::Taken), Err(Error::RateLimit)]);
        assert!(!results.contains(&Err(Error::Malformed)));
        net.run(60);
        assert_eq!(net.inject(6, 3, &request(60), false), Ok(Verdict::Taken));
    }
}
