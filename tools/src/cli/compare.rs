//! `sprig compare` and `sprig report`.

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use sprig::compare::pool::Experiment;
use sprig::compare::summary::Table;
use sprig::compare::{Comparison, files};
use sprig::inputs::Inputs;
use sprig::scenario::DEFAULT_SEED;
use sprig::scheme::Stack;
use sprig::source::Source;
use sprig::{folder, page, sim};

use super::run::{scheme_help, warn_of_result};
use super::stamp::Stamp;
use super::{progress_bar, warn};

#[derive(Args)]
pub struct Compare {
    #[arg(long = "scheme", required = true, value_name = "NAME[,NAME]", help = format!("{}. Repeat it for each rival", scheme_help()))]
    schemes: Vec<Stack>,
    #[command(flatten)]
    inputs: Inputs,
    /// The budgets for routing state to try with each of Sprig's schemes
    #[arg(long, value_name = "BYTES[,BYTES]", value_delimiter = ',')]
    state_bytes: Vec<u16>,
    /// The link layer [default: csma, and lpl for orpl]
    #[arg(long)]
    mac: Option<sim::Mac>,
    /// Runs of each scheme and budget
    #[arg(long, value_name = "N", default_value_t = 5, value_parser = clap::value_parser!(u32).range(1..))]
    seeds: u32,
    /// The first seed
    #[arg(long, default_value_t = DEFAULT_SEED)]
    seed: u32,
    /// Save results.json, runs.csv and summary.csv in this new or empty folder
    #[arg(long, value_name = "FOLDER")]
    out: Option<PathBuf>,
}

impl Compare {
    pub fn perform(self) -> Result<String> {
        let scenario = self.inputs.load(self.schemes[0].clone(), self.seed)?;
        warn(&scenario.topology.warnings);
        let options = sim::Options {
            mac: self.mac,
            ..sim::Options::default()
        };
        let comparison = Comparison::new(
            scenario.clone(),
            &self.schemes,
            &self.state_bytes,
            self.seeds,
            options,
        )?;
        let out = self
            .out
            .map(|out| folder::claim(&out, "--out"))
            .transpose()?;

        let bar = progress_bar(comparison.runs() as u64, "runs")?;
        let reports = comparison.perform(|| bar.inc(1));
        bar.finish_and_clear();
        let (mut reports, stamp) = (reports?, Stamp::of_model()?);
        reports.iter_mut().for_each(|report| stamp.apply(report));
        warn_of_result(&scenario, &reports[0]);
        if let Some(out) = out {
            files::save(&out, &reports)?;
        }
        let table = Table::new(&Experiment::all(&reports)[0].variants);
        Ok(format!(
            "{}\n\n{table}\nMeans, with 95% confidence intervals.",
            reports[0].setting
        ))
    }
}

#[derive(Args)]
pub struct Report {
    /// Folders of `sprig compare`, or files with what --json has printed
    #[arg(required = true, value_name = "RESULTS")]
    paths: Vec<PathBuf>,
}

impl Report {
    pub fn perform(self) -> Result<String> {
        let mut reports = Vec::new();
        for path in self.paths {
            let path = if path.is_dir() {
                path.join(files::JSON)
            } else {
                path
            };
            reports.extend(files::load(&Source::read_up_to(
                &path,
                None,
                files::MAX_BYTES,
            )?)?);
        }
        page::render(&reports)
    }
}
