//! Each scheme by itself on three nodes in a line, 0 ── 1 ── 2, with small budgets.

use sprig_ffi::{
    SPRIG_CBFR_FLOOD, SPRIG_CBFR_PAPER, SPRIG_CBFR_RELIABLE, SPRIG_OPTION_BROADCAST,
    SPRIG_SCHEME_CAESAR, SPRIG_SCHEME_CBFR, SPRIG_SCHEME_MATRIX, SPRIG_SCHEME_SMRFET,
};
use sprig_test_network::wire::{Address, address, full, key, ranges};
use sprig_test_network::{
    Counter, Error, Net, Parameter, Settings, Sizing, State, Verdict, parameter,
};

fn small(schemes: u16) -> Settings {
    Settings {
        state_bytes: Some(512),
        queue_bytes: 512,
        refresh_seconds: 0,
        ..Settings::of(schemes)
    }
}

/// Returns who got a packet, which must arrive unchanged, and how many data packets that took.
fn deliver(net: &mut Net, from: usize, to: &Address) -> (Vec<usize>, usize) {
    let payload = Vec::from_iter(40..64);
    assert_eq!(net.send(from, to, &payload), Ok(Verdict::Taken));
    net.run(9);
    assert!(
        net.delivered
            .iter()
            .all(|(_, packet)| packet[40..] == payload)
    );
    (net.receivers(), net.data().count())
}

#[test]
fn smrfet_reaches_exactly_the_matching_nodes_by_copies_or_broadcasts() {
    for options in [0, SPRIG_OPTION_BROADCAST] {
        let mut net = Net::tree(
            &[0, 1],
            Settings {
                options,
                ..small(SPRIG_SCHEME_SMRFET)
            },
        );
        (0..3).for_each(|node| net.set(node, "temp", 10 + 10 * node as i16));
        net.run(9);
        let temp = |min, max| ranges(&[("temp", min, max)]);
        assert_eq!(deliver(&mut net, 0, &temp(30, 30)), (vec![2], 2));
        assert_eq!(deliver(&mut net, 0, &temp(20, 29)), (vec![1], 1));
        assert_eq!(deliver(&mut net, 0, &temp(21, 29)), (vec![], 0));
        for (sender, others) in [(0, [1, 2]), (1, [0, 2]), (2, [0, 1])] {
            assert_eq!(deliver(&mut net, sender, &temp(0, 255)).0, others);
        }

        net.set(2, "temp", 25);
        net.run(9);
        assert_eq!(deliver(&mut net, 0, &temp(21, 29)).0, [2]);
        net.update(2).remove_feature("temp").unwrap();
        net.run(9);
        assert_eq!(deliver(&mut net, 0, &temp(21, 255)), (vec![], 0));
    }
}

/// The temperatures are -8, 3 and 14. Node n offers services 0 and n + 1.
fn caesar(middle_parameters: u16) -> Net {
    let settings = small(SPRIG_SCHEME_CAESAR);
    let mut net = Net::tree(&[0, 1], settings);
    net.reboot_with(
        1,
        Settings {
            max_parameters: middle_parameters,
            ..settings
        },
    );
    for number in 0..3 {
        let node = net.update(number as usize);
        assert_eq!(node.schema_state(), Err(Error::NotReady));
        assert_eq!(node.is_reachable(), number == 0);
        node.set_feature("temp", 11 * number - 8).unwrap();
        node.add_feature("service", 0).unwrap();
        node.add_feature("service", number + 1).unwrap();
    }
    let service = Parameter {
        multi: true,
        ..parameter("service", 0, 7)
    };
    let temp = Parameter {
        step: 5,
        dynamic: true,
        ..parameter("temp", -20, 59)
    };
    net.set_schema(&[service, temp], Sizing::DEFAULT).unwrap();
    net.run(58);
    net
}

#[test]
fn caesar_reports_each_join_once_and_routes_unicast() {
    let mut net = caesar(4);
    for node in &net.nodes {
        assert!(node.schema_state().is_ok() && node.is_reachable());
    }
    net.joins.sort();
    assert_eq!(net.joins, [1, 2]);
    assert_eq!(deliver(&mut net, 0, &address(2)).0, [2]);
    assert_eq!(deliver(&mut net, 2, &address(0)).0, [0]);
    assert_eq!(deliver(&mut net, 2, &address(9)), (vec![], 2));
    assert_eq!(net.counter(0, Counter::NoRoute), 1);
}

#[test]
fn caesar_reaches_all_of_a_context_or_one_or_a_set_of_nodes() {
    let mut net = caesar(4);
    assert_eq!(net.query(2, &[("temp", -8, 2)]), [0]);
    let mut service = net.ranges(&[("service", 0, 0)]);
    assert_eq!(deliver(&mut net, 0, &service).0, [1, 2]);
    net.nodes[0].make_anycast(&mut service).unwrap();
    assert_eq!(deliver(&mut net, 0, &service), (vec![1], 1));

    let [one, two] = [&[2][..], &[2, 0]].map(|nodes| net.nodes[0].set_address(nodes).unwrap());
    assert_eq!(deliver(&mut net, 0, &one).0, [2]);
    assert_eq!(deliver(&mut net, 1, &two).0, [0, 2]);
}

#[test]
fn the_root_is_told_only_when_a_value_leaves_its_category() {
    let mut net = caesar(4);
    assert_eq!(net.nodes[0].values("temp"), Ok(vec![-10, 0, 10]));
    assert_eq!(net.nodes[0].changes(), [key("service"), key("temp")]);
    net.set(2, "temp", 10);
    net.run(58);
    assert_eq!(net.nodes[0].changes(), []);
    net.set(2, "temp", 9);
    net.run(58);
    assert_eq!(net.nodes[0].changes(), [key("temp")]);
    assert_eq!(net.nodes[0].values("temp"), Ok(vec![-10, 0, 5]));
}

#[test]
fn a_router_with_too_few_parameters_leaves_the_values_unknown_and_still_delivers() {
    let mut net = caesar(1);
    assert_eq!(net.nodes[0].schema_state(), Ok(()));
    assert_eq!(net.nodes[1].schema_state(), Err(Error::TableFull));
    assert_eq!(net.nodes[0].values("temp"), Err(Error::NotReady));
    assert_eq!(net.query(0, &[("temp", 0, 20)]), [1, 2]);
}

#[test]
fn matrix_gives_addresses_and_tells_the_root_who_holds_them() {
    let mut net = Net::tree(&[0, 1], small(SPRIG_SCHEME_MATRIX));
    assert!(!net.update(2).is_reachable());
    assert_eq!(
        (net.matrix(2).state, net.matrix(2).range.first),
        (State::Joining, 0)
    );
    net.run(234);

    let [root, middle, leaf] = [0, 1, 2].map(|node| net.matrix(node));
    assert_eq!(
        (root.address, leaf.address),
        (full(1), full(leaf.range.first))
    );
    // A sixteenth of the root's range stays behind.
    assert_eq!(middle.range.first, 4096);
    assert!(middle.range.first < leaf.range.first && middle.range.covers(leaf.range));
    assert_eq!(leaf.state, State::Home);
    assert_eq!(
        (middle.entries, middle.peak_entries, leaf.entries),
        (1, 1, 0)
    );
    net.joins.sort();
    assert_eq!(net.joins, [1, 2]);

    assert_eq!(deliver(&mut net, 0, &leaf.address), (vec![2], 2));
    net.update(0).identify(&leaf.address).unwrap();
    net.run(58);
    assert_eq!(net.joins, [2]);
    assert_eq!(net.update(1).identify(&leaf.address), Err(Error::NotReady));
}

#[test]
fn cbfr_delivers_once_in_each_mode() {
    // Only a flood carries a packet for nobody.
    for (mode, wasted) in [
        (SPRIG_CBFR_RELIABLE, 0),
        (SPRIG_CBFR_PAPER, 0),
        (SPRIG_CBFR_FLOOD, 3),
    ] {
        let mut net = Net::tree(
            &[0, 1],
            Settings {
                mode,
                state_bytes: None,
                ..small(SPRIG_SCHEME_CBFR)
            },
        );
        net.run(58);
        assert_eq!(deliver(&mut net, 0, &address(2)), (vec![2], 2));
        assert_eq!(deliver(&mut net, 0, &address(9)), (vec![], wasted));
    }
}
