//! What only CBFR has.

use sprig_core::Error;
use sprig_core::scheme::Any;
use sprig_core::scheme::cbfr::{Cbfr, Mode, Settings};

use crate::config::{SPRIG_CBFR_FLOOD, SPRIG_CBFR_PAPER, SPRIG_CBFR_RELIABLE, sprig_config_t};
use crate::memory::{Arena, Setup, or_default};

/// CBFR needs this many bytes of state beside the node's, plus one for every two counters.
pub const SPRIG_CBFR_FIXED_BYTES: u16 = 56;

const SHARE: usize = SPRIG_CBFR_FIXED_BYTES as usize;
const DEFAULT_COUNTERS: u16 = 256;

pub(crate) struct Plan {
    filter_bytes: usize,
    settings: Settings,
}

impl Setup for Plan {
    fn check(config: &sprig_config_t) -> Result<Self, Error> {
        let (config, default) = (&config.cbfr, Settings::DEFAULT);
        let counters = or_default(config.counters, DEFAULT_COUNTERS);
        let settings = Settings {
            rho: or_default(config.rho_seconds, default.rho),
            phi: or_default(config.phi_seconds, default.phi),
            beta: or_default(config.beta, default.beta.into()) as u8,
            hashes: or_default(config.hashes, default.hashes.into()) as u8,
            mode: match config.mode {
                SPRIG_CBFR_RELIABLE => Mode::Reliable,
                SPRIG_CBFR_PAPER => Mode::Paper,
                SPRIG_CBFR_FLOOD => Mode::Flood,
                _ => return Err(Error::Argument),
            },
        };
        if config.beta | config.hashes > 255
            || !settings.are_valid()
            || !(16..=512).contains(&counters)
            || counters & (counters - 1) != 0
        {
            return Err(Error::Argument);
        }
        Ok(Self {
            filter_bytes: usize::from(counters >> 1),
            settings,
        })
    }

    fn bytes(&self) -> usize {
        SHARE + self.filter_bytes
    }

    unsafe fn place(self, arena: Arena) -> Any<'static> {
        // SAFETY: the share and the filter fit.
        Any::Cbfr(unsafe {
            arena.place::<_, SHARE>(|arena| Cbfr::new(arena.take(self.filter_bytes), self.settings))
        })
    }
}
