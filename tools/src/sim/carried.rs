//! What either MAC is given, and what it reports.

/// What the link layer carries, in one frame or in several fragments.
#[derive(Clone, Debug)]
pub struct Packet<T> {
    /// A node, [`ANYCAST`](super::packet::ANYCAST), or `None` for a broadcast.
    pub to: Option<usize>,
    /// The length of each frame's payload.
    pub frames: Vec<usize>,
    pub content: T,
}

pub enum Event<T> {
    /// `node` has every fragment. `addressed` is false for a broadcast and an anycast.
    Received {
        node: usize,
        from: usize,
        addressed: bool,
        content: T,
    },
    /// A neighbour has acknowledged the broadcast that the stepped node is sending.
    Acked(usize),
    /// A packet has left the stepped node's queue.
    Done {
        packet: Packet<T>,
        /// Whether all frames were sent and, unless broadcast, acknowledged.
        success: bool,
        /// What RPL takes for the transmissions of its last frame.
        attempts: u32,
    },
}
