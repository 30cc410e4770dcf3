//! How summaries follow a changing network.

use sprig_test_network::wire::{icmp, key, ranges};
use sprig_test_network::{Net, REFRESH_SECONDS, SMRFET};

#[test]
fn a_summary_is_these_bytes() {
    let mut net = Net::new(&[0], SMRFET);
    net.set(1, "temp", 9);
    net.run(1);
    let key = key("temp");
    // Version, head, 900 s; then a bitmap of two bytes.
    let mut expected = icmp(1, 0, 200, 1, &[1, 0x82, 0x03, 0x84, key, 0x42, 0x00, 0x02]);
    expected[7] = 255;
    let summary = net.sent.iter().find(|sent| sent.to == Some(0)).unwrap();
    assert_eq!(summary.packet, expected);
}

#[test]
fn a_quiet_network_only_refreshes() {
    let mut net = Net::seven(SMRFET);
    net.set(6, "temp", 60);
    net.run(REFRESH_SECONDS - 70);
    assert_eq!(net.control_links(), []);
    net.run(10 * REFRESH_SECONDS);
    assert_eq!(net.control_links().len(), 10 * 6);
    assert_eq!(net.multicast(0, &ranges(&[("temp", 60, 60)])), [6]);
}

#[test]
fn nodes_with_nothing_to_advertise_stay_silent() {
    let mut net = Net::new(&[0, 1], SMRFET);
    net.run(60);
    net.run(3 * REFRESH_SECONDS);
    assert_eq!(net.control_links(), []);
}

#[test]
fn a_change_stops_where_the_summary_stays_the_same() {
    let mut net = Net::seven(SMRFET);
    net.set(3, "kind", 1);
    net.run(10);
    net.set(6, "kind", 1);
    net.run(10);
    assert_eq!(net.control_links(), [(6, Some(3))]);
}

#[test]
fn changed_and_removed_features_are_forgotten() {
    let mut net = Net::seven(SMRFET);
    net.set(6, "temp", 99);
    net.run(2);
    assert_eq!(net.multicast(0, &ranges(&[("temp", 99, 99)])), [6]);
    net.multicast(0, &ranges(&[("temp", 60, 60)]));
    assert_eq!(net.data_links(), []);

    net.update(6).remove_feature("temp").unwrap();
    net.run(2);
    net.multicast(0, &ranges(&[("temp", 99, 99)]));
    assert_eq!(net.data_links(), []);
}

#[test]
fn a_restless_node_is_reported_at_most_every_two_seconds() {
    let mut net = Net::seven(SMRFET);
    let mut at_root = 0;
    for value in 100..160 {
        net.set(6, "temp", value);
        net.set(4, "temp", value + 60);
        net.run(1);
        at_root += net
            .control_links()
            .iter()
            .filter(|link| link.0 == 1)
            .count();
    }
    assert!((20..=30).contains(&at_root), "{at_root}");
    net.run(8);
    assert_eq!(net.multicast(0, &ranges(&[("temp", 159, 159)])), [6]);
}

#[test]
fn a_dead_node_is_forgotten_within_three_refresh_periods() {
    let mut net = Net::seven(SMRFET);
    net.dead.insert(6);
    net.run(3 * REFRESH_SECONDS);
    net.multicast(0, &ranges(&[("temp", 60, 60)]));
    assert_eq!(net.data_links(), []);
    assert_eq!(net.multicast(0, &ranges(&[("temp", 30, 30)])), [3]);
}

#[test]
fn a_subtree_that_moves_misses_nothing_and_leaves_the_old_branch() {
    let mut net = Net::seven(SMRFET);
    let to = ranges(&[("temp", 60, 60)]);
    net.parents[3] = Some(5);
    for _ in 0..25 {
        net.send(0, &to, b"x").unwrap();
        net.run(1);
        assert_eq!(net.receivers(), [6]);
    }
    net.multicast(0, &to);
    assert_eq!(
        net.data_links(),
        [(0, Some(2)), (2, Some(5)), (3, Some(6)), (5, Some(3))]
    );
}

#[test]
fn a_former_parent_that_missed_the_withdrawal_is_told_again() {
    let mut net = Net::seven(SMRFET);
    let to = ranges(&[("temp", 40, 40)]);
    net.parents[4] = Some(2);
    net.cut.insert((4, 1));
    net.run(30);
    net.cut.clear();
    assert_eq!(net.multicast(0, &to), [4]);
    assert_eq!(net.data_links().len(), 4);
    net.multicast(0, &to);
    assert_eq!(net.data_links(), [(0, Some(2)), (2, Some(4))]);
}

#[test]
fn returning_to_the_former_parent_cancels_the_withdrawal() {
    let mut net = Net::seven(SMRFET);
    for away in [Some(2), None] {
        net.parents[4] = away;
        net.run(5);
        net.parents[4] = Some(1);
        net.run(40);
        assert_eq!(net.multicast(0, &ranges(&[("temp", 40, 40)])), [4]);
    }
}

#[test]
fn a_lost_update_is_sent_again() {
    let mut net = Net::seven(SMRFET);
    net.cut.insert((3, 1));
    net.set(6, "temp", 99);
    net.run(20);
    net.cut.clear();
    net.run(5);
    assert_eq!(net.multicast(0, &ranges(&[("temp", 99, 99)])), [6]);
}

#[test]
fn a_rebooted_router_or_root_asks_for_what_it_lost() {
    for node in [0, 1] {
        let mut net = Net::seven(SMRFET);
        net.reboot(node);
        net.run(10);
        assert_eq!(
            net.multicast(0, &ranges(&[("temp", 20, 60)])),
            [2, 3, 4, 5, 6]
        );
    }
}

#[test]
fn a_rebooted_sender_is_heard_though_it_reuses_its_numbers() {
    let mut net = Net::seven(SMRFET);
    let to = ranges(&[("temp", 60, 60)]);
    assert_eq!(net.multicast(0, &to), [6]);
    net.reboot(0);
    net.run(30);
    assert_eq!(net.multicast(0, &to), [6]);
}

#[test]
fn a_partition_heals() {
    let mut net = Net::seven(SMRFET);
    net.cut.extend([(0, 1), (1, 0)]);
    net.run(4 * REFRESH_SECONDS);
    net.cut.clear();
    net.run(5);
    assert_eq!(
        net.multicast(0, &ranges(&[("temp", 10, 60)])),
        [1, 2, 3, 4, 5, 6]
    );
}

#[test]
fn a_routing_loop_carries_a_message_round_once() {
    let mut net = Net::seven(SMRFET);
    net.parents[1] = Some(6);
    net.run(10);
    assert_eq!(net.multicast(4, &ranges(&[("temp", 10, 60)])), [1, 3, 6]);
    assert!(net.data_links().len() <= 7, "{:?}", net.data_links());
}
