//! What the tests ask of a Matrix network.

use sprig_ffi::*;

use crate::net::Net;
use crate::node::Node;
use crate::result::{Error, Verdict, done};
use crate::wire::{Address, UDP, full, ipv6};

/// Seconds in which a new network has its addresses, and has told the root.
pub const ALLOCATION: u32 = 240;

/// The 16-bit addresses `first..=last`. Zeros are none.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Range {
    pub first: u16,
    pub last: u16,
}

impl Range {
    /// The root's range.
    pub const ALL: Self = Self {
        first: 1,
        last: 0xfffd,
    };

    pub fn is_empty(self) -> bool {
        self.first == 0
    }

    /// One less than the number of its addresses.
    pub fn span(self) -> u16 {
        self.last - self.first
    }

    pub fn covers(self, inner: Self) -> bool {
        self.first <= inner.first && inner.last <= self.last
    }

    pub fn overlaps(self, other: Self) -> bool {
        self.first <= other.last && other.first <= self.last
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum State {
    Joining,
    Home,
    SomeoneMoved,
    NodeMoved,
    ParentMoved,
}

pub struct MatrixStatus {
    pub address: Address,
    pub range: Range,
    pub state: State,
    pub entries: u16,
    pub peak_entries: u16,
}

impl Node {
    pub fn identify(&mut self, address: &Address) -> Result<(), Error> {
        // SAFETY: the node has been set up, and the address has 16 bytes.
        done(unsafe { (self.library.sprig_matrix_identify)(self.raw(), address.as_ptr()) })
    }
}

impl Net {
    pub fn allocated(mut self) -> Self {
        self.run(ALLOCATION);
        self
    }

    pub fn matrix(&self, node: usize) -> MatrixStatus {
        let node = &self.nodes[node];
        // SAFETY: the node has been set up, and all fields of the status are integers.
        let status = unsafe {
            let mut status = std::mem::zeroed();
            done((node.library.sprig_matrix_status)(node.raw(), &mut status)).unwrap();
            status
        };
        MatrixStatus {
            address: status.address,
            range: Range {
                first: status.first,
                last: status.last,
            },
            state: match status.state {
                SPRIG_MATRIX_JOINING => State::Joining,
                SPRIG_MATRIX_HOME => State::Home,
                SPRIG_MATRIX_SOMEONE_MOVED => State::SomeoneMoved,
                SPRIG_MATRIX_NODE_MOVED => State::NodeMoved,
                SPRIG_MATRIX_PARENT_MOVED => State::ParentMoved,
                other => panic!("{other} is no state"),
            },
            entries: status.entries,
            peak_entries: status.peak_entries,
        }
    }

    pub fn all_ranges(&self) -> Vec<Range> {
        Vec::from_iter((0..self.nodes.len()).map(|node| self.matrix(node).range))
    }

    pub fn all_entries(&self) -> Vec<u16> {
        Vec::from_iter((0..self.nodes.len()).map(|node| self.matrix(node).entries))
    }

    pub fn assert_unique_addresses(&self) {
        let mut addresses: Vec<u16> = self.all_ranges().iter().map(|r| r.first).collect();
        addresses.retain(|&address| address != 0);
        addresses.sort();
        assert!(addresses.is_sorted_by(|a, b| a < b), "{addresses:?}");
    }

    /// Queues one packet between two nodes' Matrix addresses.
    pub fn post(&mut self, from: usize, to: usize) {
        let [source, destination] = [from, to].map(|node| full(self.matrix(node).range.first));
        let packet = ipv6(UDP, &source, &destination, b"hello");
        assert_eq!(self.output(from, &packet), Ok(Verdict::Taken));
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
