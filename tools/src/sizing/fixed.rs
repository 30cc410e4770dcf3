//! What a unicast scheme costs that has no settings.

use anyhow::{Result, ensure};
use sprig_sys as sys;

use super::network::Network;
use super::print::percent;
use super::probe::{Probes, Service};
use super::{Estimate, Goal, Request};
use crate::library;
use crate::scheme::Scheme;
use crate::sim::{self, packet};
use crate::topology::ROOT;

/// Fails with the reason why the scheme cannot meet the request.
pub fn estimate(request: &Request, scheme: &Scheme) -> Result<Estimate> {
    let request = &request.without_schema();
    let mut config = sys::sprig_config_t {
        iid: packet::iid(ROOT),
        schemes: scheme.bit,
        queue_bytes: sim::Options::default().queue_bytes,
        ..Default::default()
    };
    let state_bytes = library::min_state_bytes(&config)?;
    config.state_bytes = state_bytes;
    let mut network = Network::new(request, &config, None)?;
    let probes = Probes::new(&mut network, Service::Unicast)?;
    match request.goal {
        Goal::StateBytes(bytes) => ensure!(
            bytes >= state_bytes,
            "--state-bytes is {bytes}, but it takes {state_bytes}"
        ),
        Goal::FalsePositives(goal) => {
            let rate = probes.false_positive_rate(&mut network);
            ensure!(
                rate <= goal,
                "no budget gives {} false positives, since it has no settings; the rate is {}",
                percent(goal),
                percent(rate)
            );
        }
    }
    Ok(Estimate {
        state_bytes,
        ..Estimate::measure(&mut network, Some(&probes), None)
    })
}
