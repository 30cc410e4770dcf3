//! One network and one way to send, for each of the schemes that follow a tree.

use sprig_core::Verdict;
use sprig_core::scheme::caesar::schema::Sizing;
use sprig_core::scheme::cbfr;
use sprig_core::wire::ipv6::Address;

use crate::matrix::view::{MATRIX, full};
use crate::net::{CAESAR, DEFAULT, LOCAL, Net, Unicast, address, datagram, parameter};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Smrfet,
    Caesar,
    Matrix,
    Cbfr,
}

pub const KINDS: [Kind; 4] = [Kind::Smrfet, Kind::Caesar, Kind::Matrix, Kind::Cbfr];

impl Net {
    /// A network that is yet to start. Each node's `temp` is ten times its number.
    ///
    /// ```text
    /// 0 ─┬─ 1 ─┬─ 3 ─┬─ 6
    ///    │     └─ 4  └─ 7
    ///    └─ 2 ─── 5
    /// ```
    pub fn eight(kind: Kind) -> Self {
        let parents = [0, 0, 1, 1, 2, 3, 3];
        let mut net = match kind {
            Kind::Smrfet => Self::new(&parents, DEFAULT),
            Kind::Caesar => Self::new(&parents, CAESAR),
            Kind::Matrix => Self::tree(&parents, MATRIX),
            Kind::Cbfr => Self::tree(&parents, Unicast::Cbfr(cbfr::Settings::DEFAULT, 256)),
        };
        if kind == Kind::Caesar {
            net.set_schema(&[parameter("temp", 0, 79)], Sizing::DEFAULT)
                .unwrap();
        }
        if matches!(kind, Kind::Smrfet | Kind::Caesar) {
            (0..8).for_each(|node| net.set(node, "temp", 10 * node as i16));
        }
        net
    }

    pub fn settled(mut self) -> Self {
        self.run(300);
        self
    }

    /// An address that only `node` has.
    pub fn address_of(&mut self, kind: Kind, node: usize) -> Address {
        match kind {
            Kind::Smrfet => self.ranges(&[("temp", 10 * node as i16, 10 * node as i16)]),
            Kind::Matrix if !self.matrix(node).range().is_empty() => {
                full(self.matrix(node).range().first)
            }
            _ => address(node),
        }
    }

    /// Queues a packet for one node.
    pub fn queue(&mut self, kind: Kind, from: usize, to: usize) {
        let mut packet = datagram(from, &self.address_of(kind, to), b"hello");
        let verdict = self.nodes[from].handle_packet(&mut packet, &LOCAL);
        assert_eq!(verdict, Ok(Verdict::Taken), "{kind:?}");
    }

    /// Whether a packet gets to one node, once, and to no other.
    pub fn carries(&mut self, kind: Kind, from: usize, to: usize) -> bool {
        self.queue(kind, from, to);
        self.run(10);
        self.receivers() == [to]
    }

    /// The last control message of this code that `node` has sent.
    pub fn last_body(&self, node: usize, code: u8) -> Vec<u8> {
        let mut sent = self.sent.iter().filter(|sent| sent.is_control());
        let last = sent.rfind(|sent| sent.from == node && sent.packet[41] == code);
        last.unwrap().packet[44..].to_vec()
    }
}
