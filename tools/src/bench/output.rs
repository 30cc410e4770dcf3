//! Gathers what the motes print into a trace.

use std::collections::HashMap;

use anyhow::{Context, Error, Result};
use sprig_sys as sys;

use crate::report::{Delivery, Kind, TableUse};
use crate::{Scenario, Time, Topology, Trace, library};

/// A mote's counters, since it booted.
#[derive(Clone, Copy)]
struct Stats {
    data_tx: u64,
    control_tx: u64,
    state_bytes: u64,
    /// Older firmware lacks this.
    update_tx: Option<u64>,
    /// The share of the time for which the radio was on, if the firmware measures it.
    duty_cycle: Option<f64>,
    /// The last 16 bits of its own link-local address, and of its parent's.
    link: Option<u64>,
    parent: Option<u64>,
}

pub struct Output<'a> {
    scenario: &'a Scenario,
    pub trace: Trace,
    stats: Vec<Vec<Stats>>,
}

impl<'a> Output<'a> {
    pub fn new(scenario: &'a Scenario) -> Self {
        let stats = vec![Vec::new(); scenario.topology.nodes.len()];
        Self {
            scenario,
            trace: Trace::default(),
            stats,
        }
    }

    /// Takes the words of a line after `bench`. Returns `None` if they make no sense.
    pub fn record(&mut self, time: Time, node: usize, event: &[&str]) -> Option<()> {
        self.trace.end = self.trace.end.max(time);
        if let ["stats", fields @ ..] = event {
            self.stats[node].push(read_stats(fields)?);
        }
        record_traffic(&mut self.trace, time, node, event)
    }

    /// The nodes that have not printed their counters as often as they were asked to.
    pub fn silent(&self) -> Vec<usize> {
        let readings = 1 + usize::from(!self.scenario.changes.is_empty());
        (0..self.stats.len())
            .filter(|&node| self.stats[node].len() < readings)
            .collect()
    }

    pub fn finish(self) -> Result<Trace> {
        let Self {
            scenario,
            mut trace,
            stats,
        } = self;
        let readings = || {
            (0..stats.len())
                .filter_map(|node| Some((node, stats[node].first()?, stats[node].last()?)))
        };
        let links: HashMap<u64, usize> = readings()
            .filter_map(|(node, _, last)| Some((last.link?, node)))
            .collect();
        for (node, first, last) in readings() {
            trace.data_tx += last.data_tx;
            trace.control_tx += last.control_tx;
            trace.state_bytes_max = trace.state_bytes_max.max(last.state_bytes);
            trace.forwards.insert(node, last.data_tx);
            (trace.duty_cycles).extend(last.duty_cycle.map(|share| (node, share)));
            (trace.parents).extend(
                last.parent
                    .and_then(|link| Some((node, *links.get(&link)?))),
            );
            if !scenario.changes.is_empty() {
                let (before, after) = (first.update_tx.zip(last.update_tx))
                    .context("the firmware is too old to count updates for --changes")?;
                trace.update_tx += after.saturating_sub(before);
            }
        }
        Ok(trace)
    }
}

pub fn refusal(topology: &Topology, node: usize, command: &str, cause: &[&str]) -> Error {
    let code = match cause {
        ["sprig", code] => code.parse().ok(),
        _ => None,
    };
    let full = matches!(
        code,
        Some(sys::SPRIG_ERROR_TABLE_FULL | sys::SPRIG_ERROR_TOO_MANY)
    );
    let setting = match command {
        "set" if full => "SPRIG_CONF_MAX_FEATURES",
        "schema" if full => "SPRIG_CONF_MAX_PARAMETERS",
        _ => {
            let cause = code.map_or_else(|| cause.join(" "), |c| library::Error(c).to_string());
            return topology.node_fault(node, format!("the mote refused `{command}`: {cause}"));
        }
    };
    let columns = topology.features.len();
    topology.header_fault(format!(
        "the firmware has no room for {columns} feature columns; build it with {setting} {columns}"
    ))
}

fn field(fields: &[&str], key: &str) -> Option<u64> {
    let value = fields.iter().find_map(|field| field.strip_prefix(key));
    value?.parse().ok()
}

fn read_stats(fields: &[&str]) -> Option<Stats> {
    let counter = |key: &str| field(fields, key);
    Some(Stats {
        data_tx: counter("data_tx=")?,
        control_tx: counter("control_tx=")?,
        state_bytes: counter("state_bytes=")?,
        link: counter("link="),
        parent: counter("parent="),
        update_tx: counter("update_tx="),
        duty_cycle: (counter("radio_ms=").zip(counter("uptime_ms=")))
            .map(|(radio, uptime)| radio as f64 / uptime.max(1) as f64),
    })
}

fn record_traffic(trace: &mut Trace, time: Time, node: usize, event: &[&str]) -> Option<()> {
    let (name, fields) = event.split_first()?;
    let number = || fields.first()?.parse::<usize>().ok();
    let mut deliver = |kind: Kind| {
        trace.deliveries.push(Delivery {
            time,
            node,
            message: number()?,
            kind,
        });
        Some(())
    };
    match *name {
        "recv" => deliver(Kind::Message)?,
        "request" => deliver(Kind::Request)?,
        "reply" => deliver(Kind::Reply)?,
        "sent" => drop(trace.sent.insert(number()?, time)),
        "address" => drop(
            trace
                .addresses
                .insert((fields.first()?.parse().ok()?, node)),
        ),
        "matrix" => {
            let used = TableUse {
                peak_entries: field(fields, "peak_entries=")?,
                overflows: field(fields, "overflows=")?,
                searches: field(fields, "searches=")?,
            };
            trace.matrix.insert(node, used);
        }
        "settings" => {
            let pairs = fields.iter().filter_map(|field| field.split_once('='));
            let numbers =
                pairs.filter_map(|(name, value)| Some((name.to_owned(), value.parse().ok()?)));
            trace.software.settings.extend(numbers);
        }
        "corrupt" => trace.corrupt += 1,
        _ => {}
    }
    Some(())
}
