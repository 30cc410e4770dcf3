//! A node's settings.

use arbitrary::Arbitrary;
use sprig_test_network::{Node, Settings, scheme_sets};

/// The defaults for one set of schemes, with some fields replaced.
#[derive(Arbitrary, Debug)]
pub struct Choice {
    set: u8,
    changes: Vec<(u8, u16)>,
}

impl Choice {
    /// The settings, unless the library refuses them.
    pub fn settings(&self) -> Option<Settings> {
        let sets = scheme_sets();
        let mut settings = Settings::of(sets[usize::from(self.set) % sets.len()]);
        settings.queue_bytes = 600;
        let fields = [
            &mut settings.schemes,
            &mut settings.options,
            settings.state_bytes.insert(1024),
            &mut settings.queue_bytes,
            &mut settings.seed,
            &mut settings.max_features,
            &mut settings.refresh_seconds,
            &mut settings.max_parameters,
            &mut settings.entries,
            &mut settings.beacon_max_seconds,
            &mut settings.beacon_min_seconds,
            &mut settings.beacon_tries,
            &mut settings.keep_seconds,
            &mut settings.reserve,
            &mut settings.search_hops,
            &mut settings.mode,
            &mut settings.counters,
            &mut settings.hashes,
            &mut settings.beta,
            &mut settings.rho_seconds,
            &mut settings.phi_seconds,
            &mut settings.neighbours,
            &mut settings.epoch_seconds,
        ];
        for &(field, value) in &self.changes {
            *fields[usize::from(field) % fields.len()] = value;
        }
        Node::boot(0, settings).is_ok().then_some(settings)
    }
}
