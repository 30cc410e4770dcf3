//! The schema: its design, and its way down the tree.

use sprig_test_network::wire::{address, code, icmp, key};
use sprig_test_network::{
    CAESAR, Counter, Error, Net, Parameter, REFRESH_SECONDS, Settings, Sizing, parameter,
};

#[test]
fn filters_follow_the_papers_rule() {
    // 20 nodes at a rate of 1/128 need 20 x 7 / ln 2 = 202 bits.
    let sizing = Sizing {
        nodes: 20,
        hashes: 7,
        ..Sizing::DEFAULT
    };
    let design = |max, step, multi| {
        let mut net = Net::new(&[], CAESAR);
        net.set_schema(
            &[Parameter {
                step,
                multi,
                ..parameter("x", 1, max)
            }],
            sizing,
        )?;
        net.run(10);
        // The parameter's filter byte tells whether it is a Bloom filter, and its length.
        let filter = net.last_body(0, code::SCHEMA)[6];
        Ok((filter & 0x40 != 0, filter & 0x3f))
    };
    assert_eq!(design(3, 1, false), Ok((false, 1)));
    assert_eq!(design(202, 1, false), Ok((false, 26)));
    assert_eq!(design(203, 1, false), Ok((true, 32)));
    assert_eq!(design(2000, 10, false), Ok((false, 25)));
    assert_eq!(design(400, 1, true), Ok((false, 50)));
    assert_eq!(design(i16::MAX, 1, true), Ok((false, 32)));
    assert_eq!(design(0, 1, false), Err(Error::EmptyRange));
}

#[test]
fn a_bad_schema_is_refused_and_the_old_one_stays() {
    let mut net = Net::seven(Settings {
        max_parameters: 2,
        ..CAESAR
    });
    let many = ["a", "b", "c", "d", "e", "f", "g", "h", "i"].map(|name| parameter(name, 0, 1));
    assert_eq!(net.set_schema(&many, Sizing::DEFAULT), Err(Error::TooMany));
    assert_eq!(
        net.set_schema(&many[..3], Sizing::DEFAULT),
        Err(Error::TableFull)
    );
    assert_eq!(
        net.set_schema(&[many[0]; 2], Sizing::DEFAULT),
        Err(Error::NameCollision)
    );
    net.query(0, &[("temp", 40, 40)]);
    assert_eq!(net.path(), [0, 1, 4]);
}

#[test]
fn a_node_that_cannot_hold_the_schema_says_so_and_gets_its_messages() {
    let mut net = Net::seven(CAESAR);
    net.settings.max_parameters = 1;
    net.reboot(3);
    assert_eq!(net.nodes[3].schema_state(), Err(Error::NotReady));
    net.set_schema(
        &[parameter("temp", 0, 63), parameter("kind", 0, 7)],
        Sizing::DEFAULT,
    )
    .unwrap();
    for node in [3, 5, 6] {
        net.set(node, "kind", node as i16);
    }
    net.run(60);
    let states = [1, 3, 6].map(|node| net.nodes[node].schema_state());
    assert_eq!(
        states,
        [Ok(()), Err(Error::TableFull), Err(Error::TableFull)]
    );
    assert_eq!(net.query(0, &[("kind", 3, 6)]), [3, 5, 6]);
    assert_eq!(net.query(0, &[("kind", 5, 5)]), [5]);
    assert_eq!(net.query(0, &[("temp", 50, 50)]), [5]);
    assert_eq!(net.path(), [0, 2, 5]);
}

#[test]
fn nothing_is_missed_while_a_new_schema_spreads_or_by_a_node_that_did_not_hear_it() {
    let mut net = Net::seven(CAESAR);
    net.set_schema(
        &[Parameter {
            step: 7,
            ..parameter("temp", -50, 200)
        }],
        Sizing {
            hashes: 5,
            ..Sizing::DEFAULT
        },
    )
    .unwrap();
    for _ in 0..3 {
        assert_eq!(net.query(5, &[("temp", 60, 60)]), [6]);
    }
    net.cut.insert((1, 3));
    net.set_schema(&[parameter("temp", 30, 90)], Sizing::DEFAULT)
        .unwrap();
    net.run(60);
    net.cut.clear();
    assert_eq!(net.query(0, &[("temp", 60, 60)]), [6]);
    assert_eq!(net.multicast(0, &address(6)), [6]);
    net.run(REFRESH_SECONDS + 60);
    net.query(0, &[("temp", 50, 50)]);
    assert_eq!(net.path(), [0, 2, 5]);
}

#[test]
fn an_aggregate_longer_than_a_frame_goes_up_in_parts() {
    let mut net = Net::seven(Settings {
        table: 1200,
        ..CAESAR
    });
    let names = ["a", "b", "c", "d", "e", "f", "g", "h"];
    let schema = names.map(|name| Parameter {
        multi: true,
        ..parameter(name, 0, 499)
    });
    net.set_schema(
        &schema,
        Sizing {
            address_bytes: 64,
            ..Sizing::DEFAULT
        },
    )
    .unwrap();
    for name in names {
        net.set(6, name, 499);
    }
    net.run(120);
    assert!(net.sent.iter().all(|sent| sent.packet.len() <= 116));
    for name in names {
        assert_eq!(net.query(0, &[(name, 499, 499)]), [6]);
        assert_eq!(net.path(), [0, 1, 3, 6]);
    }
}

#[test]
fn only_the_parent_can_announce_and_bad_messages_change_nothing() {
    let mut net = Net::seven(CAESAR);
    net.inject(4, 1, &icmp(4, 1, 200, 3, &[1, 0, 9, 32, 3]), false)
        .unwrap();
    let bad: [(u8, &[u8]); 7] = [
        (3, &[1, 0, 9, 32]),
        (3, &[1, 0, 0, 32, 3]),
        (3, &[1, 0, 9, 64, 3]),
        (3, &[1, 0, 9, 32, 9]),
        (3, &[1, 0, 9, 32, 3, 7]),
        (2, &[1, 0, 9, 0]),
        (2, &[1, 0, 9, 0, 9, 0, 5, 1]),
    ];
    for (code, body) in bad {
        assert_eq!(
            net.inject(0, 1, &icmp(0, 1, 200, code, body), false),
            Err(Error::Malformed),
            "{body:?}"
        );
    }
    assert_eq!(usize::from(net.counter(1, Counter::Rejected)), bad.len());
    net.query(0, &[("temp", 40, 40)]);
    assert_eq!((net.path(), net.control_links()), (vec![0, 1, 4], vec![]));
}

#[test]
fn noise_from_a_stranger_or_the_parent_never_panics_or_lasts() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut net = Net::seven(CAESAR);
    let update = net
        .sent
        .iter()
        .rfind(|sent| sent.packet[41] == 2)
        .unwrap()
        .packet[44..47]
        .to_vec();
    let temp = key("temp");
    for _ in 0..300 {
        let mut body = [&update[..], &[0, rng.u8(..)]].concat();
        for _ in 0..rng.usize(..5) {
            let meta = rng.u8(..0x80);
            if body.len() + 2 + usize::from(meta & 0x3f) > 72 {
                continue;
            }
            body.extend([[0, temp, rng.u8(..)][rng.usize(..3)], meta]);
            body.extend((0..meta & 0x3f).map(|_| rng.u8(..)));
        }
        net.inject(9, 1, &icmp(9, 1, 200, 2, &body), false).unwrap();
        assert_eq!(net.query(0, &[("temp", 30, 60)]), [3, 4, 5, 6]);
    }
    for _ in 0..300 {
        let mut body = vec![1, 0, rng.u8(2..), rng.u8(..64), rng.u8(..=8), temp];
        body.extend((0..7 + 8 * rng.usize(..8)).map(|_| rng.u8(1..)));
        net.inject(1, 3, &icmp(1, 3, 200, 3, &body), false).unwrap();
        let _ = net.nodes[3].list_values("temp", &mut [0; 4]);
        net.run(1);
    }
    net.run(300);
    assert_eq!(net.query(0, &[("temp", 60, 60)]), [6]);
    assert_eq!(net.path(), [0, 1, 3, 6]);
}

#[test]
fn a_child_answers_a_rebooted_parent_once() {
    let mut net = Net::new(&[0], CAESAR);
    net.run(60);
    net.reboot(0);
    net.run(30);
    assert_eq!(
        net.control_links(),
        [(0, None), (0, None), (0, None), (1, Some(0))]
    );
    assert_eq!(net.multicast(0, &address(1)), [1]);
}

#[test]
fn a_child_that_missed_the_first_announcement_answers_a_later_one() {
    let mut net = Net::new(&[0, 0], CAESAR);
    net.run(60);
    net.reboot(0);
    net.cut.insert((0, 2));
    net.run(2);
    net.cut.clear();
    net.run(30);
    assert_eq!(net.multicast(0, &address(2)), [2]);
    assert_eq!(net.path(), [0, 2]);
}

#[test]
fn a_late_node_waits_for_the_schema_and_then_asks() {
    let mut net = Net::new(&[0], CAESAR);
    net.run(60);
    net.reboot(1);
    net.run(7);
    assert_eq!(net.nodes[1].schema_state(), Err(Error::NotReady));
    net.run(4);
    assert_eq!(net.nodes[1].schema_state(), Ok(()));
}
