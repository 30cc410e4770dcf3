//! The Sprig library behind a safe face. All of this package's unsafe code is here.

pub mod mac;

use std::collections::HashMap;
use std::ffi::CString;
use std::fmt;
use std::net::Ipv6Addr;

use anyhow::Result;
use sprig_sys as sys;

use crate::Topology;
use crate::query::Query;
use crate::schema::{Filters, Schema};

/// The most parameters that any node can hold.
pub const MAX_PARAMETERS: usize = sys::SPRIG_CAESAR_MAX_PARAMETERS as usize;

/// A neighbour's interface identifier.
pub type Iid = [u8; 8];

/// One of `SPRIG_ERROR_*`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Error(pub sys::sprig_result_t);

impl std::error::Error for Error {}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let cause = match self.0 {
            sys::SPRIG_ERROR_ARGUMENT => "an argument is out of range",
            sys::SPRIG_ERROR_TOO_SMALL => "the memory budget is too small",
            sys::SPRIG_ERROR_UNSUPPORTED => "the library lacks the scheme",
            sys::SPRIG_ERROR_NAME_COLLISION => "two feature names collide",
            sys::SPRIG_ERROR_TOO_MANY => "an address cannot hold that many ranges",
            sys::SPRIG_ERROR_EMPTY_RANGE => "a range is empty",
            sys::SPRIG_ERROR_VALUE => "a value is out of range",
            sys::SPRIG_ERROR_TABLE_FULL => "the table is full",
            sys::SPRIG_ERROR_NOT_FOUND => "the node has no such feature",
            sys::SPRIG_ERROR_RATE_LIMIT => "requests come too often",
            _ => "see sprig.h",
        };
        write!(f, "{cause} (Sprig error {})", self.0)
    }
}

fn check(result: sys::sprig_result_t) -> Result<sys::sprig_result_t, Error> {
    if result < 0 {
        Err(Error(result))
    } else {
        Ok(result)
    }
}

/// For calls that only a fault in the library or in this module can make fail.
fn infallible(result: sys::sprig_result_t) -> sys::sprig_result_t {
    check(result).expect("the library refused a valid call")
}

fn c_name(name: &str) -> Result<CString, Error> {
    CString::new(name).map_err(|_| Error(sys::SPRIG_ERROR_ARGUMENT))
}

/// The byte that stands for a feature in addresses and messages.
pub fn feature_key(name: &str) -> Result<u8, Error> {
    // SAFETY: the string is terminated and outlives the call.
    check(unsafe { sys::sprig_feature_key(c_name(name)?.as_ptr()) }).map(|key| key as u8)
}

/// Turns the address of a CAEsAR context into one that reaches a single matching node.
pub fn anycast(address: Ipv6Addr) -> Result<Ipv6Addr, Error> {
    let mut bytes = address.octets();
    // SAFETY: the array has an address's length.
    check(unsafe { sys::sprig_caesar_make_anycast(bytes.as_mut_ptr()) })?;
    Ok(bytes.into())
}

/// Refuses two columns that range addresses cannot tell apart, even if no node has both.
pub fn check_names(topology: &Topology) -> Result<()> {
    let mut names = HashMap::new();
    for name in &topology.features {
        let key = feature_key(name)?;
        if let Some(other) = names.insert(key, name) {
            return Err(topology.header_fault(format!(
                "the feature names {other:?} and {name:?} collide (both hash to {key}); rename one"
            )));
        }
    }
    Ok(())
}

/// Lends `call` the schema in its C form.
fn with_schema(
    schema: &Schema,
    filters: Filters,
    call: impl FnOnce(&sys::sprig_schema_t) -> sys::sprig_result_t,
) -> Result<sys::sprig_result_t, Error> {
    let names = schema.0.iter().map(|parameter| c_name(&parameter.name));
    let names = names.collect::<Result<Vec<_>, _>>()?;
    let parameters: Vec<_> = (schema.0.iter().zip(&names))
        .map(|(parameter, name)| sys::sprig_parameter_t {
            name: name.as_ptr(),
            min: parameter.min,
            max: parameter.max,
            step: parameter.step,
            flags: u16::from(parameter.dynamic) * sys::SPRIG_PARAMETER_DYNAMIC
                + u16::from(parameter.multi) * sys::SPRIG_PARAMETER_MULTI,
        })
        .collect();
    check(call(&sys::sprig_schema_t {
        parameters: parameters.as_ptr(),
        count: u16::try_from(parameters.len()).unwrap_or(u16::MAX),
        nodes: filters.nodes,
        hashes: filters.hashes,
        address_bytes: filters.address_bytes,
    }))
}

/// The size of one parameter's bit vector or Bloom filter.
pub fn filter_bytes(schema: &Schema, filters: Filters, index: u16) -> Result<u16, Error> {
    // SAFETY: the schema and all that it points to outlive the call.
    let bytes = with_schema(schema, filters, |schema| unsafe {
        sys::sprig_caesar_filter_bytes(schema, index)
    });
    bytes.map(i16::unsigned_abs)
}

/// The smallest budget that the library accepts with these other settings.
pub fn min_state_bytes(config: &sys::sprig_config_t) -> Result<u16, Error> {
    let attempt = |state_bytes| {
        Node::new(&sys::sprig_config_t {
            state_bytes,
            ..*config
        })
    };
    attempt(sys::SPRIG_MAX_BYTES)?;
    let min = (0..sys::SPRIG_MAX_BYTES).find(|&bytes| attempt(bytes).is_ok());
    Ok(min.unwrap_or(sys::SPRIG_MAX_BYTES))
}

/// What the stack is to do with a packet that it has shown to the library.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Pass,
    Drop,
    Deliver,
}

/// What the library wants of the protocol that builds the tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TreeRequest {
    /// Ask the neighbours for advertisements.
    Solicit,
    /// Give up the parent, and choose again.
    Repair,
}

/// One node's memory, initialised.
///
/// Every call below passes that memory, which is aligned and as large as the configuration says,
/// and other pointers that are valid for the lengths given with them.
pub struct Node {
    /// The library keeps pointers into this, so it is only reached through `as_mut_ptr`.
    memory: Vec<u64>,
}

impl Node {
    pub fn new(config: &sys::sprig_config_t) -> Result<Self, Error> {
        let bytes = usize::from(config.state_bytes) + usize::from(config.queue_bytes);
        let memory = vec![0; bytes.div_ceil(size_of::<u64>())];
        let mut node = Self { memory };
        // SAFETY: see the type.
        check(unsafe { sys::sprig_node_init(node.raw(), config) })?;
        Ok(node)
    }

    pub fn handle_status(&mut self, now_ms: u16, root: bool, parent: Option<Iid>, prefix: [u8; 8]) {
        let status = sys::sprig_status_t {
            parent: parent.unwrap_or_default(),
            now_ms,
            prefix,
            flags: if root { sys::SPRIG_STATUS_ROOT } else { 0 },
        };
        // SAFETY: see the type.
        infallible(unsafe { sys::sprig_node_handle_status(self.raw(), &status) });
    }

    /// `mine` tells that the destination is this node's address.
    pub fn handle_input(
        &mut self,
        data: &mut [u8],
        from: Iid,
        broadcast: bool,
        mine: bool,
    ) -> Verdict {
        let mut packet = describe(data);
        packet.peer = from;
        packet.flags = u16::from(broadcast) * sys::SPRIG_PACKET_BROADCAST
            + u16::from(mine) * sys::SPRIG_PACKET_JOINED;
        // SAFETY: see the type.
        verdict(unsafe { sys::sprig_node_handle_input(self.raw(), &packet) })
    }

    pub fn handle_output(&mut self, data: &mut [u8]) -> Verdict {
        // SAFETY: see the type.
        verdict(unsafe { sys::sprig_node_handle_output(self.raw(), &describe(data)) })
    }

    /// The next packet for the link, and its receiver, [`mac::ANYCAST`], or `None` for a broadcast.
    pub fn poll(&mut self, buffer: &mut [u8]) -> Option<(Vec<u8>, Option<Iid>)> {
        let mut packet = describe(buffer);
        // SAFETY: see the type.
        let due = infallible(unsafe { sys::sprig_node_poll(self.raw(), &mut packet) }) != 0;
        let named = packet.flags & sys::SPRIG_PACKET_BROADCAST == 0;
        let to = (named || packet.peer == mac::ANYCAST).then_some(packet.peer);
        due.then(|| (buffer[..packet.length.into()].to_vec(), to))
    }

    /// To be asked after [`Self::poll`].
    pub fn poll_tree(&mut self) -> Option<TreeRequest> {
        // SAFETY: see the type.
        match infallible(unsafe { sys::sprig_node_poll_tree(self.raw()) }).unsigned_abs() {
            sys::SPRIG_TREE_SOLICIT => Some(TreeRequest::Solicit),
            sys::SPRIG_TREE_REPAIR => Some(TreeRequest::Repair),
            _ => None,
        }
    }

    /// Whether an IPv6 packet of this length would be queued now.
    pub fn has_room(&mut self, packet_bytes: u16) -> bool {
        // SAFETY: see the type.
        infallible(unsafe { sys::sprig_node_has_room(self.raw(), packet_bytes) }) != 0
    }

    pub fn handle_sent(&mut self, ok: bool) {
        // SAFETY: see the type.
        infallible(unsafe { sys::sprig_node_handle_sent(self.raw(), ok.into()) });
    }

    /// Tells an ORPL node that a neighbour has acknowledged its broadcast.
    pub fn handle_ack(&mut self, neighbour: Iid) {
        // SAFETY: see the type.
        infallible(unsafe { sys::sprig_orpl_handle_ack(self.raw(), neighbour.as_ptr()) });
    }

    pub fn deadline_ms(&mut self) -> u16 {
        // SAFETY: see the type.
        infallible(unsafe { sys::sprig_node_deadline(self.raw()) }).unsigned_abs()
    }

    /// Sets a feature, or with `None` removes it.
    pub fn set_feature(&mut self, name: &str, value: Option<u8>) -> Result<(), Error> {
        let (node, name) = (self.raw(), c_name(name)?);
        // SAFETY: see the type.
        let result = unsafe {
            match value {
                Some(value) => sys::sprig_node_set_feature(node, name.as_ptr(), value.into()),
                None => sys::sprig_node_remove_feature(node, name.as_ptr()),
            }
        };
        check(result).map(drop)
    }

    /// Gives a feature one more value.
    pub fn add_feature(&mut self, name: &str, value: i16) -> Result<(), Error> {
        let name = c_name(name)?;
        // SAFETY: see the type.
        check(unsafe { sys::sprig_node_add_feature(self.raw(), name.as_ptr(), value) }).map(drop)
    }

    /// The children that would get a packet. `None` is a broadcast to those that have no entry.
    pub fn next_hops(&mut self, destination: Ipv6Addr) -> Vec<Option<Iid>> {
        let (destination, mut hop) = (destination.octets(), Iid::default());
        let next = || {
            // SAFETY: see the type.
            let found = infallible(unsafe {
                sys::sprig_node_next_hop(self.raw(), destination.as_ptr(), hop.as_mut_ptr())
            });
            (found != 0).then(|| (hop != [u8::MAX; 8]).then_some(hop))
        };
        std::iter::from_fn(next).collect()
    }

    /// On a CAEsAR root, announces a schema.
    pub fn set_schema(&mut self, schema: &Schema, filters: Filters) -> Result<(), Error> {
        // SAFETY: see the type.
        let result = with_schema(schema, filters, |schema| unsafe {
            sys::sprig_caesar_set_schema(self.raw(), schema)
        });
        result.map(drop)
    }

    pub fn build_address(&mut self, query: &Query) -> Result<Ipv6Addr, Error> {
        self.range_address(
            query
                .0
                .iter()
                .map(|c| (&*c.name, c.min.into(), c.max.into())),
        )
    }

    /// The address of the nodes within all the ranges, each a name, a minimum and a maximum.
    pub fn range_address<'a>(
        &mut self,
        ranges: impl IntoIterator<Item = (&'a str, i16, i16)>,
    ) -> Result<Ipv6Addr, Error> {
        let named = ranges
            .into_iter()
            .map(|(name, min, max)| Ok((c_name(name)?, min, max)));
        let named = named.collect::<Result<Vec<_>, _>>()?;
        let ranges: Vec<_> = (named.iter())
            .map(|&(ref name, min, max)| sys::sprig_range_t {
                name: name.as_ptr(),
                min,
                max,
            })
            .collect();
        let count = u16::try_from(ranges.len()).unwrap_or(u16::MAX);
        let mut address = [0; 16];
        // SAFETY: see the type. `named` keeps the strings alive.
        check(unsafe {
            sys::sprig_node_build_address(self.raw(), address.as_mut_ptr(), ranges.as_ptr(), count)
        })?;
        Ok(address.into())
    }

    /// Where the node stands, if it runs Matrix.
    pub fn matrix_status(&mut self) -> Option<sys::sprig_matrix_status_t> {
        let mut status = Default::default();
        // SAFETY: see the type.
        let result = check(unsafe { sys::sprig_matrix_status(self.raw(), &mut status) });
        result.ok().map(|_| status)
    }

    /// The address that Matrix has given the node, if it has.
    pub fn matrix_address(&mut self) -> Option<Ipv6Addr> {
        let status = self.matrix_status().filter(|status| status.first != 0);
        status.map(|status| status.address.into())
    }

    /// Reads one of `SPRIG_COUNTER_*`.
    pub fn counter(&mut self, counter: u16) -> Result<u16, Error> {
        let mut count = 0;
        // SAFETY: see the type.
        check(unsafe { sys::sprig_node_counter(self.raw(), counter, &mut count) })?;
        Ok(count)
    }

    fn raw(&mut self) -> *mut sys::sprig_node_t {
        self.memory.as_mut_ptr().cast()
    }
}

fn describe(data: &mut [u8]) -> sys::sprig_packet_t {
    sys::sprig_packet_t {
        length: u16::try_from(data.len()).unwrap_or(u16::MAX),
        data: data.as_mut_ptr(),
        ..Default::default()
    }
}

fn verdict(result: sys::sprig_result_t) -> Verdict {
    match result {
        sys::SPRIG_PASS => Verdict::Pass,
        sys::SPRIG_DELIVER => Verdict::Deliver,
        _ => Verdict::Drop,
    }
}
