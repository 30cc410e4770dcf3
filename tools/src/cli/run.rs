//! What `sprig sim` and `sprig cooja` share.

use std::path::PathBuf;

use anyhow::{Result, bail};
use clap::Args;
use sprig::inputs::Inputs;
use sprig::report::Stamp;
use sprig::scenario::DEFAULT_SEED;
use sprig::scheme::{self, Stack};
use sprig::script::ScenarioFile;
use sprig::{Report, Scenario};

use super::{render, warn};

#[derive(Args)]
pub struct Run {
    #[arg(long, value_name = "NAME[,NAME]", help = scheme_help())]
    scheme: Stack,
    #[command(flatten)]
    inputs: Option<Inputs>,
    /// A scenario file, in place of the options for the network and the workload
    #[arg(long, value_name = "FILE", conflicts_with = "Inputs")]
    scenario: Option<PathBuf>,
    /// Seeds the workload and the simulator
    #[arg(long, default_value_t = DEFAULT_SEED)]
    seed: u32,
    /// Print the result as one JSON object
    #[arg(long)]
    json: bool,
}

pub fn scheme_help() -> String {
    let names = scheme::names(|_| true);
    format!("One scheme for groups, one for unicast, or both: {names}")
}

impl Run {
    pub fn perform(
        self,
        stamp: &Stamp,
        simulate: impl FnOnce(&Scenario) -> Result<Report>,
    ) -> Result<String> {
        let scenario = match (&self.scenario, &self.inputs) {
            (Some(path), _) => ScenarioFile::read(path)?.load(self.scheme, self.seed)?,
            (None, Some(inputs)) => inputs.load(self.scheme, self.seed)?,
            (None, None) => bail!("give --scenario, or --topology and --traffic"),
        };
        warn(&scenario.topology.warnings);
        let mut report = simulate(&scenario)?;
        stamp.apply(&mut report);
        warn_of_result(&scenario, &report);
        render(&report, self.json)
    }
}

pub fn warn_of_result(scenario: &Scenario, report: &Report) {
    const SHOWN: usize = 10;
    let file = &scenario.topology.file;
    let how = match scenario.topology.medium.links {
        Some(_) => "over links that work both ways".to_owned(),
        None => format!("at a range of {} m", scenario.range),
    };
    let count = report.unreachable.len();
    if count > 0 {
        let ids = &report.unreachable[..count.min(SHOWN)];
        let more = if count > SHOWN { " and more" } else { "" };
        eprintln!(
            "warning: {file}: {count} of {} nodes cannot reach the root {how}: \
             {ids:?}{more}",
            report.nodes
        );
    }
    if let Some((script, figures)) = scenario.script.as_ref().zip(report.scenario.as_ref()) {
        let flows = script.flows.iter().zip(&figures.flows);
        for (flow, _) in flows.filter(|(_, figures)| figures.ring.expected == 0) {
            let (file, line) = (&script.file, flow.line);
            eprintln!(
                "warning: {file}:{line}: this traffic has no receiver that is on and within reach"
            );
        }
    } else if report.expected == 0 {
        eprintln!("warning: {file}: no node besides the root matches the query");
    }
}
