//! A border router's choice between the mesh and the world outside.
//!
//! Hosts outside may have addresses in the mesh's own prefix, as tunslip6's `fd00::1` is. The
//! router learns on which side an address lies from the packets that come from it. For an address
//! that it has not heard, it asks the summaries. Those have no false negatives, so what they rule
//! out goes out. What they admit goes into the mesh, and since that may be a false positive, a copy
//! goes out too. A scheme that would search for the address does so, and the router asks outside
//! whether a host has it.

use crate::hash::hash;
use crate::wire::crossing::Crossing;
use crate::wire::iid;

/// Where a packet has come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// From beyond the router.
    Outside,
    /// From a neighbour in the mesh.
    Mesh,
    /// From the router's own stack.
    Router,
}

/// What the router knows of a packet's destination.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Destination {
    /// It is one of the router's own addresses.
    Router,
    /// A summary admits it.
    Admitted,
    /// No summary admits it, and the scheme would drop the packet.
    RuledOut,
    /// No summary admits it, but the scheme would search the mesh for it.
    Searchable,
}

/// Where a packet is to go.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Way {
    /// To the node, as on any other mote.
    Mesh,
    /// Out, although its destination is in the mesh's prefix.
    Out,
    /// To the node, and a copy out. The copy has a hop limit of 1, lest a host route it back.
    Both,
    /// Both ways, and the router sends an echo request for the address out. A search is a flood, and
    /// a host's reply spares the mesh any more of them.
    BothAndAsk,
    /// Nowhere. It has gone out before, or is what a host has made of a packet that went out in vain.
    Nowhere,
}

/// The last few keys that were added.
#[derive(Default)]
#[repr(C)]
struct Recent {
    len: u8,
    keys: [[u8; 8]; 8],
}

impl Recent {
    fn position(&self, key: &[u8; 8]) -> Option<usize> {
        (self.keys.iter().take(self.len.into())).position(|known| known == key)
    }

    fn contains(&self, key: &[u8; 8]) -> bool {
        self.position(key).is_some()
    }

    /// Adds a key, even if it is there, and forgets the oldest if there is no room.
    fn add(&mut self, key: &[u8; 8]) {
        let mut moved = *key;
        for place in &mut self.keys {
            moved = core::mem::replace(place, moved);
        }
        self.len = self.len.min(self.keys.len() as u8 - 1) + 1;
    }

    /// Takes a key out once, and tells whether it was there.
    fn remove(&mut self, key: &[u8; 8]) -> bool {
        let Some(at) = self.position(key) else {
            return false;
        };
        let mut moved = [0; 8];
        for place in self.keys.iter_mut().skip(at).rev() {
            moved = core::mem::replace(place, moved);
        }
        self.len -= 1;
        true
    }

    /// Makes a key the newest.
    fn refresh(&mut self, key: &[u8; 8]) {
        self.remove(key);
        self.add(key);
    }
}

/// What a border router remembers. Zeroed memory is an edge that knows nothing.
#[derive(Default)]
#[repr(C)]
pub struct Edge {
    /// Identifiers in the prefix that were last heard from outside, and from the mesh.
    hosts: Recent,
    motes: Recent,
    /// The fingerprints of packets that have gone out.
    tried: Recent,
    /// The identifier from which the router last sent.
    own: [u8; 8],
}

impl Edge {
    /// Learns from a packet at the root of the mesh with this `prefix`, and tells its way.
    pub fn route(
        &mut self,
        packet: &[u8],
        prefix: &[u8; 8],
        origin: Origin,
        destination: Destination,
    ) -> Way {
        let Some(crossing) = Crossing::parse(packet) else {
            return Way::Mesh;
        };
        let (from, to) = (crossing.source.iid, crossing.destination.iid);
        let from_prefix = crossing.source.prefix == prefix;
        let print = fingerprint(&crossing);
        // The root hears its children pass packets on, and gets some handed back. Those have had
        // their chance to go out.
        let is_repeat = origin == Origin::Mesh
            && (from_prefix && *from == self.own
                || crossing.sequence.is_some() && self.tried.contains(&print));
        let returning = match origin {
            Origin::Outside => {
                let expired = Crossing::parse_expired(packet);
                if from_prefix && self.tried.remove(&print)
                    || expired.is_some_and(|copy| self.tried.contains(&fingerprint(&copy)))
                {
                    return Way::Nowhere;
                }
                if from_prefix {
                    self.motes.remove(from);
                    self.hosts.refresh(from);
                }
                return Way::Mesh;
            }
            Origin::Router => {
                if from_prefix {
                    self.own = *from;
                }
                false
            }
            Origin::Mesh if !from_prefix || is_repeat => true,
            // Only a packet for the router itself shows that a mote has a host's address.
            Origin::Mesh if self.hosts.contains(from) && destination != Destination::Router => true,
            Origin::Mesh => {
                self.hosts.remove(from);
                self.motes.refresh(from);
                false
            }
        };
        // An identifier of zero stands for the mesh's routers, to which schemes send their reports.
        if crossing.destination.prefix != prefix || iid::parse(to).is_none() {
            return Way::Mesh;
        }
        let way = match (destination, self.motes.contains(to)) {
            (Destination::Router, _) | (Destination::Admitted, true) => return Way::Mesh,
            _ if self.hosts.contains(to) && is_repeat => return Way::Nowhere,
            _ if self.hosts.contains(to) => Way::Out,
            _ if returning => return Way::Mesh,
            (Destination::RuledOut, false) => Way::Out,
            (Destination::Searchable, false) => Way::BothAndAsk,
            _ => Way::Both,
        };
        self.tried.add(&print);
        way
    }
}

/// The same for a packet wherever it is on its way, and seldom for two that have stamps.
fn fingerprint(crossing: &Crossing<'_>) -> [u8; 8] {
    let (from, to) = (hash(crossing.source.iid), hash(crossing.destination.iid));
    let [a, b] = from.0.to_le_bytes();
    let [c, d] = to.0.to_le_bytes();
    let [e, f] = (from.1 ^ to.1).to_le_bytes();
    let [g, h] = crossing.sequence.unwrap_or_default().to_le_bytes();
    [a, b, c, d, e, f, g, h]
}

#[cfg(test)]
mod tests {
    use super::Destination::{Admitted, RuledOut, Searchable};
    use super::*;

    type Address = [[u8; 8]; 2];

    const PREFIX: [u8; 8] = [0xfd, 0, 0, 0, 0, 0, 0, 0];
    const HOST: Address = short(1);
    const ROUTER: Address = short(0xa000);
    const MOTE: Address = short(0xb179);
    const OTHER: Address = short(0x9181);
    const LONG: Address = [PREFIX, [2, 1, 2, 3, 4, 5, 6, 7]];
    const FAR: Address = [[0x20, 1, 0x0d, 0xb8, 0, 0, 0, 0], HOST[1]];

    /// An address such as an IoT-LAB M3 node has.
    const fn short(number: u16) -> Address {
        let [high, low] = number.to_be_bytes();
        [PREFIX, [0, 0, 0, 0, 0, 0, high, low]]
    }

    fn packet(from: Address, to: Address, sequence: Option<u8>) -> Vec<u8> {
        let (stamp, low) = sequence.map_or((0, 0), |low| (0x04, low));
        [
            [0x60, stamp, 0, low, 0, 0, 17, 64],
            from[0],
            from[1],
            to[0],
            to[1],
        ]
        .concat()
    }

    #[derive(Default)]
    struct Border {
        edge: Edge,
        sequence: u8,
    }

    impl Border {
        fn show(&mut self, packet: &[u8], origin: Origin, known: Destination) -> Way {
            self.edge.route(packet, &PREFIX, origin, known)
        }

        fn inward(&mut self, from: Address, to: Address, known: Destination) -> Way {
            self.show(&packet(from, to, None), Origin::Outside, known)
        }

        fn upward(&mut self, from: Address, to: Address, known: Destination) -> Way {
            self.sequence = self.sequence.wrapping_add(1);
            self.show(&packet(from, to, Some(self.sequence)), Origin::Mesh, known)
        }
    }

    #[test]
    fn what_comes_from_outside_goes_in_whatever_its_destination() {
        let mut border = Border::default();
        for known in [Admitted, RuledOut, Searchable] {
            assert_eq!(border.inward(HOST, MOTE, known), Way::Mesh);
            assert_eq!(border.inward(FAR, LONG, known), Way::Mesh);
        }
    }

    #[test]
    fn a_host_that_has_spoken_is_answered_whatever_the_summaries_say() {
        for host in [HOST, LONG] {
            let mut border = Border::default();
            border.inward(host, MOTE, Admitted);
            for known in [Admitted, RuledOut, Searchable] {
                assert_eq!(border.upward(MOTE, host, known), Way::Out);
                assert_eq!(border.upward(FAR, host, known), Way::Out);
                let own = packet(ROUTER, host, None);
                assert_eq!(border.show(&own, Origin::Router, known), Way::Out);
            }
        }
    }

    #[test]
    fn a_silent_host_gets_every_packet_even_behind_a_false_positive() {
        let mut border = Border::default();
        for _ in 0..20 {
            assert_eq!(border.upward(MOTE, HOST, RuledOut), Way::Out);
            assert_eq!(border.upward(MOTE, LONG, RuledOut), Way::Out);
            assert_eq!(border.upward(MOTE, HOST, Admitted), Way::Both);
            let unstamped = packet(OTHER, HOST, None);
            assert_eq!(border.show(&unstamped, Origin::Mesh, Admitted), Way::Both);
        }
    }

    #[test]
    fn a_mote_that_has_spoken_gets_no_copy_sent_out() {
        let mut border = Border::default();
        assert_eq!(border.upward(MOTE, OTHER, Admitted), Way::Both);
        assert_eq!(border.upward(OTHER, MOTE, Admitted), Way::Mesh);
        assert_eq!(border.upward(MOTE, OTHER, Admitted), Way::Mesh);
    }

    #[test]
    fn any_address_is_searched_for_until_a_host_answers_for_it() {
        for address in [HOST, OTHER, LONG] {
            let mut border = Border::default();
            assert_eq!(border.upward(MOTE, address, Searchable), Way::BothAndAsk);
            let request = packet(ROUTER, address, None);
            assert_eq!(border.show(&request, Origin::Router, RuledOut), Way::Out);
            assert_eq!(border.upward(MOTE, address, Searchable), Way::BothAndAsk);
            border.inward(address, ROUTER, Destination::Router);
            assert_eq!(border.upward(MOTE, address, Searchable), Way::Out);
        }
    }

    #[test]
    fn a_search_that_is_heard_after_the_host_has_answered_does_not_go_out_again() {
        for (source, origin, sequence) in [
            (MOTE, Origin::Mesh, Some(99)),
            (ROUTER, Origin::Router, None),
        ] {
            let mut border = Border::default();
            let way = border.show(&packet(source, HOST, sequence), origin, Searchable);
            assert_eq!(way, Way::BothAndAsk);
            border.inward(HOST, ROUTER, Destination::Router);
            let search = packet(source, HOST, Some(99));
            assert_eq!(border.show(&search, Origin::Mesh, Searchable), Way::Nowhere);
        }
    }

    #[test]
    fn a_number_that_comes_round_again_is_not_taken_for_a_repeat() {
        let mut border = Border::default();
        assert_eq!(border.upward(MOTE, HOST, Searchable), Way::BothAndAsk);
        border.inward(HOST, ROUTER, Destination::Router);
        for _ in 0..600 {
            assert_eq!(border.upward(MOTE, HOST, Searchable), Way::Out);
        }
    }

    #[test]
    fn the_schemes_reports_are_left_to_the_node() {
        for known in [Admitted, RuledOut, Searchable] {
            assert_eq!(Border::default().upward(MOTE, short(0), known), Way::Mesh);
        }
    }

    #[test]
    fn no_host_is_asked_about_a_mote_that_has_spoken() {
        let mut border = Border::default();
        border.upward(MOTE, ROUTER, Destination::Router);
        assert_eq!(border.upward(OTHER, MOTE, Searchable), Way::Both);
    }

    #[test]
    fn other_prefixes_and_the_router_itself_are_left_to_the_node() {
        let mut border = Border::default();
        border.inward(FAR, MOTE, Admitted);
        assert_eq!(border.upward(MOTE, HOST, Admitted), Way::Both);
        assert_eq!(border.upward(MOTE, FAR, RuledOut), Way::Mesh);
        assert_eq!(border.upward(MOTE, ROUTER, Destination::Router), Way::Mesh);
        assert_eq!(border.show(&[0x60; 39], Origin::Mesh, RuledOut), Way::Mesh);
    }

    #[test]
    fn an_address_can_change_sides() {
        let mut border = Border::default();
        border.inward(OTHER, MOTE, Admitted);
        border.upward(OTHER, ROUTER, Destination::Router);
        assert_eq!(border.upward(MOTE, OTHER, Admitted), Way::Mesh);
        border.inward(OTHER, MOTE, Admitted);
        assert_eq!(border.upward(MOTE, OTHER, Admitted), Way::Out);
    }

    #[test]
    fn a_packet_that_the_mesh_hands_back_does_not_go_out_again() {
        let mut border = Border::default();
        border.inward(HOST, OTHER, Admitted);
        border.show(&packet(ROUTER, OTHER, None), Origin::Router, Admitted);
        for source in [HOST, FAR, ROUTER] {
            assert_eq!(border.upward(source, OTHER, RuledOut), Way::Mesh);
        }
        assert_eq!(border.upward(MOTE, HOST, Admitted), Way::Out);

        let mut packet = packet(MOTE, LONG, Some(99));
        assert_eq!(border.show(&packet, Origin::Mesh, Admitted), Way::Both);
        // Another direction, a count of hand-backs, and fewer hops left.
        (packet[1], packet[2], packet[7]) = (0x07, 0x10, 60);
        assert_eq!(border.show(&packet, Origin::Mesh, Admitted), Way::Mesh);
    }

    #[test]
    fn a_packet_that_a_host_routes_back_is_dropped_and_teaches_nothing() {
        let (mut border, stray) = (Border::default(), packet(MOTE, LONG, Some(99)));
        assert_eq!(border.show(&stray, Origin::Mesh, RuledOut), Way::Out);
        assert_eq!(border.show(&stray, Origin::Outside, RuledOut), Way::Nowhere);
        assert_eq!(border.upward(OTHER, MOTE, Admitted), Way::Mesh);
    }

    #[test]
    fn a_hosts_complaint_about_a_copy_stays_out_of_the_mesh() {
        let (mut border, copy) = (Border::default(), packet(MOTE, OTHER, Some(99)));
        let mut error = [packet(HOST, MOTE, None), vec![3; 8], copy.clone()].concat();
        error[6] = 58;
        assert_eq!(border.show(&error, Origin::Outside, Admitted), Way::Mesh);
        assert_eq!(border.show(&copy, Origin::Mesh, Admitted), Way::Both);
        assert_eq!(border.show(&error, Origin::Outside, Admitted), Way::Nowhere);
    }

    #[test]
    fn motes_never_push_a_host_out_of_memory_and_a_forgotten_one_is_still_reached() {
        let mut border = Border::default();
        border.inward(HOST, MOTE, Admitted);
        for number in 0x100..0x120 {
            assert_eq!(border.upward(short(number), HOST, Admitted), Way::Out);
        }
        for number in 2..=9 {
            assert_eq!(border.upward(MOTE, HOST, Admitted), Way::Out);
            border.inward(short(number), MOTE, Admitted);
            border.inward(short(number), MOTE, Admitted);
        }
        assert_eq!(border.upward(MOTE, HOST, Admitted), Way::Both);
    }
}
