//! A packet that cannot go yet holds up only those for the same neighbour.

use sprig_test_network::{
    CAESAR, Counter, Error, KINDS, Kind, MATRIX, Net, SMRFET, State, Verdict,
};

/// Less than the wait before a second attempt.
const AT_ONCE_MS: u32 = 200;

/// A settled root with three children.
fn star(kind: Kind) -> Net {
    println!("{kind:?}");
    Net::tree(&[0; 3], kind.settings())
        .with_temperatures(39)
        .settled()
}

#[test]
fn a_router_with_no_parent_reaches_its_children_at_once_message_after_message() {
    for settings in [SMRFET, CAESAR] {
        let mut net = Net::seven(settings);
        net.parents[1] = None;
        for _ in 0..10 {
            net.send(1, &net.ranges(&[("temp", 30, 60)]), b"x").unwrap();
            net.run_ms(AT_ONCE_MS);
            assert_eq!(net.receivers(), [3, 4, 6]);
        }
    }
}

#[test]
fn a_matrix_router_whose_packet_for_the_root_finds_no_parent_delivers_the_one_behind_it() {
    let mut net = Net::tree(&[0, 1], MATRIX).allocated();
    net.place(1, &[2]);
    net.parents[1] = None;
    net.post(1, 0);
    net.post(1, 2);
    net.run_ms(AT_ONCE_MS);
    assert_eq!(net.receivers(), [2]);
}

#[test]
fn a_matrix_router_with_no_parent_delivers_to_its_child_behind_a_packet_for_the_root() {
    let mut net = Net::tree(&[0, 1], MATRIX).allocated();
    net.place(1, &[2]);
    net.parents[1] = None;
    net.run(70);
    assert_eq!(net.matrix(1).state, State::SomeoneMoved);
    net.post(1, 0);
    net.post(1, 2);
    net.run_ms(AT_ONCE_MS);
    assert_eq!(net.receivers(), [2]);
}

#[test]
fn a_dead_child_does_not_delay_its_siblings_copies() {
    for (kind, dead) in [Kind::Smrfet, Kind::Caesar]
        .into_iter()
        .flat_map(|kind| (1..=3).map(move |dead| (kind, dead)))
    {
        let mut net = star(kind);
        net.dead.insert(dead);
        for _ in 0..3 {
            net.send(0, &net.ranges(&[("temp", 10, 30)]), b"x").unwrap();
            net.run_ms(AT_ONCE_MS);
            assert_eq!(net.receivers(), net.connected(), "{dead}");
        }
    }
}

#[test]
fn a_dead_child_does_not_delay_other_packets() {
    for kind in KINDS {
        let mut net = star(kind);
        net.dead.insert(1);
        for to in [1, 1, 2, 1, 3] {
            net.queue(0, to);
        }
        net.run_ms(AT_ONCE_MS);
        assert_eq!(net.receivers(), [2, 3], "{kind:?}");
    }
}

#[test]
fn a_child_that_is_known_to_be_dead_gets_no_attempt_before_its_sibling() {
    for kind in KINDS {
        let mut net = star(kind);
        net.dead.insert(1);
        net.queue(0, 1);
        net.run_ms(10_000);
        for to in [1, 1, 1, 2] {
            net.queue(0, to);
        }
        net.run_ms(AT_ONCE_MS);
        assert_eq!(net.data().next().unwrap().to, Some(2), "{kind:?}");
    }
}

#[test]
fn a_dead_childs_packets_do_not_crowd_out_the_others() {
    for kind in KINDS {
        let mut net = star(kind);
        net.dead.insert(1);
        let [dead, living] = [1, 2].map(|node| net.address_of(node));
        // Three times what the queue holds, each second.
        let flood = |net: &mut Net, ms| {
            for _ in 0..ms / 25 {
                let _ = net.send(0, &dead, &[0; 64]);
                net.run_on_ms(25);
            }
        };
        for round in 0..20 {
            net.delivered.clear();
            flood(&mut net, 1000 - AT_ONCE_MS);
            assert_eq!(
                net.send(0, &living, &[0; 64]),
                Ok(Verdict::Taken),
                "{round}"
            );
            flood(&mut net, AT_ONCE_MS);
            assert_eq!(net.receivers(), [2], "{round}");
        }
    }
}

#[test]
fn packets_for_one_neighbour_keep_their_order_while_others_pass() {
    for kind in KINDS {
        let mut net = star(kind);
        let send = |net: &mut Net, numbers: std::ops::Range<u8>| {
            for (number, to) in numbers.flat_map(|number| [(number, 1), (number, 2)]) {
                net.send(0, &net.address_of(to), &[number]).unwrap();
            }
        };
        let numbers = |net: &Net, node| {
            let packets = net.delivered.iter().filter(|(to, _)| *to == node);
            Vec::from_iter(packets.map(|(_, packet)| packet[40]))
        };
        net.cut.insert((0, 1));
        send(&mut net, 0..4);
        net.run_ms(AT_ONCE_MS);
        assert_eq!(numbers(&net, 2), [0, 1, 2, 3]);
        net.link(0, 1);
        send(&mut net, 4..8);
        net.run_on_ms(10_000);
        assert_eq!(numbers(&net, 2), Vec::from_iter(0..8));
        // CBFR broadcasts what the child has not acknowledged, so those copies have another receiver.
        let mut arrived = numbers(&net, 1);
        if kind == Kind::Cbfr {
            arrived.sort_by_key(|&number| number >= 4);
        }
        assert_eq!(arrived, Vec::from_iter(0..8));
    }
}

#[test]
fn a_packet_that_cannot_fit_pushes_none_out() {
    for kind in KINDS {
        let mut net = star(kind);
        let [slow, other] = [1, 2].map(|node| net.address_of(node));
        net.cut.insert((0, 1));
        net.send(0, &slow, &[0; 400]).unwrap();
        net.run_ms(50);
        for _ in 0..6 {
            net.send(0, &slow, &[0; 64]).unwrap();
        }
        net.run_on_ms(50);
        assert_eq!(net.send(0, &other, &[0; 1200]), Err(Error::QueueFull));
        net.link(0, 1);
        net.run_on_ms(10_000);
        assert_eq!(net.receivers(), [1; 7], "{kind:?}");
    }
}

#[test]
fn as_many_of_a_dead_childs_packets_give_way_as_a_long_one_needs() {
    for kind in [Kind::Smrfet, Kind::Caesar, Kind::Matrix] {
        let mut net = star(kind);
        net.dead.insert(1);
        for _ in 0..10 {
            net.send(0, &net.address_of(1), &[0; 64]).unwrap();
        }
        net.run_ms(AT_ONCE_MS);
        // A short packet and its job take 130 bytes, and 200 are free.
        net.send(0, &net.address_of(2), &[0; 480]).unwrap();
        assert_eq!(net.counter(0, Counter::Dropped), 3, "{kind:?}");
        net.run_ms(AT_ONCE_MS);
        assert_eq!(net.receivers(), [2], "{kind:?}");
    }
}

#[test]
fn a_slow_child_gets_all_its_packets_and_delays_none_of_its_siblings() {
    for kind in KINDS {
        let mut net = star(kind);
        for _ in 0..5 {
            // It hears nothing for the length of a retry.
            net.cut.insert((0, 1));
            net.queue(0, 1);
            net.queue(0, 2);
            net.run_ms(AT_ONCE_MS);
            assert_eq!(net.receivers(), [2], "{kind:?}");
            net.link(0, 1);
            net.run_ms(1000);
            assert_eq!(net.receivers(), [1], "{kind:?}");
        }
    }
}
