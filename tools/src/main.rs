//! The `sprig` command.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result};
use clap::{ArgGroup, Args, Parser};
use serde::Serialize;
use sprig::inputs::Inputs;
use sprig::scenario::DEFAULT_SEED;
use sprig::schema::Schema;
use sprig::scheme::{self, Stack};
use sprig::sizing::{Goal, Request, Sizing};
use sprig::source::Source;
use sprig::{Report, Scenario, Topology, cooja, demo, mobility, sim};

/// Simulates and measures Sprig networks
#[derive(Parser)]
#[command(version)]
enum Cli {
    /// Runs a range-addressed multicast on a bundled network
    Demo,
    /// Runs a workload on the real library, in a fast model of the network
    Sim {
        #[command(flatten)]
        run: Run,
        /// Each node's budget for routing state, as SPRIG_CONF_STATE_BYTES. Matrix or CBFR alone
        /// takes the largest table that fits
        #[arg(long, value_name = "BYTES")]
        state_bytes: Option<u16>,
        /// Forward down by link broadcast, as SPRIG_CONF_BROADCAST
        #[arg(long)]
        broadcast: bool,
        /// The link layer. The default is csma, and lpl for orpl
        #[arg(long)]
        mac: Option<sim::Mac>,
        /// Write every packet at every hop to this file, for Wireshark
        #[arg(long, value_name = "FILE")]
        pcap: Option<PathBuf>,
    },
    /// Runs a workload in Cooja, on a ready build of examples/bench
    Cooja {
        #[command(flatten)]
        run: Run,
        /// The firmware: a .cooja, .sky or .z1 file
        #[arg(long, value_name = "FILE")]
        firmware: PathBuf,
        /// The shell command that starts Cooja
        #[arg(long, value_name = "COMMAND")]
        cooja: String,
        /// Leave the simulation and its logs in this new or empty folder
        #[arg(long, value_name = "FOLDER")]
        keep: Option<PathBuf>,
    },
    /// Chooses each scheme's settings for a network, and says what they will cost
    Plan(Plan),
    /// Prints cyclical random waypoint movements, for --mobility or Cooja's Mobility plugin
    Crwp {
        /// The nodes' homes, as a table of id,x,y; the first row is the root, which stays
        #[arg(long, value_name = "FILE")]
        topology: PathBuf,
        #[command(flatten)]
        model: mobility::crwp::Model,
    },
}

#[derive(Args)]
#[command(group = ArgGroup::new("goal").required(true))]
struct Plan {
    /// Nodes in the network, with the root
    #[arg(long, value_name = "N")]
    nodes: usize,
    /// Children of each router
    #[arg(long, value_name = "N")]
    fan_out: usize,
    /// The features, such as 'kind=0..4,temp=-20..60/2:dynamic,sensor=0..7:multi'
    #[arg(long)]
    schema: Option<Schema>,
    /// Find the fewest false positives within this RAM budget
    #[arg(long, value_name = "BYTES", group = "goal")]
    state_bytes: Option<u16>,
    /// Find the least RAM that keeps to this rate, such as 0.01
    #[arg(long, value_name = "RATE", group = "goal")]
    false_positives: Option<f64>,
    /// Print the result as one JSON object
    #[arg(long)]
    json: bool,
}

impl Plan {
    fn perform(self) -> Result<String> {
        let budget = self.state_bytes.map(Goal::StateBytes);
        let goal = budget.or(self.false_positives.map(Goal::FalsePositives));
        let sizing = Sizing::new(&Request {
            nodes: self.nodes,
            fan_out: self.fan_out,
            schema: self.schema.unwrap_or_default(),
            goal: goal.context("give --state-bytes or --false-positives")?,
        })?;
        render(&sizing, self.json)
    }
}

fn render(result: &(impl Serialize + Display), json: bool) -> Result<String> {
    Ok(if json {
        serde_json::to_string(result)?
    } else {
        result.to_string()
    })
}

#[derive(Args)]
struct Run {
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

fn scheme_help() -> String {
    let names = scheme::names(|_| true);
    format!("One scheme for groups, one for unicast, or both: {names}")
}

impl Run {
    fn perform(self, simulate: impl FnOnce(&Scenario) -> Result<Report>) -> Result<String> {
        let scenario = self.inputs.load(self.scheme, self.seed)?;
        (scenario.topology.warnings.iter()).for_each(|warning| eprintln!("warning: {warning}"));
        let report = simulate(&scenario)?;
        warn(&scenario, &report);
        render(&report, self.json)
    }
}

fn warn(scenario: &Scenario, report: &Report) {
    const SHOWN: usize = 10;
    let (file, range) = (&scenario.topology.file, scenario.range);
    let count = report.unreachable.len();
    if count > 0 {
        let ids = &report.unreachable[..count.min(SHOWN)];
        let more = if count > SHOWN { " and more" } else { "" };
        eprintln!(
            "warning: {file}: {count} of {} nodes cannot reach the root at a range of {range} m: \
             {ids:?}{more}",
            report.nodes
        );
    }
    if report.expected == 0 {
        eprintln!("warning: {file}: no node besides the root matches the query");
    }
}

fn execute(cli: Cli) -> Result<()> {
    let output = match cli {
        Cli::Demo => demo::run()?,
        Cli::Plan(plan) => plan.perform()?,
        Cli::Crwp { topology, model } => {
            let moves = model.generate(&Topology::parse(&Source::read(&topology)?)?)?;
            let lines: Vec<String> = moves.iter().map(ToString::to_string).collect();
            lines.join("\n")
        }
        Cli::Sim {
            run,
            state_bytes,
            broadcast,
            mac,
            pcap,
        } => {
            let options = sim::Options {
                state_bytes,
                broadcast,
                mac,
                ..sim::Options::default()
            };
            run.perform(|scenario| {
                let mut simulator = sim::Simulator::new(scenario, options)?;
                if let Some(path) = &pcap {
                    simulator.capture(path)?;
                }
                simulator.finish()
            })?
        }
        Cli::Cooja {
            run,
            firmware,
            cooja: command,
            keep,
        } => {
            let options = cooja::Options {
                firmware,
                command,
                keep,
            };
            run.perform(|scenario| cooja::run(scenario, &options))?
        }
    };
    match writeln!(io::stdout(), "{output}") {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        result => Ok(result?),
    }
}

fn main() -> ExitCode {
    match execute(Cli::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}
