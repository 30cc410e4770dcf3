//! The serial commands for a scenario file, whose motes stop and start.

use anyhow::{Result, ensure};

use super::serial::{self, BOOT, Command, GAP, KILL, LEAF, MOVE, STATS};
use crate::scenario::PAYLOAD_BYTES;
use crate::scheme::Addressing;
use crate::script::{Action, Script, World};
use crate::{SECOND, Scenario, Schedule, Time};

/// A mote that is to stop has this long to print its counters.
const LAST_WORDS: Time = 4 * GAP;
/// Commands wait for each other. A mote that falls further behind would not keep the file's times.
pub(super) const MAX_DELAY: Time = 2 * SECOND;

struct Writer<'a> {
    scenario: &'a Scenario,
    script: &'a Script,
    schedule: &'a Schedule,
    booted: Time,
    /// Of two for one mote and time, the earlier in this list comes first.
    commands: Vec<Command>,
}

/// All commands, sorted by time.
pub fn commands(
    scenario: &Scenario,
    script: &Script,
    schedule: &Schedule,
    booted: Time,
) -> Result<Vec<Command>> {
    let mut writer = Writer {
        scenario,
        script,
        schedule,
        booted,
        commands: Vec::new(),
    };
    writer.lives();
    writer.leaves();
    writer.readings();
    writer.changes();
    writer.messages();
    let mut commands = writer.commands;
    let (delay, node) = serial::space_out(&mut commands, scenario.topology.nodes.len());
    let (file, id, most) = (
        &script.file,
        &scenario.topology.nodes[node].id,
        SECOND / GAP,
    );
    ensure!(
        delay <= MAX_DELAY,
        "{file}: node {id:?} has more to do than the {most} serial commands a second that a mote takes"
    );

    // Cooja's Mobility plugin counts motes by their place in a list, which every death changes.
    let moves = scenario
        .moves
        .iter()
        .take_while(|step| step.time <= schedule.end);
    let moves = moves.map(|step| {
        Command::new(
            step.time,
            step.node,
            format!("{MOVE} {} {}", step.x, step.y),
        )
    });
    commands.splice(..0, moves);
    commands.sort_by_key(|command| command.time);
    Ok(commands)
}

impl Writer<'_> {
    fn push(&mut self, time: Time, node: usize, text: impl Into<String>) {
        self.commands.push(Command::new(time, node, text));
    }

    /// Tells a mote of something that happens now, unless its setup covers that.
    fn tell(&mut self, world: &World<'_>, now: Time, node: usize, text: impl Into<String>) {
        if let Some(since) = world.started[node].filter(|&since| since < now) {
            self.push(now.max(since + self.booted), node, text);
        }
    }

    /// Whether a node belongs in a stock engine's group.
    fn joins(&self, world: &World<'_>, node: usize) -> bool {
        match (self.scenario.stack.addressing(), self.script.first_query()) {
            (Some(Addressing::Members(_)), Some(query)) => world.matches(node, query),
            (_, query) => query.is_some(),
        }
    }

    fn set_up(&mut self, world: &World<'_>, now: Time, node: usize) {
        for text in serial::setup(self.scenario, world, node, self.joins(world, node)) {
            self.push(now + self.booted, node, text);
        }
    }

    fn lives(&mut self) {
        let mut world = World::new(self.scenario);
        let mut on = vec![true; world.started.len()];
        (0..on.len()).for_each(|node| self.set_up(&world, 0, node));
        for event in self
            .script
            .events
            .iter()
            .filter(|event| event.action.stops())
        {
            world.advance(event.time);
            for &node in &event.nodes {
                if std::mem::replace(&mut on[node], event.action.starts()) {
                    self.push(event.time - LAST_WORDS, node, STATS);
                    self.push(event.time, node, KILL);
                }
                if on[node] {
                    self.push(event.time, node, BOOT);
                    self.set_up(&world, event.time, node);
                }
            }
        }
    }

    fn leaves(&mut self) {
        let mut world = World::new(self.scenario);
        for event in self
            .script
            .events
            .iter()
            .filter(|event| event.action == Action::Leaf)
        {
            world.advance(event.time);
            (event.nodes.iter()).for_each(|&node| self.tell(&world, event.time, node, LEAF));
        }
    }

    /// Counters are read at the end, and before the first change, from which updates count.
    fn readings(&mut self) {
        let mut world = World::new(self.scenario);
        let first = self.scenario.changes.first().map(|first| first.time - GAP);
        for time in first.into_iter().chain([self.schedule.end]) {
            world.advance(time);
            for node in (0..world.started.len()).filter(|&node| world.is_up(node)) {
                self.push(time, node, STATS);
            }
        }
    }

    fn changes(&mut self) {
        let (scenario, mut world) = (self.scenario, World::new(self.scenario));
        let mut members =
            Vec::from_iter((0..world.started.len()).map(|node| self.joins(&world, node)));
        for change in &scenario.changes {
            world.advance(change.time);
            let joins = self.joins(&world, change.node);
            let joined = std::mem::replace(&mut members[change.node], joins);
            let text = match scenario.stack.addressing() {
                Some(Addressing::Range) => {
                    serial::assignment(&scenario.topology.features[change.column], change.value)
                }
                Some(Addressing::Members(group)) if joins && !joined => format!("join {group}"),
                Some(Addressing::Members(group)) if joined && !joins => format!("leave {group}"),
                _ => continue,
            };
            self.tell(&world, change.time, change.node, text);
        }
    }

    fn messages(&mut self) {
        let (scenario, schedule, mut world) =
            (self.scenario, self.schedule, World::new(self.scenario));
        // For each mote, the size that it was last given, and when it had started.
        let mut sizes = vec![(PAYLOAD_BYTES, None); world.started.len()];
        for (number, message) in schedule.messages.iter().enumerate() {
            world.advance(message.time);
            let size = schedule
                .flow(scenario, number)
                .map_or(PAYLOAD_BYTES, |flow| flow.size);
            let started = world.started[message.from];
            let (last, then) = std::mem::replace(&mut sizes[message.from], (size, started));
            if size != if then == started { last } else { PAYLOAD_BYTES } {
                self.push(message.time, message.from, format!("size {size}"));
            }
            self.commands.push(serial::send(scenario, schedule, number));
        }
    }
}
