//! Back-pressure: a node tells whether a packet would be queued.

use sprig_test_network::{Counter, Error, Net, Settings, Verdict, scheme_sets};

const HEADER: u16 = 40;

/// A settled root and its child, on instant links.
fn couple(schemes: u16, queue_bytes: u16) -> Net {
    println!("schemes {schemes:#x}, queue of {queue_bytes}");
    let settings = Settings {
        queue_bytes,
        ..Settings::of(schemes)
    };
    let mut net = Net::new(&[0], settings).with_temperatures(19);
    net.air = None;
    net.run(600);
    net
}

/// Sends a packet of `bytes` in all to the other node.
fn send(net: &mut Net, from: usize, bytes: u16, label: u8) -> Result<Verdict, Error> {
    let payload = vec![label; usize::from(bytes - HEADER)];
    net.send(from, &net.address_of(1 - from), &payload)
}

#[test]
fn a_packet_is_queued_exactly_when_the_node_says_so() {
    let mut random = fastrand::Rng::with_seed(1);
    for schemes in scheme_sets() {
        let mut net = couple(schemes, 1536);
        let mut refused = 0;
        for _ in 0..500 {
            let (from, bytes) = (random.usize(..2), random.u16(HEADER..400));
            let has_room = net.update(from).has_room(bytes).unwrap();
            let expected = has_room.then_some(Verdict::Taken).ok_or(Error::QueueFull);
            assert_eq!(send(&mut net, from, bytes, 0), expected);
            refused += usize::from(!has_room);
            if random.u8(..20) == 0 {
                net.run_ms(random.u32(..2000));
            }
        }
        assert!((1..400).contains(&refused), "{refused}");
    }
}

#[test]
fn a_packet_that_no_empty_queue_holds_is_told_from_one_that_must_wait() {
    for schemes in scheme_sets() {
        // The queue keeps 40 bytes, and a packet takes 8 beyond its length.
        let mut net = couple(schemes, 400);
        let longest = 400 - 40 - 8;
        assert_eq!(net.update(1).has_room(longest), Ok(true));
        assert_eq!(send(&mut net, 1, longest, 0), Ok(Verdict::Taken));
        assert_eq!(net.update(1).has_room(longest), Ok(false));
        for never in [400, 1280, u16::MAX] {
            assert_eq!(net.update(1).has_room(never), Err(Error::TooSmall));
        }
        net.run(10);
        assert_eq!(net.receivers(), [0]);
        assert_eq!(net.update(1).has_room(longest), Ok(true));
        assert_eq!(net.total(Counter::Dropped), 0);
    }
}

#[test]
fn a_sender_that_waits_for_room_loses_nothing() {
    for schemes in scheme_sets() {
        for (from, queue_bytes) in [(0, 156), (1, 156), (0, 1536), (1, 1536)] {
            let mut net = couple(schemes, queue_bytes);
            for label in 0..200 {
                while !net.update(from).has_room(100).unwrap() {
                    assert!(net.now_ms() < 1_000_000, "there is never room");
                    net.run_on_ms(16);
                }
                assert_eq!(send(&mut net, from, 100, label), Ok(Verdict::Taken));
            }
            net.run_on_ms(30_000);
            let mut labels = Vec::from_iter(net.delivered.iter().map(|(_, packet)| packet[40]));
            labels.sort();
            assert_eq!(labels, Vec::from_iter(0..200), "from {from}");
            assert_eq!(net.total(Counter::Dropped), 0);
        }
    }
}
