//! The one table of a scheme that routes only unicast: Matrix's entries, or CBFR's counters.
//! Its size fixes the scheme's share of routing state.

use sprig_sys as sys;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Table {
    Entries(u16),
    Counters(u16),
}

impl Table {
    /// The table that these `SPRIG_SCHEME_*` bits have by default, if they have one.
    pub fn of(schemes: u16) -> Option<Self> {
        if schemes & sys::SPRIG_SCHEME_MATRIX != 0 {
            Some(Self::Entries(20))
        } else {
            (schemes & sys::SPRIG_SCHEME_CBFR != 0).then_some(Self::Counters(256))
        }
    }

    /// Every table of this kind, the smallest first.
    pub fn sizes(self) -> Vec<Self> {
        match self {
            Self::Entries(_) => (4..=255).map(Self::Entries).collect(),
            Self::Counters(_) => (4..=9).map(|power| Self::Counters(1 << power)).collect(),
        }
    }

    /// The scheme's share of routing state.
    pub fn share(self) -> u16 {
        match self {
            Self::Entries(entries) => {
                sys::SPRIG_MATRIX_FIXED_BYTES
                    + (entries * sys::SPRIG_MATRIX_ENTRY_BYTES).next_multiple_of(8)
            }
            Self::Counters(counters) => sys::SPRIG_CBFR_FIXED_BYTES + counters / 2,
        }
    }

    /// The routing state of a node that has no other scheme.
    pub fn state_bytes(self) -> u16 {
        sys::SPRIG_NODE_STATE_BYTES + self.share()
    }

    /// The tables of this kind that such a node has room for, the smallest first. Fails if none.
    pub fn within(self, bytes: u16) -> Result<Vec<Self>, String> {
        let mut sizes = self.sizes();
        let (min, max) = (sizes[0].state_bytes(), sys::SPRIG_MAX_BYTES);
        sizes.retain(|table| table.state_bytes() <= bytes);
        if sizes.is_empty() || bytes > max {
            return Err(format!("{min} to {max}"));
        }
        Ok(sizes)
    }

    /// Sets up a node that has no other scheme.
    pub fn apply(self, config: &mut sys::sprig_config_t) {
        config.state_bytes = self.state_bytes();
        match self {
            Self::Entries(entries) => config.matrix.entries = entries,
            Self::Counters(counters) => config.cbfr.counters = counters,
        }
    }
}

/// ORPL's only table is that of its link estimates, which do not count as routing state.
pub mod orpl {
    use sprig_sys as sys;

    pub const STATE_BYTES: u16 = sys::SPRIG_NODE_STATE_BYTES + sys::SPRIG_ORPL_FIXED_BYTES;
    pub const DEFAULT_NEIGHBOURS: u16 = 40;

    pub fn apply(neighbours: u16, config: &mut sys::sprig_config_t) {
        config.orpl.neighbours = neighbours;
        config.state_bytes = STATE_BYTES + neighbours * sys::SPRIG_ORPL_LINK_BYTES;
    }
}
