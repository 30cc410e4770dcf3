//! What the applications in a network do.

use sprig_ffi::SPRIG_SCHEME_MATRIX;

use crate::net::Net;
use crate::result::{Error, Verdict};
use crate::schema::{Parameter, Sizing};
use crate::wire::{Address, address, datagram, full};

impl Net {
    pub fn set(&mut self, node: usize, name: &str, value: i16) {
        self.update(node).set_feature(name, value).unwrap();
    }

    pub fn set_schema(&mut self, parameters: &[Parameter], sizing: Sizing) -> Result<(), Error> {
        self.update(0).set_schema(parameters, sizing)
    }

    /// The address of some ranges, in the format of the network's scheme.
    pub fn ranges(&self, ranges: &[(&str, i16, i16)]) -> Address {
        self.nodes[0].build_address(ranges).unwrap()
    }

    /// An address that only `node` has. With no unicast scheme, its `temp` must be ten times its
    /// number.
    pub fn address_of(&self, node: usize) -> Address {
        if !self.settings.routes_unicast() {
            return self.ranges(&[("temp", 10 * node as i16, 10 * node as i16)]);
        }
        if self.settings.has(SPRIG_SCHEME_MATRIX) && !self.matrix(node).range.is_empty() {
            return full(self.matrix(node).range.first);
        }
        address(node)
    }

    pub fn send(&mut self, from: usize, to: &Address, payload: &[u8]) -> Result<Verdict, Error> {
        self.output(from, &datagram(from, to, payload))
    }

    /// Sends one message and returns its receivers, sorted and with any repeats.
    pub fn multicast(&mut self, from: usize, to: &Address) -> Vec<usize> {
        assert_eq!(self.send(from, to, b"hello"), Ok(Verdict::Taken));
        self.run(5);
        self.receivers()
    }

    /// Sends one message to some ranges, and returns its receivers.
    pub fn query(&mut self, from: usize, ranges: &[(&str, i16, i16)]) -> Vec<usize> {
        self.multicast(from, &self.ranges(ranges))
    }

    /// Queues a packet for one node.
    pub fn queue(&mut self, from: usize, to: usize) {
        let verdict = self.send(from, &self.address_of(to), b"hello");
        assert_eq!(verdict, Ok(Verdict::Taken), "{:#x}", self.settings.schemes);
    }

    /// Whether a packet gets to one node, once, and to no other.
    pub fn carries(&mut self, from: usize, to: usize) -> bool {
        self.queue(from, to);
        self.run(10);
        self.receivers() == [to]
    }

    /// Whether `node` would send a packet for `other` down.
    pub fn knows(&self, node: usize, other: usize) -> bool {
        !self.nodes[node].next_hops(&address(other)).is_empty()
    }
}
