//! Gathers what the motes print into a trace.

use std::collections::HashMap;

use anyhow::{Context, Error, Result, anyhow};
use sprig_sys as sys;

use super::scripted::MAX_DELAY;
use crate::report::{Delivery, Kind, TableUse};
use crate::{Scenario, Time, Topology, Trace, library};

/// A mote's counters, over all its lives so far.
#[derive(Clone, Copy)]
struct Stats {
    /// When they were printed.
    time: Time,
    data_tx: u64,
    control_tx: u64,
    state_bytes: u64,
    /// Older firmware lacks this.
    update_tx: Option<u64>,
    /// For how long the radio and the mote were on, if the firmware measures that.
    radio_ms: Option<u64>,
    uptime_ms: Option<u64>,
    /// The last 16 bits of its own link-local address, and of its parent's.
    link: Option<u64>,
    parent: Option<u64>,
}

impl Stats {
    /// Adds what the mote had counted before it restarted.
    fn after(self, earlier: &Self) -> Self {
        let sum = |a: Option<u64>, b: Option<u64>| Some(a?.saturating_add(b?));
        Self {
            data_tx: self.data_tx.saturating_add(earlier.data_tx),
            control_tx: self.control_tx.saturating_add(earlier.control_tx),
            update_tx: sum(self.update_tx, earlier.update_tx),
            radio_ms: sum(self.radio_ms, earlier.radio_ms),
            uptime_ms: sum(self.uptime_ms, earlier.uptime_ms),
            ..self
        }
    }

    fn duty_cycle(&self) -> Option<f64> {
        Some(self.radio_ms? as f64 / self.uptime_ms?.max(1) as f64)
    }
}

pub struct Output<'a> {
    scenario: &'a Scenario,
    pub trace: Trace,
    stats: Vec<Vec<Stats>>,
    /// By node, its counters when it was last switched off.
    stopped: HashMap<usize, Stats>,
}

impl<'a> Output<'a> {
    pub fn new(scenario: &'a Scenario) -> Self {
        let stats = vec![Vec::new(); scenario.topology.nodes.len()];
        Self {
            scenario,
            trace: Trace::default(),
            stats,
            stopped: HashMap::new(),
        }
    }

    /// Takes the words of a line after `bench`. Returns `None` if they make no sense.
    pub fn record(&mut self, time: Time, node: usize, event: &[&str]) -> Option<()> {
        self.trace.end = self.trace.end.max(time);
        if let ["stats", fields @ ..] = event {
            let stats = read_stats(time, fields)?;
            let earlier = self.stopped.get(&node);
            self.stats[node].push(earlier.map_or(stats, |earlier| stats.after(earlier)));
        }
        record_traffic(&mut self.trace, time, node, event)
    }

    /// Notes that a mote is switched off. It will count from zero if it starts again.
    pub fn stop(&mut self, node: usize) {
        if let Some(last) = self.stats[node].last_mut() {
            // The victims of --kill are drawn with their last parents.
            last.parent.take_if(|_| self.scenario.script.is_some());
            self.stopped.insert(node, *last);
        }
    }

    /// The nodes that have not printed their counters as often as they were asked to.
    pub fn silent(&self) -> Vec<usize> {
        // A script's node may be off at the time of the first change.
        let twice = !self.scenario.changes.is_empty() && self.scenario.script.is_none();
        let readings = 1 + usize::from(twice);
        (0..self.stats.len())
            .filter(|&node| self.stats[node].len() < readings)
            .collect()
    }

    pub fn finish(self) -> Result<Trace> {
        let Self {
            scenario,
            mut trace,
            stats,
            ..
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
            (trace.duty_cycles).extend(last.duty_cycle().map(|share| (node, share)));
            (trace.parents).extend(
                last.parent
                    .and_then(|link| Some((node, *links.get(&link)?))),
            );
            if let Some(change) = scenario.changes.first() {
                // A script's node also prints its counters each time before it stops.
                let early = |stats: &&Stats| {
                    scenario.script.is_some() && stats.time < change.time + MAX_DELAY
                };
                let before = stats[node].iter().rfind(early).unwrap_or(first);
                let (before, after) = (before.update_tx.zip(last.update_tx))
                    .context("the firmware is too old to count updates for --changes")?;
                trace.update_tx += after.saturating_sub(before);
            }
        }
        Ok(trace)
    }
}

pub fn refusal(topology: &Topology, node: usize, command: &str, cause: &[&str]) -> Error {
    if let ("?", ["command"]) | ("root", ["argument"]) = (command, cause) {
        return anyhow!(
            "the firmware is too old for leaves and prefixes; build it from today's examples/bench"
        );
    }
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

fn read_stats(time: Time, fields: &[&str]) -> Option<Stats> {
    let counter = |key: &str| field(fields, key);
    Some(Stats {
        time,
        data_tx: counter("data_tx=")?,
        control_tx: counter("control_tx=")?,
        state_bytes: counter("state_bytes=")?,
        link: counter("link="),
        parent: counter("parent="),
        update_tx: counter("update_tx="),
        radio_ms: counter("radio_ms="),
        uptime_ms: counter("uptime_ms="),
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
