//! What can go wrong.

/// A refused call or packet. The numbers are part of the C ABI.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(isize)] // A result then fits two registers, which saves 116 bytes on Cortex-M3.
pub enum Error {
    /// A pointer is null, or an argument is outside its documented range.
    Argument = -1,
    /// The node has not been initialised, or does not know enough yet.
    NotReady = -2,
    /// A buffer or memory budget is too small.
    TooSmall = -3,
    /// The scheme is not built in, or not selected for this node.
    Unsupported = -4,
    /// Two different feature names hash to the same key.
    NameCollision = -5,
    /// An address cannot hold that many ranges or features.
    TooMany = -6,
    /// A range's minimum is above its maximum.
    EmptyRange = -7,
    /// The scheme cannot represent the value.
    Value = -8,
    /// A table has no room for another entry.
    TableFull = -9,
    /// The node has no such feature or parameter.
    NotFound = -10,
    /// The packet queue has no room.
    QueueFull = -11,
    /// The packet is truncated, corrupt or from a neighbour that may not send it.
    Malformed = -12,
    /// The packet is of another wire version.
    Version = -13,
    /// The packet's hop limit has run out.
    HopLimit = -14,
    /// The node's parent takes it for its own parent. The tree needs repair.
    Loop = -15,
    /// The neighbour has asked for more than its share.
    RateLimit = -16,
}

impl Error {
    /// Whether the sender of a packet is to blame.
    pub(crate) fn is_the_senders(self) -> bool {
        self as i16 <= Self::Malformed as i16 && self != Self::HopLimit
    }
}
