//! `sprig compare`.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::thread;

use anyhow::{Result, ensure};
use clap::Args;
use indexmap::IndexSet;
use sprig::compare::pool::Experiment;
use sprig::compare::summary::Table;
use sprig::compare::{Comparison, Engine, Store, Workload};
use sprig::cooja::Image;
use sprig::inputs::Inputs;
use sprig::scenario::DEFAULT_SEED;
use sprig::scheme::Stack;
use sprig::script::ScenarioFile;
use sprig::{Scenario, folder, sim};

use super::run::{scheme_help, warn_of_result};
use super::{progress_bar, warn};

#[derive(Args)]
pub struct Compare {
    #[arg(long = "scheme", required_unless_present = "scenarios", value_name = "NAME[,NAME]", help = format!("{}. Repeat it for each rival [default: a scenario file's]", scheme_help()))]
    schemes: Vec<Stack>,
    #[command(flatten)]
    inputs: Option<Inputs>,
    /// Scenario files or folders of them, in place of the options for the network and the workload
    #[arg(long = "scenario", value_name = "PATH", num_args = 1.., conflicts_with = "Inputs")]
    scenarios: Vec<PathBuf>,
    /// The budgets for routing state to try with each of Sprig's schemes
    #[arg(long, value_name = "BYTES[,BYTES]", value_delimiter = ',')]
    state_bytes: Vec<u16>,
    /// The link layer [default: csma, and lpl for orpl]
    #[arg(long)]
    mac: Option<sim::Mac>,
    /// Run in Cooja, which this shell command starts
    #[arg(long, value_name = "COMMAND", requires = "firmware", conflicts_with_all = ["state_bytes", "mac"])]
    cooja: Option<String>,
    /// Ready builds of examples/bench. A scheme runs on each that is built with it
    #[arg(long, value_name = "FOLDER", requires = "cooja")]
    firmware: Option<PathBuf>,
    /// Runs of each scheme and budget
    #[arg(long, value_name = "N", default_value_t = 5, value_parser = clap::value_parser!(u32).range(1..))]
    seeds: u32,
    /// The first seed
    #[arg(long, default_value_t = DEFAULT_SEED)]
    seed: u32,
    /// Runs at a time [default: the number of cores]
    #[arg(long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// Save results.json, runs.csv and summary.csv in this new or empty folder
    #[arg(long, value_name = "FOLDER")]
    out: Option<PathBuf>,
    /// Take the runs that the folder of --out holds already, and do only the others
    #[arg(long, requires = "out")]
    resume: bool,
}

impl Compare {
    pub fn perform(self) -> Result<String> {
        let (workloads, engine) = (self.workloads()?, self.engine()?);
        let mut comparison = Comparison::new(&engine, self.seed, self.seeds)?;
        let samples = self.plan(&workloads, &mut comparison)?;
        let store = (self.out.as_ref())
            .map(|out| Store::open(out, self.resume))
            .transpose()?;

        let jobs = self.jobs.or(thread::available_parallelism().ok());
        let bar = progress_bar(comparison.runs() as u64, "runs")?;
        let reports =
            comparison.perform(jobs.map_or(1, usize::from), store.as_ref(), || bar.inc(1));
        bar.finish_and_clear();
        let reports = reports?;
        for (run, scenario) in &samples {
            warn_of_result(scenario, &reports[*run]);
        }
        store.map(|store| store.conclude(&reports)).transpose()?;
        let section = |experiment: &Experiment<'_>| {
            format!(
                "{}\n\n{}\n",
                experiment.title,
                Table::new(&experiment.variants)
            )
        };
        let sections: String = Experiment::all(&reports).iter().map(section).collect();
        Ok(sections + "Means, with 95% confidence intervals.")
    }

    fn workloads(&self) -> Result<Vec<Workload>> {
        if let (Some(inputs), Some(stack)) = (&self.inputs, self.schemes.first()) {
            return Ok(vec![Workload::Fixed(
                inputs.load(stack.clone(), self.seed)?.into(),
            )]);
        }
        let mut paths = IndexSet::new();
        for path in &self.scenarios {
            let files = if path.is_dir() {
                folder::files(path, &["toml"])?
            } else {
                vec![path.clone()]
            };
            ensure!(
                !files.is_empty(),
                "{}: the folder holds no .toml file",
                path.display()
            );
            paths.extend(files);
        }
        (paths
            .iter()
            .map(|path| Ok(Workload::File(ScenarioFile::read(path)?.into()))))
        .collect()
    }

    fn engine(&self) -> Result<Engine> {
        let Some((command, folder)) = self.cooja.clone().zip(self.firmware.as_ref()) else {
            let options = sim::Options {
                mac: self.mac,
                ..sim::Options::default()
            };
            return Ok(Engine::Model {
                options,
                budgets: self.state_bytes.clone(),
            });
        };
        let (images, warnings) = Image::read_all(folder)?;
        warn(&warnings);
        Ok(Engine::Cooja { command, images })
    }

    /// Adds each pair of workload and scheme that can run. A scheme of the command line must run
    /// somewhere. Returns the place and the scenario of each workload's first run.
    fn plan<'a>(
        &self,
        workloads: &'a [Workload],
        comparison: &mut Comparison<'a>,
    ) -> Result<Vec<(usize, Scenario)>> {
        let (mut samples, mut added, mut obstacles) = (Vec::new(), Vec::new(), Vec::new());
        for workload in workloads {
            let stacks = match workload {
                Workload::File(file) if self.schemes.is_empty() => file.schemes()?,
                _ => self.schemes.clone(),
            };
            let first = comparison.runs();
            for (index, stack) in stacks.iter().enumerate() {
                if stacks[..index].contains(stack) {
                    continue;
                }
                match comparison.add(workload, stack)? {
                    Ok(()) => added.push(stack.clone()),
                    Err(obstacle) => obstacles.push((stack.clone(), obstacle)),
                }
            }
            if comparison.runs() > first {
                let scenario = workload.scenario(&stacks[0], self.seed)?;
                warn(&scenario.topology.warnings);
                samples.push((first, scenario));
            }
        }
        let mut warnings = IndexSet::new();
        for (stack, obstacle) in obstacles {
            if added.is_empty() || self.schemes.contains(&stack) && !added.contains(&stack) {
                return Err(obstacle);
            }
            warnings.insert(format!("{stack} is left out: {obstacle:#}"));
        }
        warn(&Vec::from_iter(warnings));
        Ok(samples)
    }
}
