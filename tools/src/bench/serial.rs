//! Turns a schedule into the serial commands of `examples/bench`.

use anyhow::Result;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

use crate::schedule::Target;
use crate::schema::Schema;
use crate::scheme::Addressing;
use crate::topology::ROOT;
use crate::{MILLISECOND, SECOND, Scenario, Schedule, Time};

/// Lets a slow mote finish one line before the next arrives.
const GAP: Time = 50 * MILLISECOND;
/// A node that is to die has this long to print its counters.
const LAST_WORDS: Time = SECOND;
/// Not a command of the firmware: whoever drives the run switches the node off.
pub const KILL: &str = "kill";
/// What Contiki-NG's serial buffer holds, less the line's end.
const MAX_LINE: usize = 126;
/// The firmware's room for the names of a schema, each with its terminator.
const SCHEMA_NAME_BYTES: usize = 128;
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

/// All commands of a run, sorted by time. The first come at `booted`.
pub fn commands(scenario: &Scenario, schedule: &Schedule, booted: Time) -> Result<Vec<Command>> {
    let names = &scenario.topology.features;
    let name_bytes: usize = names.iter().map(|name| name.len() + 1).sum();
    if scenario.stack.has_schema() && name_bytes > SCHEMA_NAME_BYTES {
        return Err(scenario.topology.header_fault(format!(
            "feature names are too long for the firmware's schema: \
             they take {name_bytes} bytes of {SCHEMA_NAME_BYTES}"
        )));
    }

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
        for (text, step) in setup(scenario, schedule, node).into_iter().zip(0..) {
            push(booted + step * GAP, node, text, None)?;
        }
        // Updates count from the first change.
        if let Some(first) = scenario.changes.first() {
            push(first.time - GAP, node, "stats".to_owned(), None)?;
        }
        if schedule.survives(node) {
            push(schedule.end, node, "stats".to_owned(), None)?;
        }
    }
    if scenario.stack.addressing() == Some(Addressing::Range) {
        for change in &scenario.changes {
            let text = assignment(&names[change.column], change.value);
            push(change.time, change.node, text, None)?;
        }
    }
    for (number, message) in schedule.messages.iter().enumerate() {
        let (text, address_of) = match message.to {
            Target::Node(to) => (format!("send {number}"), Some(to)),
            Target::Echo(to) => (format!("echo {number}"), Some(to)),
            Target::Group => (group_send(scenario, number), None),
        };
        push(message.time, message.from, text, address_of)?;
    }
    let death = schedule.halfway();
    commands.retain(|c| c.time < death - LAST_WORDS || schedule.survives(c.node));
    for &node in &schedule.victims {
        let last = [(death - LAST_WORDS, "stats"), (death, KILL)];
        commands.extend(last.map(|(time, text)| Command {
            time,
            node,
            text: text.to_owned(),
            address_of: None,
        }));
    }
    commands.sort_by_key(|command| command.time);
    space_out(&mut commands, scenario.topology.nodes.len());
    Ok(commands)
}

/// Delays the lines that would reach a mote within [`GAP`] of the one before.
fn space_out(commands: &mut [Command], nodes: usize) {
    let mut free = vec![0; nodes];
    for command in commands.iter_mut() {
        command.time = command.time.max(free[command.node]);
        free[command.node] = command.time + GAP;
    }
    commands.sort_by_key(|command| command.time);
}

fn assignment(name: &str, value: Option<u8>) -> String {
    match value {
        Some(value) => format!("set {} {value}", word(name)),
        None => format!("unset {}", word(name)),
    }
}

fn setup(scenario: &Scenario, schedule: &Schedule, node: usize) -> Vec<String> {
    let mut lines = Vec::new();
    match scenario.stack.addressing() {
        Some(Addressing::Range) => {
            let features = scenario.topology.features_of(node);
            lines.extend(features.map(|(name, value)| assignment(name, Some(value))));
        }
        Some(Addressing::Members(group)) if schedule.is_member(node) => {
            lines.push(format!("join {group}"));
        }
        Some(Addressing::Everyone(group)) if node != ROOT => lines.push(format!("join {group}")),
        _ => {}
    }
    if node == ROOT {
        lines.push("root".to_owned());
    }
    if node == ROOT && scenario.stack.has_schema() {
        for p in Schema::of(scenario).0 {
            let flag = if p.dynamic { " dynamic" } else { "" };
            let name = word(&p.name);
            lines.push(format!(
                "parameter {name} {} {} {}{flag}",
                p.min, p.max, p.step
            ));
        }
        lines.push("schema".to_owned());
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
