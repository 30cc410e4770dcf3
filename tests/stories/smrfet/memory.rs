//! Memory pressure costs transmissions, never delivery.

use sprig_test_network::wire::{icmp, ranges};
use sprig_test_network::{Counter, Net, REFRESH_SECONDS, SMRFET, Settings};

const NAMES: [&str; 4] = ["zone", "kind", "temp", "battery"];

#[test]
fn exactly_the_matching_nodes_receive_at_any_budget_and_after_any_changes() {
    for seed in 0..60 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let count = rng.usize(2..25);
        let parents: Vec<usize> = (1..count).map(|node| rng.usize(..node)).collect();
        let table = (rng.usize(0..=30) * rng.usize(1..=10)) as u16;
        let mut net = Net::new(&parents, Settings { table, ..SMRFET });
        let mut values = vec![[None; 4]; count];
        for _ in 0..4 {
            for _ in 0..2 * count {
                let (node, feature) = (rng.usize(..count), rng.usize(..4));
                let value = rng.i16(0..4 << (2 * feature));
                values[node][feature] = Some(value);
                net.set(node, NAMES[feature], value);
            }
            let mover = rng.usize(1..count);
            net.parents[mover] = Some(rng.usize(..mover));
            net.run(40);
            for _ in 0..5 {
                let query: Vec<(usize, i16, i16)> = (0..rng.usize(1..=2))
                    .map(|_| {
                        let feature = rng.usize(..4);
                        let min = rng.i16(0..4 << (2 * feature));
                        (feature, min, rng.i16(min..256))
                    })
                    .collect();
                let sender = rng.usize(..count);
                let meets = |node: usize, &(feature, min, max): &(usize, i16, i16)| {
                    values[node][feature].is_some_and(|value| (min..=max).contains(&value))
                };
                let expected: Vec<usize> = (0..count)
                    .filter(|&node| node != sender && query.iter().all(|range| meets(node, range)))
                    .collect();
                let named: Vec<_> = query
                    .iter()
                    .map(|&(f, min, max)| (NAMES[f], min, max))
                    .collect();
                assert_eq!(
                    net.multicast(sender, &ranges(&named)),
                    expected,
                    "seed {seed}"
                );
            }
        }
    }
}

#[test]
fn children_beyond_the_table_are_reached_by_broadcast_and_counted() {
    let mut parents = vec![1; 41];
    parents[0] = 0;
    let mut net = Net::new(&parents, SMRFET);
    for node in 2..42 {
        net.set(node, "temp", node as i16);
    }
    net.run(60);
    assert!(net.counter(1, Counter::Overflow) > 0);
    assert_eq!(
        net.multicast(0, &ranges(&[("temp", 0, 255)])),
        (2..42).collect::<Vec<_>>()
    );

    net.dead.extend(3..42);
    net.run(5 * REFRESH_SECONDS);
    net.multicast(0, &ranges(&[("temp", 3, 255)]));
    assert_eq!(net.data_links(), []);
}

#[test]
fn more_features_than_a_frame_holds_still_match() {
    let mut net = Net::new(&[0, 1, 1], SMRFET);
    let mut set = Vec::new();
    for number in 0..70 {
        let (node, name) = (2 + number % 2, format!("f{number}"));
        if net.update(node).set_feature(&name, 200).is_ok() {
            set.push((node, name));
        }
    }
    net.run(30);
    assert!(set.len() > 50);
    assert!(net.sent.iter().all(|sent| sent.packet.len() <= 116));
    for (node, name) in set {
        assert!(
            net.multicast(0, &ranges(&[(&name, 200, 200)]))
                .contains(&node)
        );
    }
}

#[test]
fn a_child_with_long_filters_does_not_blunt_its_sibling() {
    let mut net = Net::seven(Settings {
        table: 60,
        ..SMRFET
    });
    let mut body = vec![1, 0x82, 3, 0];
    for key in [1, 2] {
        body.extend([key, 0x40 | 32]);
        body.extend([0x55; 32]);
    }
    net.inject(1, 0, &icmp(1, 0, 200, 1, &body), false).unwrap();
    net.multicast(0, &ranges(&[("temp", 21, 49)]));
    assert_eq!(net.data_links(), []);
}
