//! Events in, packets and deadlines out.

use sprig_core::engine::context::{Counter, Request};
use sprig_core::engine::router::Receiver;
use sprig_core::wire::control;
use sprig_core::wire::iid::{self, Iid};
use sprig_core::wire::ipv6::Address;
use sprig_core::{Arrival, Error, Node};

use crate::memory::{check, ready, sprig_node_t};
use crate::result::{SPRIG_OK, borrow, borrow_mut, run, sprig_result_t};

/// Status flag: the node is the DODAG root.
pub const SPRIG_STATUS_ROOT: u16 = 0x01;

/// The time, and the node's place in the tree. Zero the struct first.
#[repr(C)]
pub struct sprig_status_t {
    /// The interface identifier of the preferred parent, or all zero for none.
    pub parent: [u8; 8],
    /// A millisecond clock. It may start anywhere, and wraps.
    pub now_ms: u16,
    /// SPRIG_STATUS_* bits.
    pub flags: u16,
    /// The network's /64 prefix, or all zero while it is unknown. Only unicast schemes need it.
    pub prefix: [u8; 8],
}

/// Packet flag: the link frame names no receiver. It is a broadcast, or an anycast of ORPL.
pub const SPRIG_PACKET_BROADCAST: u16 = 0x01;
/// Packet flag: the destination is one of the stack's addresses, or a group that it has joined.
pub const SPRIG_PACKET_JOINED: u16 = 0x02;

/// The smallest buffer that sprig_node_poll() takes.
pub const SPRIG_MIN_PACKET_BYTES: u16 = 116;

/// A whole, uncompressed IPv6 packet and the neighbour that it comes from or goes to.
#[repr(C)]
pub struct sprig_packet_t {
    /// The packet.
    pub data: *mut u8,
    /// Bytes at `data`.
    pub length: u16,
    /// SPRIG_PACKET_* bits.
    pub flags: u16,
    /// The neighbour's interface identifier. On input, all zero means from outside the mesh.
    pub peer: [u8; 8],
}

/// Counter: packets dropped because the queue was full or their hop limit ran out.
pub const SPRIG_COUNTER_DROPPED: u16 = 0;
/// Counter: copies of which a neighbour acknowledged no attempt.
pub const SPRIG_COUNTER_UNDELIVERED: u16 = 1;
/// Counter: second copies of a message that were suppressed.
pub const SPRIG_COUNTER_DUPLICATE: u16 = 2;
/// Counter: packets that were malformed, of another wire version, not their sender's to send, or
/// beyond its share.
pub const SPRIG_COUNTER_REJECTED: u16 = 3;
/// Counter: advertisements from children or neighbours that did not fit the table.
pub const SPRIG_COUNTER_OVERFLOW: u16 = 4;
/// Counter: packets for one node that no branch could take.
pub const SPRIG_COUNTER_NO_ROUTE: u16 = 5;
/// Counter: addresses that were refused for want of any, or taken back.
pub const SPRIG_COUNTER_NO_ADDRESS: u16 = 6;
/// Counter: packets that could go no further, and were broadcast in search of their destination.
pub const SPRIG_COUNTER_SEARCH: u16 = 7;
/// Counter: packets that had no stamp, since they came from a neighbour that does not run Sprig.
pub const SPRIG_COUNTER_UNSTAMPED: u16 = 8;

/// Request to RPL: ask the neighbours for a parent, with a multicast DIS.
pub const SPRIG_TREE_SOLICIT: sprig_result_t = 1;
/// Request to RPL: start a local repair.
pub const SPRIG_TREE_REPAIR: sprig_result_t = 2;

const _: () = {
    assert!(SPRIG_TREE_SOLICIT == Request::Solicit as i16);
    assert!(SPRIG_TREE_REPAIR == Request::Repair as i16);
    assert!(SPRIG_MIN_PACKET_BYTES as usize == control::MAX_LEN);
    assert!(SPRIG_COUNTER_DROPPED == Counter::Dropped as u16);
    assert!(SPRIG_COUNTER_UNDELIVERED == Counter::Undelivered as u16);
    assert!(SPRIG_COUNTER_DUPLICATE == Counter::Duplicate as u16);
    assert!(SPRIG_COUNTER_REJECTED == Counter::Rejected as u16);
    assert!(SPRIG_COUNTER_OVERFLOW == Counter::Overflow as u16);
    assert!(SPRIG_COUNTER_NO_ROUTE == Counter::NoRoute as u16);
    assert!(SPRIG_COUNTER_NO_ADDRESS == Counter::NoAddress as u16);
    assert!(SPRIG_COUNTER_SEARCH == Counter::Search as u16);
    assert!(SPRIG_COUNTER_UNSTAMPED == Counter::Unstamped as u16);
};

/// The node, and the bytes of a packet.
pub(crate) unsafe fn ready_packet<'a>(
    node: *mut sprig_node_t,
    packet: *const sprig_packet_t,
) -> Result<(&'a mut Node<'static>, &'a mut [u8]), Error> {
    unsafe fn check_packet(
        node: *mut sprig_node_t,
        packet: *const sprig_packet_t,
    ) -> Result<(), Error> {
        // SAFETY: the caller passes NULL or a valid packet.
        unsafe { check(node, borrow(packet)?.data.cast()) }
    }
    // SAFETY: the caller passes `length` writable bytes, outside the node and the struct.
    unsafe {
        check_packet(node, packet)?;
        let bytes = core::slice::from_raw_parts_mut((*packet).data, (*packet).length.into());
        Ok((&mut (*node).node, bytes))
    }
}

/// Gives the node the time and its place in the tree. Call it before each other event, and when
/// the deadline has come.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sprig_node_handle_status(
    node: *mut sprig_node_t,
    status: *const sprig_status_t,
) -> sprig_result_t {
    run(|| {
        // SAFETY: the header's contract.
        let (node, status) = unsafe { (ready(node, status)?, &*status) };
        let root = status.flags & SPRIG_STATUS_ROOT != 0;
        let (parent, prefix) = (iid::parse(&status.parent), iid::parse(&status.prefix));
        node.handle_status(status.now_ms, root, parent, prefix);
        Ok(SPRIG_OK)
    })
}

/// Gives the node the multicast addresses that the stack has joined: `count` pointers, each to 16
/// bytes or NULL. The list replaces the last one. Link-local groups are ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sprig_node_handle_groups(
    node: *mut sprig_node_t,
    groups: *const *const u8,
    count: u16,
) -> sprig_result_t {
    run(|| {
        // SAFETY: the header's contract. An optional reference has a pointer's layout.
        let (node, groups) = unsafe {
            let groups = groups.cast::<Option<&Address>>();
            (
                ready(node, groups)?,
                core::slice::from_raw_parts(groups, count.into()),
            )
        };
        node.handle_groups(groups);
        Ok(SPRIG_OK)
    })
}

unsafe fn handle_packet(
    node: *mut sprig_node_t,
    packet: *const sprig_packet_t,
    local: bool,
) -> sprig_result_t {
    run(|| {
        // SAFETY: the header's contract.
        let ((node, bytes), packet) = unsafe { (ready_packet(node, packet)?, &*packet) };
        let how = Arrival {
            from: iid::parse(&packet.peer).filter(|_| !local),
            local,
            broadcast: packet.flags & SPRIG_PACKET_BROADCAST != 0,
            joined: packet.flags & SPRIG_PACKET_JOINED != 0,
        };
        Ok(node.handle_packet(bytes, &how)? as sprig_result_t)
    })
}

/// Shows the node a received packet, before the stack has looked at it. Returns a verdict. After
/// an error, drop the packet.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sprig_node_handle_input(
    node: *mut sprig_node_t,
    packet: *const sprig_packet_t,
) -> sprig_result_t {
    // SAFETY: the header's contract.
    unsafe { handle_packet(node, packet, false) }
}

/// Shows the node a packet that the stack is about to route, unless it came from
/// sprig_node_poll(). Returns SPRIG_PASS or SPRIG_TAKEN. After an error, drop the packet.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sprig_node_handle_output(
    node: *mut sprig_node_t,
    packet: *const sprig_packet_t,
) -> sprig_result_t {
    // SAFETY: the header's contract.
    unsafe { handle_packet(node, packet, true) }
}

/// Asks for the next packet to give to the link. Call it after each event.
///
/// On entry, `data` and `length` describe a buffer that holds the longest packet ever shown to the
/// node, and at least SPRIG_MIN_PACKET_BYTES. Returns 1 with the packet, its length, flags and
/// peer filled in, or 0 if nothing is due; the buffer and the peer are scratch space either way.
/// After a 1, no other packet follows until sprig_node_handle_sent().
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sprig_node_poll(
    node: *mut sprig_node_t,
    packet: *mut sprig_packet_t,
) -> sprig_result_t {
    run(|| {
        // SAFETY: the header's contract.
        let ((node, out), packet) = unsafe { (ready_packet(node, packet)?, &mut *packet) };
        if out.len() < control::MAX_LEN {
            return Err(Error::TooSmall);
        }
        let Some(len) = node.poll(out, &mut packet.peer) else {
            return Ok(0);
        };
        packet.length = len as u16;
        packet.flags = match iid::is_name(&packet.peer) {
            true => 0,
            false => SPRIG_PACKET_BROADCAST,
        };
        Ok(1)
    })
}

/// Returns what RPL is to do: SPRIG_TREE_SOLICIT, SPRIG_TREE_REPAIR, or 0 for nothing. Call it after
/// polling. Each request is returned once.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sprig_node_poll_tree(node: *mut sprig_node_t) -> sprig_result_t {
    run(|| {
        // SAFETY: the header's contract.
        let request = unsafe { ready(node, node) }?.poll_tree();
        Ok(request.map_or(0, |request| request as sprig_result_t))
    })
}

/// Returns 1 if an IPv6 packet of `packet_bytes` would be queued now, at no other packet's cost, and
/// otherwise 0. Room comes with later events, so ask again after each poll.
///
/// Fails with SPRIG_ERROR_TOO_SMALL if even the empty queue could not hold it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sprig_node_has_room(
    node: *mut sprig_node_t,
    packet_bytes: u16,
) -> sprig_result_t {
    // SAFETY: the header's contract.
    run(|| {
        Ok(unsafe { ready(node, node) }?
            .has_room(packet_bytes.into())?
            .into())
    })
}

/// Gives the link's result for the last polled packet. `ok` is non-zero if every frame of it was
/// sent and, unless it was a broadcast, acknowledged.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sprig_node_handle_sent(
    node: *mut sprig_node_t,
    ok: u16,
) -> sprig_result_t {
    run(|| {
        // SAFETY: the header's contract.
        unsafe { ready(node, node) }?.handle_sent(ok != 0);
        Ok(SPRIG_OK)
    })
}

/// Returns the milliseconds, 16 to 16384, from the last status until the node next needs a status
/// and a poll. Ask after polling.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sprig_node_deadline(node: *mut sprig_node_t) -> sprig_result_t {
    // SAFETY: the header's contract.
    run(|| Ok(unsafe { ready(node, node) }?.deadline_ms() as sprig_result_t))
}

/// The forwarding decision alone: lists the neighbours below this node that would get a packet for
/// the 16-byte `destination`. Start with 8 zero bytes at `neighbour`. Each call returns 1 and
/// replaces them with the next interface identifier, or returns 0 at the end. All ones stands for
/// a broadcast to children that did not fit the table.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sprig_node_next_hop(
    node: *mut sprig_node_t,
    destination: *const u8,
    neighbour: *mut u8,
) -> sprig_result_t {
    run(|| {
        // SAFETY: the header's contract.
        let (node, destination, neighbour): (_, &Address, &mut Iid) = unsafe {
            (
                ready(node, destination)?,
                &*destination.cast(),
                borrow_mut(neighbour.cast())?,
            )
        };
        let after = iid::parse(neighbour);
        if after.is_some_and(|after| !iid::is_name(after)) {
            return Ok(0);
        }
        *neighbour = match node.next_hop(destination, after) {
            None => return Ok(0),
            Some(Receiver::Neighbour(name)) => *name,
            Some(Receiver::Everyone) => iid::EVERYONE,
            Some(_) => iid::ANYONE,
        };
        Ok(1)
    })
}

/// Returns 1 if a unicast scheme can be expected to find this node, and otherwise 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sprig_node_is_reachable(node: *mut sprig_node_t) -> sprig_result_t {
    // SAFETY: the header's contract.
    run(|| Ok(unsafe { ready(node, node) }?.is_reachable().into()))
}

/// Reads one of SPRIG_COUNTER_* into `count`. Counters wrap.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sprig_node_counter(
    node: *mut sprig_node_t,
    counter: u16,
    count: *mut u16,
) -> sprig_result_t {
    run(|| {
        // SAFETY: the header's contract.
        let (node, count) = unsafe { (ready(node, count)?, &mut *count) };
        *count = node.counter(counter.into()).ok_or(Error::Argument)?;
        Ok(SPRIG_OK)
    })
}
