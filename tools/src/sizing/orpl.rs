//! What ORPL costs. Its filter has one size, so there is little to choose.

use anyhow::{Result, ensure};
use indexmap::IndexMap;
use sprig_sys as sys;

use super::network::Network;
use super::print::percent;
use super::probe::{Probes, Service};
use super::{Estimate, Goal, Request};
use crate::sim;
use crate::table::orpl;

/// Fails with the reason why ORPL cannot meet the request.
pub fn estimate(request: &Request) -> Result<Estimate> {
    let request = &request.without_schema();
    let (fan_out, state_bytes) = (request.fan_out, orpl::STATE_BYTES);
    if let Goal::StateBytes(bytes) = request.goal {
        ensure!(
            bytes >= state_bytes,
            "--state-bytes is {bytes}, but it takes {state_bytes}"
        );
    }
    ensure!(
        fan_out < 255,
        "it cannot estimate links to {fan_out} children"
    );
    // A radio hears more than its parent and children, so the default is the least.
    let neighbours = orpl::DEFAULT_NEIGHBOURS.max(fan_out as u16 + 1);
    let mut config = sys::sprig_config_t {
        schemes: sys::SPRIG_SCHEME_ORPL,
        queue_bytes: sim::Options::default().queue_bytes,
        ..Default::default()
    };
    orpl::apply(neighbours, &mut config);
    let mut network = Network::new(request, &config, None)?;
    let probes = Probes::new(&mut network, Service::Unicast)?;
    if let Goal::FalsePositives(goal) = request.goal {
        let rate = probes.false_positive_rate(&mut network);
        ensure!(
            rate <= goal,
            "no budget gives {} false positives, since its filter has one size; the rate is {}",
            percent(goal),
            percent(rate)
        );
    }
    Ok(Estimate {
        settings: IndexMap::from([("SPRIG_CONF_ORPL_NEIGHBOURS", neighbours)]),
        state_bytes,
        ..Estimate::measure(&mut network, Some(&probes), None)
    })
}
