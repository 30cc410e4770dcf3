//! The `sprig` command.

mod cli;

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use clap::Parser;
use cli::run::Run;
use sprig::layout::Layout;
use sprig::report::Stamp;
use sprig::scenario::{DEFAULT_RANGE, DEFAULT_SEED};
use sprig::source::Source;
use sprig::{Topology, cooja, demo, mobility, sim};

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
        /// The link layer [default: csma, and lpl for orpl]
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
    /// Runs several schemes, budgets and seeds, in the model or in Cooja, on all cores
    Compare(Box<cli::compare::Compare>),
    /// Prints one self-contained HTML page of results
    Report(cli::report::Report),
    /// Rewrites the tables of Markdown pages from the result files that they name
    Tables(cli::tables::Tables),
    /// Runs a workload on the IoT-LAB testbed, on a ready build of examples/bench
    #[command(subcommand)]
    Iotlab(cli::iotlab::Iotlab),
    /// Turns a query into its multicast address, or an address into its query
    Address(cli::address::Address),
    /// Chooses each scheme's settings for a network, and says what they will cost
    Plan(cli::plan::Plan),
    /// Prints a grid, a line, rooms, a connected random layout or a bundled one, for --topology
    Layout {
        #[command(flatten)]
        layout: Layout,
        /// The radio's range, at which rooms and random layouts are connected
        #[arg(long, value_name = "METRES", default_value_t = DEFAULT_RANGE)]
        range: f64,
        /// Seeds the places and the features
        #[arg(long, default_value_t = DEFAULT_SEED)]
        seed: u32,
    },
    /// Prints cyclical random waypoint movements, for --mobility or Cooja's Mobility plugin
    Crwp {
        /// The nodes' homes, as a table of id,x,y; the first row is the root, which stays
        #[arg(long, value_name = "FILE")]
        topology: PathBuf,
        #[command(flatten)]
        model: mobility::crwp::Model,
    },
}

fn execute(cli: Cli) -> Result<()> {
    let output = match cli {
        Cli::Demo => demo::run()?,
        Cli::Plan(plan) => plan.perform()?,
        Cli::Compare(compare) => compare.perform()?,
        Cli::Report(report) => report.perform()?,
        Cli::Tables(tables) => tables.perform()?,
        Cli::Iotlab(iotlab) => iotlab.perform()?,
        Cli::Address(address) => address.perform()?,
        Cli::Layout {
            layout,
            range,
            seed,
        } => layout.generate(range, seed)?.trim_end().to_owned(),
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
            run.perform(&Stamp::of_model()?, |scenario| {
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
            run.perform(&Stamp::of_firmware(), |scenario| {
                cooja::run(scenario, &options)
            })?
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
