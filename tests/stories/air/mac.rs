//! The MAC alone.

use sprig_ffi::SPRIG_MAC_MAX_PAYLOAD;
use sprig_test_network::Outcome::{Sent, Unanswered};
use sprig_test_network::wire::{ANYCAST, Iid, iid};
use sprig_test_network::{Counter, Error, Heard, Net, Node, ORPL, SECOND, Settings};

const MAX_PAYLOAD: usize = SPRIG_MAC_MAX_PAYLOAD as usize;
const BROADCAST: Iid = [0xff; 8];

/// Motes that all hear each other, and sleep. Their nodes only judge anycasts, and bid for none.
fn room(count: usize, chance: f64, seed: u16) -> Net {
    let mut net = Net::new(&vec![0; count - 1], Settings { seed, ..ORPL });
    net.stock.extend(0..count);
    net.air().chance = chance;
    net.air().radios[0].awake = false;
    net.nodes[0] = climber();
    net
}

/// An ORPL root and its child, which have met over instant links.
fn couple() -> Net {
    let mut net = Net::new(&[0], ORPL);
    net.air = None;
    net.run(600);
    net
}

/// A node that has just polled a packet for the root. Its anycasts climb.
fn climber() -> Node {
    let mut net = couple();
    net.queue(1, 0);
    while net
        .update(1)
        .poll()
        .is_none_or(|polled| polled.peer != ANYCAST)
    {
        assert!(net.now_ms() < 700_000, "it sends no anycast");
        net.nodes[1].handle_sent(true);
        net.sleep();
    }
    net.nodes.remove(1)
}

/// Makes a mote bid for every anycast that climbs, as a root does.
fn make_bidder(net: &mut Net, mote: usize) {
    net.nodes[mote] = couple().nodes.remove(0);
}

fn send(net: &mut Net, from: usize, to: Iid, payload: &[u8]) {
    let air = net.air.as_mut().unwrap();
    let mac = &mut air.radios[from].mac;
    mac.send(to, Some(&net.nodes[from]), payload).unwrap();
    air.wake(from);
}

fn receivers(net: &mut Net) -> Vec<usize> {
    let radios = net.air().radios.iter_mut().enumerate();
    radios
        .flat_map(|(index, radio)| radio.received.drain(..).map(move |_| index))
        .collect()
}

/// A unicast from mote 1 to mote 0, as it is on the air.
fn model(net: &mut Net) -> Vec<u8> {
    send(net, 1, iid(0), b"model");
    net.run_ticks(SECOND);
    net.air().radios[1].last_frame.clone()
}

#[test]
fn an_idle_radio_is_on_for_two_samples_a_period() {
    let mut net = room(1, 1.0, 0);
    net.run_ticks(100 * SECOND);
    assert!(net.air().radios[0].on_ticks.abs_diff(200 * 2 * 10) <= 20);
}

#[test]
fn a_unicast_reaches_only_its_receiver_within_a_period() {
    let mut net = room(4, 1.0, 1);
    for number in 1..50 {
        send(&mut net, 0, iid(2), &[number]);
        net.run_ticks(SECOND / 2 + 400);
        assert_eq!(net.air().radios[2].received, [(0, vec![number])]);
        assert_eq!(receivers(&mut net), [2]);
        net.run_ticks(777);
    }
    assert_eq!(net.air().radios[0].done, [(Sent, 1); 49]);
}

#[test]
fn an_awake_receiver_answers_at_once() {
    let mut net = room(2, 1.0, 1);
    net.air().radios[1].awake = true;
    net.run_ticks(SECOND);
    send(&mut net, 0, iid(1), b"now");
    net.run_ticks(SECOND / 50);
    assert_eq!(net.air().radios[0].done, [(Sent, 1)]);
}

#[test]
fn unanswered_frames_are_reported() {
    let mut net = room(2, 1.0, 2);
    send(&mut net, 0, iid(9), b"nobody");
    send(&mut net, 0, ANYCAST, b"no bids");
    net.run_ticks(10 * SECOND);
    assert_eq!(net.air().radios[0].done, [(Unanswered, 5), (Unanswered, 1)]);
    assert_eq!(receivers(&mut net), []);
}

#[test]
fn a_broadcast_reaches_each_once_and_is_acknowledged_by_name() {
    let mut net = room(5, 1.0, 3);
    send(&mut net, 0, BROADCAST, b"all");
    net.run_ticks(2 * SECOND);
    assert_eq!(receivers(&mut net), [1, 2, 3, 4]);
    net.air().radios[0].acks.sort();
    assert_eq!(net.air().radios[0].acks, [1, 2, 3, 4]);

    (net.air().radios[0].mac.send(BROADCAST, None, b"quietly")).unwrap();
    net.run_ticks(2 * SECOND);
    assert_eq!(receivers(&mut net), [1, 2, 3, 4]);
    assert_eq!(net.air().radios[0].acks.len(), 4);
}

#[test]
fn of_many_bidders_on_lossy_links_one_takes_an_anycast() {
    for awake in [false, true] {
        let mut net = room(9, 0.7, 4);
        for mote in 1..7 {
            make_bidder(&mut net, mote);
            // Motes that are awake all bid at once.
            net.air().radios[mote].awake = awake;
        }
        for number in 0..200 {
            send(&mut net, 0, ANYCAST, &[number]);
            net.run_ticks(SECOND + 999);
            let takers = receivers(&mut net);
            assert!(matches!(takers[..], [1..7]), "{number}: {takers:?}");
        }
    }
}

#[test]
fn fragments_of_an_anycast_stay_together() {
    let mut net = room(6, 0.8, 5);
    (1..6).for_each(|mote| make_bidder(&mut net, mote));
    for _ in 0..50 {
        for dispatch in [0xc1, 0xe1, 0xe1, 0xe1] {
            send(&mut net, 0, ANYCAST, &[dispatch; MAX_PAYLOAD]);
        }
        net.run_ticks(2 * SECOND + 999);
        let takers = receivers(&mut net);
        assert_eq!(takers, [takers[0]; 4]);
    }
}

#[test]
fn the_rest_of_a_failed_datagram_is_not_sent() {
    let mut net = room(2, 1.0, 5);
    for payload in [[0xc1], [0xe1], [0xe1]] {
        send(&mut net, 0, ANYCAST, &payload);
    }
    send(&mut net, 0, iid(1), b"next");
    net.run_ticks(3 * SECOND);
    let lost = [(Unanswered, 1), (Unanswered, 0), (Unanswered, 0)];
    assert_eq!(net.air().radios[0].done, [&lost[..], &[(Sent, 1)]].concat());
}

#[test]
fn senders_that_start_together_take_turns() {
    let mut net = room(7, 1.0, 6);
    for from in 1..7 {
        send(&mut net, from, iid(0), b"me");
        send(&mut net, from, iid(0), b"again");
    }
    net.run_ticks(20 * SECOND);
    assert_eq!(receivers(&mut net), [0; 12]);
}

#[test]
fn a_full_queue_and_a_bad_length_are_refused() {
    let mut net = room(1, 1.0, 7);
    let mac = &mut net.air().radios[0].mac;
    assert_eq!(mac.send(iid(1), None, &[]), Err(Error::Argument));
    assert_eq!(
        mac.send(iid(1), None, &[0; MAX_PAYLOAD + 1]),
        Err(Error::Argument)
    );
    assert_eq!(mac.send(ANYCAST, None, b"x"), Err(Error::Argument));
    for slot in 0..8 {
        assert_eq!(mac.send(iid(1), None, b"x"), Ok(slot));
    }
    assert_eq!(mac.send(iid(1), None, b"x"), Err(Error::QueueFull));
}

#[test]
fn noise_and_damaged_frames_never_wedge_it() {
    let mut net = room(2, 1.0, 8);
    let model = model(&mut net);
    make_bidder(&mut net, 1);
    let mut random = fastrand::Rng::with_seed(8);
    let mac = &mut net.air.as_mut().unwrap().radios[0].mac;
    for now in 0..50_000_u32 {
        let mut frame = [&model[..], &[0; 100]].concat();
        frame[random.usize(..40)] = random.u8(..);
        frame.truncate([0, 12, 40, random.usize(..140)][random.usize(..4)]);
        let heard = Heard {
            now: (now * 97) as u16,
            busy: random.bool(),
            awake: false,
            frame: &frame,
        };
        mac.step(&heard, Some(&net.nodes[1]));
        if random.u8(..) == 0 {
            let _ = mac.send(iid(1), None, b"x");
        }
        mac.poll();
    }
    net.run_ticks(60 * SECOND);
    send(&mut net, 1, iid(0), b"still there");
    net.run_ticks(5 * SECOND);
    assert_eq!(
        net.air().radios[0].received.last().unwrap().1,
        b"still there"
    );
}

#[test]
fn a_frame_whose_number_has_come_round_is_no_repeat() {
    for between in 253..=256 {
        let mut net = room(3, 1.0, 9);
        for to in [1].into_iter().chain(vec![2; between]).chain([1]) {
            send(&mut net, 0, iid(to), b"x");
            net.run_ticks(SECOND);
        }
        assert_eq!(net.air().radios[1].received.len(), 2, "{between}");
    }
}

#[test]
fn frames_of_another_mac_or_version_are_foreign_unless_in_another_pan() {
    let mut net = room(2, 1.0, 10);
    let own = model(&mut net);
    let with = |at: usize, bits: u8| {
        let mut frame = own.clone();
        frame[at] ^= bits;
        frame
    };
    let mut is_foreign = |frame: &[u8]| {
        let judge = Node::boot(0, ORPL).unwrap();
        let heard = Heard {
            now: 0,
            busy: false,
            awake: false,
            frame,
        };
        net.air().radios[0].mac.step(&heard, Some(&judge));
        judge.counter(Counter::Rejected) == 1
    };
    let (ack_request, next_version, other_pan) = (with(0, 0x20), with(21, 0x30), with(3, 1));
    assert!(is_foreign(&ack_request) && is_foreign(&next_version) && is_foreign(&own[..39]));
    assert!(!is_foreign(&own) && !is_foreign(&other_pan) && !is_foreign(&[2, 0, 7]));
}
