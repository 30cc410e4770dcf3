//! What only CAEsAR's half for groups has.

use core::ffi::c_char;

use sprig_core::Error;
use sprig_core::summary::bloom;
use sprig_core::wire::context;
use sprig_core::wire::ipv6::{self, Address};

use crate::caesar::{SPRIG_CAESAR_MAX_DESTINATIONS, caesar, sprig_schema_t};
use crate::feature::parse_name;
use crate::memory::sprig_node_t;
use crate::result::{SPRIG_OK, borrow, borrow_mut, run, sprig_result_t};

const _: () = assert!(SPRIG_CAESAR_MAX_DESTINATIONS as usize == context::MAX_DESTINATIONS);

/// Returns the bytes of the filter that parameter number `index` of `schema` gets.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sprig_caesar_filter_bytes(
    schema: *const sprig_schema_t,
    index: u16,
) -> sprig_result_t {
    // SAFETY: the header's contract.
    run(|| unsafe {
        let schema = borrow(schema)?;
        let parameter = schema
            .parameters()?
            .get(usize::from(index))
            .ok_or(Error::Argument)?;
        let parameter = parameter.description()?.design(&schema.sizing()?)?;
        Ok(parameter.filter_len.into())
    })
}

/// At the root, returns the sprig_feature_key() of a parameter whose values in the network have
/// changed since it was last returned, or else 0. Call it after polling, until it returns 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sprig_caesar_poll_change(node: *mut sprig_node_t) -> sprig_result_t {
    run(|| {
        // SAFETY: the header's contract.
        let (cx, scheme) = unsafe { caesar(node, node) }?;
        Ok(scheme.poll_change(cx).unwrap_or(0).into())
    })
}

/// Lists the categories of a parameter that are present at or below the node, by their lowest
/// values, in rising order. Writes at most `capacity`, and returns how many there are. A Bloom
/// filter, or one that had to be folded, adds some that are absent.
///
/// Fails with SPRIG_ERROR_NOT_FOUND if the schema lacks the name, and with SPRIG_ERROR_NOT_READY
/// while the values of some branch are unknown.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sprig_caesar_values(
    node: *mut sprig_node_t,
    name: *const c_char,
    values: *mut i16,
    capacity: u16,
) -> sprig_result_t {
    // SAFETY: the header's contract.
    run(|| unsafe {
        let (_, scheme) = caesar(node, values)?;
        let values = core::slice::from_raw_parts_mut(values, capacity.into());
        let count = scheme.values(parse_name(name)?, values)?;
        Ok(count.try_into().unwrap_or(sprig_result_t::MAX))
    })
}

/// Turns the 16-byte `address`, from sprig_node_build_address(), into one that reaches a single
/// matching node.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sprig_caesar_make_anycast(address: *mut u8) -> sprig_result_t {
    // SAFETY: the header's contract.
    run(|| context::make_anycast(unsafe { borrow_mut(address.cast()) }?).map(|()| SPRIG_OK))
}

/// Writes to `address` the 16-byte multicast address of `count` nodes, whose 16-byte addresses
/// stand one after another at `destinations`. Fails with SPRIG_ERROR_TOO_MANY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sprig_caesar_set_address(
    address: *mut u8,
    destinations: *const u8,
    count: u16,
) -> sprig_result_t {
    // SAFETY: the header's contract.
    run(|| unsafe {
        borrow(destinations)?;
        let nodes: &[Address] = core::slice::from_raw_parts(destinations.cast(), count.into());
        let set =
            context::set_address(nodes.iter().map(|node| bloom::fingerprint(ipv6::iid(node))))?;
        *borrow_mut(address.cast())? = set;
        Ok(SPRIG_OK)
    })
}
