//! What a node boots with.

use sprig_ffi::*;

use crate::library::Library;
use crate::wire::Iid;

pub const REFRESH_SECONDS: u32 = 300;
/// The child table that a group scheme's least state holds: two children, and no filter.
const LEAST_TABLE: u16 = 24;

/// The fields of `sprig_config_t`, in which zero stands for the default, and the library to run.
#[derive(Clone, Copy)]
pub struct Settings {
    pub library: &'static Library,
    pub schemes: u16,
    pub options: u16,
    /// `None` gives what the other settings need, with a child table of `table` bytes.
    pub state_bytes: Option<u16>,
    pub table: u16,
    pub queue_bytes: u16,
    pub seed: u16,
    pub max_features: u16,
    pub refresh_seconds: u16,
    pub max_parameters: u16,
    // Matrix's.
    pub entries: u16,
    pub beacon_max_seconds: u16,
    pub beacon_min_seconds: u16,
    pub beacon_tries: u16,
    pub keep_seconds: u16,
    pub reserve: u16,
    pub search_hops: u16,
    // CBFR's.
    pub mode: u16,
    pub counters: u16,
    pub hashes: u16,
    pub beta: u16,
    pub rho_seconds: u16,
    pub phi_seconds: u16,
    // ORPL's.
    pub neighbours: u16,
    pub epoch_seconds: u16,
}

pub const SMRFET: Settings = Settings {
    max_features: 40,
    ..Settings::of(SPRIG_SCHEME_SMRFET)
};
pub const CAESAR: Settings = Settings {
    max_features: 12,
    max_parameters: 8,
    ..Settings::of(SPRIG_SCHEME_CAESAR)
};
/// Matrix, paired with SMRFET.
pub const MATRIX: Settings = Settings::of(SPRIG_SCHEME_SMRFET | SPRIG_SCHEME_MATRIX);
/// CBFR, paired with SMRFET.
pub const CBFR: Settings = Settings::of(SPRIG_SCHEME_SMRFET | SPRIG_SCHEME_CBFR);
pub const ORPL: Settings = Settings::of(SPRIG_SCHEME_ORPL);

const GROUP_SCHEMES: [u16; 2] = [SPRIG_SCHEME_SMRFET, SPRIG_SCHEME_CAESAR_GROUPS];
const UNICAST_SCHEMES: [u16; 4] = [
    SPRIG_SCHEME_CAESAR_UNICAST,
    SPRIG_SCHEME_CBFR,
    SPRIG_SCHEME_MATRIX,
    SPRIG_SCHEME_FLOODING,
];
/// The header states no least state for one half of CAEsAR. This is enough beside any other scheme.
const STATE_WITH_A_HALF: u16 = 1024;

/// Every choice of schemes that a node can run: each alone, and each pair.
pub fn scheme_sets() -> Vec<u16> {
    let mut sets = vec![SPRIG_SCHEME_CAESAR, SPRIG_SCHEME_ORPL];
    sets.extend(UNICAST_SCHEMES);
    for groups in GROUP_SCHEMES {
        sets.push(groups);
        sets.extend(UNICAST_SCHEMES.map(|unicast| groups | unicast));
    }
    sets
}

impl Settings {
    /// The default sizes, for any SPRIG_SCHEME_* bits.
    pub const fn of(schemes: u16) -> Self {
        Self {
            library: Library::CURRENT,
            schemes,
            options: 0,
            state_bytes: None,
            table: 280,
            queue_bytes: 1536,
            seed: 1,
            max_features: 8,
            refresh_seconds: REFRESH_SECONDS as u16,
            max_parameters: 4,
            entries: 20,
            beacon_max_seconds: 0,
            beacon_min_seconds: 0,
            beacon_tries: 0,
            keep_seconds: 0,
            reserve: 0,
            search_hops: 0,
            mode: SPRIG_CBFR_RELIABLE,
            counters: 256,
            hashes: 0,
            beta: 0,
            rho_seconds: 0,
            phi_seconds: 0,
            neighbours: 40,
            epoch_seconds: 0,
        }
    }

    /// Whether any of `schemes` is chosen.
    pub fn has(&self, schemes: u16) -> bool {
        self.schemes & schemes != 0
    }

    pub fn routes_groups(&self) -> bool {
        self.has(SPRIG_SCHEME_SMRFET) || self.has_schema()
    }

    pub fn routes_unicast(&self) -> bool {
        self.has(!(SPRIG_SCHEME_SMRFET | SPRIG_SCHEME_CAESAR_GROUPS))
    }

    /// Whether the root takes a schema.
    pub fn has_schema(&self) -> bool {
        self.has(SPRIG_SCHEME_CAESAR | SPRIG_SCHEME_CAESAR_GROUPS)
    }

    fn needed_state_bytes(&self) -> u16 {
        if self.has(SPRIG_SCHEME_CAESAR_GROUPS | SPRIG_SCHEME_CAESAR_UNICAST) {
            return STATE_WITH_A_HALF;
        }
        let more_table = self.table.saturating_sub(LEAST_TABLE);
        let mut bytes = if self.has(SPRIG_SCHEME_SMRFET) {
            SPRIG_SMRFET_MIN_STATE_BYTES + SPRIG_FEATURE_BYTES * self.max_features + more_table
        } else if self.has(SPRIG_SCHEME_CAESAR) {
            // Each parameter takes 2 bytes of the table, beyond its stated ones.
            let least_table = LEAST_TABLE + 8 - 2 * self.max_parameters;
            SPRIG_CAESAR_MIN_STATE_BYTES
                + SPRIG_CAESAR_FEATURE_BYTES * self.max_features
                + SPRIG_CAESAR_PARAMETER_BYTES * self.max_parameters
                + self.table.max(LEAST_TABLE).saturating_sub(least_table)
        } else {
            SPRIG_NODE_STATE_BYTES
        };
        if self.has(SPRIG_SCHEME_MATRIX) {
            let entries = SPRIG_MATRIX_ENTRY_BYTES * self.entries;
            bytes += SPRIG_MATRIX_FIXED_BYTES + entries.next_multiple_of(8);
        }
        if self.has(SPRIG_SCHEME_CBFR) {
            bytes += SPRIG_CBFR_FIXED_BYTES + self.counters / 2;
        }
        if self.has(SPRIG_SCHEME_ORPL) {
            bytes += SPRIG_ORPL_FIXED_BYTES + SPRIG_ORPL_LINK_BYTES * self.neighbours;
        }
        bytes
    }

    pub(crate) fn config(&self, iid: Iid) -> sprig_config_t {
        // SAFETY: all its fields are integers.
        let mut config: sprig_config_t = unsafe { std::mem::zeroed() };
        config.iid = iid;
        config.schemes = self.schemes;
        config.options = self.options;
        config.state_bytes = (self.state_bytes).unwrap_or_else(|| self.needed_state_bytes());
        config.queue_bytes = self.queue_bytes;
        config.seed = self.seed;
        config.max_features = self.max_features;
        config.refresh_seconds = self.refresh_seconds;
        config.max_parameters = self.max_parameters;
        config.matrix.entries = self.entries;
        config.matrix.beacon_max_seconds = self.beacon_max_seconds;
        config.matrix.beacon_min_seconds = self.beacon_min_seconds;
        config.matrix.beacon_tries = self.beacon_tries;
        config.matrix.keep_seconds = self.keep_seconds;
        config.matrix.reserve = self.reserve;
        config.matrix.search_hops = self.search_hops;
        config.cbfr.mode = self.mode;
        config.cbfr.counters = self.counters;
        config.cbfr.hashes = self.hashes;
        config.cbfr.beta = self.beta;
        config.cbfr.rho_seconds = self.rho_seconds;
        config.cbfr.phi_seconds = self.phi_seconds;
        config.orpl.neighbours = self.neighbours;
        config.orpl.epoch_seconds = self.epoch_seconds;
        config
    }
}
