//! Networks in which some nodes run the release, and the others today's library.

use fastrand::Rng;
use sprig_ffi::{
    SPRIG_CBFR_FLOOD, SPRIG_CBFR_PAPER, SPRIG_CBFR_RELIABLE, SPRIG_OPTION_BROADCAST,
    SPRIG_SCHEME_CBFR, SPRIG_SCHEME_MATRIX,
};
use sprig_test_network::wire::{Address, group};
use sprig_test_network::{
    CAESAR, CBFR, Counter, MATRIX, Net, ORPL, SMRFET, Settings, Sizing, Verdict, parameter,
};

use crate::library::RELEASE;

/// ```text
/// 0 ─┬─ 1 ─┬─ 3 ─┬─ 6
///    │     └─ 4  └─ 7
///    └─ 2 ─── 5
/// ```
const PARENTS: [usize; 7] = [0, 0, 1, 1, 2, 3, 3];
const NODES: usize = PARENTS.len() + 1;

/// A bit for each node that runs the release.
const MIXES: [u8; 4] = [
    // Only the root, and all but the root.
    0b0000_0001,
    0b1111_1110,
    // Every other level of the tree, so that each link joins the two.
    0b0011_1001,
    0b1100_0110,
];

struct Trial {
    net: Net,
    /// A bit for each node that runs the release.
    old: u8,
    random: Rng,
}

impl Trial {
    fn new(settings: Settings, old: u8, seed: u16) -> Self {
        println!(
            "schemes {:#x}, old nodes {old:#010b}, seed {seed}",
            settings.schemes
        );
        let mut trial = Self {
            net: Net::tree(&PARENTS, Settings { seed, ..settings }),
            old,
            random: Rng::with_seed(seed.into()),
        };
        (0..NODES).for_each(|node| trial.boot(node));
        trial.net.run(900);
        trial
    }

    /// Starts a node with its library, a fresh seed, and what its application sets.
    fn boot(&mut self, node: usize) {
        let mut settings = self.net.settings;
        settings.seed = self.random.u16(..);
        if self.old >> node & 1 != 0 {
            settings.library = &RELEASE;
        }
        self.net.reboot_with(node, settings);
        if node == 0 && settings.has_schema() {
            let schema = [parameter("temp", 0, 79)];
            self.net.set_schema(&schema, Sizing::DEFAULT).unwrap();
        }
        if settings.routes_groups() {
            self.net.set(node, "temp", 10 * node as i16);
            self.net.joined[node] = vec![group(node as u8 % 3)];
        }
    }

    /// A message must reach the `members` other than its sender, once each, and nobody else.
    fn expect(&mut self, from: usize, to: &Address, members: impl IntoIterator<Item = usize>) {
        assert_eq!(self.net.send(from, to, b"hello"), Ok(Verdict::Taken));
        self.net.run(20);
        let expected = Vec::from_iter(members.into_iter().filter(|&node| node != from));
        assert_eq!(self.net.receivers(), expected, "from {from} to {to:x?}");
    }

    /// `from` sends to each other node, to a range and to a group, as far as its schemes can.
    fn send_from(&mut self, from: usize) {
        for to in (0..NODES).filter(|&to| to != from) {
            self.expect(from, &self.net.address_of(to), [to]);
        }
        if self.net.settings.routes_groups() {
            let first = self.random.usize(..NODES);
            let last = self.random.usize(first..NODES);
            let range = ("temp", 10 * first as i16, 10 * last as i16);
            self.expect(from, &self.net.ranges(&[range]), first..=last);
            let number = self.random.usize(..3);
            self.expect(from, &group(number as u8), (number..NODES).step_by(3));
        }
    }

    /// Sends a packet over each link, each way, while that link loses the first acknowledgements.
    fn lose_acks(&mut self) {
        for (child, parent) in (1..).zip(PARENTS) {
            for (from, to) in [(parent, child), (child, parent)] {
                self.net.queue(from, to);
                match &mut self.net.air {
                    // A cut would stop the bids too, so frames of all kinds are lost by chance.
                    Some(air) => air.chance = 0.7,
                    None => _ = self.net.cut.insert((to, from)),
                }
                self.net.run_ms(100);
                self.net.link(to, from);
                self.net.run_on_ms(20_000);
                assert_eq!(self.net.receivers(), [to], "from {from}");
            }
        }
        match &mut self.net.air {
            Some(air) => air.chance = 1.0,
            None => assert!(self.net.total(Counter::Duplicate) > 0),
        }
    }

    /// Reboots the root and a router. The router comes back with the other library.
    fn reboot(&mut self) {
        let router = self.random.usize(1..=3);
        self.old ^= 1 << router;
        for node in [0, router] {
            self.boot(node);
            self.net.run(300);
            self.send_from(0);
            self.send_from(7);
        }
    }
}

fn mixes_deliver(settings: Settings) {
    let mut random = Rng::with_seed(settings.schemes.into());
    let drawn = [(); 2].map(|()| random.u8(1..u8::MAX));
    for (seed, old) in (1..).zip(MIXES.into_iter().chain(drawn)) {
        let mut trial = Trial::new(settings, old, seed);
        (0..NODES).for_each(|from| trial.send_from(from));
        trial.lose_acks();
        trial.reboot();
        assert_eq!(trial.net.total(Counter::Rejected), 0);
        assert_eq!(trial.net.total(Counter::Unstamped), 0);
    }
}

#[test]
fn smrfet() {
    for options in [0, SPRIG_OPTION_BROADCAST] {
        mixes_deliver(Settings { options, ..SMRFET });
    }
}

#[test]
fn caesar() {
    mixes_deliver(CAESAR);
}

#[test]
fn matrix() {
    mixes_deliver(Settings::of(SPRIG_SCHEME_MATRIX));
}

#[test]
fn cbfr() {
    for mode in [SPRIG_CBFR_RELIABLE, SPRIG_CBFR_PAPER, SPRIG_CBFR_FLOOD] {
        mixes_deliver(Settings {
            mode,
            ..Settings::of(SPRIG_SCHEME_CBFR)
        });
    }
}

#[test]
fn orpl() {
    mixes_deliver(ORPL);
}

#[test]
fn smrfet_with_matrix() {
    mixes_deliver(MATRIX);
}

#[test]
fn smrfet_with_cbfr() {
    mixes_deliver(CBFR);
}

#[test]
fn caesar_anycast_sets_and_values_cross_between_the_two() {
    for (seed, old) in (1..).zip(MIXES) {
        let mut trial = Trial::new(CAESAR, old, seed);
        let temperatures = Vec::from_iter((0..80).step_by(10));
        assert_eq!(trial.net.nodes[0].values("temp"), Ok(temperatures));
        trial.net.joins.sort();
        assert_eq!(trial.net.joins, Vec::from_iter(1..NODES));

        let set = trial.net.nodes[5].set_address(&[0, 4, 7]).unwrap();
        trial.expect(5, &set, [0, 4, 7]);
        let mut any = trial.net.ranges(&[("temp", 40, 50)]);
        trial.net.nodes[7].make_anycast(&mut any).unwrap();
        trial.expect(7, &any, [4]);
    }
}

#[test]
fn matrix_follows_a_node_that_moves_between_the_two() {
    for (seed, old) in (1..).zip(MIXES) {
        let mut trial = Trial::new(MATRIX, old, seed);
        trial.net.place(6, &[5]);
        trial.net.run(90);
        assert_eq!(trial.net.way(7, 6), [7, 3, 1, 0, 2, 5, 6]);
        trial.send_from(0);
        trial.send_from(6);
    }
}
