//! What `sprig sim` and `sprig cooja` share.

use anyhow::Result;
use clap::Args;
use sprig::inputs::Inputs;
use sprig::scenario::DEFAULT_SEED;
use sprig::scheme::{self, Stack};
use sprig::{Report, Scenario};

use super::stamp::Stamp;
use super::{render, warn};

#[derive(Args)]
pub struct Run {
    #[arg(long, value_name = "NAME[,NAME]", help = scheme_help())]
    scheme: Stack,
    #[command(flatten)]
    inputs: Inputs,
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
        let scenario = self.inputs.load(self.scheme, self.seed)?;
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
    if report.expected == 0 {
        eprintln!("warning: {file}: no node besides the root matches the query");
    }
}
