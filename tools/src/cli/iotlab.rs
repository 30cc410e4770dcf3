//! `sprig iotlab`.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result};
use clap::Subcommand;
use sprig::SECOND;
use sprig::inputs::Inputs;
use sprig::iotlab::{Experiment, LOG, SUBMIT};
use sprig::report::Stamp;
use sprig::scenario::DEFAULT_SEED;
use sprig::source::Source;

use super::run::scheme_help;
use super::{progress_bar, render, warn};

#[derive(Subcommand)]
pub enum Iotlab {
    /// Writes an experiment, with a script that submits it through the official client
    Write {
        #[arg(long, value_name = "NAME[,NAME]", help = scheme_help())]
        scheme: String,
        #[command(flatten)]
        inputs: Box<Inputs>,
        /// Seeds the workload
        #[arg(long, default_value_t = DEFAULT_SEED)]
        seed: u32,
        /// A build of examples/bench for the nodes' board, as an ELF file
        #[arg(long, value_name = "FILE")]
        firmware: PathBuf,
        /// A new or empty folder
        #[arg(long, value_name = "FOLDER")]
        out: PathBuf,
    },
    /// Runs the workload on the flashed nodes, keeps their serial lines, and scores them
    Drive {
        /// The experiment
        folder: PathBuf,
        /// The shell command that starts serial_aggregator, through ssh if need be
        #[arg(long, value_name = "COMMAND")]
        aggregator: String,
        /// Print the result as one JSON object
        #[arg(long)]
        json: bool,
    },
    /// Scores a log of serial_aggregator
    Score {
        /// The experiment
        folder: PathBuf,
        /// The log [default: the folder's serial.log]
        #[arg(long, value_name = "FILE")]
        log: Option<PathBuf>,
        /// Print the result as one JSON object
        #[arg(long)]
        json: bool,
    },
}

impl Iotlab {
    pub fn perform(self) -> Result<String> {
        match self {
            Self::Write {
                scheme,
                inputs,
                seed,
                firmware,
                out,
            } => {
                let experiment = Experiment::write(&out, *inputs, &scheme, seed, &firmware)?;
                let topology = &experiment.scenario.topology;
                warn(&topology.warnings);
                let (nodes, minutes, script) =
                    (topology.nodes.len(), experiment.minutes(), out.join(SUBMIT));
                Ok(format!(
                    "To reserve {nodes} nodes for {minutes} minutes, run {} with sh.",
                    script.display()
                ))
            }
            Self::Drive {
                folder,
                aggregator,
                json,
            } => {
                let experiment = Experiment::open(&folder)?;
                let bar = progress_bar(experiment.schedule.end / SECOND, "s")?;
                let result = experiment.drive(&aggregator, Duration::from_micros, |now| {
                    bar.set_position(now / SECOND)
                });
                bar.finish_and_clear();
                result?;
                score(&experiment, &folder.join(LOG), json)
            }
            Self::Score { folder, log, json } => score(
                &Experiment::open(&folder)?,
                &log.unwrap_or(folder.join(LOG)),
                json,
            ),
        }
    }
}

fn score(experiment: &Experiment, log: &Path, json: bool) -> Result<String> {
    let log = Source::read_noisy(log).context("there is no log to score")?;
    let (mut report, warnings) = experiment.score(&log)?;
    Stamp::of_firmware().apply(&mut report);
    warn(&warnings);
    render(&report, json)
}
