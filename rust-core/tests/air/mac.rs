//! The MAC alone.

use sprig_core::Error;
use sprig_core::mac::{Heard, Outcome};
use sprig_core::wire::Iid;
use sprig_core::wire::frame::{MAX_PAYLOAD, Route};

use crate::air::{Air, SECOND, iid};

const SENT: u8 = Outcome::Sent as u8;
const UNANSWERED: u8 = Outcome::Unanswered as u8;

/// Motes that all hear each other.
fn room(count: usize, chance: f64, seed: u64) -> Air {
    let mut air = Air::new(count, false, seed);
    for a in 0..count {
        (0..a).for_each(|b| air.link(a, b, chance));
    }
    air
}

fn send(air: &mut Air, from: usize, to: &Iid, payload: &[u8]) {
    let route = Route::default();
    (air.motes[from].mac.send(to, Some(&route), payload)).unwrap();
    air.wake(from);
}

fn receivers(air: &mut Air) -> Vec<usize> {
    let motes = air.motes.iter_mut().enumerate();
    motes
        .flat_map(|(index, mote)| mote.received.drain(..).map(move |_| index))
        .collect()
}

#[test]
fn an_idle_radio_is_on_for_two_samples_a_period() {
    let mut air = room(1, 1.0, 0);
    air.run(100);
    assert!(air.motes[0].on_ticks.abs_diff(200 * 2 * 10) <= 20);
}

#[test]
fn a_unicast_reaches_only_its_receiver_within_a_period() {
    let mut air = room(4, 1.0, 1);
    for number in 1..50 {
        send(&mut air, 0, &iid(2), &[number]);
        air.run_ticks(SECOND / 2 + 400);
        assert_eq!(air.motes[2].received, [(0, vec![number])]);
        assert_eq!(receivers(&mut air), [2]);
        air.run_ticks(777);
    }
    assert_eq!(air.motes[0].done, [(SENT, 1); 49]);
}

#[test]
fn an_awake_receiver_answers_at_once() {
    let mut air = room(2, 1.0, 1);
    air.motes[1].awake = true;
    air.run(1);
    send(&mut air, 0, &iid(1), b"now");
    air.run_ticks(SECOND / 50);
    assert_eq!(air.motes[0].done, [(SENT, 1)]);
}

#[test]
fn unanswered_frames_are_reported() {
    let mut air = room(2, 1.0, 2);
    send(&mut air, 0, &iid(9), b"nobody");
    send(&mut air, 0, &Iid::ANYCAST, b"no bids");
    air.run(10);
    assert_eq!(air.motes[0].done, [(UNANSWERED, 5), (UNANSWERED, 1)]);
    assert_eq!(receivers(&mut air), []);
}

#[test]
fn a_broadcast_reaches_each_once_and_is_acknowledged_by_name() {
    let mut air = room(5, 1.0, 3);
    send(&mut air, 0, &Iid::BROADCAST, b"all");
    air.run(2);
    assert_eq!(receivers(&mut air), [1, 2, 3, 4]);
    air.motes[0].acks.sort();
    assert_eq!(air.motes[0].acks, [1, 2, 3, 4]);

    (air.motes[0].mac.send(&Iid::BROADCAST, None, b"quietly")).unwrap();
    air.run(2);
    assert_eq!(receivers(&mut air), [1, 2, 3, 4]);
    assert_eq!(air.motes[0].acks.len(), 4);
}

#[test]
fn of_many_bidders_on_lossy_links_one_takes_an_anycast() {
    for awake in [false, true] {
        let mut air = room(9, 0.7, 4);
        for mote in &mut air.motes[1..7] {
            // Motes that are awake all bid at once.
            (mote.bids, mote.awake) = (true, awake);
        }
        for number in 0..200 {
            send(&mut air, 0, &Iid::ANYCAST, &[number]);
            air.run_ticks(SECOND + 999);
            let takers = receivers(&mut air);
            assert!(matches!(takers[..], [1..7]), "{number}: {takers:?}");
        }
    }
}

#[test]
fn fragments_of_an_anycast_stay_together() {
    let mut air = room(6, 0.8, 5);
    air.motes.iter_mut().for_each(|mote| mote.bids = true);
    for _ in 0..50 {
        for dispatch in [0xc1, 0xe1, 0xe1, 0xe1] {
            send(&mut air, 0, &Iid::ANYCAST, &[dispatch; MAX_PAYLOAD]);
        }
        air.run_ticks(2 * SECOND + 999);
        let takers = receivers(&mut air);
        assert_eq!(takers, [takers[0]; 4]);
    }
}

#[test]
fn the_rest_of_a_failed_datagram_is_not_sent() {
    let mut air = room(2, 1.0, 5);
    for payload in [[0xc1], [0xe1], [0xe1]] {
        send(&mut air, 0, &Iid::ANYCAST, &payload);
    }
    send(&mut air, 0, &iid(1), b"next");
    air.run(3);
    let lost = [(UNANSWERED, 1), (UNANSWERED, 0), (UNANSWERED, 0)];
    assert_eq!(air.motes[0].done, [&lost[..], &[(SENT, 1)]].concat());
}

#[test]
fn senders_that_start_together_take_turns() {
    let mut air = room(7, 1.0, 6);
    for from in 1..7 {
        send(&mut air, from, &iid(0), b"me");
        send(&mut air, from, &iid(0), b"again");
    }
    air.run(20);
    assert_eq!(receivers(&mut air), [0; 12]);
}

#[test]
fn a_full_queue_and_a_bad_length_are_refused() {
    let mac = &mut room(1, 1.0, 7).motes[0].mac;
    assert_eq!(mac.send(&iid(1), None, &[]), Err(Error::Argument));
    assert_eq!(
        mac.send(&iid(1), None, &[0; MAX_PAYLOAD + 1]),
        Err(Error::Argument)
    );
    assert_eq!(mac.send(&Iid::ANYCAST, None, b"x"), Err(Error::Argument));
    for slot in 0..8 {
        assert_eq!(mac.send(&iid(1), None, b"x"), Ok(slot));
    }
    assert_eq!(mac.send(&iid(1), None, b"x"), Err(Error::QueueFull));
}

#[test]
fn noise_and_damaged_frames_never_wedge_it() {
    let mut air = room(2, 1.0, 8);
    send(&mut air, 1, &iid(0), b"model");
    let model = air.motes[1].mac.outgoing().to_vec();
    let mut random = fastrand::Rng::with_seed(8);
    let mac = &mut air.motes[0].mac;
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
        mac.step(&heard, |_| Some(true));
        if random.u8(..) == 0 {
            let _ = mac.send(&iid(1), None, b"x");
        }
        mac.poll(&mut Iid::default());
    }
    air.run(60);
    send(&mut air, 1, &iid(0), b"still there");
    air.run(5);
    assert_eq!(air.motes[0].received.last().unwrap().1, b"still there");
}

#[test]
fn a_frame_whose_number_has_come_round_is_no_repeat() {
    for between in 253..=256 {
        let mut air = room(3, 1.0, 9);
        for to in [1].into_iter().chain(vec![2; between]).chain([1]) {
            send(&mut air, 0, &iid(to), b"x");
            air.run(1);
        }
        assert_eq!(air.motes[1].received.len(), 2, "{between}");
    }
}

#[test]
fn frames_of_another_mac_or_version_are_foreign_unless_in_another_pan() {
    let mut air = room(2, 1.0, 10);
    send(&mut air, 1, &iid(0), b"model");
    air.run_ticks(200);
    let own = air.motes[1].mac.outgoing().to_vec();
    let with = |at: usize, bits: u8| {
        let mut frame = own.clone();
        frame[at] ^= bits;
        frame
    };
    let is_foreign = |frame: &[u8]| air.motes[0].mac.is_foreign(frame);
    let (ack_request, next_version, other_pan) = (with(0, 0x20), with(21, 0x30), with(3, 1));
    assert!(is_foreign(&ack_request) && is_foreign(&next_version) && is_foreign(&own[..39]));
    assert!(!is_foreign(&own) && !is_foreign(&other_pan) && !is_foreign(&[2, 0, 7]));
}
