//! A border router's choice between the mesh and the world outside.

use core::slice;

use sprig_core::edge::{Destination, Edge, Origin, Way};

use crate::event::{SPRIG_PACKET_JOINED, sprig_packet_t};
use crate::result::{borrow, borrow_mut, run, sprig_result_t};

/// What a border router remembers of who is on which side. Zero it first.
#[repr(C)]
pub struct sprig_edge_t {
    /// Private.
    pub bytes: [u8; 203],
}

const _: () = assert!(size_of::<Edge>() == size_of::<sprig_edge_t>() && align_of::<Edge>() == 1);

/// Edge flag: the packet is the router's own. Otherwise its peer tells where it has come from.
pub const SPRIG_EDGE_OWN: u16 = 0x01;
/// Edge flag: sprig_node_next_hop() lists a neighbour for the destination.
pub const SPRIG_EDGE_ADMITTED: u16 = 0x02;
/// Edge flag: the scheme searches for destinations that it does not list, as Matrix and ORPL do.
pub const SPRIG_EDGE_SEARCHES: u16 = 0x04;

/// Way: show the packet to the node, as on any other mote.
pub const SPRIG_WAY_MESH: sprig_result_t = 0;
/// Way: show it to the node with SPRIG_PACKET_JOINED, and have the stack forward it out.
pub const SPRIG_WAY_OUT: sprig_result_t = 1;
/// Way: send a copy out with a hop limit of 1, and then show the packet to the node.
pub const SPRIG_WAY_BOTH: sprig_result_t = 2;
/// Way: drop it.
pub const SPRIG_WAY_NOWHERE: sprig_result_t = 3;
/// Way: as SPRIG_WAY_BOTH. Afterwards, send an echo request for the destination out, so that a host
/// that has the address is heard. Route that request with SPRIG_EDGE_OWN alone.
pub const SPRIG_WAY_BOTH_AND_ASK: sprig_result_t = 4;

/// On a root that is a border router, with a unicast scheme: returns a packet's SPRIG_WAY_*. Call it
/// once for each packet, before the node sees that. `prefix` is the mesh's 8 bytes, and `flags` are
/// SPRIG_EDGE_* bits.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sprig_edge_route(
    edge: *mut sprig_edge_t,
    packet: *const sprig_packet_t,
    prefix: *const u8,
    flags: u16,
) -> sprig_result_t {
    run(|| {
        // SAFETY: the header's contract. An edge is made of bytes, of which any are valid.
        let (edge, packet, bytes, prefix) = unsafe {
            let packet = borrow(packet)?;
            borrow(packet.data)?;
            let bytes = slice::from_raw_parts(packet.data, packet.length.into());
            let edge = borrow_mut(edge.cast::<Edge>())?;
            (edge, packet, bytes, borrow(prefix.cast())?)
        };
        let origin = if flags & SPRIG_EDGE_OWN != 0 {
            Origin::Router
        } else if packet.peer == [0; 8] {
            Origin::Outside
        } else {
            Origin::Mesh
        };
        let destination = if packet.flags & SPRIG_PACKET_JOINED != 0 {
            Destination::Router
        } else if flags & SPRIG_EDGE_ADMITTED != 0 {
            Destination::Admitted
        } else if flags & SPRIG_EDGE_SEARCHES != 0 {
            Destination::Searchable
        } else {
            Destination::RuledOut
        };
        Ok(match edge.route(bytes, prefix, origin, destination) {
            Way::Mesh => SPRIG_WAY_MESH,
            Way::Out => SPRIG_WAY_OUT,
            Way::Both => SPRIG_WAY_BOTH,
            Way::BothAndAsk => SPRIG_WAY_BOTH_AND_ASK,
            Way::Nowhere => SPRIG_WAY_NOWHERE,
        })
    })
}
