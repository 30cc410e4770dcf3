//! Networks with stock RPL nodes, or with other firmware. ORPL's turn is in `air`.

use sprig_test_network::wire::{code, datagram, icmp};
use sprig_test_network::{Counter, Error, KINDS, Kind, Net, Sizing, Verdict, parameter};

const UNICAST: [Kind; 3] = [Kind::Caesar, Kind::Matrix, Kind::Cbfr];

fn with_stock(kind: Kind, node: usize) -> Net {
    let mut net = Net::eight(kind);
    net.stock.insert(node);
    net.settled()
}

/// A packet from the root is lost, and the root counts it.
fn assert_not_found(net: &mut Net, kind: Kind, node: usize) {
    let counter = match kind {
        Kind::Matrix => Counter::Search,
        _ => Counter::NoRoute,
    };
    let before = net.counter(0, counter);
    assert!(!net.carries(0, node), "{kind:?}");
    assert_eq!(net.counter(0, counter), before + 1, "{kind:?}");
}

#[test]
fn a_network_of_one_firmware_counts_nothing() {
    for kind in KINDS {
        let mut net = Net::eight(kind).settled();
        assert!(net.carries(5, 7) && net.carries(7, 0));
        assert_eq!(
            net.total(Counter::Rejected) + net.total(Counter::Unstamped),
            0
        );
    }
}

#[test]
fn every_message_of_another_version_is_counted_and_leaves_no_state() {
    for kind in KINDS {
        let mut net = Net::eight(kind).settled();
        assert!(net.carries(6, 5));
        let data = net
            .sent
            .iter()
            .find(|sent| !sent.is_control())
            .unwrap()
            .packet
            .clone();
        let later = (8..16).map(|stamp| [&data[..1], &[stamp], &data[2..]].concat());
        let control = (0..=code::BEACON)
            .flat_map(|code| [0, 2, 255].map(|version| icmp(6, 3, 200, code, &[version; 8])));
        let packets: Vec<_> = later.chain(control).collect();
        for packet in &packets {
            assert_eq!(
                net.inject(6, 3, packet, false),
                Err(Error::Version),
                "{kind:?}"
            );
        }
        assert_eq!(
            usize::from(net.counter(3, Counter::Rejected)),
            packets.len()
        );
        net.run(5);
        assert_eq!(net.data_links(), [], "{kind:?}");
        assert!(net.carries(0, 6) && net.carries(0, 7));
    }
}

#[test]
fn nodes_may_differ_in_the_size_of_their_tables() {
    for kind in [Kind::Smrfet, Kind::Caesar, Kind::Matrix] {
        let mut net = Net::eight(kind);
        for (node, table, entries) in [(1, 30, 4), (3, 2000, 255)] {
            net.settings.table = table;
            net.settings.entries = entries;
            net.reboot(node);
            net.set(node, "temp", 10 * node as i16);
        }
        net.run(300);
        assert!((1..8).all(|node| net.carries(0, node)), "{kind:?}");
        assert_eq!(net.total(Counter::Rejected), 0);
    }
}

#[test]
fn caesar_takes_its_filter_sizes_from_the_root() {
    let mut net = Net::eight(Kind::Caesar).settled();
    let sizing = Sizing {
        address_bytes: 2,
        hashes: 1,
        ..Sizing::DEFAULT
    };
    net.settings.max_parameters = 1;
    net.reboot(3);
    let parameters = [parameter("kind", 0, 7), parameter("temp", 0, 400)];
    net.set_schema(&parameters, sizing).unwrap();
    net.run(60);
    assert_eq!(net.nodes[3].schema_state(), Err(Error::TableFull));
    assert!((1..8).all(|node| net.carries(0, node)));
    assert_eq!(net.query(0, &[("temp", 60, 70)]), [6, 7]);
}

#[test]
fn a_cbfr_branch_with_another_filter_can_send_but_is_not_found() {
    for (hashes, counters) in [(3, 128), (3, 512), (2, 256)] {
        let mut net = Net::eight(Kind::Cbfr);
        (net.settings.hashes, net.settings.counters) = (hashes, counters);
        net.reboot(3);
        net.run(300);
        assert!(net.counter(1, Counter::Rejected) > 0 && net.counter(3, Counter::Rejected) > 0);
        assert_not_found(&mut net, Kind::Cbfr, 7);
        assert!(net.carries(7, 4));
    }
}

#[test]
fn a_stock_leaf_can_send_unicast_but_is_not_found() {
    for kind in UNICAST {
        let mut net = with_stock(kind, 6);
        let packet = datagram(6, &net.address_of(5), b"x");
        assert_eq!(net.inject(6, 3, &packet, false), Ok(Verdict::Taken));
        net.run(5);
        assert_eq!(net.receivers(), [5], "{kind:?}");
        assert_eq!(
            (
                net.counter(3, Counter::Unstamped),
                net.total(Counter::Unstamped)
            ),
            (1, 1)
        );
        assert_not_found(&mut net, kind, 6);
        assert!(net.carries(0, 7), "{kind:?}");
    }
}

#[test]
fn a_stock_leaf_cannot_send_multicast() {
    for kind in [Kind::Smrfet, Kind::Caesar] {
        let mut net = with_stock(kind, 6);
        let packet = datagram(6, &net.ranges(&[("temp", 0, 79)]), b"x");
        assert_eq!(net.inject(6, 3, &packet, false), Err(Error::Version));
        assert_eq!(
            (net.total(Counter::Unstamped), net.total(Counter::Rejected)),
            (1, 1)
        );
    }
}

#[test]
fn nodes_below_a_stock_router_can_send_unicast_but_are_not_found() {
    for kind in UNICAST {
        let mut net = with_stock(kind, 1);
        // CBFR takes the link's acknowledgement for an answer.
        assert_eq!(net.nodes[3].is_reachable(), kind == Kind::Cbfr);
        assert_not_found(&mut net, kind, 7);
        assert!(net.carries(7, 5) && net.carries(0, 5), "{kind:?}");
    }
}

#[test]
fn multicast_stops_at_a_stock_router_and_goes_on_from_a_stock_parent() {
    for kind in [Kind::Smrfet, Kind::Caesar] {
        let mut net = with_stock(kind, 1);
        assert_eq!(net.query(0, &[("temp", 0, 79)]), [2, 5], "{kind:?}");
        let packet = datagram(1, &net.ranges(&[("temp", 0, 79)]), b"x");
        assert_eq!(net.inject(1, 3, &packet, true), Ok(Verdict::Deliver));
        net.run(5);
        // Without a schema from above, CAEsAR's nodes keep no children.
        let expected: &[usize] = if kind == Kind::Smrfet { &[6, 7] } else { &[] };
        assert_eq!(net.receivers(), expected);
        assert_eq!(net.counter(3, Counter::Unstamped), 1);
    }
}
