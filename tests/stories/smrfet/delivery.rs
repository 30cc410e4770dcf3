//! Who gets a message, and over which links.

use sprig_ffi::{SPRIG_OPTION_BROADCAST, SPRIG_QUEUE_FIXED_BYTES};
use sprig_test_network::wire::{OUTSIDE, datagram, ranges};
use sprig_test_network::{Counter, Error, Net, SMRFET, Settings, Verdict};

const BROADCAST: Settings = Settings {
    options: SPRIG_OPTION_BROADCAST,
    ..SMRFET
};
const GROUP: [u8; 16] = [
    0xff, 0x1e, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0x89, 0xab, 0xcd,
];

#[test]
fn copies_follow_only_the_matching_branches() {
    let mut net = Net::seven(SMRFET);
    assert_eq!(net.multicast(0, &ranges(&[("temp", 35, 45)])), [4]);
    assert_eq!(net.data_links(), [(0, Some(1)), (1, Some(4))]);
    assert_eq!(net.multicast(0, &ranges(&[("temp", 61, 255)])), []);
    assert_eq!(net.data_links(), []);
}

#[test]
fn every_range_must_hold_and_a_missing_feature_meets_none() {
    let mut net = Net::seven(SMRFET);
    net.set(3, "kind", 2);
    net.set(5, "kind", 2);
    net.set(6, "kind", 7);
    net.run(10);
    assert_eq!(
        net.multicast(0, &ranges(&[("kind", 2, 3), ("temp", 30, 40)])),
        [3]
    );
    assert_eq!(
        net.multicast(0, &ranges(&[("temp", 0, 40), ("temp", 40, 60)])),
        [4]
    );
    assert_eq!(net.multicast(0, &ranges(&[("kind", 0, 255)])), [3, 5, 6]);
}

#[test]
fn unused_fields_may_stand_anywhere_and_the_last_two_bytes_are_free() {
    let mut net = Net::seven(SMRFET);
    let mut address = ranges(&[("temp", 0, 0), ("temp", 50, 60)]);
    address[2] = 0;
    address[14..].copy_from_slice(&[0xab, 0xcd]);
    assert_eq!(net.multicast(0, &address), [5, 6]);
    address[5] = 0;
    assert_eq!(net.multicast(0, &address), []);
}

#[test]
fn any_node_reaches_all_the_others_once() {
    for settings in [SMRFET, BROADCAST] {
        let mut net = Net::seven(settings);
        for sender in 0..7 {
            let others: Vec<usize> = (0..7).filter(|&node| node != sender).collect();
            assert_eq!(net.multicast(sender, &ranges(&[("temp", 0, 255)])), others);
            assert!(settings.options != 0 || net.data_links().len() == 6);
        }
    }
}

#[test]
fn the_hop_limit_falls_by_one_per_hop_and_ends_the_way() {
    let mut net = Net::seven(SMRFET);
    let to = ranges(&[("temp", 60, 60)]);
    net.multicast(5, &to);
    assert_eq!(net.delivered[0].1[7], 64 - 4);

    let mut packet = datagram(0, &to, b"x");
    packet[7] = 2;
    net.output(0, &packet).unwrap();
    net.run(5);
    assert_eq!(net.data_links(), [(0, Some(1)), (1, Some(3))]);
    assert_eq!(net.counter(3, Counter::Dropped), 1);
}

#[test]
fn broadcast_mode_sends_once_per_router_and_hears_only_the_parent() {
    let mut net = Net::seven(BROADCAST);
    assert_eq!(net.multicast(0, &ranges(&[("temp", 30, 40)])), [3, 4]);
    assert_eq!(net.data_links(), [(0, None), (1, None)]);
    net.cut.insert((1, 4));
    assert_eq!(net.multicast(0, &ranges(&[("temp", 30, 40)])), [3]);
}

#[test]
fn a_burst_arrives_whole_and_in_order() {
    let mut net = Net::seven(SMRFET);
    for number in 0..20 {
        net.send(5, &ranges(&[("temp", 60, 60)]), &[number; 24])
            .unwrap();
    }
    net.run(5);
    let numbers: Vec<u8> = net.delivered.iter().map(|(_, packet)| packet[40]).collect();
    assert_eq!(numbers, (0..20).collect::<Vec<u8>>());
}

#[test]
fn the_longest_packet_arrives_unchanged() {
    let mut net = Net::seven(SMRFET);
    let payload: Vec<u8> = (0..1240).map(|n| (n % 251) as u8).collect();
    net.send(0, &ranges(&[("temp", 60, 60)]), &payload).unwrap();
    net.run(5);
    assert_eq!(net.delivered[0].1[40..], payload);
}

#[test]
fn a_full_queue_refuses_and_counts_and_keeps_what_it_has() {
    let mut net = Net::seven(Settings {
        queue_bytes: SPRIG_QUEUE_FIXED_BYTES + 120,
        ..SMRFET
    });
    let to = ranges(&[("temp", 10, 10)]);
    let results: Vec<_> = (0..3).map(|_| net.send(0, &to, b"12345678")).collect();
    assert_eq!(
        results,
        [
            Ok(Verdict::Taken),
            Ok(Verdict::Taken),
            Err(Error::QueueFull)
        ]
    );
    assert_eq!(net.counter(0, Counter::Dropped), 1);
    net.run(5);
    assert_eq!(net.receivers(), [1, 1]);
}

#[test]
fn a_lost_acknowledgement_causes_retries_and_no_duplicate() {
    let mut net = Net::seven(SMRFET);
    net.cut.insert((2, 0));
    assert_eq!(net.multicast(0, &ranges(&[("temp", 20, 20)])), [2]);
    assert_eq!(net.counter(2, Counter::Duplicate), 3);
}

#[test]
fn a_dead_child_is_tried_once_and_costs_its_siblings_nothing() {
    let mut net = Net::seven(SMRFET);
    let to = ranges(&[("temp", 30, 40)]);
    net.dead.insert(3);
    assert_eq!(net.multicast(0, &to), [4]);
    assert_eq!(net.multicast(0, &to), [4]);
    assert_eq!(net.data_links(), [(0, Some(1)), (1, Some(3)), (1, Some(4))]);
    assert_eq!(net.counter(1, Counter::Undelivered), 2);
    net.dead.clear();
    assert_eq!(net.multicast(0, &to), [3, 4]);
}

#[test]
fn a_message_waits_for_a_parent() {
    let mut net = Net::seven(SMRFET);
    net.parents[5] = None;
    net.send(5, &ranges(&[("temp", 0, 0)]), b"x").unwrap();
    net.run(2);
    net.parents[5] = Some(1);
    net.run(3);
    assert_eq!(net.receivers(), [0]);
}

#[test]
fn ordinary_groups_reach_their_members() {
    let mut net = Net::seven(SMRFET);
    net.joined[6].push(GROUP);
    net.run(10);
    assert_eq!(net.multicast(0, &GROUP), [6]);
    assert_eq!(net.data_links().len(), 3);
    net.joined[6].clear();
    net.run(10);
    assert_eq!(net.multicast(0, &GROUP), []);
    assert_eq!(net.data_links(), []);
}

#[test]
fn a_node_in_very_many_groups_gets_them_all() {
    let mut net = Net::seven(SMRFET);
    net.joined[5] = (0..12)
        .map(|n| {
            let mut group = GROUP;
            group[15] = n;
            group
        })
        .collect();
    net.run(10);
    for group in net.joined[5].clone() {
        assert_eq!(net.multicast(0, &group), [5]);
    }
}

#[test]
fn a_packet_from_outside_the_mesh_is_stamped_whatever_its_flow_label() {
    let mut net = Net::seven(SMRFET);
    for _ in 0..2 {
        let mut packet = datagram(99, &ranges(&[("temp", 50, 50)]), b"x");
        packet[1..4].copy_from_slice(&[0x0d, 0xbe, 0xef]);
        assert_eq!(net.inject(OUTSIDE, 0, &packet, false), Ok(Verdict::Taken));
        net.run(5);
        assert_eq!(net.receivers(), [5]);
    }
}

#[test]
fn sequence_numbers_wrap() {
    let mut net = Net::new(&[0], SMRFET);
    net.set(1, "temp", 1);
    net.run(30);
    for _ in 0..2200 {
        for _ in 0..30 {
            net.send(0, &ranges(&[("temp", 1, 1)]), b"").unwrap();
        }
        net.run(1);
        assert_eq!(net.delivered.len(), 30);
    }
}
