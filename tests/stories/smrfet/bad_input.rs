//! Packets that are corrupt, foreign or from the wrong neighbour.

use sprig_test_network::wire::{datagram, icmp, ranges};
use sprig_test_network::{Counter, Error, Net, SMRFET, Verdict};

const WITHDRAWAL: [u8; 4] = [1, 0x82, 0, 0];

#[test]
fn a_bad_summary_is_refused_and_the_last_one_kept() {
    let mut net = Net::seven(SMRFET);
    let mut corrupt = icmp(2, 0, 200, 1, &WITHDRAWAL);
    corrupt[42] ^= 1;
    let cases = [
        (corrupt, Error::Malformed),
        (icmp(1, 0, 200, 1, &WITHDRAWAL), Error::Malformed),
        (icmp(2, 0, 200, 1, &[]), Error::Malformed),
        (icmp(2, 0, 200, 1, &[1, 0x82, 0]), Error::Malformed),
        (icmp(2, 0, 200, 1, &[1, 0x82, 0, 9, 7]), Error::Malformed),
        (
            icmp(2, 0, 200, 1, &[1, 0x82, 0, 9, 7, 2, 0]),
            Error::Malformed,
        ),
        (
            icmp(2, 0, 200, 1, &[1, 0x82, 0, 9, 7, 0x80]),
            Error::Malformed,
        ),
        (icmp(2, 0, 200, 1, &[2, 0x82, 0, 0]), Error::Version),
    ];
    for (packet, error) in &cases {
        assert_eq!(net.inject(2, 0, packet, false), Err(*error), "{packet:x?}");
    }
    assert_eq!(usize::from(net.counter(0, Counter::Rejected)), cases.len());
    assert_eq!(net.multicast(0, &ranges(&[("temp", 10, 20)])), [1, 2]);
}

#[test]
fn only_the_parent_can_solicit() {
    let mut net = Net::seven(SMRFET);
    for (from, expected) in [(1, 0), (2, 1)] {
        net.inject(from, 5, &icmp(from, 5, 200, 0, &[1]), true)
            .unwrap();
        net.run(5);
        assert_eq!(net.control_links().len(), expected);
    }
}

#[test]
fn data_of_a_later_version_is_refused() {
    let mut net = Net::seven(SMRFET);
    let mut packet = datagram(0, &ranges(&[("temp", 10, 10)]), b"x");
    packet[1] = 0x09;
    assert_eq!(net.inject(0, 1, &packet, false), Err(Error::Version));
    assert_eq!(net.counter(1, Counter::Rejected), 1);
}

#[test]
fn other_traffic_passes() {
    let mut net = Net::seven(SMRFET);
    let mut link_local = [0; 16];
    link_local[..2].copy_from_slice(&[0xff, 0x02]);
    let truncated = datagram(0, &ranges(&[("temp", 10, 10)]), b"12")[..41].to_vec();
    for packet in [
        datagram(0, &[0xfd; 16], b"x"),
        datagram(0, &link_local, b"x"),
        icmp(0, 1, 128, 0, b"x"),
        truncated,
        vec![],
    ] {
        assert_eq!(net.inject(0, 1, &packet, false), Ok(Verdict::Pass));
        assert_eq!(net.output(1, &packet), Ok(Verdict::Pass));
    }
}

#[test]
fn noise_from_a_stranger_costs_the_others_no_message() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut net = Net::seven(SMRFET);
    for _ in 0..300 {
        let mut body = vec![
            1,
            0x82 | rng.u8(..) & rng.u8(..) & 0x40,
            rng.u8(..),
            rng.u8(..),
        ];
        for _ in 0..rng.usize(..12) {
            let meta = rng.u8(..0x80);
            if body.len() + 2 + usize::from(meta & 0x3f) > 72 {
                continue;
            }
            body.extend([rng.u8(..), meta]);
            body.extend((0..meta & 0x3f).map(|_| rng.u8(..)));
        }
        let mut packet = icmp(9, 1, 200, 1, &body);
        assert_eq!(net.inject(9, 1, &packet, false), Ok(Verdict::Taken));
        let at = rng.usize(..packet.len());
        packet[at] = rng.u8(..);
        packet.truncate(rng.usize(at..=packet.len()));
        let _ = net.inject(9, 1, &packet, rng.bool());
        let _ = net.update(1).handle_dao(9, &mut packet);
        assert_eq!(net.multicast(0, &ranges(&[("temp", 30, 60)])), [3, 4, 5, 6]);
    }
}
