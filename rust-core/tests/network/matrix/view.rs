//! What the tests ask of a Matrix network.

use sprig_core::Verdict;
use sprig_core::scheme::Any;
use sprig_core::scheme::matrix::{Matrix, Settings};
use sprig_core::wire::ipv6::Address;
use sprig_core::wire::matrix::{Range, write_address};

use crate::net::{LOCAL, Net, PREFIX, Unicast, datagram};

pub const MATRIX: Unicast = Unicast::Matrix(Settings::DEFAULT, 20);
/// Seconds in which a new network has its addresses, and has told the root.
pub const ALLOCATION: u32 = 240;

pub fn full(short: u16) -> Address {
    let mut address = [0; 16];
    write_address(&mut address, &PREFIX, short);
    address
}

impl Net {
    pub fn allocated(mut self) -> Self {
        self.run(ALLOCATION);
        self
    }

    pub fn matrix(&mut self, node: usize) -> &mut Matrix<'static> {
        let (_, _, Any::Matrix(scheme)) = self.nodes[node].unicast_parts() else {
            panic!("not a Matrix network");
        };
        scheme
    }

    pub fn all_ranges(&mut self) -> Vec<Range> {
        (0..self.nodes.len())
            .map(|node| self.matrix(node).range())
            .collect()
    }

    pub fn all_entries(&mut self) -> Vec<u8> {
        (0..self.nodes.len())
            .map(|node| self.matrix(node).entries())
            .collect()
    }

    pub fn assert_unique_addresses(&mut self) {
        let mut addresses: Vec<u16> = self.all_ranges().iter().map(|r| r.first).collect();
        addresses.retain(|&address| address != 0);
        addresses.sort();
        assert!(addresses.is_sorted_by(|a, b| a < b), "{addresses:?}");
    }

    /// Queues one packet between two nodes' addresses.
    pub fn post(&mut self, from: usize, to: usize) {
        let (source, destination) = (self.matrix(from).range(), self.matrix(to).range());
        let mut packet = datagram(from, &full(destination.first), b"hello");
        packet[8..24].copy_from_slice(&full(source.first));
        assert_eq!(
            self.nodes[from].handle_packet(&mut packet, &LOCAL),
            Ok(Verdict::Taken)
        );
    }

    /// Whether a packet reaches exactly its destination, once.
    pub fn reaches(&mut self, from: usize, to: usize) -> bool {
        self.post(from, to);
        self.run(8);
        assert!(self.receivers().iter().all(|&node| node == to));
        self.receivers().len() == 1
    }

    /// The way of a packet that must arrive without a search.
    pub fn way(&mut self, from: usize, to: usize) -> Vec<usize> {
        assert!(self.reaches(from, to), "{from} to {to}");
        let links = self.data_links();
        assert!(links.iter().all(|link| link.1.is_some()), "{links:?}");
        self.path()
    }
}
