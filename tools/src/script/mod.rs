//! What a scenario file adds to a network: traffic of its own, and events at set times.

mod events;
mod file;
mod flows;
mod form;
mod messages;
mod world;

use std::fmt;

use anyhow::Result;
pub use file::ScenarioFile;
pub(crate) use messages::messages;
use serde::{Deserialize, Serialize};
pub(crate) use world::World;

use crate::query::Query;
use crate::scheme::{self, Addressing, Stack};
use crate::source::fault;
use crate::{SECOND, Time};

/// After a restart, a node's application takes this long to come up. Emulated motes need it all.
pub const STARTUP: Time = 6 * SECOND;

/// The first half of a global address.
pub type Prefix = [u8; 8];
/// Contiki-NG's, which 6LoWPAN compresses.
pub const DEFAULT_PREFIX: Prefix = [0xfd, 0, 0, 0, 0, 0, 0, 0];

#[derive(Clone, Debug)]
pub struct Script {
    pub file: String,
    pub flows: Vec<Flow>,
    /// Sorted by time. Moves and changes of features take effect through the scenario's own lists.
    pub events: Vec<Event>,
    /// A message that takes longer counts as lost.
    pub deadline: Time,
}

/// Some nodes, which may depend on who is the root at the time.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Who {
    Root,
    Others,
    Nodes(Vec<usize>),
}

#[derive(Clone, Debug)]
pub enum Receivers {
    /// One of these for each message.
    Unicast {
        who: Who,
        /// Otherwise they take turns.
        random: bool,
        echo: bool,
        /// Senders use the addresses of this time, and not the latest.
        addresses_at: Option<Time>,
    },
    Group(Query),
}

#[derive(Clone, Debug)]
pub struct Flow {
    pub name: String,
    pub line: usize,
    pub from: Who,
    pub to: Receivers,
    /// From one message of a sender to its next.
    pub interval: Time,
    /// Bytes of UDP payload.
    pub size: usize,
    pub start: Time,
    pub length: Time,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Action {
    Die,
    Reboot,
    Move,
    Set,
    Unset,
    Leaf,
    /// The node restarts as the root.
    Root,
}

#[derive(Clone, Debug)]
pub struct Event {
    pub time: Time,
    pub line: usize,
    pub action: Action,
    pub nodes: Vec<usize>,
    /// The root's, from this event on.
    pub prefix: Prefix,
}

impl Action {
    /// Whether the node stops, and loses all that it holds in RAM.
    pub fn stops(self) -> bool {
        self == Self::Die || self.starts()
    }

    pub fn starts(self) -> bool {
        matches!(self, Self::Reboot | Self::Root)
    }
}

impl fmt::Display for Action {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&format!("{self:?}").to_lowercase())
    }
}

impl Flow {
    pub fn query(&self) -> Option<&Query> {
        match &self.to {
            Receivers::Group(query) => Some(query),
            Receivers::Unicast { .. } => None,
        }
    }

    pub fn addresses_at(&self) -> Option<Time> {
        match self.to {
            Receivers::Unicast { addresses_at, .. } => addresses_at,
            Receivers::Group(_) => None,
        }
    }
}

impl Script {
    /// The query of the first flow that has one.
    pub(crate) fn first_query(&self) -> Option<&Query> {
        self.flows.iter().find_map(Flow::query)
    }

    /// Refuses a stack that cannot carry all of the traffic.
    pub fn check(&self, stack: &Stack) -> Result<()> {
        for flow in &self.flows {
            let needs = |what: &str, able: fn(&scheme::Scheme) -> bool| {
                let names = scheme::names(able);
                format!("{stack} cannot carry {what}; that takes one of {names}")
            };
            let cause = match (&flow.to, stack.addressing()) {
                (Receivers::Group(_), None) => needs("group traffic", |s| s.group.is_some()),
                (Receivers::Group(query), Some(Addressing::Members(_)))
                    if Some(query) != self.first_query() =>
                {
                    format!("{stack} has one group, and this is a second query; use smrf-all")
                }
                // Every stack can reach the root.
                (Receivers::Unicast { who, echo, .. }, _)
                    if !stack.has_unicast() && (*echo || *who != Who::Root) =>
                {
                    needs("unicast to other nodes than the root", |s| s.unicast)
                }
                _ => continue,
            };
            return Err(fault(&self.file, flow.line, cause));
        }
        Ok(())
    }
}
