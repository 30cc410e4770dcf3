//! A node's settings, and the node that they give.

use arbitrary::Arbitrary;
use sprig_ffi::*;

use crate::memory::Memory;

const SETS: [u16; 7] = [
    SPRIG_SCHEME_SMRFET,
    SPRIG_SCHEME_CAESAR,
    SPRIG_SCHEME_MATRIX,
    SPRIG_SCHEME_CBFR,
    SPRIG_SCHEME_ORPL,
    SPRIG_SCHEME_SMRFET | SPRIG_SCHEME_MATRIX,
    SPRIG_SCHEME_SMRFET | SPRIG_SCHEME_CBFR,
];

/// The defaults for one set of schemes, with some fields replaced.
#[derive(Arbitrary, Debug)]
pub struct Settings {
    set: u8,
    changes: Vec<(u8, u16)>,
}

impl Settings {
    pub fn orpl() -> Self {
        let set = SETS.iter().position(|&set| set == SPRIG_SCHEME_ORPL);
        Self {
            set: set.unwrap() as u8,
            changes: Vec::new(),
        }
    }

    fn config(&self, iid: [u8; 8]) -> sprig_config_t {
        // SAFETY: all its fields are integers.
        let mut config: sprig_config_t = unsafe { std::mem::zeroed() };
        config.iid = iid;
        config.schemes = SETS[usize::from(self.set) % SETS.len()];
        (config.state_bytes, config.queue_bytes) = (800, 600);
        config.seed = iid[7].into();
        let fields = [
            &mut config.schemes,
            &mut config.options,
            &mut config.state_bytes,
            &mut config.queue_bytes,
            &mut config.seed,
            &mut config.max_features,
            &mut config.refresh_seconds,
            &mut config.max_parameters,
            &mut config.matrix.entries,
            &mut config.matrix.beacon_max_seconds,
            &mut config.matrix.beacon_min_seconds,
            &mut config.matrix.beacon_tries,
            &mut config.matrix.keep_seconds,
            &mut config.matrix.reserve,
            &mut config.matrix.search_hops,
            &mut config.cbfr.mode,
            &mut config.cbfr.counters,
            &mut config.cbfr.hashes,
            &mut config.cbfr.beta,
            &mut config.cbfr.rho_seconds,
            &mut config.cbfr.phi_seconds,
            &mut config.orpl.neighbours,
            &mut config.orpl.epoch_seconds,
        ];
        for &(field, value) in &self.changes {
            *fields[usize::from(field) % fields.len()] = value;
        }
        config
    }

    /// The node, unless the library refuses the settings.
    pub fn boot(&self, iid: [u8; 8]) -> Option<Memory> {
        let config = self.config(iid);
        let memory = Memory::new(usize::from(config.state_bytes) + usize::from(config.queue_bytes));
        // SAFETY: the memory has the size that the settings state.
        let result = unsafe { sprig_node_init(memory.raw(), &config) };
        assert!(result == SPRIG_OK || result < 0 && memory.is_blank());
        (result == SPRIG_OK).then_some(memory)
    }
}
