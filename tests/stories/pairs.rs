//! Any group scheme with any unicast scheme, and each alone.

use sprig_ffi::{
    SPRIG_NODE_STATE_BYTES, SPRIG_SCHEME_CAESAR, SPRIG_SCHEME_CAESAR_GROUPS,
    SPRIG_SCHEME_CAESAR_UNICAST, SPRIG_SCHEME_CBFR, SPRIG_SCHEME_FLOODING, SPRIG_SCHEME_MATRIX,
    SPRIG_SCHEME_SMRFET,
};
use sprig_test_network::wire::{UDP, address, group, ipv6};
use sprig_test_network::{
    ALLOCATION, Counter, Error, Net, Node, Parameter, Settings, Sizing, Verdict, parameter,
    scheme_sets,
};

/// ```text
/// 0 ─┬─ 1 ─┬─ 3 ── 6
///    │     └─ 4
///    └─ 2 ─── 5
/// ```
fn seven(schemes: u16, state_bytes: u16) -> Net {
    println!("schemes {schemes:#x}");
    let settings = Settings {
        state_bytes: Some(state_bytes),
        ..Settings::of(schemes)
    };
    Net::tree(&[0, 0, 1, 1, 2, 3], settings).with_temperatures(63)
}

/// Each node reaches each other one, and a range and a group, as far as its schemes route those.
fn assert_delivers(net: &mut Net) {
    for from in 0..7 {
        for to in (0..7).filter(|&to| to != from) {
            assert!(net.carries(from, to), "{from} to {to}");
        }
    }
    if net.settings.routes_groups() {
        assert_eq!(net.query(5, &[("temp", 25, 60)]), [3, 4, 6]);
        net.joined[4].push(group(1));
        net.run(10);
        assert_eq!(net.multicast(6, &group(1)), [4]);
    }
}

#[test]
fn each_scheme_and_each_pair_delivers_in_1024_bytes() {
    for schemes in scheme_sets() {
        let mut net = seven(schemes, 1024).settled().settled();
        assert_delivers(&mut net);
        assert_eq!(net.total(Counter::Rejected), 0);
    }
}

#[test]
fn what_no_scheme_routes_is_left_to_the_stack() {
    for schemes in scheme_sets() {
        let mut net = seven(schemes, 1024).settled();
        let passes = [group(1), address(5)].map(|to| net.send(6, &to, b"x") == Ok(Verdict::Pass));
        let routes = [net.settings.routes_groups(), net.settings.routes_unicast()];
        assert_eq!(passes, routes.map(|routes| !routes));
    }
}

#[test]
fn flooding_needs_no_state_beyond_the_nodes_and_no_control_message() {
    let mut net = seven(SPRIG_SCHEME_FLOODING, SPRIG_NODE_STATE_BYTES).settled();
    assert_eq!(net.control_links(), []);
    net.link(4, 5);
    assert_delivers(&mut net);
}

#[test]
fn both_halves_of_caesar_send_exactly_what_the_whole_does() {
    let halves = SPRIG_SCHEME_CAESAR_GROUPS | SPRIG_SCHEME_CAESAR_UNICAST;
    let [whole, both] = [SPRIG_SCHEME_CAESAR, halves].map(|schemes| {
        let mut net = seven(schemes, 512).settled();
        let mut any = net.ranges(&[("temp", 40, 50)]);
        net.nodes[6].make_anycast(&mut any).unwrap();
        let set = net.nodes[6].set_address(&[0, 4]).unwrap();
        for to in [address(5), net.ranges(&[("temp", 10, 20)]), any, set] {
            net.send(6, &to, b"x").unwrap();
        }
        net.run_on_ms(10_000);
        assert_eq!(net.receivers(), [0, 1, 2, 4, 4, 5]);
        Vec::from_iter(
            net.sent
                .into_iter()
                .map(|sent| (sent.at_ms, sent.from, sent.to, sent.packet)),
        )
    });
    assert_eq!(whole, both);
}

#[test]
fn two_schemes_of_one_kind_are_refused() {
    for schemes in [
        SPRIG_SCHEME_SMRFET | SPRIG_SCHEME_CAESAR_GROUPS,
        SPRIG_SCHEME_CAESAR_UNICAST | SPRIG_SCHEME_MATRIX,
        SPRIG_SCHEME_FLOODING | SPRIG_SCHEME_CBFR,
        SPRIG_SCHEME_FLOODING | SPRIG_SCHEME_CAESAR,
    ] {
        let refusal = Node::boot(0, Settings::of(schemes)).err();
        assert_eq!(refusal, Some(Error::Unsupported), "{schemes:#x}");
    }
}

#[test]
fn wide_values_follow_a_node_that_moves() {
    let mut net = seven(SPRIG_SCHEME_CAESAR_GROUPS | SPRIG_SCHEME_MATRIX, 1024);
    let lux = Parameter {
        step: 300,
        ..parameter("lux", -300, 4500)
    };
    net.set_schema(&[lux], Sizing::DEFAULT).unwrap();
    net.set(6, "lux", 4200);
    net.set(4, "lux", -200);
    net.run(ALLOCATION);
    assert_eq!(net.query(0, &[("lux", 4000, 4500)]), [6]);
    assert_eq!(net.path(), [0, 1, 3, 6]);

    net.place(6, &[5]);
    net.run(90);
    assert_eq!(net.query(4, &[("lux", 4000, 4500)]), [6]);
    assert_eq!(net.query(6, &[("lux", -300, -1)]), [4]);
    assert_eq!(net.way(0, 6), [0, 2, 5, 6]);
    net.set(6, "lux", 1000);
    net.run(15);
    assert_eq!(net.query(0, &[("lux", 900, 1100)]), [6]);
    assert_eq!(net.path(), [0, 2, 5, 6]);
}

#[test]
fn an_anycast_from_a_matrix_address_passes_over_its_sender() {
    let mut net = seven(SPRIG_SCHEME_CAESAR_GROUPS | SPRIG_SCHEME_MATRIX, 1024);
    let lux = Parameter {
        step: 300,
        ..parameter("lux", 0, 4500)
    };
    net.set_schema(&[lux], Sizing::DEFAULT).unwrap();
    // Node 6 shares a category with the two that match, so the packet visits it and comes back.
    for (node, value) in [(3, 1000), (5, 1000), (6, 1100)] {
        net.set(node, "lux", value);
    }
    net.run(ALLOCATION);
    let mut any = net.ranges(&[("lux", 1000, 1000)]);
    net.nodes[3].make_anycast(&mut any).unwrap();
    let packet = ipv6(UDP, &net.address_of(3), &any, b"hello");
    net.output(3, &packet).unwrap();
    net.run(5);
    assert_eq!(net.path(), [3, 6, 3, 1, 0, 2, 5]);
    assert_eq!(net.receivers(), [5]);
}
