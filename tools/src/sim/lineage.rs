//! Follows each datagram from hop to hop, to tell the transmissions that served from the rest.

use std::collections::HashMap;

use crate::report::Kind;

/// A message's number, and whether this is its request or its reply.
pub type Datagram = (usize, Kind);

/// One handing of a datagram to the link layer.
#[derive(Clone, Copy, Debug)]
pub struct Hop(u32);

struct Record {
    sender: u32,
    /// The hop that first brought the datagram to the sender.
    cause: Option<Hop>,
    served: bool,
}

#[derive(Default)]
pub struct Lineage {
    records: Vec<Record>,
    /// How each node first got each datagram. `None` on its source.
    first: HashMap<(Datagram, u32), Option<Hop>>,
}

impl Lineage {
    pub fn send(&mut self, datagram: Datagram, node: usize) -> Hop {
        let sender = node as u32;
        self.records.push(Record {
            sender,
            cause: *self.first.entry((datagram, sender)).or_default(),
            served: false,
        });
        Hop(self.records.len() as u32 - 1)
    }

    pub fn receive(&mut self, datagram: Datagram, node: usize, hop: Hop) {
        (self.first.entry((datagram, node as u32))).or_insert(Some(hop));
    }

    /// Credits the hops by which a datagram first came to the node whose application has it now.
    pub fn deliver(&mut self, datagram: Datagram, node: usize) {
        let mut next = self.first.get(&(datagram, node as u32)).copied().flatten();
        while let Some(Hop(index)) = next {
            let record = &mut self.records[index as usize];
            let credited = std::mem::replace(&mut record.served, true);
            next = record.cause.filter(|_| !credited);
        }
    }

    /// For each of `nodes`, its transmissions that no delivery has needed.
    pub fn wasted(&self, nodes: usize) -> Vec<u64> {
        let mut counts = vec![0; nodes];
        for record in &self.records {
            counts[record.sender as usize] += u64::from(!record.served);
        }
        counts
    }
}
