//! Turns a run's options into the library's settings.

use anyhow::{Result, anyhow, bail, ensure};
use sprig_sys as sys;

use super::{Mac, Options, RPL_LITE, packet};
use crate::report::Software;
use crate::scheme::Stack;
use crate::table::{Table, orpl};
use crate::topology::ROOT;
use crate::{Scenario, library, scheme};

/// What a node has room for, unless the topology has more columns.
const DEFAULT_FEATURES: usize = 8;
const DEFAULT_PARAMETERS: usize = 4;
/// What a firmware gives a scheme that makes use of any budget, with the node's own part.
const DEFAULT_STATE_BYTES: u16 = 512;

/// The library's settings, less those that differ from node to node.
pub fn configure(scenario: &Scenario, options: Options) -> Result<sys::sprig_config_t> {
    let modelled = |scheme: &scheme::Scheme| !scheme.is_stock() || scheme.name == RPL_LITE;
    let schemes = scenario.stack.schemes();
    if let Some(scheme) = schemes.iter().find(|scheme| !modelled(scheme)) {
        let (name, others) = (scheme.name, scheme::names(modelled));
        bail!("{name} runs only in `sprig cooja`; `sprig sim` has {others}");
    }
    let columns = scenario.topology.features.len();
    let mut config = sys::sprig_config_t {
        iid: packet::iid(ROOT),
        schemes: scenario.stack.bits(),
        options: u16::from(options.broadcast) * sys::SPRIG_OPTION_BROADCAST,
        queue_bytes: options.queue_bytes,
        max_features: columns.clamp(DEFAULT_FEATURES, 255) as u16,
        max_parameters: columns.clamp(DEFAULT_PARAMETERS, library::MAX_PARAMETERS) as u16,
        ..Default::default()
    };
    if config.schemes == 0 {
        let plain = Options {
            payload_bytes: options.payload_bytes,
            mac: options.mac,
            ..Options::default()
        };
        ensure!(
            options == plain,
            "--state-bytes and --broadcast need one of Sprig's schemes"
        );
        return Ok(config);
    }

    let stack = &scenario.stack;
    ensure!(
        !options.broadcast || config.schemes & sys::SPRIG_SCHEME_SMRFET != 0,
        "{stack} has no --broadcast"
    );
    stack.check_pair()?;
    if config.schemes == sys::SPRIG_SCHEME_ORPL {
        let (bytes, fixed) = (options.state_bytes.unwrap_or(u16::MAX), orpl::STATE_BYTES);
        ensure!(
            bytes >= fixed,
            "--state-bytes is {bytes}, but orpl takes {fixed}"
        );
        orpl::apply(orpl::DEFAULT_NEIGHBOURS, &mut config);
        return Ok(config);
    }
    config.cbfr.mode = schemes.iter().fold(0, |mode, scheme| mode | scheme.mode);
    let table = Table::of(config.schemes);
    if let (Some(mut table), None) = (table, stack.addressing()) {
        if let Some(bytes) = options.state_bytes {
            let sizes = (table.within(bytes)).map_err(|limits| {
                anyhow!("--state-bytes is {bytes}, but {stack} takes {limits}")
            })?;
            table = sizes[sizes.len() - 1];
        }
        table.apply(&mut config);
        return Ok(config);
    }

    // Asking the library keeps its limits in one place.
    let (min, max) = (library::min_state_bytes(&config)?, sys::SPRIG_MAX_BYTES);
    let elastic = schemes.iter().any(|scheme| scheme.elastic);
    let bytes = match options.state_bytes {
        Some(bytes) => bytes,
        None if !elastic => min,
        None if stack.addressing().is_none() => DEFAULT_STATE_BYTES,
        None => DEFAULT_STATE_BYTES + unicast_share(stack, config)?,
    };
    ensure!(
        (min..=max).contains(&bytes),
        "--state-bytes is {bytes}, but {stack} takes {min} to {max}"
    );
    config.state_bytes = if elastic { bytes } else { min };
    Ok(config)
}

/// What a firmware adds to a group scheme's state by default, for the unicast scheme beside it.
fn unicast_share(stack: &Stack, config: sys::sprig_config_t) -> Result<u16> {
    let alone = match stack.unicast_only() {
        Some(scheme) if scheme.elastic => DEFAULT_STATE_BYTES,
        Some(scheme) if !scheme.is_stock() => library::min_state_bytes(&sys::sprig_config_t {
            schemes: scheme.bit,
            options: 0,
            ..config
        })?,
        _ => return Ok(0),
    };
    Ok(alone - sys::SPRIG_NODE_STATE_BYTES)
}

/// The MAC, if a firmware could have it.
pub fn mac(scenario: &Scenario, options: Options) -> Result<Mac> {
    let stack = &scenario.stack;
    let orpl = stack.bits() & sys::SPRIG_SCHEME_ORPL != 0;
    let stock = stack.schemes().iter().all(scheme::Scheme::is_stock);
    match options.mac {
        Some(Mac::Csma) if orpl => bail!("orpl runs only over --mac lpl"),
        Some(Mac::Lpl) if !orpl && !stock => {
            bail!("--mac lpl carries orpl and {RPL_LITE}, not {stack}")
        }
        None if orpl => Ok(Mac::Lpl),
        mac => Ok(mac.unwrap_or(Mac::Csma)),
    }
}

/// The settings that a result records. Those that are zero do not apply, or are the library's default.
pub fn describe(config: &sys::sprig_config_t, options: Options) -> Software {
    let queue_bytes = if config.schemes == 0 {
        0
    } else {
        config.queue_bytes
    };
    let settings = [
        ("state_bytes", config.state_bytes.into()),
        ("queue_bytes", queue_bytes.into()),
        ("payload_bytes", options.payload_bytes as u64),
        ("filter_nodes", options.filters.nodes.into()),
        ("filter_hashes", options.filters.hashes.into()),
        ("filter_address_bytes", options.filters.address_bytes.into()),
    ];
    let chosen = settings.into_iter().filter(|&(_, value)| value != 0);
    Software {
        tree: Some(RPL_LITE.to_owned()),
        firmware: None,
        settings: chosen
            .map(|(name, value)| (name.to_owned(), value))
            .collect(),
    }
}
