//! Flooding has no settings and no state.

use sprig_core::Error;
use sprig_core::scheme::Any;
use sprig_core::scheme::flooding::Flooding;

use crate::config::sprig_config_t;
use crate::memory::{Arena, Setup};

pub(crate) struct Plan;

impl Setup for Plan {
    fn check(_: &sprig_config_t) -> Result<Self, Error> {
        Ok(Self)
    }

    fn bytes(&self) -> usize {
        0
    }

    unsafe fn place(self, arena: Arena) -> Any<'static> {
        // SAFETY: a scheme of no bytes fits.
        Any::Flooding(unsafe { arena.place::<_, 0>(|_| Flooding) })
    }
}
