//! Calls that must fail, and change nothing.

use std::ptr::{null, null_mut};

use sprig_ffi::*;
use sprig_test_network::{Memory, Node};

/// Makes every call on `node` with good arguments, or with NULL for each.
unsafe fn call_all(node: *mut sprig_node_t, good: bool) -> Vec<sprig_result_t> {
    let (scratch, data) = (Memory::new(256), Memory::new(256));
    let name = if good { c"kind".as_ptr() } else { null() };
    let any: *mut u8 = if good { scratch.raw() } else { null_mut() };
    let mut packet = sprig_packet_t {
        data: if good { data.raw() } else { null_mut() },
        length: 256,
        flags: 0,
        peer: [2; 8],
    };
    // SAFETY: zeros are a valid value of every argument.
    unsafe {
        vec![
            sprig_node_handle_status(node, any.cast()),
            sprig_node_handle_groups(node, any.cast(), 1),
            sprig_node_handle_input(node, &packet),
            sprig_node_handle_output(node, &packet),
            sprig_node_handle_dao(node, &packet, 1),
            sprig_node_poll(node, &mut packet),
            sprig_node_next_hop(node, data.raw(), any),
            sprig_node_counter(node, 0, any.cast()),
            sprig_node_set_feature(node, name, 1),
            sprig_node_add_feature(node, name, 1),
            sprig_node_remove_feature(node, name),
            sprig_node_build_address(node, any, data.raw(), 1),
            sprig_caesar_set_schema(node, any.cast()),
            sprig_caesar_values(node, name, data.raw(), 1),
            sprig_matrix_status(node, any.cast()),
            sprig_matrix_identify(node, any),
            sprig_orpl_handle_ack(node, any),
        ]
    }
}

/// Tries NULL for the node and for its arguments, a short buffer, and a node before its init.
pub fn expect_errors(node: &Node, short: u8) {
    let blank = Memory::new(512);
    let mut buffer = vec![0; usize::from(u16::from(short) % SPRIG_MIN_PACKET_BYTES)];
    let mut packet = sprig_packet_t {
        data: buffer.as_mut_ptr(),
        length: buffer.len() as u16,
        flags: 0,
        peer: [0; 8],
    };
    // SAFETY: the contract allows NULL, and memory that is all zero.
    unsafe {
        assert_eq!(
            sprig_node_poll(node.raw(), &mut packet),
            SPRIG_ERROR_TOO_SMALL
        );
        for (node, good) in [(null_mut(), true), (blank.raw(), true), (node.raw(), false)] {
            let results = call_all(node, good);
            assert!(results.iter().all(|&result| result < 0), "{results:?}");
        }
    }
    assert!(blank.is_blank());
}
