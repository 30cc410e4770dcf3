//! The options and files that describe a network and its workload, for every command that runs one.

use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, ensure};
use clap::Args;
use encoding_rs::Encoding;
use serde::{Deserialize, Serialize};

use crate::query::Query;
use crate::report::{Fingerprint, Fingerprints};
use crate::scenario::DEFAULT_RANGE;
use crate::scheme::Stack;
use crate::source::Source;
use crate::topology::ROOT;
use crate::{SECOND, Scenario, Topology, Traffic, changes, mobility, series};

#[derive(Args, Clone, Debug, Deserialize, Serialize)]
pub struct Inputs {
    /// The nodes: a table of id,x,y and features, an IoT-LAB node list, or a .csc, .k7 or .movements file
    #[arg(long, value_name = "FILE")]
    pub topology: PathBuf,
    /// The root's id [default: the first node]
    #[arg(long, value_name = "ID")]
    pub root: Option<String>,
    /// The workload
    #[arg(long)]
    pub traffic: Traffic,
    /// The receivers of group traffic, such as 'kind=2..3,temp=22..27'
    #[arg(long)]
    pub query: Option<Query>,
    /// The radio's range [default: a .csc file's, or else 50]
    #[arg(long, value_name = "METRES")]
    pub range: Option<f64>,
    /// The chance of reception at the edge of the range [default: a .csc file's, or else 1]
    #[arg(long, value_name = "CHANCE")]
    pub edge_rx: Option<f64>,
    /// The channel to take from a k7 trace [default: the mean of all]
    #[arg(long, value_name = "N")]
    pub channel: Option<u8>,
    /// Movements, as lines of `index seconds x y` or a BonnMotion .movements file
    #[arg(long, value_name = "FILE")]
    pub mobility: Option<PathBuf>,
    /// Features that change, as a table of seconds,id,feature,value
    #[arg(long, value_name = "FILE")]
    pub changes: Option<PathBuf>,
    /// A feature's readings over time, one row for each node. May be repeated
    #[arg(long, value_name = "NAME=FILE", value_parser = named_file)]
    pub series: Vec<(String, PathBuf)>,
    /// The time from one reading of a series to the next
    #[arg(long, value_name = "SECONDS", default_value_t = 60, value_parser = clap::value_parser!(u32).range(1..))]
    pub period: u32,
    /// Kill this share of the nodes besides the root half way, and score only the survivors
    #[arg(long, value_name = "SHARE", default_value_t = 0.0)]
    pub kill: f64,
    /// The code page of files that are not Unicode, such as windows-1251 [default: windows-1252]
    #[arg(long, value_name = "NAME")]
    pub encoding: Option<String>,
}

fn named_file(text: &str) -> Result<(String, PathBuf)> {
    let pair = text
        .split_once('=')
        .filter(|(name, _)| !name.trim().is_empty());
    let (name, file) =
        pair.ok_or_else(|| anyhow!("expected NAME=FILE, such as temp=readings.csv"))?;
    Ok((name.trim().to_lowercase(), file.into()))
}

impl Inputs {
    /// Every file that is read.
    pub fn files(&mut self) -> impl Iterator<Item = &mut PathBuf> {
        let series = self.series.iter_mut().map(|(_, path)| path);
        let others = self
            .mobility
            .iter_mut()
            .chain(&mut self.changes)
            .chain(series);
        std::iter::once(&mut self.topology).chain(others)
    }

    /// Reads the files. What was assumed on the way is in the topology's warnings.
    pub fn load(&self, stack: Stack, seed: u32) -> Result<Scenario> {
        self.load_on(None, stack, seed)
    }

    /// The same, perhaps with a generated layout in place of the topology's file.
    pub(crate) fn load_on(
        &self,
        generated: Option<Source>,
        stack: Stack,
        seed: u32,
    ) -> Result<Scenario> {
        let label = |name: &String| {
            Encoding::for_label(name.as_bytes())
                .ok_or_else(|| anyhow!("--encoding {name:?} is unknown"))
        };
        let legacy = self.encoding.as_ref().map(label).transpose()?;
        let (mut warnings, mut inputs) = (Vec::new(), Fingerprints::new());
        let mut read = |path: &Path, role: &str| -> Result<Source> {
            let source = Source::read_as(path, legacy)?;
            warnings.extend(source.warning.clone());
            inputs.insert(
                role.to_owned(),
                Fingerprint::new(&source.name, source.text.as_bytes()),
            );
            Ok(source)
        };

        let channel = self.channel.map(|channel| format!(", channel {channel}"));
        let role = format!("topology{}", channel.unwrap_or_default());
        let layout = generated.map_or_else(|| read(&self.topology, &role), Ok)?;
        let mut topology = Topology::parse_on(&layout, self.channel)?;
        let nodes = topology.nodes.len();
        let mut moves = match &self.mobility {
            Some(path) => mobility::parse(&read(path, "mobility")?, nodes)?,
            None if mobility::is_bonnmotion(&layout) => mobility::parse(&layout, nodes)?,
            None => Vec::new(),
        };
        let disk_options = self.range.or(self.edge_rx).is_some() || !moves.is_empty();
        ensure!(
            topology.medium.links.is_none() || !disk_options,
            "{} lists its links, so --range, --edge-rx and --mobility do not apply",
            layout.name
        );
        mobility::place(&mut moves, &mut topology);
        let mut changes = match &self.changes {
            // Which rows are repeats also depends on the scenario file's events.
            Some(path) if self.traffic == Traffic::Scenario => {
                changes::rows(&read(path, "changes")?, &topology)?.0
            }
            Some(path) => changes::parse(&read(path, "changes")?, &topology)?,
            None => Vec::new(),
        };
        for (name, path) in &self.series {
            let period = u64::from(self.period) * SECOND;
            let role = format!("series {name}, every {} s", self.period);
            let later = series::add(&read(path, &role)?, name, period, &mut topology)?;
            if self.traffic == Traffic::Group {
                let cause = "group traffic has fixed receivers, so only the first readings count";
                topology
                    .warnings
                    .push(format!("{}: {cause}", path.display()));
            } else {
                changes.extend(later);
            }
        }
        changes.sort_by_key(|change| change.time);
        topology.warnings.splice(..0, warnings);

        // Traces count nodes in the file's order, so the root comes to the front last of all.
        if let Some(id) = &self.root {
            let root = topology.find(id)?;
            let renumber = |node: usize| {
                if node == root {
                    ROOT
                } else {
                    node + usize::from(node < root)
                }
            };
            topology.make_root(root, renumber);
            moves
                .iter_mut()
                .for_each(|step| step.node = renumber(step.node));
            changes
                .iter_mut()
                .for_each(|change| change.node = renumber(change.node));
        }
        Ok(Scenario {
            query: self.query.as_ref().map(Query::to_lowercase).transpose()?,
            range: self
                .range
                .or(topology.medium.range)
                .unwrap_or(DEFAULT_RANGE),
            edge_rx: self.edge_rx.or(topology.medium.edge_rx).unwrap_or(1.0),
            moves,
            changes,
            kill: self.kill,
            seed,
            inputs,
            ..Scenario::new(stack, topology, self.traffic)
        })
    }
}
