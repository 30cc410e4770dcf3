//! `sprig plan`: chooses each scheme's settings for a network, and says what they will cost.
//!
//! No formula here stands in for the library. Settings are tried out on the library itself, in
//! an even tree with perfect links, so a plan follows whatever limits and encodings it has.

mod fixed;
mod network;
mod orpl;
mod pair;
mod print;
mod probe;
mod search;
mod unicast;

use anyhow::{Context, Result, bail, ensure};
use indexmap::IndexMap;
use serde::Serialize;

use crate::report::FORMAT_VERSION;
use crate::schema::Schema;
use crate::scheme::{self, SCHEMES, Scheme, Stack};
use crate::sim::SOURCE_ROUTE_BYTES;
use crate::sim::packet::DEFAULT_HOP_LIMIT;
use crate::table::Table;
use crate::{SECOND, Time};
use network::Network;
use probe::Probes;

/// A search builds about a hundred networks, and beyond this it would take minutes.
pub const MAX_NODES: usize = 2000;

/// Upkeep is counted for this long.
const IDLE_HOURS: u32 = 10;

/// What RPL Classic's storing mode reserves on a 32-bit mote: for each route, and for the table
/// of next hops.
const STORED_ROUTE_BYTES: u64 = 50;
const NEXT_HOP_TABLE_BYTES: u64 = 140;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Goal {
    /// The fewest false positives in this many bytes of routing state.
    StateBytes(u16),
    /// The least routing state that keeps false positives at or below this rate.
    FalsePositives(f64),
}

#[derive(Clone, Debug)]
pub struct Request {
    /// With the root.
    pub nodes: usize,
    /// The children of each router.
    pub fan_out: usize,
    pub schema: Schema,
    pub goal: Goal,
}

/// The answer to a [`Request`]. docs/planning.md defines its figures.
#[derive(Clone, Debug, Serialize)]
pub struct Sizing {
    pub format_version: u32,
    pub nodes: usize,
    pub fan_out: usize,
    pub depth: usize,
    pub schemes: IndexMap<String, Estimate>,
    /// The schemes that cannot meet the request, and why.
    pub refused: IndexMap<String, String>,
    pub rpl_storing_bytes: u64,
    pub rpl_lite_root_bytes: u64,
}

/// One scheme's settings, and their cost.
#[derive(Clone, Debug, Serialize)]
pub struct Estimate {
    pub settings: IndexMap<&'static str, u16>,
    pub state_bytes: u16,
    pub filter_bytes: IndexMap<String, u16>,
    pub control_bytes_mean: f64,
    pub control_bytes_max: usize,
    pub control_tx_at_start: u64,
    pub control_tx_per_hour: f64,
    pub unicast: Option<Cost>,
    pub group: Option<Cost>,
}

/// What a packet from the root costs, on average.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Cost {
    pub false_positive_rate: f64,
    pub needed_tx: f64,
    pub extra_tx: f64,
    pub delivery_rate: f64,
}

impl Estimate {
    /// The costs of a network that has just settled. The caller fills in the settings.
    fn measure(
        network: &mut Network<'_>,
        unicast: Option<&Probes>,
        group: Option<&Probes>,
    ) -> Self {
        let start = std::mem::take(&mut network.tally);
        network.run_for(Time::from(IDLE_HOURS) * 3600 * SECOND);
        let idle = std::mem::take(&mut network.tally);
        Self {
            settings: IndexMap::new(),
            state_bytes: 0,
            filter_bytes: IndexMap::new(),
            control_bytes_mean: idle.control_bytes as f64 / idle.control_tx.max(1) as f64,
            control_bytes_max: start.control_bytes_max.max(idle.control_bytes_max),
            control_tx_at_start: start.control_tx,
            control_tx_per_hour: idle.control_tx as f64 / f64::from(IDLE_HOURS),
            unicast: unicast.map(|probes| probes.cost(network)),
            group: group.map(|probes| probes.cost(network)),
        }
    }
}

impl Request {
    /// The same for a scheme that knows no features.
    fn without_schema(&self) -> Self {
        Self {
            schema: Schema::default(),
            ..*self
        }
    }

    fn check(&self) -> Result<()> {
        let Self { nodes, fan_out, .. } = *self;
        ensure!(
            (2..=MAX_NODES).contains(&nodes),
            "--nodes is {nodes}, but must be from 2 to {MAX_NODES}"
        );
        ensure!(
            (1..nodes).contains(&fan_out),
            "--fan-out is {fan_out}, but must be from 1 to {}",
            nodes - 1
        );
        let depth = self.depth();
        ensure!(
            depth <= DEFAULT_HOP_LIMIT.into(),
            "{nodes} nodes at a fan-out of {fan_out} are {depth} hops deep, \
             and a packet travels at most {DEFAULT_HOP_LIMIT}"
        );
        if let Goal::FalsePositives(rate) = self.goal {
            ensure!(
                (0.0..1.0).contains(&rate),
                "--false-positives is {rate}, but must be at least 0 and below 1"
            );
        }
        Ok(())
    }

    fn depth(&self) -> usize {
        self.path(self.nodes - 1).count() - 1
    }

    /// The tree fills level by level.
    fn parent(&self, node: usize) -> Option<usize> {
        Some(node.checked_sub(1)? / self.fan_out)
    }

    fn children(&self, node: usize) -> std::ops::Range<usize> {
        let first = node * self.fan_out + 1;
        first.min(self.nodes)..(first + self.fan_out).min(self.nodes)
    }

    /// A node and its ancestors, up to the root.
    fn path(&self, node: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(node), |&node| self.parent(node))
    }
}

/// Fails with the reason why the stack cannot meet the request.
fn estimate(request: &Request, stack: &Stack) -> Result<Estimate> {
    match (stack.schemes(), Table::of(stack.bits())) {
        ([scheme], Some(table)) => unicast::estimate(request, scheme, table),
        (_, Some(table)) => pair::estimate(request, stack, table),
        ([scheme], None) if scheme.bit == sprig_sys::SPRIG_SCHEME_ORPL => orpl::estimate(request),
        ([scheme], None) if !scheme.elastic => fixed::estimate(request, scheme),
        _ => {
            // No search lowers the rate of a partner that has no settings.
            if let Some(scheme) = stack.unicast_only().filter(|scheme| !scheme.elastic) {
                fixed::estimate(request, scheme).context(scheme.name)?;
            }
            search::estimate(request, stack, None)
        }
    }
}

impl Sizing {
    /// Plans the stacks, or with none each of Sprig's schemes. Fails if the request is out of
    /// bounds, or if no stack can meet it.
    pub fn new(request: &Request, stacks: &[Stack]) -> Result<Self> {
        request.check()?;
        let is_planned = |scheme: &Scheme| !scheme.is_baseline();
        for stack in stacks {
            stack.check_pair()?;
            if let Some(scheme) = stack.schemes().iter().find(|scheme| !is_planned(scheme)) {
                let (name, names) = (scheme.name, scheme::names(is_planned));
                bail!("{name} is only for comparison; `sprig plan` has {names}");
            }
        }
        let each = Vec::from_iter(SCHEMES.iter().copied().filter(is_planned).map(Stack::from));
        let (mut schemes, mut refused) = (IndexMap::new(), IndexMap::new());
        for stack in if stacks.is_empty() { &each } else { stacks } {
            match estimate(request, stack) {
                Ok(estimate) => drop(schemes.insert(stack.to_string(), estimate)),
                Err(error) => drop(refused.insert(stack.to_string(), format!("{error:#}"))),
            }
        }
        if schemes.is_empty() {
            let causes = refused
                .iter()
                .map(|(name, why)| format!("\n  {name}: {why}"));
            bail!(
                "no scheme can meet the request{}",
                causes.collect::<String>()
            );
        }
        let routes = request.nodes as u64 - 1;
        Ok(Self {
            format_version: FORMAT_VERSION,
            nodes: request.nodes,
            fan_out: request.fan_out,
            depth: request.depth(),
            schemes,
            refused,
            rpl_storing_bytes: NEXT_HOP_TABLE_BYTES + STORED_ROUTE_BYTES * routes,
            rpl_lite_root_bytes: SOURCE_ROUTE_BYTES * routes,
        })
    }
}
