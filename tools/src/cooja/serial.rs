//! Turns a plan into the serial commands of `examples/bench`.

use anyhow::Result;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

use super::csc::Platform;
use crate::plan::Target;
use crate::scheme::Addressing;
use crate::topology::ROOT;
use crate::{MILLISECOND, Plan, SECOND, Scenario, Time};

/// Lets a slow mote finish one line before the next arrives.
const GAP: Time = 50 * MILLISECOND;
/// What Contiki-NG's serial buffer holds, less the line's end.
const MAX_LINE: usize = 126;
/// Names reach motes in this encoding, and so are inert in every file on the way.
const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'_').remove(b'-').remove(b'.');

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Command {
    pub time: Time,
    pub node: usize,
    pub text: String,
    /// The node whose latest reported address completes the line.
    pub address_of: Option<usize>,
}

/// All commands of a run, sorted by time.
pub fn commands(scenario: &Scenario, plan: &Plan, platform: Platform) -> Result<Vec<Command>> {
    // Cooja starts motes within a second, and emulated ones then take a while to boot.
    let booted = match platform {
        Platform::Cooja => 2 * SECOND,
        Platform::Sky | Platform::Z1 => 5 * SECOND,
    };
    let mut commands = Vec::new();
    let mut push = |time: Time, node: usize, text: String, address_of: Option<usize>| {
        if text.len() > MAX_LINE {
            return Err(scenario.topology.header_fault(format!(
                "feature names are too long for a serial line of {MAX_LINE} characters: {text}"
            )));
        }
        commands.push(Command {
            time,
            node,
            text,
            address_of,
        });
        Ok(())
    };

    for node in 0..scenario.topology.nodes.len() {
        for (text, step) in setup(scenario, plan, node).into_iter().zip(0..) {
            push(booted + step * GAP, node, text, None)?;
        }
        push(plan.end, node, "stats".to_owned(), None)?;
    }
    for (number, message) in plan.messages.iter().enumerate() {
        let (text, address_of) = match message.to {
            Target::Node(to) => (format!("send {number}"), Some(to)),
            Target::Echo(to) => (format!("echo {number}"), Some(to)),
            Target::Group => (group_send(scenario, number), None),
        };
        push(message.time, message.from, text, address_of)?;
    }
    commands.sort_by_key(|command| command.time);
    Ok(commands)
}

fn setup(scenario: &Scenario, plan: &Plan, node: usize) -> Vec<String> {
    let mut lines = Vec::new();
    match scenario.stack.addressing() {
        Some(Addressing::Range) => {
            let features = scenario.topology.features_of(node);
            lines.extend(features.map(|(name, value)| format!("set {} {value}", word(name))));
        }
        Some(Addressing::Members(group)) if plan.is_member(node) => {
            lines.push(format!("join {group}"));
        }
        Some(Addressing::Everyone(group)) if node != ROOT => lines.push(format!("join {group}")),
        _ => {}
    }
    if node == ROOT {
        lines.push("root".to_owned());
    }
    lines
}

fn group_send(scenario: &Scenario, number: usize) -> String {
    if let Some(Addressing::Members(group) | Addressing::Everyone(group)) =
        scenario.stack.addressing()
    {
        return format!("send {number} {group}");
    }
    let constraints = scenario.query.iter().flat_map(|query| &query.0);
    let ranges = constraints.map(|c| format!(" {} {} {}", word(&c.name), c.min, c.max));
    format!("range {number}{}", ranges.collect::<String>())
}

fn word(name: &str) -> String {
    utf8_percent_encode(name, ESCAPED).to_string()
}
