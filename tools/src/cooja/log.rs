//! Reads the script's log: lines of `microseconds node text`, then `frames N`.

use anyhow::{Result, anyhow, bail};

use crate::report::{Delivery, Kind};
use crate::{Scenario, Time, Trace, library};

/// Returns `None` if the log ends before the run does.
pub fn parse(log: &str, scenario: &Scenario) -> Result<Option<Trace>> {
    let topology = &scenario.topology;
    let mut trace = Trace::default();
    let mut answered = vec![false; topology.nodes.len()];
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
                trace.frames = frames.parse().map_err(|_| unreadable())?;
                if let Some(node) = answered.iter().position(|answered| !answered) {
                    let id = &topology.nodes[node].id;
                    bail!("node {id:?} did not answer at the end of the run; it may have crashed");
                }
                if let Some(node) = pending.iter().position(|&count| count > 0) {
                    let (id, count) = (&topology.nodes[node].id, pending[node]);
                    bail!("node {id:?} missed {count} of its serial commands");
                }
                return Ok(Some(trace));
            }
            [time, node, "bench", ref event @ ..] => {
                let time = time.parse().map_err(|_| unreadable())?;
                let node = index(node)?;
                if let ["error", command, cause @ ..] = event {
                    let cause = format!("the mote refused `{command}`: {}", explain(cause));
                    return Err(topology.node_fault(node, cause));
                }
                pending[node] -= i64::from(event.first() == Some(&"ok"));
                answered[node] |= event.first() == Some(&"stats");
                record(&mut trace, time, node, event).ok_or_else(unreadable)?;
            }
            _ => {}
        }
    }
    Ok(None)
}

fn explain(cause: &[&str]) -> String {
    match cause {
        ["sprig", code] => code.parse().ok().map(|c| library::Error(c).to_string()),
        _ => None,
    }
    .unwrap_or_else(|| cause.join(" "))
}

fn record(trace: &mut Trace, time: Time, node: usize, event: &[&str]) -> Option<()> {
    let (name, fields) = event.split_first()?;
    let number = || fields.first()?.parse::<usize>().ok();
    let counter = |key: &str| {
        let value = fields.iter().find_map(|field| field.strip_prefix(key));
        value?.parse::<u64>().ok()
    };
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
        "corrupt" => trace.corrupt += 1,
        "stats" => {
            trace.data_tx += counter("data_tx=")?;
            trace.control_tx += counter("control_tx=")?;
            trace.state_bytes_max = trace.state_bytes_max.max(counter("state_bytes=")?);
        }
        _ => {}
    }
    Some(())
}
