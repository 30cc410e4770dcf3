//! Results.

use sprig_core::{Error, Verdict};

/// Zero or more on success; otherwise one of SPRIG_ERROR_*.
pub type sprig_result_t = i16;

/// Success.
pub const SPRIG_OK: sprig_result_t = 0;

/// A pointer is NULL or misaligned, or an argument is outside its documented range.
pub const SPRIG_ERROR_ARGUMENT: sprig_result_t = -1;
/// The node has not been initialised, or does not know enough yet.
pub const SPRIG_ERROR_NOT_READY: sprig_result_t = -2;
/// A buffer or memory budget is too small.
pub const SPRIG_ERROR_TOO_SMALL: sprig_result_t = -3;
/// The scheme is not in this library, or not selected for this node.
pub const SPRIG_ERROR_UNSUPPORTED: sprig_result_t = -4;
/// Two different feature names hash to the same key. Rename one.
pub const SPRIG_ERROR_NAME_COLLISION: sprig_result_t = -5;
/// More ranges or features than an address holds.
pub const SPRIG_ERROR_TOO_MANY: sprig_result_t = -6;
/// A range's minimum is above its maximum.
pub const SPRIG_ERROR_EMPTY_RANGE: sprig_result_t = -7;
/// The scheme cannot represent the value. SMRFET takes 0 to 255.
pub const SPRIG_ERROR_VALUE: sprig_result_t = -8;
/// A table has no room for another feature or child.
pub const SPRIG_ERROR_TABLE_FULL: sprig_result_t = -9;
/// The node has no such feature or parameter.
pub const SPRIG_ERROR_NOT_FOUND: sprig_result_t = -10;
/// The packet queue has no room.
pub const SPRIG_ERROR_QUEUE_FULL: sprig_result_t = -11;
/// The packet is truncated, corrupt or from a neighbour that may not send it.
pub const SPRIG_ERROR_MALFORMED: sprig_result_t = -12;
/// The packet is of another wire version.
pub const SPRIG_ERROR_VERSION: sprig_result_t = -13;
/// The packet's hop limit has run out.
pub const SPRIG_ERROR_HOP_LIMIT: sprig_result_t = -14;
/// The packet shows that the node and its parent are each other's parents. sprig_node_poll_tree()
/// then asks for a repair.
pub const SPRIG_ERROR_LOOP: sprig_result_t = -15;
/// The neighbour has sent more requests than its share.
pub const SPRIG_ERROR_RATE_LIMIT: sprig_result_t = -16;

/// Verdict: the packet does not concern Sprig. Carry on with it.
pub const SPRIG_PASS: sprig_result_t = 0;
/// Verdict: Sprig has dealt with the packet. Drop it.
pub const SPRIG_TAKEN: sprig_result_t = 1;
/// Verdict: the packet is for this node. Deliver it, and do not forward it.
pub const SPRIG_DELIVER: sprig_result_t = 2;
/// Verdict, at the root: the packet tells that its source address has joined the network. Drop it.
pub const SPRIG_JOINED: sprig_result_t = 3;

// cbindgen needs literals, so the compiler checks them against the core.
const _: () = {
    assert!(SPRIG_ERROR_ARGUMENT == Error::Argument as i16);
    assert!(SPRIG_ERROR_NOT_READY == Error::NotReady as i16);
    assert!(SPRIG_ERROR_TOO_SMALL == Error::TooSmall as i16);
    assert!(SPRIG_ERROR_UNSUPPORTED == Error::Unsupported as i16);
    assert!(SPRIG_ERROR_NAME_COLLISION == Error::NameCollision as i16);
    assert!(SPRIG_ERROR_TOO_MANY == Error::TooMany as i16);
    assert!(SPRIG_ERROR_EMPTY_RANGE == Error::EmptyRange as i16);
    assert!(SPRIG_ERROR_VALUE == Error::Value as i16);
    assert!(SPRIG_ERROR_TABLE_FULL == Error::TableFull as i16);
    assert!(SPRIG_ERROR_NOT_FOUND == Error::NotFound as i16);
    assert!(SPRIG_ERROR_QUEUE_FULL == Error::QueueFull as i16);
    assert!(SPRIG_ERROR_MALFORMED == Error::Malformed as i16);
    assert!(SPRIG_ERROR_VERSION == Error::Version as i16);
    assert!(SPRIG_ERROR_HOP_LIMIT == Error::HopLimit as i16);
    assert!(SPRIG_ERROR_LOOP == Error::Loop as i16);
    assert!(SPRIG_ERROR_RATE_LIMIT == Error::RateLimit as i16);
    assert!(SPRIG_PASS == Verdict::Pass as i16);
    assert!(SPRIG_TAKEN == Verdict::Taken as i16);
    assert!(SPRIG_DELIVER == Verdict::Deliver as i16);
    assert!(SPRIG_JOINED == Verdict::Joined as i16);
};

/// Runs the body of an exported function.
pub(crate) fn run(body: impl FnOnce() -> Result<sprig_result_t, Error>) -> sprig_result_t {
    body().unwrap_or_else(|error| error as sprig_result_t)
}

/// Borrows what a C pointer points to.
pub(crate) unsafe fn borrow<'a, T>(pointer: *const T) -> Result<&'a T, Error> {
    // SAFETY: the caller passes NULL or a valid pointer.
    unsafe { pointer.as_ref() }.ok_or(Error::Argument)
}

/// Borrows what a C pointer points to, for writing.
pub(crate) unsafe fn borrow_mut<'a, T>(pointer: *mut T) -> Result<&'a mut T, Error> {
    // SAFETY: the caller passes NULL or a valid pointer that nothing else uses during the call.
    unsafe { pointer.as_mut() }.ok_or(Error::Argument)
}
