//! A fast, repeatable model of a network whose nodes run the real library.
//!
//! [`run`] performs a whole workload. Tests that need faults take a [`Simulator`], and act on it
//! between calls of [`Simulator::run_until`].

mod addresses;
mod agenda;
mod capture;
mod carried;
mod config;
mod csma;
mod event;
mod fault;
mod lineage;
mod link;
mod lpl;
mod neighbour;
pub(crate) mod packet;
mod radio;
mod rpl;
mod stack;
mod tree;

use std::collections::HashMap;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use sprig_sys as sys;

use crate::changes::Change;
use crate::library::Node;
use crate::query::Query;
use crate::report::{Kind, TableUse};
use crate::scenario::PAYLOAD_BYTES;
use crate::schedule::{Message, Target};
use crate::schema::{Filters, Schema};
use crate::{Report, SECOND, Scenario, Schedule, Time, Trace};
use addresses::Addresses;
use agenda::{Agenda, Timer};
use capture::Capture;
pub use fault::Build;
use lineage::Lineage;
use link::Link;
pub use link::Mac;
use radio::Radio;
use stack::Cargo;
use tree::Tree;

/// The one stock scheme that the model has.
const RPL_LITE: &str = "rpl-lite";
/// What RPL Lite's root reserves for each node on a 32-bit mote.
pub(crate) const SOURCE_ROUTE_BYTES: u64 = 25;

/// What a firmware would fix when it is built.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Options {
    /// `None` is the firmware's default.
    pub state_bytes: Option<u16>,
    /// `None` is CSMA, except for ORPL.
    pub mac: Option<Mac>,
    pub queue_bytes: u16,
    pub broadcast: bool,
    pub payload_bytes: usize,
    pub filters: Filters,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            state_bytes: None,
            mac: None,
            queue_bytes: packet::MTU as u16 + 256,
            broadcast: false,
            payload_bytes: PAYLOAD_BYTES,
            filters: Filters::default(),
        }
    }
}

pub fn run(scenario: &Scenario, options: Options) -> Result<Report> {
    Simulator::new(scenario, options)?.finish()
}

#[derive(Default)]
struct Mote {
    alive: bool,
    /// `None` while the mote is off, and if no scheme is Sprig's.
    library: Option<Node>,
    /// When the root last took its DAO.
    registered: Time,
}

/// A run in progress. Nodes are indices into the topology.
pub struct Simulator {
    scenario: Scenario,
    schedule: Schedule,
    payload_bytes: usize,
    config: sys::sprig_config_t,
    /// What the root announces, if its scheme has a schema.
    schema: Option<(Schema, Filters)>,
    motes: Vec<Mote>,
    /// The nodes whose firmware is not the scenario's.
    builds: HashMap<usize, Build>,
    /// The group messages whose query is not the scenario's.
    queries: HashMap<usize, Query>,
    addresses: Addresses,
    /// Each node's present features, by column.
    values: Vec<Vec<Option<u8>>>,
    agenda: Agenda,
    link: Link<Cargo>,
    lineage: Lineage,
    capture: Option<Capture>,
    tree: Tree,
    /// With RPL Lite's unicast: each node's parent, as far as the root knows.
    source_routes: Option<Vec<Option<usize>>>,
    /// Where the library writes polled packets.
    buffer: Vec<u8>,
    trace: Trace,
    next_message: usize,
    next_move: usize,
    next_change: usize,
    next_event: usize,
}

impl Simulator {
    /// A network at time zero, which will carry the scenario's workload.
    pub fn new(scenario: &Scenario, options: Options) -> Result<Self> {
        Self::with_schedule(scenario, options, Schedule::new(scenario)?)
    }

    /// The same, with other messages or expectations than the workload's.
    pub fn with_schedule(
        scenario: &Scenario,
        options: Options,
        schedule: Schedule,
    ) -> Result<Self> {
        let (min, max) = (packet::MIN_PAYLOAD, packet::MAX_PAYLOAD);
        let payload_bytes = options.payload_bytes;
        ensure!(
            (min..=max).contains(&payload_bytes),
            "a payload has {min} to {max} bytes"
        );
        let config = config::configure(scenario, options)?;
        let mac = config::mac(scenario, options)?;
        let orpl = config.schemes == sys::SPRIG_SCHEME_ORPL;
        let nodes = scenario.topology.nodes.len();
        let rpl_lite = scenario.stack.schemes().iter().any(|s| s.name == RPL_LITE);

        let mut agenda = Agenda::new(nodes, scenario.seed);
        for node in 0..nodes {
            agenda.set_between(node, Timer::Boot, 0, SECOND);
        }
        let library_bytes =
            u64::from(config.state_bytes - config.orpl.neighbours * sys::SPRIG_ORPL_LINK_BYTES);
        let route_bytes = u64::from(rpl_lite) * SOURCE_ROUTE_BYTES * (nodes as u64 - 1);
        Ok(Self {
            scenario: scenario.clone(),
            schedule,
            payload_bytes,
            config,
            schema: (scenario.stack.has_schema()).then(|| (Schema::of(scenario), options.filters)),
            motes: (0..nodes).map(|_| Mote::default()).collect(),
            builds: HashMap::new(),
            queries: HashMap::new(),
            addresses: Addresses::new(nodes),
            values: scenario.topology.values(),
            agenda,
            link: Link::new(mac, Radio::new(scenario), nodes),
            lineage: Lineage::default(),
            capture: None,
            tree: Tree::new(nodes, orpl),
            source_routes: rpl_lite.then(|| vec![None; nodes]),
            buffer: vec![0; packet::MTU],
            trace: Trace {
                software: config::describe(&config, options),
                mac: mac.name().to_owned(),
                broadcast: options.broadcast,
                state_bytes_max: library_bytes + route_bytes,
                ..Trace::default()
            },
            next_message: 0,
            next_move: 0,
            next_change: 0,
            next_event: 0,
        })
    }

    /// From now on, writes every packet to a pcap file, which [`Self::finish`] completes.
    pub fn capture(&mut self, path: &Path) -> Result<()> {
        self.capture = Some(Capture::create(path)?);
        Ok(())
    }

    /// Advances the clock to `limit`, with all events, movements, changes and messages that are due by then.
    pub fn run_until(&mut self, limit: Time) -> Result<()> {
        loop {
            let step = self.scenario.moves.get(self.next_move).copied();
            let message = self.schedule.messages.get(self.next_message).copied();
            let change = self.scenario.changes.get(self.next_change).copied();
            let event = (self.scenario.events().get(self.next_event)).map(|event| event.time);
            let times = [
                event,
                step.map(|step| step.time),
                change.map(|change| change.time),
                message.map(|m| m.time),
            ];
            let pause = times.into_iter().flatten().fold(limit, Time::min);
            while let Some((node, timer)) = self.agenda.next(pause) {
                match timer {
                    Timer::Boot => self.reboot(node)?,
                    _ => self.expire(node, timer),
                }
            }
            self.trace.frames = Some(self.link.radio().frames);

            if event == Some(pause) {
                self.next_event += 1;
                self.perform(&self.scenario.events()[self.next_event - 1].clone());
            } else if let Some(step) = step.filter(|step| step.time == pause) {
                self.next_move += 1;
                self.move_to(step.node, step.x, step.y);
            } else if let Some(change) = change.filter(|change| change.time == pause) {
                self.next_change += 1;
                self.change(change)?;
            } else if let Some(message) = message.filter(|message| message.time == pause) {
                self.next_message += 1;
                self.send(self.next_message - 1, message)?;
            } else {
                return Ok(());
            }
        }
    }

    /// Runs to the end of the schedule, and scores the run.
    pub fn finish(&mut self) -> Result<Report> {
        if self.agenda.now <= self.schedule.halfway() {
            self.run_until(self.schedule.halfway())?;
            for node in self.schedule.victims.clone() {
                self.kill(node);
            }
        }
        self.run_until(self.schedule.end)?;
        self.capture.take().map(Capture::finish).transpose()?;
        self.trace.end = self.agenda.now;
        self.trace.wasted = self.lineage.wasted(self.motes.len());
        for (node, mote) in self.motes.iter_mut().enumerate() {
            let duty_cycle = self.link.duty_cycle(node, self.agenda.now);
            (self.trace.duty_cycles).extend(duty_cycle.map(|share| (node, share)));
            (self.trace.parents).extend(self.tree.parent(node).map(|parent| (node, parent)));
            if let Some(library) = &mut mote.library
                && let Some(status) = library.matrix_status()
            {
                let used = TableUse {
                    peak_entries: status.peak_entries.into(),
                    overflows: library.counter(sys::SPRIG_COUNTER_OVERFLOW)?.into(),
                    searches: library.counter(sys::SPRIG_COUNTER_SEARCH)?.into(),
                };
                self.trace.matrix.insert(node, used);
            }
        }
        Ok(Report::new(
            "sim",
            &self.scenario,
            &self.schedule,
            &self.trace,
        ))
    }

    /// What has happened so far.
    pub fn trace(&self) -> &Trace {
        &self.trace
    }

    /// The bytes of a message's payload.
    fn size(&self, number: usize) -> usize {
        (self.schedule.flow(&self.scenario, number)).map_or(self.payload_bytes, |flow| flow.size)
    }

    fn has_features(&self) -> bool {
        self.scenario.stack.addressing().is_some()
    }

    /// The new value outlasts a reboot, as a sensor's reading would.
    fn change(&mut self, change: Change) -> Result<()> {
        let Change {
            node,
            column,
            value,
            ..
        } = change;
        self.values[node][column] = value;
        let name = self.scenario.topology.features[column].clone();
        if self.motes[node].library.is_none() || !self.has_features() {
            return Ok(());
        }
        self.set_feature(node, &name, value)
    }

    fn send(&mut self, number: usize, message: Message) -> Result<()> {
        let Message { from, to, .. } = message;
        if !self.motes[from].alive {
            return Ok(());
        }
        let flow = self.schedule.flow(&self.scenario, number);
        let known = flow
            .and_then(|flow| flow.addresses_at())
            .unwrap_or(Time::MAX);
        let (kind, to) = match to {
            Target::Node(to) => (Kind::Message, self.addresses.at(to, known)),
            Target::Echo(to) => (Kind::Request, self.addresses.at(to, known)),
            Target::Group => {
                let query = self
                    .queries
                    .get(&number)
                    .or(self.schedule.query(&self.scenario, number));
                let query = query.cloned().context("there is no query")?;
                let library = self.library(from).context("Sprig is not running")?;
                (Kind::Message, library.build_address(&query)?)
            }
        };
        self.originate(from, to, kind, number);
        self.service(from);
        Ok(())
    }
}
