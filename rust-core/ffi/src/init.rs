//! Chooses a node's schemes, and shares its memory out among them.

use core::ptr::slice_from_raw_parts_mut;

use sprig_core::engine::queue;
use sprig_core::scheme::Any;
use sprig_core::tree::upkeep::{MAX_REFRESH, MIN_REFRESH};
use sprig_core::{Error, Node};

use crate::config::*;
use crate::memory::{
    Arena, MAGIC, NODE_BYTES, SPRIG_MAX_BYTES, SPRIG_NODE_STATE_BYTES, SPRIG_QUEUE_FIXED_BYTES,
    Setup, or_default, sprig_node_t,
};
use crate::result::{SPRIG_OK, borrow, run, sprig_result_t};

const FOR_GROUPS: u16 = SPRIG_SCHEME_SMRFET | SPRIG_SCHEME_CAESAR_GROUPS;

type Chosen = Result<(Any<'static>, Option<Any<'static>>), Error>;

/// Sets up the schemes that `config` names. Nothing is written unless all fit.
unsafe fn choose(config: &sprig_config_t, arena: Arena) -> Chosen {
    #[cfg(any(feature = "caesar-groups", feature = "caesar-unicast"))]
    if crate::caesar::halves(config.schemes).is_some() {
        // SAFETY: the caller owns the arena.
        return unsafe { alone::<crate::caesar::Plan>(config, arena) };
    }
    // SAFETY: the caller owns the arena.
    #[allow(unused_unsafe, reason = "with CAEsAR alone, no arm is left")]
    unsafe {
        match config.schemes & !FOR_GROUPS {
            #[cfg(feature = "smrfet")]
            0 if config.schemes == SPRIG_SCHEME_SMRFET => {
                alone::<crate::smrfet::Plan>(config, arena)
            }
            #[cfg(all(feature = "caesar-unicast", feature = "smrfet"))]
            SPRIG_SCHEME_CAESAR_UNICAST => unicast::<crate::caesar::Plan>(config, arena),
            #[cfg(feature = "cbfr")]
            SPRIG_SCHEME_CBFR => unicast::<crate::cbfr::Plan>(config, arena),
            #[cfg(feature = "flooding")]
            SPRIG_SCHEME_FLOODING => unicast::<crate::flooding::Plan>(config, arena),
            #[cfg(feature = "matrix")]
            SPRIG_SCHEME_MATRIX => unicast::<crate::matrix::Plan>(config, arena),
            #[cfg(feature = "orpl")]
            SPRIG_SCHEME_ORPL if config.schemes & FOR_GROUPS == 0 => {
                unicast::<crate::orpl::Plan>(config, arena)
            }
            _ => Err(Error::Unsupported),
        }
    }
}

/// Sets up a unicast scheme, and the scheme for groups if there is one.
#[allow(dead_code)]
unsafe fn unicast<U: Setup>(config: &sprig_config_t, arena: Arena) -> Chosen {
    // SAFETY: the caller owns the arena.
    unsafe {
        match config.schemes & FOR_GROUPS {
            0 => alone::<U>(config, arena),
            #[cfg(feature = "caesar-groups")]
            SPRIG_SCHEME_CAESAR_GROUPS => pair::<crate::caesar::Plan, U>(config, arena),
            #[cfg(feature = "smrfet")]
            SPRIG_SCHEME_SMRFET => pair::<crate::smrfet::Plan, U>(config, arena),
            _ => Err(Error::Unsupported),
        }
    }
}

/// Zeroes the arena if it has `least` bytes, and returns how many more it has.
unsafe fn claim(config: &sprig_config_t, arena: &Arena, least: usize) -> Result<usize, Error> {
    // The only option is SMRFET's.
    if config.options != 0 && config.schemes & SPRIG_SCHEME_SMRFET == 0 {
        return Err(Error::Argument);
    }
    let spare = arena.left.checked_sub(least).ok_or(Error::TooSmall)?;
    // SAFETY: the caller owns the arena.
    unsafe { arena.next.write_bytes(0, arena.left) };
    Ok(spare)
}

unsafe fn alone<S: Setup>(config: &sprig_config_t, arena: Arena) -> Chosen {
    let plan = S::check(config)?;
    // SAFETY: the caller owns the arena, and the scheme fits it.
    unsafe {
        claim(config, &arena, plan.bytes())?;
        Ok((plan.place(arena), None))
    }
}

#[allow(dead_code)]
unsafe fn pair<G: Setup, U: Setup>(config: &sprig_config_t, arena: Arena) -> Chosen {
    let (group, unicast) = (G::check(config)?, U::check(config)?);
    // SAFETY: the caller owns the arena. Its two parts are disjoint and aligned, and each holds its
    // scheme.
    unsafe {
        let spare = claim(config, &arena, group.bytes() + unicast.bytes())?;
        let len = unicast.bytes() + if U::GROWS { (spare / 2) & !7 } else { 0 };
        let rest = Arena {
            next: arena.next.add(len),
            left: arena.left - len,
        };
        Ok((
            group.place(rest),
            Some(unicast.place(Arena { left: len, ..arena })),
        ))
    }
}

/// Sets up a node, or resets one, in state_bytes + queue_bytes bytes at `node`. That memory is
/// aligned like a pointer, and must not move afterwards.
///
/// Fails with SPRIG_ERROR_UNSUPPORTED for a scheme that this library lacks, and with
/// SPRIG_ERROR_TOO_SMALL for a budget below the minimum. The memory is then as it was.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sprig_node_init(
    node: *mut sprig_node_t,
    config: *const sprig_config_t,
) -> sprig_result_t {
    run(|| {
        // SAFETY: the caller passes NULL or a valid config, outside the node's memory.
        let config = unsafe { borrow(config) }?;
        let refresh = or_default(config.refresh_seconds, MIN_REFRESH);
        if node.is_null()
            || !node.is_aligned()
            || config.options & !SPRIG_OPTION_BROADCAST != 0
            || config.max_features > 255
            || !matches!(refresh, MIN_REFRESH..=MAX_REFRESH)
            || config.state_bytes.max(config.queue_bytes) > SPRIG_MAX_BYTES
        {
            return Err(Error::Argument);
        }
        let (Some(state_len), Some(queue_len)) = (
            config.state_bytes.checked_sub(SPRIG_NODE_STATE_BYTES),
            config.queue_bytes.checked_sub(SPRIG_QUEUE_FIXED_BYTES),
        ) else {
            return Err(Error::TooSmall);
        };
        let state = node.cast::<u8>().wrapping_add(NODE_BYTES);
        let arena = Arena {
            next: state,
            left: state_len.into(),
        };

        // SAFETY: the caller owns state_bytes + queue_bytes at `node`. The node, the arena and the
        // queue are disjoint and add up to that.
        unsafe {
            let (first, second) = choose(config, arena)?;
            let queue_len = usize::from(queue_len) + queue::RESERVE;
            let queue = slice_from_raw_parts_mut(state.add(state_len.into()), queue_len);
            node.write(sprig_node_t {
                node: Node::new(first, second, &mut *queue),
            });
            (*node).node.mark = MAGIC;
            (*node).node.start(&config.iid, config.seed);
        }
        Ok(SPRIG_OK)
    })
}
