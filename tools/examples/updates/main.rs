//! What changing features cost: CAEsAR's context updates, beside reporting each change to the root.
//!
//! Each study makes a topology and a table of changes, and runs `report` traffic on them. So both
//! costs are counted in one run, on one tree.

mod lab;
mod room;

use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::{Parser, Subcommand};
use sprig::source::Source;
use sprig::{Report, Scenario, Topology, Traffic, changes, cooja, sim};

#[derive(Parser)]
struct Cli {
    #[command(subcommand)]
    study: Study,
    /// Run in Cooja, on this CAEsAR build of examples/bench, and not in the model
    #[arg(long, global = true, requires = "cooja", value_name = "FILE")]
    firmware: Option<PathBuf>,
    /// The shell command that starts Cooja
    #[arg(long, global = true, requires = "firmware", value_name = "COMMAND")]
    cooja: Option<String>,
    /// Each row is the mean over these
    #[arg(long, global = true, value_delimiter = ',', default_value = "1,2,3")]
    seeds: Vec<u32>,
}

#[derive(Subcommand)]
enum Study {
    /// A room that a heater along one wall warms by 10 degrees
    Room {
        /// Nodes besides the root
        #[arg(
            long,
            value_delimiter = ',',
            default_value = "5,10,15,20,25,30,35,40,45,50"
        )]
        #[arg(value_parser = clap::value_parser!(u16).range(1..=room::NODES as i64))]
        nodes: Vec<u16>,
        /// Radio ranges in metres
        #[arg(long, value_delimiter = ',', default_values_t = room::RANGES)]
        ranges: Vec<f64>,
    },
    /// Recorded temperatures, such as those of the Intel Berkeley lab
    Lab {
        /// A header, then lines of `id x y`
        positions: PathBuf,
        /// Comma-separated degrees, one row for each sensor
        temperatures: PathBuf,
        /// Radio ranges in metres
        #[arg(long, value_delimiter = ',', default_value = "6,9,12,15,18")]
        ranges: Vec<f64>,
        /// Seconds from one reading to the next
        #[arg(long, default_value_t = 1800, value_parser = clap::value_parser!(u32).range(1..))]
        period: u32,
    },
}

/// A topology and its changes, as `--topology` and `--changes` take them.
struct Tables {
    topology: String,
    changes: String,
}

impl Tables {
    fn scenario(&self, range: f64, seed: u32) -> Result<Scenario> {
        let topology = Topology::parse(&Source::new("topology", &self.topology))?;
        Ok(Scenario {
            changes: changes::parse(&Source::new("changes", &self.changes), &topology)?,
            range,
            seed,
            ..Scenario::new("caesar".parse()?, topology, Traffic::Report)
        })
    }
}

impl Cli {
    fn run(&self, scenario: &Scenario) -> Result<Report> {
        let report = match self.firmware.clone().zip(self.cooja.clone()) {
            Some((firmware, command)) => cooja::run(
                scenario,
                &cooja::Options {
                    firmware,
                    command,
                    keep: None,
                },
            )?,
            None => sim::run(scenario, sim::Options::default())?,
        };
        let (lost, range) = (&report.unreachable, scenario.range);
        ensure!(
            lost.is_empty(),
            "at {range} m, these nodes cannot reach the root: {lost:?}"
        );
        Ok(report)
    }

    fn print_row(&self, range: f64, tables: impl Fn(u32) -> Result<Tables>) -> Result<()> {
        let run = |&seed: &u32| self.run(&tables(seed)?.scenario(range, seed)?);
        let reports = self.seeds.iter().map(run).collect::<Result<Vec<_>>>()?;
        let mean = |figure: fn(&Report) -> u64| {
            reports.iter().map(figure).sum::<u64>() as f64 / reports.len() as f64
        };
        let changes = mean(|report| report.changes.unwrap_or_default());
        let updates = mean(|report| report.update_tx.unwrap_or_default());
        let reporting = mean(|report| report.data_tx);
        println!(
            "| {} | {range} | {:.2} | {changes:.0} | {updates:.0} | {reporting:.0} | {:.2} | {:.2} | {:.1} |",
            reports[0].nodes - 1,
            reporting / changes,
            updates / changes,
            updates / reporting,
            mean(|report| report.expected - report.delivered),
        );
        Ok(())
    }
}

fn main() -> Result<()> {
    let cli = Cli::parse();
    println!(
        "| Nodes | Range, m | Hops | Changes | Updates | Reporting | Updates / changes \
         | Updates / reporting | Reports lost |\n{}|",
        "| --- ".repeat(9)
    );
    match &cli.study {
        Study::Room { nodes, ranges } => {
            for &nodes in nodes {
                for &range in ranges {
                    cli.print_row(range, |seed| Ok(room::tables(nodes.into(), seed)))?;
                }
            }
        }
        Study::Lab {
            positions,
            temperatures,
            ranges,
            period,
        } => {
            let (positions, temperatures) = (Source::read(positions)?, Source::read(temperatures)?);
            for &range in ranges {
                cli.print_row(range, |seed| {
                    lab::tables(&positions, &temperatures, *period, seed)
                })?;
            }
        }
    }
    Ok(())
}
