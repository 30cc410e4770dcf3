//! What a neighbour that lies or cannot keep quiet does to the others. ORPL's turn is in `air`.

use fastrand::Rng;
use sprig_test_network::wire::{
    OUTSIDE, address, code, control, datagram, full, hash, icmp, iid, key, stamp,
};
use sprig_test_network::{Counter, Error, KINDS, Kind, Net, Verdict};

use crate::matrix::messages::{message, notice};

/// The child that misbehaves, and its parent.
const LIAR: usize = 6;
const PARENT: usize = 3;
const HONEST: [usize; 6] = [1, 2, 3, 4, 5, 7];

/// Makes a scheme's advertisements, with filters of the caller's choice.
struct Forger {
    kind: Kind,
    /// CAEsAR's version and schema id.
    header: Vec<u8>,
    random: Rng,
}

fn network(kind: Kind) -> (Net, Forger) {
    let net = Net::eight(kind).settled();
    let header = match kind {
        Kind::Caesar => net.last_body(LIAR, code::CONTEXT_UPDATE)[..3].to_vec(),
        _ => Vec::new(),
    };
    let random = Rng::with_seed(1);
    (
        net,
        Forger {
            kind,
            header,
            random,
        },
    )
}

impl Forger {
    /// Asks for the longest lifetime.
    fn advertisement(&mut self, from: usize, to: usize, bits: &[u8; 32]) -> Vec<u8> {
        let temp = key("temp");
        let (code, body) = match self.kind {
            Kind::Smrfet => (
                code::RANGE_SUMMARY,
                [&[1, 0x82, 0xff, 0xff, temp, 0x40 | 32][..], bits].concat(),
            ),
            Kind::Caesar => (
                code::CONTEXT_UPDATE,
                [
                    &self.header,
                    &[0xff, 0xff, 0, 32][..],
                    bits,
                    &[temp, 10],
                    &bits[..10],
                ]
                .concat(),
            ),
            Kind::Cbfr => (code::FILTER, [&[1, 3, 15][..], bits].concat()),
            Kind::Matrix => {
                let range = match bits {
                    [0xff, ..] => [2, 0xfffd],
                    _ => [self.random.u16(2..0xfffd); 2],
                };
                return notice(code::KEEP_ROUTE, range, from, self.random.u16(..0x1000));
            }
        };
        icmp(from, to, 200, code, &body)
    }

    fn all_ones(&mut self, from: usize, to: usize) -> Vec<u8> {
        self.advertisement(from, to, &[0xff; 32])
    }

    fn noise(&mut self) -> Vec<u8> {
        let mut bits = [0; 32];
        bits[self.random.usize(..10)] = 1 << self.random.u8(..8);
        self.advertisement(LIAR, PARENT, &bits)
    }
}

/// For 240 s, the parent gets `rate` packets a second from the liar, and every honest node one
/// from the root and one from node 7 in turn. Returns the control packets that each node sent.
fn endure(net: &mut Net, kind: Kind, rate: usize, mut lie: impl FnMut() -> Vec<u8>) -> [usize; 8] {
    let mut controls = [0; 8];
    for (round, &to) in HONEST.iter().cycle().take(24).enumerate() {
        let mut receivers = Vec::new();
        net.queue(if round < 12 || to == 7 { 0 } else { 7 }, to);
        for _ in 0..10 * rate {
            // Refusals show in the counters.
            let _ = net.inject(LIAR, PARENT, &lie(), false);
            net.run_ms(1024 / rate as u32);
            receivers.extend(net.receivers());
            for (from, _) in net.control_links() {
                controls[from] += 1;
            }
        }
        assert_eq!(receivers, [to], "{kind:?}, round {round}");
    }
    controls
}

fn leads(net: &Net, node: usize, to: usize) -> Vec<usize> {
    net.nodes[node].next_hops(&net.address_of(to))
}

#[test]
fn an_all_ones_advertisement_costs_the_others_no_packet_and_goes_up_once() {
    for kind in KINDS {
        let (mut net, mut forger) = network(kind);
        let packet = forger.all_ones(LIAR, PARENT);
        assert_eq!(net.inject(LIAR, PARENT, &packet, false), Ok(Verdict::Taken));
        net.run(10);
        let links = net.control_links();
        for link in [(3, Some(1)), (1, Some(0))] {
            let count = links.iter().filter(|other| **other == link).count();
            // Matrix's beacons share the link.
            assert!((1..=2).contains(&count), "{kind:?}: {links:?}");
        }
        endure(&mut net, kind, 1, || forger.all_ones(LIAR, PARENT));
    }
}

#[test]
fn an_all_ones_advertisement_is_forgotten_whatever_lifetime_it_asks_for() {
    for kind in KINDS {
        let (mut net, mut forger) = network(kind);
        net.inject(LIAR, PARENT, &forger.all_ones(LIAR, PARENT), false)
            .unwrap();
        net.dead.insert(LIAR);
        net.run(3010);
        for node in [1, 3] {
            assert_eq!(leads(&net, node, 5), [], "{kind:?}");
        }
    }
}

#[test]
fn a_flood_of_advertisements_costs_the_others_no_packet_and_is_not_passed_on() {
    for kind in KINDS {
        let (mut net, mut forger) = network(kind);
        let controls = endure(&mut net, kind, 64, || forger.noise());
        // Of 15,360. A claim of Matrix's may be passed on, copied to its home and revoked.
        let (most, most_aside) = match kind {
            Kind::Smrfet | Kind::Caesar => (125, 5),
            Kind::Cbfr => (245, 5),
            Kind::Matrix => (400, 60),
        };
        let within = |nodes: &[usize], most| nodes.iter().all(|&n| controls[n] <= most);
        assert!(
            within(&[0, 1, 2, 3], most) && within(&[4, 5, 7], most_aside),
            "{kind:?}: {controls:?}"
        );
    }
}

#[test]
fn a_flood_of_requests_neither_holds_up_data_nor_stirs_the_siblings() {
    let requests = [
        (Kind::Smrfet, code::SOLICIT, vec![1]),
        (Kind::Cbfr, code::SOLICIT, vec![1]),
        (Kind::Caesar, code::CONTEXT_UPDATE, vec![1, 0, 0, 0, 9]),
        (Kind::Matrix, code::COUNT, message(0, [0, 0], 1)),
        (Kind::Matrix, code::GRANT, message(0, [9, 99], 1)),
        (Kind::Matrix, code::SEEK, message(4, [9, 9], 1)),
        (Kind::Matrix, code::HAS_MOVED, message(2, [9, 9], 1)),
    ];
    for (kind, code, body) in requests {
        let (mut net, _) = network(kind);
        let controls = endure(&mut net, kind, 64, || icmp(LIAR, PARENT, 200, code, &body));
        assert!(controls[PARENT] <= 500, "{kind:?} {code}: {controls:?}");
        assert!(
            [1, 7].iter().all(|&n| controls[n] <= 25),
            "{kind:?} {code}: {controls:?}"
        );
    }
}

#[test]
fn a_broadcast_or_the_parent_cannot_advertise() {
    for kind in KINDS {
        let (mut net, mut forger) = network(kind);
        let packet = forger.all_ones(4, PARENT);
        assert_eq!(net.inject(4, PARENT, &packet, true), Err(Error::Malformed));
        let packet = match kind {
            Kind::Matrix => icmp(1, PARENT, 200, code::COUNT, &message(0, [0, 0], 9)),
            _ => forger.all_ones(1, PARENT),
        };
        assert_eq!(net.inject(1, PARENT, &packet, false), Err(Error::Loop));
        assert_eq!(net.counter(PARENT, Counter::Rejected), 2);
        assert_eq!(leads(&net, PARENT, 5), [], "{kind:?}");
    }
}

#[test]
fn nobody_can_advertise_in_another_neighbours_name() {
    for kind in KINDS {
        let (mut net, mut forger) = network(kind);
        let packet = match kind {
            Kind::Matrix => icmp(7, PARENT, 200, code::COUNT, &message(0, [0, 0], 0)),
            _ => forger.advertisement(7, PARENT, &[0; 32]),
        };
        assert_eq!(
            net.inject(LIAR, PARENT, &packet, false),
            Err(Error::Malformed)
        );
        assert!(net.carries(0, 7), "{kind:?}");
    }
}

#[test]
fn a_parent_that_becomes_a_child_is_asked_again() {
    for kind in [Kind::Smrfet, Kind::Caesar, Kind::Cbfr] {
        let (mut net, _) = network(kind);
        // For a while, 2 and 5 are each other's parents.
        net.parents[2] = Some(5);
        net.run(40);
        net.link(5, 4);
        net.parents[5] = Some(4);
        net.run(20);
        assert!(net.carries(0, 2), "{kind:?}");
    }
}

#[test]
fn only_the_parent_can_solicit_or_announce_a_schema() {
    let messages = [
        (Kind::Smrfet, code::SOLICIT, &[1][..]),
        (Kind::Cbfr, code::SOLICIT, &[1]),
        (Kind::Caesar, code::SCHEMA, &[1, 0, 9, 8, 2]),
    ];
    for (kind, code, body) in messages {
        let (mut net, _) = network(kind);
        net.run(30);
        for from in [LIAR, 4, 1] {
            net.inject(from, PARENT, &icmp(from, PARENT, 200, code, body), true)
                .unwrap();
            net.run(2);
            let answered = net.control_links().contains(&(PARENT, Some(1)));
            assert_eq!(answered, from == 1, "{kind:?} from {from}");
        }
    }
}

/// Whether node 5 gets a packet although node 2 misses the first second of broadcasts.
fn outlasts_a_fade(net: &mut Net, meanwhile: impl FnOnce(&mut Net)) -> bool {
    net.cut.insert((0, 2));
    net.queue(0, 5);
    net.run_ms(200);
    meanwhile(net);
    net.run_ms(400);
    net.link(0, 2);
    net.run(10);
    net.receivers() == [5]
}

#[test]
fn a_full_filter_does_not_end_the_repeats_that_a_sibling_needs() {
    let (mut net, mut forger) = network(Kind::Cbfr);
    net.inject(LIAR, PARENT, &forger.all_ones(LIAR, PARENT), false)
        .unwrap();
    net.run(10);
    assert!(outlasts_a_fade(&mut net, |_| {}));
}

#[test]
fn only_a_child_can_send_a_receipt() {
    for (from, believed) in [(4, false), (1, true)] {
        let (mut net, _) = network(Kind::Cbfr);
        let arrived = outlasts_a_fade(&mut net, |net| {
            let sent = net.sent.iter().find(|sent| !sent.is_control()).unwrap();
            let sequence = stamp::sequence(&sent.packet);
            let [high, low] = (hash(&iid(0)) ^ sequence).to_be_bytes();
            let receipt = icmp(from, 0, 200, code::RECEIPT, &[1, high, low]);
            net.inject(from, 0, &receipt, false).unwrap();
        });
        assert_eq!(arrived, !believed);
    }
}

#[test]
fn no_routed_message_is_taken_from_outside_the_mesh() {
    let report = control(&address(9), &full(0), code::JOIN, &[1]);
    let (mut net, _) = network(Kind::Caesar);
    assert_eq!(
        net.inject(OUTSIDE, 0, &report, false),
        Err(Error::Malformed)
    );

    let (mut net, _) = network(Kind::Matrix);
    let range = net.matrix(7).range;
    for code in code::KEEP_ROUTE..=code::IDENTIFY {
        let packet = notice(code, [range.first, range.last], 7, code.into());
        assert_eq!(
            net.inject(OUTSIDE, 0, &packet, false),
            Err(Error::Malformed)
        );
    }
}

#[test]
fn a_body_that_fits_no_frame_is_refused() {
    let (mut net, _) = network(Kind::Smrfet);
    for (filters, verdict) in [(34, Ok(Verdict::Taken)), (35, Err(Error::Malformed))] {
        let keys = (1..=filters).flat_map(|key| [key, 0]);
        let body: Vec<u8> = [1, 0x82, 0, 9].into_iter().chain(keys).collect();
        let packet = icmp(LIAR, PARENT, 200, code::RANGE_SUMMARY, &body);
        assert_eq!(net.inject(LIAR, PARENT, &packet, false), verdict);
    }
}

#[test]
fn the_hop_limit_falls_by_one_at_each_hop() {
    for kind in KINDS {
        let (mut net, _) = network(kind);
        assert!(net.carries(5, 7));
        let data = net.data();
        let hops: Vec<_> = data.map(|sent| (sent.from, sent.packet[7])).collect();
        assert_eq!(
            hops,
            [(5, 64), (2, 63), (0, 62), (1, 61), (3, 60)],
            "{kind:?}"
        );
    }
}

#[test]
fn a_packet_goes_as_many_hops_as_its_limit_and_is_then_counted() {
    for (kind, limit) in KINDS
        .into_iter()
        .flat_map(|kind| (0..=5).map(move |n| (kind, n)))
    {
        let (mut net, _) = network(kind);
        let mut packet = datagram(5, &net.address_of(7), b"x");
        packet[7] = limit;
        net.output(5, &packet).unwrap();
        net.run(10);
        let dropped: u16 = (0..8).map(|n| net.counter(n, Counter::Dropped)).sum();
        assert_eq!(net.receivers() == [7], limit == 5, "{kind:?}, {limit}");
        assert_eq!(dropped, u16::from(limit < 5), "{kind:?}, {limit}");
    }
}

#[test]
fn a_search_that_comes_back_pays_for_every_hop() {
    let (mut net, mut forger) = network(Kind::Caesar);
    net.run(30);
    net.inject(LIAR, PARENT, &forger.all_ones(LIAR, PARENT), false)
        .unwrap();
    net.run(10);
    assert!(net.carries(0, 5));
    assert_eq!(net.path(), [0, 1, 3, 6, 3, 1, 0, 2, 5]);
    let data = net.data();
    assert!(data.map(|sent| sent.packet[7]).eq((57..=64).rev()));
}
