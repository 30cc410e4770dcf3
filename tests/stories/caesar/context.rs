//! Context multicast, service discovery, and what the root knows.

use sprig_test_network::wire::{address, key};
use sprig_test_network::{CAESAR, Error, Net, Parameter, Settings, Sizing, parameter};

fn anycast(net: &mut Net, from: usize, min: i16, max: i16) -> Vec<usize> {
    let mut to = net.ranges(&[("temp", min, max)]);
    net.nodes[0].make_anycast(&mut to).unwrap();
    net.multicast(from, &to)
}

#[test]
fn an_address_is_these_bytes() {
    let net = Net::new(&[], CAESAR);
    let [kind, lux] = ["kind", "lux"].map(key);
    let three = [("kind", 2, 3), ("lux", -1, 4500), ("lux", 0, 256)];
    let mut to = net.ranges(&three);
    assert_eq!(
        to,
        [
            0xff, 0x1c, kind, 2, 3, lux, 0xff, 0xff, 0x11, 0x94, lux, 0, 0, 1, 0, 0b110
        ]
    );
    assert_eq!(
        net.nodes[0].build_address(&[&three[..], &[("x", 0, 0)]].concat()),
        Err(Error::TooMany)
    );
    net.nodes[0].make_anycast(&mut to).unwrap();
    assert_eq!(to[15], 0x86);
    assert!(net.nodes[0].build_address(&[("kind", 0, 255); 4]).is_ok());
    assert_eq!(
        net.nodes[0].build_address(&[("kind", 0, 255); 5]),
        Err(Error::TooMany)
    );
}

#[test]
fn copies_follow_only_the_matching_branches() {
    let mut net = Net::seven(CAESAR);
    assert_eq!(net.query(0, &[("temp", 35, 45)]), [4]);
    assert_eq!(net.path(), [0, 1, 4]);
    assert_eq!(net.query(5, &[("temp", 0, 60)]), [0, 1, 2, 3, 4, 6]);
}

#[test]
fn categories_steer_and_raw_values_decide() {
    let mut net = Net::seven(CAESAR);
    let lux = Parameter {
        step: 300,
        ..parameter("lux", -300, 4500)
    };
    net.set_schema(&[lux], Sizing::DEFAULT).unwrap();
    for (node, value) in [(4, 310), (5, 590), (6, -2000), (3, 30_000)] {
        net.set(node, "lux", value);
    }
    net.run(60);
    assert_eq!(net.query(0, &[("lux", 300, 400)]), [4]);
    assert_eq!(net.data_links().len(), 4);
    assert_eq!(net.query(0, &[("lux", -3000, -1000)]), [6]);
    assert_eq!(net.query(0, &[("lux", 20_000, i16::MAX)]), [3]);
    assert_eq!(net.nodes[0].values("lux"), Ok(vec![-300, 300, 4500]));
    // Outside the schema, a feature still matches, by flooding.
    assert_eq!(net.query(0, &[("temp", 50, 50)]), [5]);
    assert_eq!(net.data_links().len(), 6);
}

#[test]
fn a_multi_valued_parameter_matches_on_any_value() {
    let mut net = Net::seven(CAESAR);
    net.set_schema(
        &[Parameter {
            multi: true,
            ..parameter("service", 0, 15)
        }],
        Sizing::DEFAULT,
    )
    .unwrap();
    for value in [2, 9, 9] {
        net.update(6).add_feature("service", value).unwrap();
    }
    net.run(60);
    assert_eq!(net.nodes[0].values("service"), Ok(vec![2, 9]));
    assert_eq!(net.query(0, &[("service", 2, 2), ("service", 9, 9)]), [6]);
    assert_eq!(net.query(0, &[("service", 3, 8)]), []);
    net.set(6, "service", 4);
    net.run(10);
    assert_eq!(net.nodes[0].values("service"), Ok(vec![4]));
}

#[test]
fn a_parameter_of_many_values_is_found_through_its_bloom_filter() {
    let mut net = Net::seven(CAESAR);
    net.set_schema(
        &[parameter("serial", 0, 30_000)],
        Sizing {
            nodes: 30,
            ..Sizing::DEFAULT
        },
    )
    .unwrap();
    for node in 0..7 {
        net.set(node, "serial", 4000 * node as i16 + 1);
    }
    net.run(60);
    assert_eq!(net.query(0, &[("serial", 24_000, 24_003)]), [6]);
    assert_eq!(net.path(), [0, 1, 3, 6]);
    assert_eq!(net.query(0, &[("serial", 9000, 21_000)]), [3, 4, 5]);
    let listed = net.nodes[0].values("serial").unwrap();
    assert!((0..7).all(|node| listed.contains(&(4000 * node + 1))));
}

#[test]
fn anycast_finds_one_nearby_node_other_than_the_sender_and_it_can_reply() {
    let mut net = Net::seven(CAESAR);
    assert_eq!(anycast(&mut net, 6, 40, 60), [4]);
    assert_eq!(net.path(), [6, 3, 1, 4]);
    let source = net.delivered[0].1[8..24].try_into().unwrap();
    assert_eq!((source, net.multicast(4, &source)), (address(6), vec![6]));
    assert_eq!(anycast(&mut net, 0, 0, 60).len(), 1);
    assert_eq!(anycast(&mut net, 6, 60, 60), []);
}

#[test]
fn anycast_passes_over_a_false_positive_and_a_dead_provider() {
    let mut net = Net::seven(Settings {
        table: 24,
        ..CAESAR
    });
    assert_eq!(anycast(&mut net, 0, 50, 50), [5]);
    assert_eq!(anycast(&mut net, 6, 60, 60), []);
    let mut net = Net::seven(CAESAR);
    assert_eq!(anycast(&mut net, 0, 40, 50), [4]);
    net.dead.insert(4);
    assert_eq!(anycast(&mut net, 0, 40, 50), [5]);
}

#[test]
fn a_change_sends_one_structure_and_stops_where_the_aggregate_is_unchanged() {
    let mut net = Net::seven(CAESAR);
    net.set_schema(
        &[parameter("temp", 0, 63), parameter("kind", 0, 7)],
        Sizing::DEFAULT,
    )
    .unwrap();
    net.set(4, "kind", 5);
    net.run(60);
    net.set(6, "kind", 5);
    net.run(20);
    assert_eq!(net.control_links(), [(3, Some(1)), (6, Some(3))]);
    for sent in &net.sent {
        assert_eq!(sent.packet[49..], [key("kind"), 1, 1 << 5]);
    }
}

#[test]
fn dynamic_changes_of_neighbours_travel_together() {
    for (dynamic, updates) in [(false, 2), (true, 1)] {
        let mut net = Net::seven(CAESAR);
        net.set_schema(
            &[Parameter {
                dynamic,
                ..parameter("temp", 0, 63)
            }],
            Sizing::DEFAULT,
        )
        .unwrap();
        net.run(60);
        net.set(5, "temp", 51);
        net.run(1);
        let early = net
            .control_links()
            .iter()
            .filter(|link| link.0 == 2)
            .count();
        net.set(2, "temp", 21);
        net.run(20);
        assert_eq!(
            early
                + net
                    .control_links()
                    .iter()
                    .filter(|link| link.0 == 2)
                    .count(),
            updates
        );
    }
}

#[test]
fn the_root_lists_values_and_is_told_when_they_change() {
    let mut net = Net::seven(CAESAR);
    let temp = key("temp");
    assert_eq!(
        net.nodes[0].values("temp"),
        Ok(vec![0, 10, 20, 30, 40, 50, 60])
    );
    assert_eq!(net.nodes[0].values("other"), Err(Error::NotFound));
    assert_eq!(
        (net.nodes[0].changes(), net.nodes[0].changes()),
        (vec![temp], vec![])
    );
    net.set(6, "temp", 50);
    net.run(10);
    assert_eq!(net.nodes[0].changes(), [temp]);
    assert_eq!(net.nodes[0].values("temp"), Ok(vec![0, 10, 20, 30, 40, 50]));
    net.parents[5] = Some(4);
    net.run(700);
    assert_eq!(net.nodes[0].changes(), []);
}

#[test]
fn exactly_the_matching_nodes_receive_at_any_budget_and_after_any_changes() {
    const NAMES: [&str; 3] = ["zone", "lux", "serial"];
    for seed in 0..60 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let count = rng.usize(2..25);
        let parents: Vec<usize> = (1..count).map(|node| rng.usize(..node)).collect();
        let table = (rng.usize(0..=30) * rng.usize(1..=12)) as u16;
        let mut net = Net::new(&parents, Settings { table, ..CAESAR });
        let mut values = vec![[None; 3]; count];
        for _ in 0..4 {
            let schema: Vec<Parameter> = (0..3)
                .map(|f| Parameter {
                    step: rng.u16(1..9),
                    dynamic: rng.bool(),
                    multi: rng.bool(),
                    ..parameter(NAMES[f], rng.i16(-9..3), rng.i16(3..4 << (5 * f)))
                })
                .collect();
            let sizing = Sizing {
                nodes: rng.u16(1..200),
                hashes: rng.u8(1..=8),
                address_bytes: 1 << rng.u8(..7),
            };
            net.set_schema(&schema[..rng.usize(2..=3)], sizing).unwrap();
            for _ in 0..2 * count {
                let (node, f) = (rng.usize(..count), rng.usize(..3));
                let value = rng.i16(-4..4 << (5 * f));
                values[node][f] = Some(value);
                net.set(node, NAMES[f], value);
            }
            let mover = rng.usize(1..count);
            net.parents[mover] = Some(rng.usize(..mover));
            net.run(90);
            for _ in 0..8 {
                let f = rng.usize(..3);
                let min = values[rng.usize(..count)][f].unwrap_or(0) - rng.i16(0..3);
                let max = min + rng.i16(0..1 << rng.clone().u8(..10));
                let sender = rng.usize(..count);
                let meets =
                    |node: usize| values[node][f].is_some_and(|value| (min..=max).contains(&value));
                let expected: Vec<usize> = (0..count)
                    .filter(|&node| node != sender && meets(node))
                    .collect();
                assert_eq!(
                    net.query(sender, &[(NAMES[f], min, max)]),
                    expected,
                    "seed {seed}"
                );
            }
        }
    }
}
