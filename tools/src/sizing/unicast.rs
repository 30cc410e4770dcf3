//! Finds the table with which Matrix or CBFR best meets a goal.

use anyhow::{Result, anyhow, bail};
use indexmap::IndexMap;
use sprig_sys as sys;

use super::network::Network;
use super::print::percent;
use super::probe::{HASHES, Probes, Service};
use super::{Estimate, Goal, Request};
use crate::scheme::Scheme;
use crate::sim;
use crate::table::Table;

/// A table, and with CBFR its number of hashes.
#[derive(Clone, Copy)]
pub struct Choice {
    table: Table,
    hashes: u16,
}

impl Choice {
    /// Sets up a node that has no other scheme.
    pub fn apply(self, config: &mut sys::sprig_config_t) {
        self.table.apply(config);
        config.cbfr.hashes = self.hashes;
    }

    pub fn settings(self) -> IndexMap<&'static str, u16> {
        match self.table {
            Table::Entries(entries) => IndexMap::from([("SPRIG_CONF_MATRIX_ENTRIES", entries)]),
            Table::Counters(counters) => IndexMap::from([
                ("SPRIG_CONF_CBFR_COUNTERS", counters),
                ("SPRIG_CONF_CBFR_HASHES", self.hashes),
            ]),
        }
    }

    fn network<'a>(self, request: &'a Request, scheme: &Scheme) -> Result<Network<'a>> {
        let mut config = sys::sprig_config_t {
            schemes: scheme.bit,
            queue_bytes: sim::Options::default().queue_bytes,
            ..Default::default()
        };
        self.apply(&mut config);
        Network::new(request, &config, None)
    }
}

/// Fails with the reason why the scheme cannot meet the request.
pub fn estimate(request: &Request, scheme: &Scheme, table: Table) -> Result<Estimate> {
    let request = &request.without_schema();
    let sizes = match request.goal {
        Goal::FalsePositives(_) => table.sizes(),
        Goal::StateBytes(bytes) => (table.within(bytes))
            .map_err(|limits| anyhow!("--state-bytes is {bytes}, but it takes {limits}"))?,
    };
    let choice = choose(request, scheme, &sizes)?;
    let mut network = choice.network(request, scheme)?;
    let probes = Probes::new(&mut network, Service::Unicast)?;
    Ok(Estimate {
        settings: choice.settings(),
        state_bytes: choice.table.state_bytes(),
        ..Estimate::measure(&mut network, Some(&probes), None)
    })
}

/// The best of one or more tables of the scheme's kind, for a request that has no schema.
pub fn choose(request: &Request, scheme: &Scheme, sizes: &[Table]) -> Result<Choice> {
    let (table, hashes) = match sizes[0] {
        Table::Entries(_) => (entries(request, sizes)?, 0),
        Table::Counters(_) => counters(request, sizes, |table, hashes| {
            Choice { table, hashes }.network(request, scheme)
        })?,
    };
    Ok(Choice { table, hashes })
}

/// Matrix has no false positives while it lists every child, and children get three quarters of
/// its table.
fn entries(request: &Request, sizes: &[Table]) -> Result<Table> {
    let fan_out = request.fan_out;
    let mut roomy = (sizes.iter().copied())
        .filter(|table| matches!(table, Table::Entries(n) if usize::from(n - n / 4) >= fan_out));
    let choice = match request.goal {
        Goal::StateBytes(_) => roomy.next_back(),
        Goal::FalsePositives(_) => roomy.next(),
    };
    choice.ok_or_else(|| anyhow!("no table within its budget lists {fan_out} children"))
}

/// CBFR's filter, and its number of hashes.
fn counters<'a>(
    request: &Request,
    sizes: &[Table],
    network: impl Fn(Table, u16) -> Result<Network<'a>>,
) -> Result<(Table, u16)> {
    let probes = Probes::new(&mut network(sizes[0], HASHES[0])?, Service::Unicast)?;
    let mut best = (f64::INFINITY, sizes[0], HASHES[0]);
    let enough = match request.goal {
        Goal::StateBytes(_) => 0.0,
        Goal::FalsePositives(rate) => rate,
    };
    for &table in sizes {
        for hashes in HASHES {
            let rate = probes.false_positive_rate(&mut network(table, hashes)?);
            if rate < best.0 {
                best = (rate, table, hashes);
            }
        }
        if best.0 <= enough {
            break;
        }
    }
    if best.0 > enough && matches!(request.goal, Goal::FalsePositives(_)) {
        bail!(
            "no budget gives {} false positives, since a filter has to fit a message; \
             the lowest rate is {}",
            percent(enough),
            percent(best.0)
        );
    }
    Ok((best.1, best.2))
}
