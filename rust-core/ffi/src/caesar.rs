//! What both halves of CAEsAR have: their set-up, and the schema.

use core::ffi::c_char;

use sprig_core::Error;
use sprig_core::engine::context::Context;
use sprig_core::scheme::Any;
use sprig_core::scheme::caesar::design::{Description, Design, Sizing};
use sprig_core::scheme::caesar::{Caesar, Halves, ParameterSlot, Slot};
use sprig_core::tree::children;
use sprig_core::wire::schema;

use crate::config::{
    SPRIG_SCHEME_CAESAR, SPRIG_SCHEME_CAESAR_GROUPS, SPRIG_SCHEME_CAESAR_UNICAST, sprig_config_t,
};
use crate::feature::{DEFAULT_FEATURES, parse_name};
use crate::memory::{Arena, SPRIG_NODE_STATE_BYTES, Setup, or_default, ready, sprig_node_t};
use crate::result::{SPRIG_OK, borrow, run, sprig_result_t};

/// The half for unicast, without the other, needs this many bytes of state beside the node's. Beside
/// SMRFET, it takes half of what is left over.
pub const SPRIG_CAESAR_UNICAST_FIXED_BYTES: u16 = 128;
/// With its half for groups, CAEsAR needs this many bytes of state, plus those for features and parameters.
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

const SHARE: usize = 104;
const DEFAULT_PARAMETERS: u16 = 4;
const DEFAULT_REFRESH: u16 = 600;
const BOTH_HALVES: u16 = SPRIG_SCHEME_CAESAR_GROUPS | SPRIG_SCHEME_CAESAR_UNICAST;

/// The least memory with the half for groups, but for features and parameters.
const GROUPS_FIXED_BYTES: usize = (SPRIG_CAESAR_MIN_STATE_BYTES - SPRIG_NODE_STATE_BYTES) as usize;

const _: () = {
    assert!(SPRIG_CAESAR_FEATURE_BYTES as usize == size_of::<Slot>());
    assert!(SPRIG_CAESAR_MAX_PARAMETERS as usize == schema::MAX_PARAMETERS);
    assert!(SPRIG_CAESAR_UNICAST_FIXED_BYTES as usize == SHARE + 2 * children::HEAD_LEN);
    // A parameter takes a little more than its stated bytes, at the cost of the child table.
    let excess = size_of::<ParameterSlot>() - SPRIG_CAESAR_PARAMETER_BYTES as usize;
    assert!(SHARE + schema::MAX_PARAMETERS * excess + children::HEAD_LEN <= GROUPS_FIXED_BYTES);
};

/// The halves that these SPRIG_SCHEME_* bits name, if they are built in and there is no other bit.
pub(crate) fn halves(schemes: u16) -> Option<Halves> {
    let (groups, unicast) = (
        cfg!(feature = "caesar-groups"),
        cfg!(feature = "caesar-unicast"),
    );
    match schemes {
        SPRIG_SCHEME_CAESAR | BOTH_HALVES if groups && unicast => Some(Halves::Both),
        SPRIG_SCHEME_CAESAR_GROUPS if groups => Some(Halves::Groups),
        SPRIG_SCHEME_CAESAR_UNICAST if unicast => Some(Halves::Unicast),
        _ => None,
    }
}

pub(crate) struct Plan {
    halves: Halves,
    features: usize,
    parameters: usize,
    refresh_seconds: u16,
}

impl Setup for Plan {
    const GROWS: bool = true;

    fn check(config: &sprig_config_t) -> Result<Self, Error> {
        let halves = halves(config.schemes).or(halves(config.schemes & BOTH_HALVES));
        let mut plan = Self {
            halves: halves.ok_or(Error::Unsupported)?,
            features: or_default(config.max_features, DEFAULT_FEATURES).into(),
            parameters: or_default(config.max_parameters, DEFAULT_PARAMETERS).into(),
            refresh_seconds: or_default(config.refresh_seconds, DEFAULT_REFRESH),
        };
        if plan.parameters > schema::MAX_PARAMETERS {
            return Err(Error::Argument);
        } else if plan.halves == Halves::Unicast {
            (plan.features, plan.parameters) = (0, 0);
        }
        Ok(plan)
    }

    fn bytes(&self) -> usize {
        if self.halves == Halves::Unicast {
            return SPRIG_CAESAR_UNICAST_FIXED_BYTES.into();
        }
        GROUPS_FIXED_BYTES
            + self.features * size_of::<Slot>()
            + self.parameters * usize::from(SPRIG_CAESAR_PARAMETER_BYTES)
    }

    unsafe fn place(self, arena: Arena) -> Any<'static> {
        // SAFETY: the share and the slots fit, and the table takes what is left.
        Any::Caesar(unsafe {
            arena.place::<_, SHARE>(|arena| {
                let (parameters, features) =
                    (arena.take(self.parameters), arena.take(self.features));
                let table = arena.take(arena.left);
                Caesar::new(
                    self.halves,
                    features,
                    parameters,
                    table,
                    self.refresh_seconds,
                )
            })
        })
    }
}

/// The scheme of a node that passes [`ready`].
pub(crate) unsafe fn caesar<'a, T>(
    node: *mut sprig_node_t,
    argument: *const T,
) -> Result<(&'a mut Context, &'a mut Caesar<'static>), Error> {
    // SAFETY: as for `ready`.
    let (cx, _, schemes) = unsafe { ready(node, argument) }?.parts();
    #[allow(unreachable_patterns)]
    match schemes.find(|any| matches!(any, Any::Caesar(_))) {
        Any::Caesar(scheme) => Ok((cx, scheme)),
        _ => Err(Error::Unsupported),
    }
}

impl sprig_schema_t {
    pub(crate) fn sizing(&self) -> Result<Sizing, Error> {
        let byte = |value: u16, default: u8| or_default(value, default.into()).min(255) as u8;
        let sizing = Sizing {
            nodes: or_default(self.nodes, Sizing::DEFAULT.nodes),
            hashes: byte(self.hashes, Sizing::DEFAULT.hashes),
            address_bytes: byte(self.address_bytes, Sizing::DEFAULT.address_bytes),
        };
        sizing.check().map(|()| sizing)
    }

    pub(crate) unsafe fn parameters(&self) -> Result<&[sprig_parameter_t], Error> {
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
    pub(crate) unsafe fn description(&self) -> Result<Description, Error> {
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
/// with SPRIG_ERROR_TOO_MANY, or with SPRIG_ERROR_TABLE_FULL above this node's max_parameters. A
/// node without the half for groups holds no parameter.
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
        scheme.set_schema(cx, &design)?;
        Ok(SPRIG_OK)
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
