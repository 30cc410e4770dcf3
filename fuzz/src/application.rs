//! The calls that an application makes.

use std::ffi::{CStr, c_char};

use arbitrary::Arbitrary;
use sprig_ffi::*;
use sprig_test_network::{Error, Net};

use crate::packet::Address;

/// One of a few names, so that calls meet. The last stands for NULL.
#[derive(Arbitrary, Clone, Copy, Debug)]
pub struct Name(u8);

impl Name {
    fn raw(self) -> *const c_char {
        const NAMES: [&CStr; 11] = [
            c"kind", c"temp", c"light", c"a", c"b", c"c", c"d", c"e", c"f", c"g", c"",
        ];
        let name = NAMES.get(usize::from(self.0) % (NAMES.len() + 1));
        name.map_or(std::ptr::null(), |name| name.as_ptr())
    }
}

#[derive(Arbitrary, Debug)]
pub struct Schema {
    parameters: Vec<(Name, i16, i16, u16, u8)>,
    nodes: u16,
    hashes: u8,
    address_bytes: u8,
}

#[derive(Arbitrary, Debug)]
pub enum Call {
    Set(Name, i16),
    Add(Name, i16),
    Remove(Name),
    Join(Vec<Option<Address>>),
    Ranges(Vec<(Name, i16, i16)>),
    Tuple(Vec<(Name, i16)>),
    Anycast,
    Explicit(Vec<Address>),
    Schema(Schema, u8),
    Values(Name, u8),
    NextHops(Address),
    Identify(Address),
    Room(u16),
    Read(u8),
}

impl Call {
    /// `built` is where the calls that make an address put it.
    pub fn make(&self, net: &mut Net, number: usize, built: &mut [u8; 16]) {
        let node = net.update(number).raw();
        let before = *built;
        let out = built.as_mut_ptr();
        // SAFETY: each pointer is NULL, or to as many items as are stated.
        let result = unsafe {
            match self {
                Self::Set(name, value) => sprig_node_set_feature(node, name.raw(), *value),
                Self::Add(name, value) => sprig_node_add_feature(node, name.raw(), *value),
                Self::Remove(name) => sprig_node_remove_feature(node, name.raw()),
                Self::Join(groups) => {
                    let groups = map(groups, |group| group.map(|group| group.bytes(&before)));
                    net.joined[number] = groups.iter().flatten().copied().collect();
                    let pointers = map(&groups, |group| {
                        (group.as_ref()).map_or(std::ptr::null(), |group| group.as_ptr())
                    });
                    sprig_node_handle_groups(node, pointers.as_ptr(), pointers.len() as u16)
                }
                Self::Ranges(ranges) => {
                    let ranges = map(ranges, |&(name, min, max)| sprig_range_t {
                        name: name.raw(),
                        min,
                        max,
                    });
                    sprig_node_build_address(node, out, ranges.as_ptr(), ranges.len() as u16)
                }
                Self::Tuple(features) => {
                    let features = map(features, |&(name, value)| sprig_feature_t {
                        name: name.raw(),
                        value,
                    });
                    sprig_tuple_address(out, features.as_ptr(), features.len() as u16)
                }
                Self::Anycast => sprig_caesar_make_anycast(out),
                Self::Explicit(nodes) => {
                    let nodes = map(nodes, |node| node.bytes(&before));
                    sprig_caesar_set_address(out, nodes.as_ptr().cast(), nodes.len() as u16)
                }
                Self::Schema(schema, index) => schema.install(node, *index),
                Self::Values(name, capacity) => {
                    let mut values = vec![0; usize::from(*capacity)];
                    sprig_caesar_values(node, name.raw(), values.as_mut_ptr(), (*capacity).into())
                }
                Self::NextHops(to) => {
                    let (to, mut hop) = (to.bytes(&before), [0; 8]);
                    (0..2000)
                        .map(|_| sprig_node_next_hop(node, to.as_ptr(), hop.as_mut_ptr()))
                        .find(|&result| result != 1)
                        .expect("the list of neighbours has no end")
                }
                Self::Identify(holder) => {
                    sprig_matrix_identify(node, holder.bytes(&before).as_ptr())
                }
                Self::Room(bytes) => sprig_node_has_room(node, *bytes),
                Self::Read(counter) => {
                    sprig_caesar_schema_state(node);
                    sprig_caesar_poll_change(node);
                    sprig_matrix_status(node, &mut std::mem::zeroed());
                    assert!(sprig_orpl_rank(node) <= SPRIG_ORPL_DETACHED as i16);
                    assert!(matches!(sprig_node_is_reachable(node), 0 | 1));
                    sprig_node_counter(node, (*counter).into(), &mut 0)
                }
            }
        };
        let failed = Error::check(result).is_err();
        assert!(!failed || *built == before, "a failed call wrote");
    }
}

impl Schema {
    fn install(&self, node: *mut sprig_node_t, index: u8) -> sprig_result_t {
        let parameters = map(&self.parameters, |&(name, min, max, step, flags)| {
            sprig_parameter_t {
                name: name.raw(),
                min,
                max,
                step,
                flags: flags.into(),
            }
        });
        let schema = sprig_schema_t {
            parameters: parameters.as_ptr(),
            count: parameters.len() as u16,
            nodes: self.nodes,
            hashes: self.hashes.into(),
            address_bytes: self.address_bytes.into(),
        };
        // SAFETY: the parameters outlive the calls.
        unsafe {
            assert!(sprig_caesar_filter_bytes(&schema, index.into()) < 64);
            sprig_caesar_set_schema(node, &schema)
        }
    }
}

fn map<T, U>(items: &[T], convert: impl Fn(&T) -> U) -> Vec<U> {
    items.iter().map(convert).collect()
}
