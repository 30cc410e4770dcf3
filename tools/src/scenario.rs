//! Everything that defines a run, whichever simulator performs it.

use std::path::Path;

use anyhow::{Result, ensure};

use crate::changes::Change;
use crate::mobility::Move;
use crate::query::Query;
use crate::report::Fingerprints;
use crate::scheme::{self, Addressing, Stack};
use crate::script::{Action, Event, Script};
use crate::topology::ROOT;
use crate::{Topology, Traffic, library};

pub const DEFAULT_RANGE: f64 = 50.0;
pub const DEFAULT_SEED: u32 = 1;
/// Each direction counts. Memory and time grow with them.
pub const MAX_LINKS: usize = 10_000_000;
/// Bytes of UDP payload in every message of a workload.
pub const PAYLOAD_BYTES: usize = 16;

#[derive(Clone, Debug)]
pub struct Scenario {
    pub stack: Stack,
    pub topology: Topology,
    pub traffic: Traffic,
    /// Names the receivers of group traffic.
    pub query: Option<Query>,
    /// In metres. It is ignored if the topology lists its links.
    pub range: f64,
    /// The chance of reception at the edge of the range.
    pub edge_rx: f64,
    /// Sorted by time.
    pub moves: Vec<Move>,
    /// Sorted by time.
    pub changes: Vec<Change>,
    /// The share of the nodes besides the root that die half way through the traffic.
    pub kill: f64,
    pub seed: u32,
    /// With [`Traffic::Scenario`]: the traffic and the events.
    pub script: Option<Script>,
    /// The files that all this was read from.
    pub inputs: Fingerprints,
}

impl Scenario {
    /// A static, loss-free network with the default range and seed.
    pub fn new(stack: Stack, topology: Topology, traffic: Traffic) -> Self {
        Self {
            stack,
            topology,
            traffic,
            query: None,
            range: DEFAULT_RANGE,
            edge_rx: 1.0,
            moves: Vec::new(),
            changes: Vec::new(),
            kill: 0.0,
            seed: DEFAULT_SEED,
            script: None,
            inputs: Fingerprints::new(),
        }
    }

    /// Sorted by time.
    pub fn events(&self) -> &[Event] {
        self.script.as_ref().map_or(&[], |script| &script.events)
    }

    /// The first root, and those that follow it.
    pub(crate) fn roots(&self) -> Vec<usize> {
        let later = self
            .events()
            .iter()
            .filter(|event| event.action == Action::Root);
        Vec::from_iter(std::iter::once(ROOT).chain(later.flat_map(|event| event.nodes.clone())))
    }

    /// Describes all but the stack and the seed. Runs with the same text and inputs can be compared.
    pub(crate) fn setting(&self, testbed: bool) -> String {
        let Self {
            topology, traffic, ..
        } = self;
        let file = self
            .script
            .as_ref()
            .map_or(&topology.file, |script| &script.file);
        let file = Path::new(file)
            .file_name()
            .unwrap_or_default()
            .to_string_lossy();
        let (nodes, root) = (topology.nodes.len(), &topology.nodes[ROOT].id);
        let radio = match &topology.medium.links {
            _ if testbed => "real radios".to_owned(),
            Some(links) => {
                let (count, sum) = (
                    links.iter().count(),
                    links.iter().map(|link| link.1).sum::<f64>(),
                );
                format!(
                    "{count} links of mean delivery {:.4}",
                    sum / count.max(1) as f64
                )
            }
            None => format!("range {} m, edge {}", self.range, self.edge_rx),
        };
        let mut text = format!("{file}: {nodes} nodes, root {root}, {radio}");
        // The number of a script's moves and changes can depend on the seed.
        if self.script.is_some() {
            return text;
        }
        text += &format!(", {traffic} traffic");
        text.extend(self.query.as_ref().map(|query| format!(" to {query}")));
        for (count, what) in [(self.moves.len(), "moves"), (self.changes.len(), "changes")] {
            text.extend((count > 0).then(|| format!(", {count} {what}")));
        }
        text.extend((self.kill > 0.0).then(|| format!(", a share of {} killed", self.kill)));
        text
    }

    /// Refuses settings that are out of bounds or do not go together.
    pub(crate) fn check(&self) -> Result<()> {
        let Self { stack, traffic, .. } = self;
        ensure!(
            self.range.is_finite() && self.range > 0.0,
            "--range is {}, but must be a positive number of metres",
            self.range
        );
        ensure!(
            (0.0..=1.0).contains(&self.edge_rx),
            "--edge-rx is {}, but must be from 0 to 1",
            self.edge_rx
        );
        ensure!(
            (0.0..1.0).contains(&self.kill),
            "--kill is {}, but must be a share from 0 to less than 1",
            self.kill
        );
        let reach = self.range * self.topology.medium.interference;
        if self.topology.medium.links.is_none()
            && self.topology.grid(reach).has_more_links_than(MAX_LINKS)
        {
            let cause = format!("more than {MAX_LINKS} radio links at {reach} m; lower --range");
            return Err(self.topology.header_fault(cause));
        }
        ensure!(
            self.script.is_some() == (*traffic == Traffic::Scenario),
            "only a scenario file has traffic of its own"
        );
        if let Some(script) = &self.script {
            script.check(stack)?;
        } else if *traffic == Traffic::Group {
            ensure!(
                stack.addressing().is_some(),
                "{stack} cannot carry group traffic; that takes one of {}",
                scheme::names(|scheme| scheme.group.is_some())
            );
            ensure!(self.query.is_some(), "group traffic needs --query");
            ensure!(
                self.changes.is_empty(),
                "--changes cannot go with group traffic, whose receivers must stay the same"
            );
        } else {
            // Every stack can reach the root.
            ensure!(
                stack.has_unicast() || matches!(traffic, Traffic::Report | Traffic::SlowUp),
                "{stack} cannot carry {traffic} traffic; that takes one of {}",
                scheme::names(|scheme| scheme.unicast)
            );
            ensure!(self.query.is_none(), "--query is only for group traffic");
        }
        ensure!(
            *traffic != Traffic::Report || self.changes.iter().any(|change| change.node != ROOT),
            "report traffic needs --changes or --series, with a change on a node besides the root"
        );
        let (columns, most) = (self.topology.features.len(), library::MAX_PARAMETERS);
        if stack.has_schema() && columns > most {
            return Err(self.topology.header_fault(format!(
                "{columns} feature columns, but a schema of {stack} holds at most {most}"
            )));
        }
        if matches!(traffic, Traffic::Any | Traffic::SlowAny) && self.topology.nodes.len() < 3 {
            let cause = format!("`{traffic}` traffic needs two nodes besides the root");
            return Err(self.topology.header_fault(cause));
        }
        if stack.addressing() == Some(Addressing::Range) {
            library::check_names(&self.topology)?;
        }
        Ok(())
    }
}
