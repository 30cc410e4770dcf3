//! ORPL beside a child whose beacons lie, or are of another firmware.

use sprig_test_network::wire::{ALL_NODES, BODY, address, code, control, link_local};
use sprig_test_network::{Counter, Error, Net, ORPL, SECOND, Settings, Verdict};

use super::{FILTER_LEN, post};

/// The child that misbehaves, and its parent.
const LIAR: usize = 3;
const PARENT: usize = 2;
const HONEST: [usize; 7] = [1, 2, 4, 5, 6, 7, 8];

/// ```text
/// 0 ─┬─ 1 ── 2 ─┬─ 3
///    │          └─ 4 ── 5
///    └─ 6 ── 7 ── 8
/// ```
fn network(seed: u16) -> Net {
    let mut net = Net::tree(&[0, 1, 2, 2, 4, 0, 6, 7], Settings { seed, ..ORPL });
    net.run_ticks(2000 * SECOND);
    net
}

fn beacons_of(net: &Net, mote: usize) -> impl Iterator<Item = &[u8]> {
    let sent = net.sent.iter();
    sent.filter(move |sent| sent.from == mote && sent.packet[6] == 58)
        .map(|sent| &sent.packet[BODY..])
}

fn epoch_of(net: &Net, mote: usize) -> u8 {
    beacons_of(net, mote).last().unwrap()[2]
}

/// The parent hears a beacon of the liar's true rank.
fn lie(net: &mut Net, flags: u8, epoch: u8, bits: &[u8]) -> Result<Verdict, Error> {
    let rank = net.nodes[LIAR].rank().to_be_bytes();
    let body = [&[1, flags, epoch][..], &rank, bits].concat();
    let packet = control(&link_local(LIAR), &ALL_NODES, code::BEACON, &body);
    net.inject(LIAR, PARENT, &packet, true)
}

/// For 28 minutes, calls `each_second` while the root sends to the honest nodes in turn.
/// All must arrive, and without a flood. Returns the data packets sent, and the most beacons of
/// one of the parent's ancestors.
fn endure(net: &mut Net, mut each_second: impl FnMut(&mut Net)) -> (usize, usize) {
    let beacons = |net: &Net| [0, 1].map(|mote| beacons_of(net, mote).count());
    let before = beacons(net);
    for (number, &to) in HONEST.iter().cycle().take(84).enumerate() {
        net.delivered.clear();
        post(net, 0, &address(to));
        for _ in 0..20 {
            each_second(net);
            net.run_ticks(SECOND + 151);
        }
        assert_eq!(net.receivers(), [to], "packet {number}");
    }
    assert_eq!(net.total(Counter::Search), 0);
    let (after, sent) = (beacons(net), net.sent.iter());
    (
        sent.filter(|sent| sent.packet[6] == 17).count(),
        (after[0] - before[0]).max(after[1] - before[1]),
    )
}

#[test]
fn a_child_cannot_start_an_epoch() {
    for seed in 1..3 {
        let (mut calm, mut net) = (network(seed), network(seed));
        let (_, usual) = endure(&mut calm, |_| {});
        let mut epoch = epoch_of(&net, 0);
        let (_, beacons) = endure(&mut net, |net| {
            epoch = epoch.wrapping_add(1);
            lie(net, 0, epoch, &[0; FILTER_LEN]).unwrap();
        });
        assert!(epoch_of(&net, 0).abs_diff(epoch_of(&calm, 0)) <= 1);
        assert!(beacons <= usual + 3, "{beacons} against {usual}");
    }
}

#[test]
fn an_all_ones_filter_costs_detours_and_no_packet() {
    for seed in 1..3 {
        let (usual_data, usual_beacons) = endure(&mut network(seed), |_| {});
        let (data, beacons) = endure(&mut network(seed), |net| {
            let epoch = epoch_of(net, PARENT);
            lie(net, 0, epoch, &[0xff; FILTER_LEN]).unwrap();
        });
        assert!(data <= usual_data * 3 / 2, "{data} against {usual_data}");
        assert!(
            beacons <= usual_beacons + 4,
            "{beacons} against {usual_beacons}"
        );
    }
}

#[test]
fn a_flood_of_beacons_goes_up_no_faster_than_trickle() {
    let (mut net, mut random) = (network(1), fastrand::Rng::with_seed(1));
    let (_, beacons) = endure(&mut net, |net| {
        // One more bit now and then: each is news, and the filter stays of use.
        let mut bits = [0; FILTER_LEN];
        bits[random.usize(..FILTER_LEN)] = u8::from(random.u8(..10) == 0) << random.u8(..8);
        // It asks for beacons, and has newcomers.
        let flags = 0x01 | 0x02;
        let epoch = epoch_of(net, PARENT);
        lie(net, flags, epoch, &bits).unwrap();
    });
    assert!(beacons <= 84 * 20 / 16, "{beacons}");
}

#[test]
fn a_branch_whose_epoch_is_ahead_falls_in_with_the_root() {
    let mut net = network(1);
    // A node that has just booted takes the first epoch that it hears.
    net.reboot(PARENT);
    let epoch = epoch_of(&net, 0).wrapping_add(100);
    lie(&mut net, 0, epoch, &[0; FILTER_LEN]).unwrap();
    net.run_ticks(4000 * SECOND);
    let behind = |mote| epoch_of(&net, 0).wrapping_sub(epoch_of(&net, mote));
    assert!(epoch_of(&net, 0) < 10 && HONEST.into_iter().all(|mote| behind(mote) <= 1));
}

#[test]
fn a_beacon_with_another_filter_size_is_refused() {
    let mut net = network(1);
    for len in [0, 32, 63, 65] {
        assert_eq!(lie(&mut net, 0, 0, &vec![1; len]), Err(Error::Malformed));
    }
    assert_eq!(net.total(Counter::Rejected), 4);
}

#[test]
fn the_hop_limit_falls_by_one_at_each_hop() {
    let mut net = network(1);
    post(&mut net, 5, &address(8));
    net.run_ticks(30 * SECOND);
    let data = net.sent.iter().filter(|sent| sent.packet[6] == 17);
    let mut hops: Vec<_> = data.map(|sent| (sent.from, sent.packet[7])).collect();
    hops.dedup();
    assert_eq!(
        hops,
        Vec::from_iter([5, 4, 2, 1, 0, 6, 7].into_iter().zip((58..=64).rev()))
    );

    let mut last = net
        .sent
        .iter()
        .find(|s| s.packet[6] == 17)
        .unwrap()
        .packet
        .clone();
    (last[3], last[7]) = (!last[3], 1);
    assert_eq!(net.inject(5, 4, &last, true), Err(Error::HopLimit));
    assert_eq!(net.total(Counter::Dropped), 1);
}
