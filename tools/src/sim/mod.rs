//! A fast, repeatable model of a network whose nodes run the real library.
//!
//! [`run`] performs a whole workload. Tests that need faults take a [`Simulator`], and act on it
//! between calls of [`Simulator::run_until`].

mod agenda;
mod mac;
mod packet;
mod radio;
mod stack;
mod tree;

use anyhow::{Context, Result, bail, ensure};
use sprig_sys as sys;

use crate::library::Node;
use crate::plan::{Message, Target};
use crate::report::Kind;
use crate::scenario::PAYLOAD_BYTES;
use crate::scheme;
use crate::topology::ROOT;
use crate::{Plan, Report, SECOND, Scenario, Time, Trace};
use agenda::{Agenda, Timer};
use mac::Mac;
use radio::Radio;
use stack::Content;
use tree::Tree;

/// The one stock scheme that the model has.
const RPL_LITE: &str = "rpl-lite";
/// What RPL Lite's root reserves for each node on a 32-bit mote.
const SOURCE_ROUTE_BYTES: u64 = 25;
/// The features that a node has room for, unless the topology has more columns.
const DEFAULT_FEATURES: usize = 8;

/// What a firmware would fix when it is built.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Options {
    pub state_bytes: u16,
    pub queue_bytes: u16,
    pub broadcast: bool,
    pub payload_bytes: usize,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            state_bytes: 512,
            queue_bytes: packet::MTU as u16 + 256,
            broadcast: false,
            payload_bytes: PAYLOAD_BYTES,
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
}

/// A run in progress. Nodes are indices into the topology.
pub struct Simulator {
    scenario: Scenario,
    plan: Plan,
    payload_bytes: usize,
    config: sys::sprig_config_t,
    motes: Vec<Mote>,
    agenda: Agenda,
    mac: Mac<Content>,
    tree: Tree,
    /// With RPL Lite's unicast: each node's parent, as far as the root knows.
    source_routes: Option<Vec<Option<usize>>>,
    /// Where the library writes polled packets.
    buffer: Vec<u8>,
    trace: Trace,
    next_message: usize,
    next_move: usize,
}

impl Simulator {
    /// A network at time zero, which will carry the scenario's workload.
    pub fn new(scenario: &Scenario, options: Options) -> Result<Self> {
        Self::with_plan(scenario, options, Plan::new(scenario)?)
    }

    /// The same, with other messages or expectations than the workload's.
    pub fn with_plan(scenario: &Scenario, options: Options, plan: Plan) -> Result<Self> {
        let (min, max) = (packet::MIN_PAYLOAD, packet::MAX_PAYLOAD);
        let payload_bytes = options.payload_bytes;
        ensure!(
            (min..=max).contains(&payload_bytes),
            "a payload has {min} to {max} bytes"
        );
        let config = configure(scenario, options)?;
        let nodes = scenario.topology.nodes.len();
        let rpl_lite = scenario.stack.schemes().iter().any(|s| s.name == RPL_LITE);

        let mut agenda = Agenda::new(nodes, scenario.seed);
        for node in 0..nodes {
            agenda.set_between(node, Timer::Boot, 0, SECOND);
        }
        let library_bytes = u64::from(config.schemes != 0) * u64::from(config.state_bytes);
        let route_bytes = u64::from(rpl_lite) * SOURCE_ROUTE_BYTES * (nodes as u64 - 1);
        Ok(Self {
            scenario: scenario.clone(),
            plan,
            payload_bytes,
            config,
            motes: (0..nodes).map(|_| Mote::default()).collect(),
            agenda,
            mac: Mac::new(Radio::new(scenario), nodes),
            tree: Tree::new(nodes),
            source_routes: rpl_lite.then(|| vec![None; nodes]),
            buffer: vec![0; packet::MTU],
            trace: Trace {
                state_bytes_max: library_bytes + route_bytes,
                ..Trace::default()
            },
            next_message: 0,
            next_move: 0,
        })
    }

    /// Advances the clock to `limit`, with all movements and messages that are due by then.
    pub fn run_until(&mut self, limit: Time) -> Result<()> {
        loop {
            let step = self.scenario.moves.get(self.next_move).copied();
            let message = self.plan.messages.get(self.next_message).copied();
            let times = [step.map(|step| step.time), message.map(|m| m.time)];
            let pause = times.into_iter().flatten().fold(limit, Time::min);
            while let Some((node, timer)) = self.agenda.next(pause) {
                match timer {
                    Timer::Boot => self.reboot(node)?,
                    _ => self.expire(node, timer),
                }
            }
            self.trace.frames = self.mac.radio.frames;

            if let Some(step) = step.filter(|step| step.time == pause) {
                self.next_move += 1;
                self.move_to(step.node, step.x, step.y);
            } else if let Some(message) = message.filter(|message| message.time == pause) {
                self.next_message += 1;
                self.send(self.next_message - 1, message)?;
            } else {
                return Ok(());
            }
        }
    }

    /// Runs to the end of the plan, and scores the run.
    pub fn finish(&mut self) -> Result<Report> {
        self.run_until(self.plan.end)?;
        Ok(Report::new("sim", &self.scenario, &self.plan, &self.trace))
    }

    /// Switches a node off. Its neighbours are not told.
    pub fn kill(&mut self, node: usize) {
        self.motes[node] = Mote::default();
        self.agenda.stop_all(node);
        self.mac.power(node, false);
        self.tree.forget(node);
        if let (ROOT, Some(routes)) = (node, &mut self.source_routes) {
            routes.fill(None);
        }
    }

    /// Starts a live or dead node afresh. Its application sets its features again.
    pub fn reboot(&mut self, node: usize) -> Result<()> {
        self.kill(node);
        if self.config.schemes != 0 {
            let mut library = Node::new(&sys::sprig_config_t {
                iid: packet::iid(node),
                seed: self.agenda.random.u16(..),
                ..self.config
            })?;
            let topology = &self.scenario.topology;
            for (name, value) in topology.features_of(node) {
                let result = library.set_feature(name, Some(value));
                result.map_err(|error| topology.node_fault(node, format!("{name:?}: {error}")))?;
            }
            self.motes[node].library = Some(library);
        }
        self.motes[node].alive = true;
        self.mac.power(node, true);
        let signals = self.tree.boot(&mut self.agenda, node);
        self.signal(node, signals);
        self.service(node);
        Ok(())
    }

    /// Moves a node, keeping its height.
    pub fn move_to(&mut self, node: usize, x: f64, y: f64) {
        self.mac.radio.place(node, x, y);
    }

    /// Sets a feature, or with `None` removes it, until the node reboots. What the plan expects
    /// does not change.
    pub fn set_feature(&mut self, node: usize, name: &str, value: Option<u8>) -> Result<()> {
        let library = self.library(node).context("Sprig is not running")?;
        library.set_feature(name, value)?;
        self.service(node);
        Ok(())
    }

    /// Reads one of a node's `SPRIG_COUNTER_*`.
    pub fn counter(&mut self, node: usize, counter: u16) -> Result<u16> {
        let library = self.library(node).context("Sprig is not running")?;
        let count = library.counter(counter)?;
        self.service(node);
        Ok(count)
    }

    pub fn parent(&self, node: usize) -> Option<usize> {
        self.tree.parent(node)
    }

    /// What has happened so far.
    pub fn trace(&self) -> &Trace {
        &self.trace
    }

    fn send(&mut self, number: usize, message: Message) -> Result<()> {
        let Message { from, to, .. } = message;
        if !self.motes[from].alive {
            return Ok(());
        }
        let (kind, to) = match to {
            Target::Node(to) => (Kind::Message, packet::address(to)),
            Target::Echo(to) => (Kind::Request, packet::address(to)),
            Target::Group => {
                let query = self.scenario.query.clone().context("there is no query")?;
                let library = self.library(from).context("Sprig is not running")?;
                (Kind::Message, library.build_address(&query)?)
            }
        };
        self.originate(from, to, kind, number);
        self.service(from);
        Ok(())
    }
}

/// The library's settings, less those that differ from node to node.
fn configure(scenario: &Scenario, options: Options) -> Result<sys::sprig_config_t> {
    let modelled = |scheme: &scheme::Scheme| !scheme.is_stock() || scheme.name == RPL_LITE;
    let schemes = scenario.stack.schemes();
    if let Some(scheme) = schemes.iter().find(|scheme| !modelled(scheme)) {
        let (name, others) = (scheme.name, scheme::names(modelled));
        bail!("{name} runs only in `sprig cooja`; `sprig sim` has {others}");
    }
    let features = scenario
        .topology
        .features
        .len()
        .clamp(DEFAULT_FEATURES, 255);
    let config = sys::sprig_config_t {
        iid: packet::iid(ROOT),
        schemes: schemes.iter().fold(0, |bits, scheme| bits | scheme.bit),
        options: u16::from(options.broadcast) * sys::SPRIG_OPTION_BROADCAST,
        state_bytes: options.state_bytes,
        queue_bytes: options.queue_bytes,
        max_features: features as u16,
        ..Default::default()
    };
    if config.schemes == 0 {
        let plain = Options {
            payload_bytes: options.payload_bytes,
            ..Options::default()
        };
        ensure!(
            options == plain,
            "--state-bytes and --broadcast need one of Sprig's schemes"
        );
        return Ok(config);
    }

    // Asking the library keeps its limits in one place.
    let attempt = |state_bytes| {
        Node::new(&sys::sprig_config_t {
            state_bytes,
            ..config
        })
    };
    if let Err(error) = attempt(config.state_bytes) {
        let max = sys::SPRIG_MAX_BYTES;
        let min = (0..=max)
            .find(|&bytes| attempt(bytes).is_ok())
            .ok_or(error)?;
        let (bytes, stack) = (config.state_bytes, &scenario.stack);
        bail!("--state-bytes is {bytes}, but {stack} takes {min} to {max}");
    }
    Ok(config)
}
