//! Reads the `[[event]]` tables of a scenario file.

use std::net::Ipv6Addr;

use anyhow::Result;
use serde::Deserialize;
use toml::{Spanned, Value};

use super::form::{Form, Number};
use super::{Action, Event, Prefix, STARTUP, Who, World};
use crate::changes::{self, Change};
use crate::mobility::Move;
use crate::{SECOND, Scenario, Time};

/// Each is checked against a replay of those before it.
const MAX_EVENTS: usize = 1000;
/// Keeps the choice of nodes apart from the workload's, which draws from the plain seed.
const SALT: u64 = 1 << 32;

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "an [[event]] table")]
pub struct Table {
    time: Number,
    action: Action,
    nodes: Option<Spanned<Value>>,
    share: Option<Number>,
    down: Option<Number>,
    to: Option<Spanned<Vec<f64>>>,
    by: Option<Spanned<Vec<f64>>>,
    feature: Option<Spanned<String>>,
    value: Option<Spanned<i64>>,
    prefix: Option<Spanned<String>>,
}

/// What one table comes to.
#[derive(Default)]
struct Effects {
    events: Vec<Event>,
    moves: Vec<Move>,
    changes: Vec<Change>,
}

/// Adds the events to a scenario that has a script, with their moves and changes.
pub fn add(form: Form<'_>, tables: &[Spanned<Table>], scenario: &mut Scenario) -> Result<()> {
    if let Some(table) = tables.get(MAX_EVENTS) {
        return Err(form.fault(
            table,
            format!("more than {MAX_EVENTS} events; `mobility` and `changes` take longer lists"),
        ));
    }
    let timed = tables
        .iter()
        .map(|table| Ok((form.time("time", &table.get_ref().time)?, table)));
    let mut timed = timed.collect::<Result<Vec<_>>>()?;
    timed.sort_by_key(|&(time, _)| time);
    let mut random = fastrand::Rng::with_seed(SALT + u64::from(scenario.seed));
    for (time, table) in timed {
        let mut world = World::new(scenario);
        world.advance(time);
        let reader = Reader {
            form,
            spanned: table,
            table: table.get_ref(),
            time,
            scenario,
            world,
        };
        let effects = reader.effects(&mut random)?;
        merge(&mut scenario.moves, effects.moves, |step| step.time);
        merge(&mut scenario.changes, effects.changes, |change| change.time);
        if let Some(script) = &mut scenario.script {
            merge(&mut script.events, effects.events, |event| event.time);
        }
    }
    changes::drop_repeats(&mut scenario.changes, &scenario.topology);
    check_startups(form, scenario)
}

fn merge<T>(list: &mut Vec<T>, more: Vec<T>, time: fn(&T) -> Time) {
    list.extend(more);
    list.sort_by_key(time);
}

/// A mote that is stopped while it starts could not give its counters.
fn check_startups(form: Form<'_>, scenario: &Scenario) -> Result<()> {
    let mut starts: Vec<Option<&Event>> = vec![None; scenario.topology.nodes.len()];
    for event in scenario
        .events()
        .iter()
        .filter(|event| event.action.stops())
    {
        for &node in &event.nodes {
            if let Some(start) = starts[node].filter(|start| event.time < start.time + STARTUP) {
                let (id, line, seconds) = (
                    &scenario.topology.nodes[node].id,
                    start.line,
                    STARTUP / SECOND,
                );
                let cause = format!(
                    "node {id:?} is still starting from the event on line {line}, which takes {seconds} s"
                );
                return Err(form.0.fault(event.line, cause));
            }
            starts[node] = event.action.starts().then_some(event);
        }
    }
    Ok(())
}

/// One table, and the network as it is just before.
struct Reader<'a> {
    form: Form<'a>,
    spanned: &'a Spanned<Table>,
    table: &'a Table,
    time: Time,
    scenario: &'a Scenario,
    world: World<'a>,
}

impl Reader<'_> {
    fn effects(&self, random: &mut fastrand::Rng) -> Result<Effects> {
        self.check_keys()?;
        let (table, root) = (self.table, self.world.root);
        let mut event = Event {
            time: self.time,
            line: self.form.line(self.spanned),
            action: table.action,
            nodes: self.nodes(random)?,
            prefix: self.world.prefix,
        };
        let mut effects = Effects::default();
        match table.action {
            Action::Reboot => {
                if let Some(down) = &table.down {
                    effects.events.push(Event {
                        action: Action::Die,
                        ..event.clone()
                    });
                    event.time += self.form.duration("down", down, 0.0)?;
                }
            }
            Action::Move => effects.moves = self.moves(&event.nodes)?,
            Action::Set | Action::Unset => effects.changes = self.changes(&event.nodes)?,
            Action::Leaf if event.nodes.contains(&root) => {
                return Err(self.fault("the root cannot be a leaf"));
            }
            Action::Root => {
                let [node] = event.nodes[..] else {
                    return Err(self.fault("only one node can be the root"));
                };
                if let Some(text) = &table.prefix {
                    event.prefix =
                        prefix(text.get_ref()).map_err(|cause| self.form.fault(text, cause))?;
                }
                // RPL's root cannot step down, so it restarts.
                if node != root && self.world.started[root].is_some() {
                    effects.events.push(Event {
                        action: Action::Reboot,
                        nodes: vec![root],
                        ..event.clone()
                    });
                }
            }
            Action::Die | Action::Leaf => {}
        }
        effects.events.push(event);
        Ok(effects)
    }

    fn fault(&self, cause: impl std::fmt::Display) -> anyhow::Error {
        self.form.fault(self.spanned, cause)
    }

    fn check_keys(&self) -> Result<()> {
        let table = self.table;
        let keys: [(_, _, &[Action]); 6] = [
            (
                "down",
                table.down.as_ref().map(Spanned::span),
                &[Action::Reboot],
            ),
            ("to", table.to.as_ref().map(Spanned::span), &[Action::Move]),
            ("by", table.by.as_ref().map(Spanned::span), &[Action::Move]),
            (
                "feature",
                table.feature.as_ref().map(Spanned::span),
                &[Action::Set, Action::Unset],
            ),
            (
                "value",
                table.value.as_ref().map(Spanned::span),
                &[Action::Set],
            ),
            (
                "prefix",
                table.prefix.as_ref().map(Spanned::span),
                &[Action::Root],
            ),
        ];
        for (key, span, actions) in keys {
            if let Some(span) = span.filter(|_| !actions.contains(&table.action)) {
                let cause = format!("`{key}` does not go with the action \"{}\"", table.action);
                return Err(self.form.fault(&Spanned::new(span, ()), cause));
            }
        }
        Ok(())
    }

    fn nodes(&self, random: &mut fastrand::Rng) -> Result<Vec<usize>> {
        let (form, world) = (self.form, &self.world);
        match (&self.table.nodes, &self.table.share) {
            (Some(nodes), None) => Ok(world.resolve(&form.who(nodes, &self.scenario.topology)?)),
            (None, Some(share)) => {
                let mut nodes = world.resolve(&Who::Others);
                nodes.retain(|&node| world.is_up(node));
                let count = (form.within("share", share, 0.0..=1.0)? * nodes.len() as f64).round();
                if count == 0.0 {
                    let cause = format!(
                        "that share of the {} running nodes besides the root is none",
                        nodes.len()
                    );
                    return Err(form.fault(share, cause));
                }
                random.shuffle(&mut nodes);
                nodes.truncate(count as usize);
                nodes.sort_unstable();
                Ok(nodes)
            }
            _ => Err(self.fault("an event needs either `nodes` or `share`")),
        }
    }

    fn moves(&self, nodes: &[usize]) -> Result<Vec<Move>> {
        let topology = &self.scenario.topology;
        if topology.medium.links.is_some() {
            return Err(self.fault(format!(
                "{} lists its links, so nodes cannot move",
                topology.file
            )));
        }
        let (pair, relative) = match (&self.table.to, &self.table.by) {
            (Some(to), None) if nodes.len() == 1 => (to, false),
            (Some(to), None) => {
                return Err(self
                    .form
                    .fault(to, "`to` is for one node; move several with `by`"));
            }
            (None, Some(by)) => (by, true),
            _ => return Err(self.fault("a move needs either `to` or `by`")),
        };
        let step = |&node: &usize| {
            let origin = if relative {
                self.world.position(node)
            } else {
                Default::default()
            };
            match pair.get_ref()[..] {
                [x, y] if (origin.x + x).is_finite() && (origin.y + y).is_finite() => Ok(Move {
                    time: self.time,
                    node,
                    x: origin.x + x,
                    y: origin.y + y,
                }),
                _ => Err(self.form.fault(pair, "expected [x, y], in metres")),
            }
        };
        nodes.iter().map(step).collect()
    }

    fn changes(&self, nodes: &[usize]) -> Result<Vec<Change>> {
        let (form, table) = (self.form, self.table);
        let feature =
            (table.feature.as_ref()).ok_or_else(|| self.fault("the event needs a `feature`"))?;
        let column = form.column(feature, feature.get_ref(), &self.scenario.topology)?;
        let value = match &table.value {
            Some(value) => Some(form.within("value", value, 0..=255)? as u8),
            None if table.action == Action::Set => {
                return Err(self.fault("the event needs a `value`"));
            }
            None => None,
        };
        let time = self.time;
        Ok(nodes
            .iter()
            .map(|&node| Change {
                time,
                node,
                column,
                value,
            })
            .collect())
    }
}

fn prefix(text: &str) -> Result<Prefix, String> {
    let address = text
        .strip_suffix("/64")
        .unwrap_or(text)
        .parse::<Ipv6Addr>()
        .ok();
    let global =
        |a: &Ipv6Addr| !(a.is_unspecified() || a.is_multicast() || a.is_unicast_link_local());
    match address.filter(global).map(Ipv6Addr::to_bits) {
        Some(bits) if bits as u64 == 0 => Ok(((bits >> 64) as u64).to_be_bytes()),
        _ => Err(format!(
            "{text:?} is not a global prefix of 64 bits, such as \"fd01::\""
        )),
    }
}
