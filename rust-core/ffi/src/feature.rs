//! Features and the addresses built from them.

use core::ffi::c_char;

use sprig_core::Error;
use sprig_core::tree::features::Change;
use sprig_core::wire::feature::{self, Name};
use sprig_core::wire::ipv6::Address;

use crate::memory::{ready, sprig_node_t};
use crate::result::{SPRIG_OK, borrow_mut, run, sprig_result_t};

/// Ranges in one address.
pub const SPRIG_MAX_RANGES: u16 = 4;
/// Features in one tuple address.
pub const SPRIG_MAX_TUPLE_FEATURES: u16 = 7;

/// Feature values that a node can have unless its settings say otherwise.
#[allow(dead_code)]
pub(crate) const DEFAULT_FEATURES: u16 = 8;

const _: () = {
    assert!(SPRIG_MAX_RANGES as usize == feature::MAX_RANGES);
    assert!(SPRIG_MAX_TUPLE_FEATURES as usize == feature::MAX_PAIRS);
};

/// A constraint on one feature. Both ends are included.
#[repr(C)]
pub struct sprig_range_t {
    /// The feature's name.
    pub name: *const c_char,
    /// The lowest value that matches.
    pub min: i16,
    /// The highest value that matches.
    pub max: i16,
}

/// A feature and its value.
#[repr(C)]
pub struct sprig_feature_t {
    /// The feature's name.
    pub name: *const c_char,
    /// Its value.
    pub value: i16,
}

/// Hashes a C string, which must not be NULL or empty.
pub(crate) unsafe fn parse_name(name: *const c_char) -> Result<Name, Error> {
    // SAFETY: the caller passes NULL or a terminated string.
    unsafe {
        if name.is_null() || *name == 0 {
            return Err(Error::Argument);
        }
        Ok(Name::new(core::ffi::CStr::from_ptr(name).to_bytes()))
    }
}

/// Builds an address from `count` named items, which must not collide with each other.
unsafe fn build<T>(
    out: *mut u8,
    mut address: Address,
    (items, count): (*const T, u16),
    name_of: impl Fn(&T) -> *const c_char,
    mut add: impl FnMut(&mut Address, usize, Name, &T) -> Result<(), Error>,
) -> Result<sprig_result_t, Error> {
    if items.is_null() || count == 0 {
        return Err(Error::Argument);
    }
    // SAFETY: the caller passes `count` items with valid names, and NULL or 16 bytes at `out`.
    unsafe {
        let items = core::slice::from_raw_parts(items, count.into());
        for (index, item) in items.iter().enumerate() {
            let name = parse_name(name_of(item))?;
            add(&mut address, index, name, item)?;
            for other in items {
                if parse_name(name_of(other)).is_ok_and(|other| name.collides_with(other)) {
                    return Err(Error::NameCollision);
                }
            }
        }
        *borrow_mut(out.cast())? = address;
    }
    Ok(SPRIG_OK)
}

unsafe fn change_feature(
    node: *mut sprig_node_t,
    name: *const c_char,
    change: Change,
) -> sprig_result_t {
    run(|| {
        // SAFETY: the header's contract.
        let (node, name) = unsafe { (ready(node, name)?, parse_name(name)?) };
        node.change_feature(name, change)?;
        Ok(SPRIG_OK)
    })
}

/// Gives the node a feature, or replaces its values. The name is not kept.
///
/// Fails with SPRIG_ERROR_NAME_COLLISION, SPRIG_ERROR_TABLE_FULL or SPRIG_ERROR_VALUE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sprig_node_set_feature(
    node: *mut sprig_node_t,
    name: *const c_char,
    value: i16,
) -> sprig_result_t {
    // SAFETY: the header's contract.
    unsafe { change_feature(node, name, Change::Set(value)) }
}

/// Gives a feature one more value. A range matches if any of the values lies in it. Each value
/// takes a place in the feature table. Fails as sprig_node_set_feature() does.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sprig_node_add_feature(
    node: *mut sprig_node_t,
    name: *const c_char,
    value: i16,
) -> sprig_result_t {
    // SAFETY: the header's contract.
    unsafe { change_feature(node, name, Change::Add(value)) }
}

/// Takes a feature away, with all its values. Fails with SPRIG_ERROR_NOT_FOUND or SPRIG_ERROR_NAME_COLLISION.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sprig_node_remove_feature(
    node: *mut sprig_node_t,
    name: *const c_char,
) -> sprig_result_t {
    // SAFETY: the header's contract.
    unsafe { change_feature(node, name, Change::Remove) }
}

/// Writes to `address` the 16-byte multicast address of the nodes that meet all `count` ranges.
///
/// Fails with SPRIG_ERROR_TOO_MANY, SPRIG_ERROR_EMPTY_RANGE, SPRIG_ERROR_VALUE, or with
/// SPRIG_ERROR_NAME_COLLISION if a name collides with another range's or with a feature of this
/// node. No range at all is SPRIG_ERROR_ARGUMENT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sprig_node_build_address(
    node: *mut sprig_node_t,
    address: *mut u8,
    ranges: *const sprig_range_t,
    count: u16,
) -> sprig_result_t {
    // SAFETY: the header's contract.
    run(|| unsafe {
        let node = ready(node, ranges)?;
        let blank = node.blank_address();
        build(
            address,
            blank,
            (ranges, count),
            |range| range.name,
            |address, index, name, range| {
                node.add_range(address, index, name, range.min, range.max)
            },
        )
    })
}

/// Writes to `address` the 16-byte tuple address of `count` features. A stock RPL Classic node
/// advertises those features by joining it.
///
/// Fails with SPRIG_ERROR_TOO_MANY, SPRIG_ERROR_VALUE or SPRIG_ERROR_NAME_COLLISION.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sprig_tuple_address(
    address: *mut u8,
    features: *const sprig_feature_t,
    count: u16,
) -> sprig_result_t {
    // SAFETY: the header's contract.
    run(|| unsafe {
        let blank = feature::blank_tuple();
        build(
            address,
            blank,
            (features, count),
            |item| item.name,
            |address, index, name, item| feature::set_pair(address, index, name, item.value),
        )
    })
}

/// Returns the key, 1 to 255, that stands for a feature's name in addresses.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sprig_feature_key(name: *const c_char) -> sprig_result_t {
    // SAFETY: the header's contract.
    run(|| Ok(unsafe { parse_name(name) }?.key.into()))
}
