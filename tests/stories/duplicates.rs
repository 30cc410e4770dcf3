//! Each message arrives once: none twice, and none is mistaken for a repeat.

use fastrand::Rng;
use sprig_ffi::{SPRIG_SCHEME_FLOODING, SPRIG_SCHEME_MATRIX, SPRIG_SCHEME_ORPL};
use sprig_test_network::wire::{CONTROL, address, code, datagram, icmp, stamp};
use sprig_test_network::{Error, Net, Settings, Verdict, scheme_sets};

/// A settled tree on instant links.
fn network(parents: &[usize], schemes: u16) -> Net {
    println!("schemes {schemes:#x}");
    let mut net = Net::tree(parents, Settings::of(schemes)).with_temperatures(89);
    net.air = None;
    net.run(600);
    net
}

/// The first payload byte of each delivered packet, sorted.
fn labels(net: &Net) -> Vec<u8> {
    let mut labels = Vec::from_iter(net.delivered.iter().map(|(_, packet)| packet[40]));
    labels.sort();
    labels
}

#[test]
fn eight_children_send_to_the_root_and_one_acknowledgement_is_lost() {
    for schemes in scheme_sets() {
        let mut net = network(&[0; 8], schemes);
        for unlucky in 1..=8 {
            for child in 1..=8 {
                net.send(child, &net.address_of(0), &[child as u8]).unwrap();
            }
            net.cut.insert((0, unlucky));
            net.run_ms(100);
            net.link(0, unlucky);
            net.run_on_ms(10_000);
            assert_eq!(labels(&net), [1, 2, 3, 4, 5, 6, 7, 8], "{unlucky}");
            assert_eq!(net.receivers(), [0; 8]);
        }
    }
}

const SOURCES: u8 = 100;
/// What a source adds to its first number. The packets between went to other nodes.
const PROMPT: [u16; 4] = [40, 41, 42, 43];
const LATE: u16 = 0;

/// How the numbers of one source lie.
#[derive(Clone, Copy)]
enum Numbers {
    /// In two or three blocks of 16.
    Scattered,
    /// In one.
    Close,
}

/// A packet as it crosses a link.
struct Arrival {
    at_ms: u32,
    packet: Vec<u8>,
    is_repeat: bool,
}

/// `model`, as one of the sources would have sent it.
fn like(model: &[u8], source: u8, number: u16) -> Vec<u8> {
    let mut packet = model.to_vec();
    packet[8..24].copy_from_slice(&address(100 + usize::from(source)));
    // The top four bits may count hops.
    let number = stamp::sequence(model) & 0xf000 | number;
    stamp::set(&mut packet, stamp::direction(model), number);
    packet
}

/// Thirty seconds of packets like `model`, from 100 sources. In the first half each sends a few. In
/// the second, all of those come again, and an earlier one of each source comes at last, twice.
fn crowd(model: &[u8], numbers: Numbers) -> Vec<Arrival> {
    let mut random = Rng::with_seed(1);
    let firsts = Vec::from_iter((0..SOURCES).map(|_| random.u16(..0x0f00)));
    let packet = |source: u8, offset: u16| {
        let first = firsts[usize::from(source)];
        let number = match numbers {
            Numbers::Scattered => first + offset,
            Numbers::Close => first / 16 * 16 + offset % 16,
        };
        let mut packet = like(model, source, number);
        packet[40..42].copy_from_slice(&[source, offset as u8]);
        packet
    };
    let round = |offset| (0..SOURCES).map(move |source| packet(source, offset));
    let prompt = Vec::from_iter(PROMPT.into_iter().flat_map(round));
    let mut later = Vec::from_iter(round(LATE).chain(round(LATE)).chain(prompt.clone()));
    random.shuffle(&mut later);
    later.push(prompt[0].clone());

    let mut arrivals: Vec<Arrival> = Vec::new();
    for (start_ms, packets) in [(0, prompt), (15_000, later)] {
        let last = packets.len() as u32 - 1;
        for (index, packet) in (0..).zip(packets) {
            arrivals.push(Arrival {
                at_ms: start_ms + 15_000 * index / last,
                is_repeat: arrivals.iter().any(|earlier| earlier.packet == packet),
                packet,
            });
        }
    }
    arrivals
}

/// The first copy of a packet that `from` sends to `to`, and whether it was a broadcast.
fn model(net: &mut Net, from: usize, to: usize) -> (Vec<u8>, bool) {
    assert!(net.carries(from, to));
    let sent = net.data().find(|sent| sent.from == from).unwrap();
    let model = (sent.packet.clone(), sent.to.is_none());
    net.run(100);
    model
}

/// Shows node `at` the crowd's packets as if from `from`. Node `to` must get each once.
fn assert_crowd_arrives_once(net: &mut Net, [from, at, to]: [usize; 3]) {
    let (model, broadcast) = model(net, from, to);
    // The sender has given its model. What it would overhear now only gets in the way.
    net.dead.insert(from);
    let (arrivals, mut now_ms) = (crowd(&model, Numbers::Scattered), 0);
    for arrival in &arrivals {
        net.run_on_ms(arrival.at_ms - now_ms);
        now_ms = arrival.at_ms;
        net.inject(from, at, &arrival.packet, broadcast).unwrap();
    }
    net.run_on_ms(10_000);
    let mut got = Vec::from_iter(net.delivered.iter().map(|(_, packet)| &packet[40..42]));
    let count = got.len();
    got.sort();
    got.dedup();
    let sent = arrivals.iter().filter(|arrival| !arrival.is_repeat).count();
    assert_eq!(
        (count - got.len(), sent - got.len()),
        (0, 0),
        "duplicates and losses"
    );
    assert!(net.receivers().iter().all(|&node| node == to));
}

#[test]
fn a_hundred_sources_with_late_packets_and_repeats_reach_a_node_once_each() {
    for schemes in scheme_sets() {
        for way in [[1, 0, 0], [0, 1, 1]] {
            assert_crowd_arrives_once(&mut network(&[0], schemes), way);
        }
    }
}

#[test]
fn they_do_so_through_a_router() {
    for schemes in scheme_sets() {
        assert_crowd_arrives_once(&mut network(&[0, 1], schemes), [2, 1, 0]);
    }
}

/// The duplicates and the losses at a root that fills its queue before each of the crowd's packets.
/// A full queue leaves room for one block of each source.
/// From `stuck_ms` on it is not polled, as if its link were stuck.
fn crowd_at_a_full_queue(schemes: u16, stuck_ms: u32) -> (usize, usize) {
    let mut net = network(&[0, 0], schemes);
    let (model, broadcast) = model(&mut net, 1, 0);
    net.dead.insert(1);
    let (mut duplicates, mut losses, mut now_ms) = (0, 0, 0);
    for arrival in crowd(&model, Numbers::Close) {
        if arrival.at_ms < stuck_ms {
            net.run_on_ms(arrival.at_ms - now_ms);
            now_ms = arrival.at_ms;
        }
        net.nodes[0].ahead_ms = (arrival.at_ms - now_ms) as u16;
        let refusal = (0..100).find_map(|_| net.send(0, &net.address_of(2), b"own").err());
        assert_eq!(refusal, Some(Error::QueueFull));
        let delivered = net.inject(1, 0, &arrival.packet, broadcast) == Ok(Verdict::Deliver);
        duplicates += usize::from(delivered && arrival.is_repeat);
        losses += usize::from(!delivered && !arrival.is_repeat);
    }
    (duplicates, losses)
}

#[test]
fn they_do_so_while_the_receiver_keeps_its_queue_full() {
    // The history grows as the queue drains, and flooding drains more slowly than the crowd comes.
    for schemes in scheme_sets()
        .into_iter()
        .filter(|schemes| schemes & SPRIG_SCHEME_FLOODING == 0)
    {
        assert_eq!(crowd_at_a_full_queue(schemes, u32::MAX), (0, 0));
    }
}

#[test]
fn a_queue_that_is_full_and_stuck_before_they_start_costs_none_of_them() {
    for schemes in scheme_sets() {
        // There is no room to remember them, so repeats get through.
        let (_, losses) = crowd_at_a_full_queue(schemes, 0);
        assert_eq!(losses, 0);
    }
}

#[test]
fn a_packet_that_many_later_ones_have_overtaken_is_still_new() {
    for schemes in scheme_sets() {
        for overtaken_by in [7, 8, 9, 16, 63, 64, 200] {
            let mut net = network(&[0], schemes);
            let (model, broadcast) = model(&mut net, 1, 0);
            let numbered = |offset: u16| like(&model, 0, 100 + offset);
            for offset in 1..=overtaken_by {
                net.inject(1, 0, &numbered(offset), broadcast).unwrap();
                net.run_on_ms(100);
            }
            assert_eq!(net.delivered.len(), usize::from(overtaken_by));
            let verdicts = [0, 0, 1].map(|offset| net.inject(1, 0, &numbered(offset), broadcast));
            let expected = [Verdict::Deliver, Verdict::Taken, Verdict::Taken].map(Ok);
            assert_eq!(verdicts, expected, "{overtaken_by}");
        }
    }
}

#[test]
fn a_node_that_reboots_with_the_same_seed_and_clock_loses_none_of_its_first_packets() {
    for schemes in scheme_sets() {
        let mut net = network(&[0], schemes);
        let root = net.address_of(0);
        for heard_at_ms in [300, 1700] {
            net.power_cycle(1);
            // The two lives differ only in when the node first hears its parent.
            net.cut.insert((0, 1));
            net.run_ms(heard_at_ms);
            net.link(0, 1);
            net.inject(0, 1, &icmp(0, 1, CONTROL, code::SOLICIT, &[1]), true)
                .unwrap();
            net.run_on_ms(20_000 - heard_at_ms);
            for label in 0..15 {
                net.send(1, &root, &[label]).unwrap();
                net.run_on_ms(100);
            }
            net.run_on_ms(2000);
            assert_eq!(labels(&net), Vec::from_iter(0..15), "{heard_at_ms}");
        }
    }
}

#[test]
fn packets_that_leave_the_mesh_use_up_none_of_their_sources_numbers() {
    let mut far = address(9);
    far[..2].copy_from_slice(&[0x20, 1]);
    for schemes in [SPRIG_SCHEME_MATRIX, SPRIG_SCHEME_ORPL] {
        let mut net = network(&[0], schemes);
        // The root numbers its own packets onward from this.
        let (own, _) = model(&mut net, 0, 1);
        let next = stamp::sequence(&own) + 1;
        for number in (next..next + 40).rev() {
            let mut packet = datagram(20, &far, b"x");
            stamp::set(&mut packet, stamp::UP, number & 0x0fff);
            assert_eq!(net.inject(1, 0, &packet, false), Ok(Verdict::Pass));
            // The stack forwards it, and so shows it to the node again.
            assert_eq!(net.output(0, &packet), Ok(Verdict::Pass));
        }
    }
}
