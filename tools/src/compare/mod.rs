//! Runs several schemes, builds and seeds on one or more scenarios, on all cores.

mod engine;
pub mod files;
pub mod pool;
mod store;
pub mod summary;

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use anyhow::{Context, Result, ensure};
use engine::Build;
pub use engine::Engine;
pub use store::Store;

use crate::report::Stamp;
use crate::scheme::Stack;
use crate::script::ScenarioFile;
use crate::{Report, Scenario};

pub const MAX_RUNS: usize = 10_000;

/// What gives a scenario for each stack and seed.
pub enum Workload {
    Fixed(Box<Scenario>),
    File(Box<ScenarioFile>),
}

impl Workload {
    pub fn scenario(&self, stack: &Stack, seed: u32) -> Result<Scenario> {
        let stack = stack.clone();
        match self {
            Self::Fixed(scenario) => Ok(Scenario {
                stack,
                seed,
                ..*scenario.clone()
            }),
            Self::File(file) => file.load(stack, seed),
        }
    }
}

struct Run<'a> {
    workload: &'a Workload,
    stack: Stack,
    build: Build<'a>,
    seed: u32,
}

/// Runs that are known to be valid.
pub struct Comparison<'a> {
    engine: &'a Engine,
    stamp: Stamp,
    seeds: Range<u32>,
    runs: Vec<Run<'a>>,
}

impl<'a> Comparison<'a> {
    pub fn new(engine: &'a Engine, first_seed: u32, seeds: u32) -> Result<Self> {
        let end =
            (first_seed.checked_add(seeds)).context("--seed is too large for that many seeds")?;
        Ok(Self {
            engine,
            stamp: engine.stamp()?,
            seeds: first_seed..end,
            runs: Vec::new(),
        })
    }

    /// Adds a run for each seed and each of the engine's builds of a stack. The inner error tells
    /// why this stack cannot run this workload.
    pub fn add(&mut self, workload: &'a Workload, stack: &Stack) -> Result<Result<()>> {
        let builds = match self
            .engine
            .builds(&workload.scenario(stack, self.seeds.start)?)
        {
            Ok(builds) => builds,
            Err(obstacle) => return Ok(Err(obstacle)),
        };
        for build in builds {
            ensure!(
                self.runs.len() + self.seeds.len() <= MAX_RUNS,
                "that is more than {MAX_RUNS} runs"
            );
            let run = |seed| Run {
                workload,
                stack: stack.clone(),
                build,
                seed,
            };
            self.runs.extend(self.seeds.clone().map(run));
        }
        Ok(Ok(()))
    }

    pub fn runs(&self) -> usize {
        self.runs.len()
    }

    /// Calls `tick` after each run. The order of the reports does not depend on the threads. A run
    /// that fails does not stop the others, which the store keeps.
    pub fn perform(
        &self,
        jobs: usize,
        store: Option<&Store>,
        tick: impl Fn() + Sync,
    ) -> Result<Vec<Report>> {
        let next = AtomicUsize::new(0);
        let work = || {
            let take = || {
                let index = next.fetch_add(1, Ordering::Relaxed);
                let report = self.obtain(self.runs.get(index)?, store);
                tick();
                Some((index, report))
            };
            std::iter::from_fn(take).collect::<Vec<_>>()
        };
        let mut reports: Vec<_> = thread::scope(|scope| {
            let workers: Vec<_> = (0..jobs.min(self.runs()))
                .map(|_| scope.spawn(work))
                .collect();
            let results = workers.into_iter().map(|worker| worker.join());
            results
                .flat_map(|result| result.unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
                .collect()
        });
        reports.sort_by_key(|&(index, _)| index);
        let failed = reports.iter().filter(|(_, report)| report.is_err()).count();
        let reports: Result<_> = reports.into_iter().map(|(_, report)| report).collect();
        reports.with_context(|| format!("{failed} of {} runs failed, this one first", self.runs()))
    }

    fn obtain(&self, run: &Run<'_>, store: Option<&Store>) -> Result<Report> {
        let Run {
            stack, seed, build, ..
        } = run;
        let scenario = run.workload.scenario(stack, *seed)?;
        let setting = scenario.setting(false);
        let program = (env!("CARGO_PKG_VERSION"), &self.stamp.model);
        let identity = serde_json::to_string(&(
            program,
            &setting,
            &scenario.inputs,
            stack.to_string(),
            build.identity(),
            seed,
        ))?;
        if let Some(report) = store.and_then(|store| store.get(&identity)) {
            return Ok(report);
        }
        let mut report = (build.run(&scenario))
            .with_context(|| format!("{stack} with seed {seed} on {setting}"))?;
        self.stamp.apply(&mut report);
        store
            .map(|store| store.put(&identity, &report))
            .transpose()?;
        Ok(report)
    }
}
