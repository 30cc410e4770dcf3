//! ORPL beside a child whose beacons lie, or are of another firmware.

use sprig_core::tree::Counter;
use sprig_core::wire::beacon::{FILTER_LEN, flag};
use sprig_core::wire::control::{self, Draft, code};
use sprig_core::wire::{Iid, ipv6};
use sprig_core::{Arrival, Error, Verdict};

use crate::air::{Air, SECOND, address, iid};

/// The child that misbehaves, and its parent.
const LIAR: usize = 3;
const PARENT: usize = 2;
const HONEST: [usize; 7] = [1, 2, 4, 5, 6, 7, 8];

/// ```text
/// 0 ─┬─ 1 ── 2 ─┬─ 3
///    │          └─ 4 ── 5
///    └─ 6 ── 7 ── 8
/// ```
fn network(seed: u64) -> Air {
    let mut air = Air::new(9, true, seed);
    for (index, parent) in [0, 1, 2, 2, 4, 0, 6, 7].into_iter().enumerate() {
        air.link(index + 1, parent, 1.0);
    }
    air.run(2000);
    air
}

impl Air {
    fn hear(&mut self, from: usize, to: usize, packet: &mut [u8]) -> Result<Verdict, Error> {
        let how = Arrival {
            from: &iid(from),
            local: false,
            broadcast: true,
            joined: false,
        };
        let node = self.motes[to].node.as_mut().unwrap();
        node.handle_packet(packet, &how)
    }

    fn beacons(&self, mote: usize) -> impl Iterator<Item = &[u8]> {
        let sent = self.sent.iter();
        sent.filter(move |sent| sent.0 == mote && sent.2[6] == 58)
            .map(|sent| &sent.2[control::BODY..])
    }

    fn epoch(&self, mote: usize) -> u8 {
        self.beacons(mote).last().unwrap()[2]
    }

    /// The parent hears a beacon of the liar's true rank.
    fn lie(&mut self, flags: u8, epoch: u8, bits: &[u8]) -> Result<Verdict, Error> {
        let rank = self.orpl(LIAR).rank().to_be_bytes();
        let body = [&[1, flags, epoch][..], &rank, bits].concat();
        let mut packet = [0; control::MAX_LEN];
        packet[control::BODY..][..body.len()].copy_from_slice(&body);
        let draft = Draft {
            code: code::BEACON,
            body_len: body.len() as u8,
        };
        control::emit(&mut packet, draft, &iid(LIAR), &Iid::BROADCAST);
        self.hear(LIAR, PARENT, &mut packet)
    }

    /// For 28 minutes, calls `lie` every second while the root sends to the honest nodes in turn.
    /// All must arrive, and without a flood. Returns the data packets sent, and the most beacons of
    /// one of the parent's ancestors.
    fn endure(&mut self, mut lie: impl FnMut(&mut Self)) -> (usize, usize) {
        let beacons = |air: &Self| [0, 1].map(|mote| air.beacons(mote).count());
        let before = beacons(self);
        for (number, &to) in HONEST.iter().cycle().take(84).enumerate() {
            self.delivered.clear();
            self.post(0, &address(to), number as u16);
            for _ in 0..20 {
                lie(self);
                self.run_ticks(SECOND + 151);
            }
            let receivers: Vec<usize> = self.delivered.iter().map(|d| d.1).collect();
            assert_eq!(receivers, [to], "packet {number}");
        }
        assert_eq!(self.count(Counter::Search), 0);
        let (after, sent) = (beacons(self), self.sent.iter());
        (
            sent.filter(|sent| sent.2[6] == 17).count(),
            (after[0] - before[0]).max(after[1] - before[1]),
        )
    }
}

#[test]
fn a_child_cannot_start_an_epoch() {
    for seed in 1..3 {
        let (mut calm, mut air) = (network(seed), network(seed));
        let (_, usual) = calm.endure(|_| {});
        let mut epoch = air.epoch(0);
        let (_, beacons) = air.endure(|air| {
            epoch = epoch.wrapping_add(1);
            air.lie(0, epoch, &[0; FILTER_LEN]).unwrap();
        });
        assert!(air.epoch(0).abs_diff(calm.epoch(0)) <= 1);
        assert!(beacons <= usual + 3, "{beacons} against {usual}");
    }
}

#[test]
fn an_all_ones_filter_costs_detours_and_no_packet() {
    for seed in 1..3 {
        let (usual_data, usual_beacons) = network(seed).endure(|_| {});
        let (data, beacons) = network(seed).endure(|air| {
            air.lie(0, air.epoch(PARENT), &[0xff; FILTER_LEN]).unwrap();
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
    let (mut air, mut random) = (network(1), fastrand::Rng::with_seed(1));
    let (_, beacons) = air.endure(|air| {
        // One more bit now and then: each is news, and the filter stays of use.
        let mut bits = [0; FILTER_LEN];
        bits[random.usize(..FILTER_LEN)] = u8::from(random.u8(..10) == 0) << random.u8(..8);
        let flags = flag::SOLICIT | flag::URGENT;
        air.lie(flags, air.epoch(PARENT), &bits).unwrap();
    });
    assert!(beacons <= 84 * 20 / 16, "{beacons}");
}

#[test]
fn a_branch_whose_epoch_is_ahead_falls_in_with_the_root() {
    let mut air = network(1);
    // A node that has just booted takes the first epoch that it hears.
    air.boot(PARENT);
    air.lie(0, air.epoch(0).wrapping_add(100), &[0; FILTER_LEN])
        .unwrap();
    air.run(4000);
    let behind = |mote| air.epoch(0).wrapping_sub(air.epoch(mote));
    assert!(air.epoch(0) < 10 && HONEST.into_iter().all(|mote| behind(mote) <= 1));
}

#[test]
fn a_beacon_with_another_filter_size_is_refused() {
    let mut air = network(1);
    for len in [0, 32, 63, 65] {
        assert_eq!(air.lie(0, 0, &vec![1; len]), Err(Error::Malformed));
    }
    assert_eq!(air.count(Counter::Rejected), 4);
}

#[test]
fn the_hop_limit_falls_by_one_at_each_hop() {
    let mut air = network(1);
    air.post(5, &address(8), 1);
    air.run(30);
    let data = air.sent.iter().filter(|sent| sent.2[6] == 17);
    let mut hops: Vec<_> = data.map(|sent| (sent.0, sent.2[7])).collect();
    hops.dedup();
    assert_eq!(
        hops,
        Vec::from_iter([5, 4, 2, 1, 0, 6, 7].into_iter().zip((58..=64).rev()))
    );

    let mut last = air.sent.iter().find(|s| s.2[6] == 17).unwrap().2.clone();
    (last[3], last[ipv6::field::HOP_LIMIT]) = (!last[3], 1);
    assert_eq!(air.hear(5, 4, &mut last), Err(Error::HopLimit));
    assert_eq!(air.count(Counter::Dropped), 1);
}
