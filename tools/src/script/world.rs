//! Replays a scenario without any routing: who is on, who is the root, and who could be reached.

use super::{Action, DEFAULT_PREFIX, Event, Prefix, STARTUP, Who};
use crate::changes::Change;
use crate::mobility::Move;
use crate::query::Query;
use crate::topology::{Grid, Position, ROOT};
use crate::{Scenario, Time};

pub struct World<'a> {
    scenario: &'a Scenario,
    now: Time,
    pub root: usize,
    pub prefix: Prefix,
    /// When each node was last switched on. `None` while it is off.
    pub started: Vec<Option<Time>>,
    pub leaves: Vec<bool>,
    /// Each node's features, by column.
    pub values: Vec<Vec<Option<u8>>>,
    grid: Grid,
    /// Hops from the root, unless something has happened since they were counted.
    hops: Option<Vec<Option<usize>>>,
    /// What is yet to come.
    events: &'a [Event],
    moves: &'a [Move],
    changes: &'a [Change],
}

/// Takes what is due by `now` off the front of a sorted list.
fn due<'a, T>(list: &mut &'a [T], now: Time, time: impl Fn(&T) -> Time) -> &'a [T] {
    let (due, rest) = list.split_at(list.partition_point(|item| time(item) <= now));
    *list = rest;
    due
}

impl<'a> World<'a> {
    /// At time zero.
    pub fn new(scenario: &'a Scenario) -> Self {
        let nodes = &scenario.topology.nodes;
        Self {
            scenario,
            now: 0,
            root: ROOT,
            prefix: DEFAULT_PREFIX,
            started: vec![Some(0); nodes.len()],
            leaves: vec![false; nodes.len()],
            values: scenario.topology.values(),
            grid: scenario.topology.grid(scenario.range),
            hops: None,
            events: scenario.events(),
            moves: &scenario.moves,
            changes: &scenario.changes,
        }
    }

    /// Applies all that happens up to and at `now`, which must not be in the past.
    pub fn advance(&mut self, now: Time) {
        self.now = now;
        for event in due(&mut self.events, now, |event| event.time) {
            self.hops = None;
            (event.nodes.iter()).for_each(|&node| self.apply(event, node));
        }
        for step in due(&mut self.moves, now, |step| step.time) {
            self.hops = None;
            self.grid.place(step.node, step.x, step.y);
        }
        for change in due(&mut self.changes, now, |change| change.time) {
            self.values[change.node][change.column] = change.value;
        }
    }

    fn apply(&mut self, event: &Event, node: usize) {
        if event.action.stops() {
            self.started[node] = event.action.starts().then_some(event.time);
        }
        match event.action {
            Action::Leaf => self.leaves[node] = true,
            Action::Root => {
                (self.root, self.prefix, self.leaves[node]) = (node, event.prefix, false)
            }
            _ => {}
        }
    }

    pub fn position(&self, node: usize) -> Position {
        self.grid.position(node)
    }

    /// Whether the node's application is running.
    pub fn is_up(&self, node: usize) -> bool {
        self.started[node].is_some_and(|since| self.now >= since + STARTUP)
    }

    /// Whether the node is on, and has a radio path to the root over routers that are on.
    pub fn is_connected(&mut self, node: usize) -> bool {
        let relays = |node: usize| self.started[node].is_some() && !self.leaves[node];
        let hops = self
            .hops
            .get_or_insert_with(|| match &self.scenario.topology.medium.links {
                Some(links) => links.hops_over(self.started.len(), self.root, relays),
                None => self.grid.hops_over(self.root, relays),
            });
        hops[node].is_some() && self.started[node].is_some()
    }

    pub fn matches(&self, node: usize, query: &Query) -> bool {
        query.matches(&self.scenario.topology.features, &self.values[node])
    }

    pub fn resolve(&self, who: &Who) -> Vec<usize> {
        match who {
            Who::Root => vec![self.root],
            Who::Others => {
                Vec::from_iter((0..self.started.len()).filter(|&node| node != self.root))
            }
            Who::Nodes(nodes) => nodes.clone(),
        }
    }
}
