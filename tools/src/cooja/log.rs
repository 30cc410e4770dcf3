//! Reads the script's log: lines of `microseconds node text`, then `frames N`.

use anyhow::{Context, Error, Result, anyhow, bail};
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
}

/// Returns `None` if the log ends before the run does.
pub fn parse(log: &str, scenario: &Scenario) -> Result<Option<Trace>> {
    let topology = &scenario.topology;
    let mut trace = Trace::default();
    let mut stats = vec![Vec::new(); topology.nodes.len()];
    let changing = !scenario.changes.is_empty();
    let readings = 1 + usize::from(changing);
    // A command that a mote misses would pass for a loss in the network.
    let mut pending = vec![0_i64; topology.nodes.len()];

    for line in log.lines() {
        let words: Vec<&str> = line.split_whitespace().collect();
        let unreadable = || anyhow!("cannot read this line of Cooja's log: {line:?}");
        let index = |word: &str| {
            let node = word
                .parse()
                .ok()
                .filter(|&node| node < topology.nodes.len());
            node.ok_or_else(unreadable)
        };
        match words[..] {
            [_, node, "typed", ..] => pending[index(node)?] += 1,
            ["frames", frames] => {
                trace.frames = Some(frames.parse().map_err(|_| unreadable())?);
                if let Some(node) = stats.iter().position(|stats| stats.len() < readings) {
                    let id = &topology.nodes[node].id;
                    bail!("node {id:?} did not answer at the end of the run; it may have crashed");
                }
                if let Some(node) = pending.iter().position(|&count| count > 0) {
                    let (id, count) = (&topology.nodes[node].id, pending[node]);
                    bail!("node {id:?} missed {count} of its serial commands");
                }
                for (node, stats) in stats.iter().enumerate() {
                    let (first, last): (Stats, Stats) = (stats[0], stats[stats.len() - 1]);
                    trace.data_tx += last.data_tx;
                    trace.control_tx += last.control_tx;
                    trace.state_bytes_max = trace.state_bytes_max.max(last.state_bytes);
                    (trace.duty_cycles).extend(last.duty_cycle.map(|share| (node, share)));
                    if changing {
                        let (before, after) = (first.update_tx.zip(last.update_tx))
                            .context("the firmware is too old to count updates for --changes")?;
                        trace.update_tx += after.saturating_sub(before);
                    }
                }
                return Ok(Some(trace));
            }
            [time, node, "bench", ref event @ ..] => {
                let time = time.parse().map_err(|_| unreadable())?;
                let node = index(node)?;
                if let ["error", command, cause @ ..] = event {
                    return Err(refusal(topology, node, command, cause));
                }
                pending[node] -= i64::from(event.first() == Some(&"ok"));
                if let ["stats", fields @ ..] = event {
                    stats[node].push(read_stats(fields).ok_or_else(unreadable)?);
                }
                record(&mut trace, time, node, event).ok_or_else(unreadable)?;
            }
            _ => {}
        }
    }
    Ok(None)
}

fn refusal(topology: &Topology, node: usize, command: &str, cause: &[&str]) -> Error {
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
        update_tx: counter("update_tx="),
        duty_cycle: (counter("radio_ms=").zip(counter("uptime_ms=")))
            .map(|(radio, uptime)| radio as f64 / uptime.max(1) as f64),
    })
}

fn record(trace: &mut Trace, time: Time, node: usize, event: &[&str]) -> Option<()> {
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
        "corrupt" => trace.corrupt += 1,
        _ => {}
    }
    Some(())
}
