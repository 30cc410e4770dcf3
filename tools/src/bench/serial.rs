//! Turns a schedule into the serial commands of `examples/bench`.

use std::net::Ipv6Addr;

use anyhow::Result;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

use super::scripted;
use crate::schedule::Target;
use crate::schema::Schema;
use crate::scheme::Addressing;
use crate::script::{DEFAULT_PREFIX, Flow, World};
use crate::topology::ROOT;
use crate::{MILLISECOND, SECOND, Scenario, Schedule, Time};

/// Lets a slow mote finish one line before the next arrives.
pub(super) const GAP: Time = 50 * MILLISECOND;
/// A node that is to die has this long to print its counters.
const LAST_WORDS: Time = SECOND;
/// Not commands of the firmware: whoever drives the run switches the node off or on, or moves it.
pub const KILL: &str = "kill";
pub const BOOT: &str = "boot";
pub const MOVE: &str = "move";
pub(super) const STATS: &str = "stats";
pub(super) const LEAF: &str = "leaf";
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
    /// The address is the latest as of this time, if there is one.
    pub address_at: Option<Time>,
}

impl Command {
    pub(super) fn new(time: Time, node: usize, text: impl Into<String>) -> Self {
        Self {
            time,
            node,
            text: text.into(),
            address_of: None,
            address_at: None,
        }
    }
}

/// All commands of a run, sorted by time. A mote's first comes `booted` after it is switched on.
pub fn commands(scenario: &Scenario, schedule: &Schedule, booted: Time) -> Result<Vec<Command>> {
    let names = &scenario.topology.features;
    let name_bytes: usize = names.iter().map(|name| name.len() + 1).sum();
    if scenario.stack.has_schema() && name_bytes > SCHEMA_NAME_BYTES {
        return Err(scenario.topology.header_fault(format!(
            "feature names are too long for the firmware's schema: \
             they take {name_bytes} bytes of {SCHEMA_NAME_BYTES}"
        )));
    }
    let commands = match &scenario.script {
        Some(script) => scripted::commands(scenario, script, schedule, booted)?,
        None => workload(scenario, schedule, booted),
    };
    if let Some(Command { text, .. }) = commands.iter().find(|c| c.text.len() > MAX_LINE) {
        return Err(scenario.topology.header_fault(format!(
            "feature names are too long for a serial line of {MAX_LINE} characters: {text}"
        )));
    }
    Ok(commands)
}

fn workload(scenario: &Scenario, schedule: &Schedule, booted: Time) -> Vec<Command> {
    let (mut commands, world) = (Vec::new(), World::new(scenario));
    for node in 0..scenario.topology.nodes.len() {
        let joins = match scenario.stack.addressing() {
            Some(Addressing::Everyone(_)) => node != ROOT,
            _ => schedule.is_member(node),
        };
        for (text, step) in setup(scenario, &world, node, joins).into_iter().zip(0..) {
            commands.push(Command::new(booted + step * GAP, node, text));
        }
        // Updates count from the first change.
        if let Some(first) = scenario.changes.first() {
            commands.push(Command::new(first.time - GAP, node, STATS));
        }
        if schedule.survives(node) {
            commands.push(Command::new(schedule.end, node, STATS));
        }
    }
    if scenario.stack.addressing() == Some(Addressing::Range) {
        for change in &scenario.changes {
            let text = assignment(&scenario.topology.features[change.column], change.value);
            commands.push(Command::new(change.time, change.node, text));
        }
    }
    commands.extend((0..schedule.messages.len()).map(|number| send(scenario, schedule, number)));
    let death = schedule.halfway();
    commands.retain(|c| c.time < death - LAST_WORDS || schedule.survives(c.node));
    for &node in &schedule.victims {
        let last = [(death - LAST_WORDS, STATS), (death, KILL)];
        commands.extend(last.map(|(time, text)| Command::new(time, node, text)));
    }
    space_out(&mut commands, scenario.topology.nodes.len());
    commands
}

/// Sorts commands, and delays those that would reach a mote within [`GAP`] of the one before.
/// Returns the longest delay, and its node.
pub(super) fn space_out(commands: &mut [Command], nodes: usize) -> (Time, usize) {
    commands.sort_by_key(|command| command.time);
    let (mut free, mut longest) = (vec![0; nodes], (0, ROOT));
    for command in commands.iter_mut() {
        let delay = Time::saturating_sub(free[command.node], command.time);
        longest = longest.max((delay, command.node));
        command.time += delay;
        free[command.node] = command.time + GAP;
    }
    commands.sort_by_key(|command| command.time);
    longest
}

pub(super) fn assignment(name: &str, value: Option<u8>) -> String {
    match value {
        Some(value) => format!("set {} {value}", word(name)),
        None => format!("unset {}", word(name)),
    }
}

/// What a mote is told when it has booted. `joins` is for stock engines, which have a group.
pub(super) fn setup(
    scenario: &Scenario,
    world: &World<'_>,
    node: usize,
    joins: bool,
) -> Vec<String> {
    let mut lines = Vec::from_iter(world.leaves[node].then(|| LEAF.to_owned()));
    match scenario.stack.addressing() {
        Some(Addressing::Range) => {
            let features = scenario.topology.features.iter().zip(&world.values[node]);
            let held = features.filter(|(_, value)| value.is_some());
            lines.extend(held.map(|(name, &value)| assignment(name, value)));
        }
        Some(Addressing::Members(group) | Addressing::Everyone(group)) if joins => {
            lines.push(format!("join {group}"));
        }
        _ => {}
    }
    if node != world.root {
        return lines;
    }
    // Older firmware takes no prefix, so it is named only in a run that has several.
    if (scenario.events().iter()).all(|event| event.prefix == DEFAULT_PREFIX) {
        lines.push("root".to_owned());
    } else {
        let prefix = Ipv6Addr::from_bits(u128::from(u64::from_be_bytes(world.prefix)) << 64);
        lines.push(format!("root {prefix}"));
    }
    if scenario.stack.has_schema() {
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

/// The command that sends one of the schedule's messages.
pub(super) fn send(scenario: &Scenario, schedule: &Schedule, number: usize) -> Command {
    let message = schedule.messages[number];
    let (text, address_of) = match message.to {
        Target::Node(to) => (format!("send {number}"), Some(to)),
        Target::Echo(to) => (format!("echo {number}"), Some(to)),
        Target::Group => (group_send(scenario, schedule, number), None),
    };
    Command {
        address_of,
        address_at: schedule.flow(scenario, number).and_then(Flow::addresses_at),
        ..Command::new(message.time, message.from, text)
    }
}

fn group_send(scenario: &Scenario, schedule: &Schedule, number: usize) -> String {
    if let Some(Addressing::Members(group) | Addressing::Everyone(group)) =
        scenario.stack.addressing()
    {
        return format!("send {number} {group}");
    }
    let constraints = schedule
        .query(scenario, number)
        .into_iter()
        .flat_map(|query| &query.0);
    let ranges = constraints.map(|c| format!(" {} {} {}", word(&c.name), c.min, c.max));
    format!("range {number}{}", ranges.collect::<String>())
}

fn word(name: &str) -> String {
    utf8_percent_encode(name, ESCAPED).to_string()
}
