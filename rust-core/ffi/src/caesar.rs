//! What only CAEsAR has.

use core::ffi::c_char;

use sprig_core::Error;
use sprig_core::filter::bloom;
use sprig_core::scheme::Any;
use sprig_core::scheme::caesar::schema::{
    self, Description, Design, Parameter, ParameterSlot, Sizing,
};
use sprig_core::scheme::caesar::{Caesar, Slot};
use sprig_core::tree::{Context, children};
use sprig_core::wire::context;
use sprig_core::wire::ipv6::{self, Address};

use crate::feature::parse_name;
use crate::memory::{Arena, NODE_STATE_BYTES, Settings, or_default, ready, sprig_node_t};
use crate::result::{SPRIG_OK, borrow, borrow_mut, run, sprig_result_t};

/// CAEsAR needs this many bytes of state, plus those for features and parameters.
pub const SPRIG_CAESAR_MIN_STATE_BYTES: u16 = 264;
/// Bytes of CAEsAR's state for each feature value that a node can have.
pub const SPRIG_CAESAR_FEATURE_BYTES: u16 = 5;
/// Bytes of CAEsAR's state for each parameter that a node can hold.
pub const SPRIG_CAESAR_PARAMETER_BYTES: u16 = 10;
/// Parameters in a schema.
pub const SPRIG_CAESAR_MAX_PARAMETERS: u16 = 8;
/// Destinations in a set address.
pub const SPRIG_CAESAR_MAX_DESTINATIONS: u16 = 7;

/// Parameter flag: the value changes in normal operation. Its updates wait about two seconds at
/// each hop, so that those of nearby nodes travel together.
pub const SPRIG_PARAMETER_DYNAMIC: u16 = 0x01;
/// Parameter flag: a node can have several values.
pub const SPRIG_PARAMETER_MULTI: u16 = 0x02;

/// A feature that routers aggregate.
#[repr(C)]
pub struct sprig_parameter_t {
    /// The feature's name.
    pub name: *const c_char,
    /// Where the first category begins. Lower values fall in it too.
    pub min: i16,
    /// A value of the last category. Higher values fall in it too.
    pub max: i16,
    /// Values per category. Zero means 1.
    pub step: u16,
    /// SPRIG_PARAMETER_* bits.
    pub flags: u16,
}

/// What the root announces. Zero the struct first.
#[repr(C)]
pub struct sprig_schema_t {
    /// The parameters. May be NULL if there are none.
    pub parameters: *const sprig_parameter_t,
    /// How many there are.
    pub count: u16,
    /// Nodes in the network. Zero means 100.
    pub nodes: u16,
    /// Hashes per item of a Bloom filter, 1 to 8. Zero means 3.
    pub hashes: u16,
    /// Bytes of the address filter: a power of two up to 64. Zero means 32.
    pub address_bytes: u16,
}

const SHARE: usize = 112;
const MIN_TABLE: usize = 2 * children::HEAD_LEN;
const DEFAULT_PARAMETERS: u16 = 4;
const DEFAULT_REFRESH: u16 = 600;

const _: () = {
    assert!((SPRIG_CAESAR_MIN_STATE_BYTES - NODE_STATE_BYTES) as usize == SHARE + MIN_TABLE);
    assert!(SPRIG_CAESAR_FEATURE_BYTES as usize == size_of::<Slot>());
    assert!(SPRIG_CAESAR_PARAMETER_BYTES as usize == size_of::<ParameterSlot>());
    assert!(SPRIG_CAESAR_MAX_PARAMETERS as usize == schema::MAX_PARAMETERS);
    assert!(SPRIG_CAESAR_MAX_DESTINATIONS as usize == context::MAX_DESTINATIONS);
};

/// Sets the scheme up in all of `arena`, which the caller owns for as long as the node lives.
#[inline(always)]
pub(crate) unsafe fn place(
    settings: &Settings<'_>,
    mut arena: Arena,
) -> Result<Any<'static>, Error> {
    let count = or_default(settings.config.max_parameters, DEFAULT_PARAMETERS);
    if count > SPRIG_CAESAR_MAX_PARAMETERS || settings.config.options != 0 {
        return Err(Error::Argument);
    }
    let scheme = arena.take_share::<Caesar<'static>, SHARE>()?;
    let slots: *mut [Slot] = arena.take(settings.features)?;
    let parameters: *mut [ParameterSlot] = arena.take(count.into())?;
    let table = arena.take_rest(MIN_TABLE)?;
    let refresh = or_default(settings.config.refresh_seconds, DEFAULT_REFRESH);
    // SAFETY: the parts are disjoint, and the first is aligned.
    unsafe {
        slots.cast::<Slot>().write_bytes(0, slots.len());
        parameters
            .cast::<ParameterSlot>()
            .write_bytes(0, parameters.len());
        scheme.write(Caesar::new(
            &mut *slots,
            &mut *parameters,
            &mut *table,
            refresh,
        ));
        Ok(Any::Caesar(&mut *scheme))
    }
}

/// The scheme of a node that passes [`ready`].
#[inline(always)]
unsafe fn caesar<'a, T>(
    node: *mut sprig_node_t,
    argument: *const T,
) -> Result<(&'a mut Context, &'a mut Caesar<'static>), Error> {
    // SAFETY: as for `ready`.
    let (cx, mut schemes) = unsafe { ready(node, argument) }?.parts();
    match schemes.next() {
        Some(Any::Caesar(scheme)) => Ok((cx, scheme)),
        _ => Err(Error::Unsupported),
    }
}

impl sprig_schema_t {
    #[inline(always)]
    fn sizing(&self) -> Result<Sizing, Error> {
        let byte = |value: u16, default: u8| or_default(value, default.into()).min(255) as u8;
        let sizing = Sizing {
            nodes: or_default(self.nodes, Sizing::DEFAULT.nodes),
            hashes: byte(self.hashes, Sizing::DEFAULT.hashes),
            address_bytes: byte(self.address_bytes, Sizing::DEFAULT.address_bytes),
        };
        sizing.check().map(|()| sizing)
    }

    #[inline(always)]
    unsafe fn parameters(&self) -> Result<&[sprig_parameter_t], Error> {
        if self.count == 0 {
            return Ok(&[]);
        }
        // SAFETY: the caller passes NULL or `count` parameters.
        unsafe {
            borrow(self.parameters)?;
            Ok(core::slice::from_raw_parts(
                self.parameters,
                self.count.into(),
            ))
        }
    }
}

impl sprig_parameter_t {
    #[inline(always)]
    unsafe fn description(&self) -> Result<Description, Error> {
        if self.flags & !(SPRIG_PARAMETER_DYNAMIC | SPRIG_PARAMETER_MULTI) != 0 {
            return Err(Error::Argument);
        }
        Ok(Description {
            // SAFETY: the caller passes NULL or a terminated name.
            key: unsafe { parse_name(self.name) }?.key,
            min: self.min,
            max: self.max,
            step: self.step.max(1),
            dynamic: self.flags & SPRIG_PARAMETER_DYNAMIC != 0,
            multi: self.flags & SPRIG_PARAMETER_MULTI != 0,
        })
    }
}

/// Gives the root the schema to announce, or a new one. Nothing of `schema` is kept. A root with
/// none aggregates addresses only, and every other node takes its parent's.
///
/// Fails with SPRIG_ERROR_NAME_COLLISION if two names have one key, with SPRIG_ERROR_EMPTY_RANGE,
/// with SPRIG_ERROR_TOO_MANY, or with SPRIG_ERROR_TABLE_FULL above this node's max_parameters.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sprig_caesar_set_schema(
    node: *mut sprig_node_t,
    schema: *const sprig_schema_t,
) -> sprig_result_t {
    // SAFETY: the header's contract.
    run(|| unsafe {
        let ((cx, scheme), schema) = (caesar(node, schema)?, &*schema);
        let mut design = Design::new(schema.sizing()?);
        for parameter in schema.parameters()? {
            design.add(&parameter.description()?)?;
        }
        scheme.set_schema(cx, &mut design)?;
        Ok(SPRIG_OK)
    })
}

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
        let parameter = Parameter::design(&parameter.description()?, &schema.sizing()?)?;
        Ok(parameter.filter_len() as sprig_result_t)
    })
}

/// Returns SPRIG_OK if the node holds the whole schema, and SPRIG_ERROR_NOT_READY while it has
/// none. SPRIG_ERROR_TABLE_FULL tells that it, or a node above it, has too low a max_parameters.
/// It then still gets its messages, along with others that it discards.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sprig_caesar_schema_state(node: *mut sprig_node_t) -> sprig_result_t {
    // SAFETY: the header's contract.
    run(|| {
        unsafe { caesar(node, node) }?
            .1
            .schema_state()
            .map(|()| SPRIG_OK)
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
