//! Neighbours that run stock RPL Classic with SMRF.

use sprig_test_network::wire::{Address, datagram, icmp, ranges, tuple};
use sprig_test_network::{Counter, Error, Net, SMRFET, Verdict};

const LEAF: usize = 9;

fn dao(target: &Address, lifetime: u8, with_dodag_id: bool) -> Vec<u8> {
    let base: &[u8] = if with_dodag_id {
        &[
            0, 0x40, 0, 241, 0xfd, 0, 0, 0, 0, 0, 0, 0, 2, 1, 0, 1, 0, 1, 0, 1,
        ]
    } else {
        &[0, 0, 0, 241]
    };
    let body = [base, &[5, 18, 0, 128], target, &[6, 4, 0, 0, 0, lifetime]].concat();
    icmp(LEAF, 5, 155, 2, &body)
}

fn advertise(net: &mut Net, mut packet: Vec<u8>) -> Result<Verdict, Error> {
    let verdict = net.update(5).handle_dao(LEAF, &mut packet);
    net.run(5);
    verdict
}

/// Copies that the leaf is sent. It does not exist, so a copy takes four attempts, or one once it
/// is known to be silent.
fn copies(net: &mut Net, to: &Address) -> usize {
    net.multicast(0, to);
    match net.data().filter(|sent| sent.to == Some(LEAF)).count() {
        0 => 0,
        1 | 4 => 1,
        attempts => panic!("{attempts} attempts are not those of one copy"),
    }
}

#[test]
fn a_tuple_draws_the_messages_that_it_matches_until_it_expires() {
    for with_dodag_id in [false, true] {
        let mut net = Net::seven(SMRFET);
        let target = tuple(&[("kind", 2), ("temp", 99)]);
        assert_eq!(
            advertise(&mut net, dao(&target, 30, with_dodag_id)),
            Ok(Verdict::Taken)
        );
        assert_eq!(
            copies(&mut net, &ranges(&[("kind", 2, 3), ("temp", 90, 100)])),
            1
        );
        assert_eq!(copies(&mut net, &ranges(&[("kind", 3, 3)])), 0);
        net.run(29 * 60);
        assert_eq!(copies(&mut net, &target), 1);
        net.run(60);
        assert_eq!(copies(&mut net, &target), 0);
    }
}

#[test]
fn two_tuples_draw_one_copy_and_are_withdrawn_apart() {
    let mut net = Net::seven(SMRFET);
    let targets = [tuple(&[("kind", 2)]), tuple(&[("kind", 3)])];
    for target in &targets {
        advertise(&mut net, dao(target, 0xff, true)).unwrap();
    }
    net.run(70_000);
    assert_eq!(copies(&mut net, &ranges(&[("kind", 2, 3)])), 1);
    advertise(&mut net, dao(&targets[0], 0, true)).unwrap();
    assert_eq!(copies(&mut net, &ranges(&[("kind", 2, 2)])), 0);
    assert_eq!(copies(&mut net, &ranges(&[("kind", 3, 3)])), 1);
}

#[test]
fn a_unicast_dao_is_left_to_rpl_and_a_corrupt_one_refused() {
    let mut net = Net::seven(SMRFET);
    assert_eq!(
        advertise(&mut net, dao(&[0xfd; 16], 30, true)),
        Ok(Verdict::Pass)
    );
    let mut packet = dao(&tuple(&[("kind", 2)]), 30, true);
    packet[72] ^= 1;
    assert_eq!(advertise(&mut net, packet), Err(Error::Malformed));
}

#[test]
fn a_child_with_many_targets_draws_everything_and_leaves_room_for_siblings() {
    let mut net = Net::seven(SMRFET);
    for value in 0..200 {
        advertise(&mut net, dao(&tuple(&[("kind", value)]), 0xff, true)).unwrap();
    }
    assert_eq!(copies(&mut net, &ranges(&[("kind", 199, 199)])), 1);
    net.parents[6] = Some(5);
    net.run(30);
    assert_eq!(net.query(0, &[("temp", 60, 60)]), [6]);
    assert_eq!(net.counter(5, Counter::Overflow), 0);
}

#[test]
fn the_parent_cannot_send_a_dao() {
    let mut net = Net::seven(SMRFET);
    net.parents[5] = Some(LEAF);
    net.run(1);
    let packet = dao(&tuple(&[("kind", 2)]), 30, true);
    assert_eq!(advertise(&mut net, packet), Err(Error::Malformed));
}

#[test]
fn a_stock_parent_needs_no_stamp() {
    let mut net = Net::seven(SMRFET);
    let packet = datagram(0, &ranges(&[("temp", 50, 50)]), b"x");
    for _ in 0..2 {
        net.inject(0, 2, &packet, true).unwrap();
    }
    net.inject(1, 2, &packet, true).unwrap();
    net.run(5);
    assert_eq!(net.receivers(), [5, 5]);
}
