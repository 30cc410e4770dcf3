//! Runs several schemes, budgets and seeds on one scenario, on all cores.

pub mod files;
pub mod pool;
pub mod summary;

use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use anyhow::{Context, Result, ensure};

use crate::scheme::{Scheme, Stack};
use crate::sim::{self, Options, Simulator};
use crate::{Report, Scenario};

pub const MAX_RUNS: usize = 10_000;

/// Runs that are known to be valid.
pub struct Comparison {
    scenario: Scenario,
    runs: Vec<(Stack, Options, u32)>,
}

impl Comparison {
    /// Each stack with each budget, and with `seeds` seeds from the scenario's on. A stock stack has
    /// no budget, and runs once for each seed.
    pub fn new(
        mut scenario: Scenario,
        stacks: &[Stack],
        budgets: &[u16],
        seeds: u32,
        options: Options,
    ) -> Result<Self> {
        let first = scenario.seed;
        let end = first
            .checked_add(seeds)
            .context("--seed is too large for that many seeds")?;
        let (mut runs, mut variants) = (Vec::new(), Vec::new());
        for stack in stacks {
            scenario.stack = stack.clone();
            let mut budgets: Vec<_> = budgets.iter().copied().map(Some).collect();
            if budgets.is_empty() || stack.schemes().iter().all(Scheme::is_stock) {
                budgets = vec![None];
            }
            for state_bytes in budgets {
                let options = Options {
                    state_bytes,
                    ..options
                };
                // Two budgets can buy the same table.
                let variant = (
                    stack,
                    Simulator::new(&scenario, options)?.trace().state_bytes_max,
                );
                if !variants.contains(&variant) {
                    variants.push(variant);
                    ensure!(
                        runs.len() + seeds as usize <= MAX_RUNS,
                        "that is more than {MAX_RUNS} runs"
                    );
                    runs.extend((first..end).map(|seed| (stack.clone(), options, seed)));
                }
            }
        }
        Ok(Self { scenario, runs })
    }

    pub fn runs(&self) -> usize {
        self.runs.len()
    }

    /// Calls `tick` after each run. The order of the reports does not depend on the threads.
    pub fn perform(&self, tick: impl Fn() + Sync) -> Result<Vec<Report>> {
        let next = AtomicUsize::new(0);
        let work = || {
            let take = || {
                let index = next.fetch_add(1, Ordering::Relaxed);
                let (stack, options, seed) = self.runs.get(index)?.clone();
                let report = sim::run(
                    &Scenario {
                        stack,
                        seed,
                        ..self.scenario.clone()
                    },
                    options,
                );
                tick();
                Some((index, report))
            };
            std::iter::from_fn(take).collect::<Vec<_>>()
        };
        let threads = thread::available_parallelism().map_or(1, usize::from);
        let mut reports: Vec<_> = thread::scope(|scope| {
            let workers: Vec<_> = (0..threads).map(|_| scope.spawn(work)).collect();
            let results = workers.into_iter().map(|worker| worker.join());
            results
                .flat_map(|result| result.unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
                .collect()
        });
        reports.sort_by_key(|&(index, _)| index);
        reports.into_iter().map(|(_, report)| report).collect()
    }
}
