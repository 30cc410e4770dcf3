//! Reads the script's log: lines of `microseconds node text`, then `frames N`.

use anyhow::{Result, anyhow, bail};

use crate::bench::output::{Output, refusal};
use crate::{Scenario, Trace};

/// Returns `None` if the log ends before the run does.
pub fn parse(log: &str, scenario: &Scenario) -> Result<Option<Trace>> {
    let topology = &scenario.topology;
    let mut output = Output::new(scenario);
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
            [_, node, "killed"] => output.stop(index(node)?),
            ["frames", frames] => {
                output.trace.frames = Some(frames.parse().map_err(|_| unreadable())?);
                if let Some(&node) = output.silent().first() {
                    let id = &topology.nodes[node].id;
                    bail!("node {id:?} did not answer at the end of the run; it may have crashed");
                }
                if let Some(node) = pending.iter().position(|&count| count > 0) {
                    let (id, count) = (&topology.nodes[node].id, pending[node]);
                    bail!("node {id:?} missed {count} of its serial commands");
                }
                return output.finish().map(Some);
            }
            [time, node, "bench", ref event @ ..] => {
                let time = time.parse().map_err(|_| unreadable())?;
                let node = index(node)?;
                if let ["error", command, cause @ ..] = event {
                    return Err(refusal(topology, node, command, cause));
                }
                pending[node] -= i64::from(event.first() == Some(&"ok"));
                output.record(time, node, event).ok_or_else(unreadable)?;
            }
            _ => {}
        }
    }
    Ok(None)
}
