//! Runs a scenario in Cooja, on a ready build of `examples/bench`.

pub mod csc;
mod image;
mod log;
mod script;

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus, Stdio};

use anyhow::{Context, Result, anyhow, ensure};

use crate::bench::firmware::Firmware;
use crate::bench::serial;
use crate::mobility::Move;
use crate::script::Action;
use crate::source::fault;
use crate::{Report, SECOND, Scenario, Schedule, Time, folder};
use csc::{Csc, Mote, Platform};
pub use image::Image;

const SIMULATION: &str = "simulation.csc";
const POSITIONS: &str = "positions.dat";
const CONSOLE: &str = "cooja.log";
/// Cooja chooses this name.
const TEST_LOG: &str = "COOJA.testlog";

#[derive(Clone, Debug)]
pub struct Options {
    pub firmware: PathBuf,
    /// A shell command that starts Cooja and passes further arguments on to it.
    pub command: String,
    /// A new or empty folder in which the run's files stay.
    pub keep: Option<PathBuf>,
}

pub fn run(scenario: &Scenario, options: &Options) -> Result<Report> {
    let schedule = Schedule::new(scenario)?;
    let image = Image::read(&options.firmware)?;
    perform(
        scenario,
        &schedule,
        &image,
        &options.command,
        options.keep.as_deref(),
    )
}

/// Refuses a run that Cooja or the firmware cannot do, and otherwise returns its serial commands.
pub(crate) fn prepare(
    scenario: &Scenario,
    schedule: &Schedule,
    image: &Image,
) -> Result<Vec<serial::Command>> {
    ensure!(
        schedule.victims.is_empty() || scenario.moves.is_empty(),
        "--kill cannot go with --mobility in Cooja, whose plugin counts on every mote staying"
    );
    image.firmware.check(&scenario.stack)?;
    check_events(scenario, &image.firmware)?;
    // Cooja starts motes within a second, and emulated ones then take a while to boot.
    let booted = match image.platform {
        Platform::Cooja => 2 * SECOND,
        Platform::Sky | Platform::Z1 => 5 * SECOND,
    };
    serial::commands(scenario, schedule, booted)
}

pub(crate) fn perform(
    scenario: &Scenario,
    schedule: &Schedule,
    image: &Image,
    command: &str,
    keep: Option<&Path>,
) -> Result<Report> {
    let commands = prepare(scenario, schedule, image)?;
    ensure!(!command.trim().is_empty(), "--cooja is empty");

    let scratch;
    let folder = match keep {
        Some(folder) => folder::claim(folder, "--keep")?,
        None => {
            scratch = tempfile::tempdir().context("cannot make a temporary folder")?;
            scratch.path().to_owned()
        }
    };
    write_simulation(&folder, scenario, schedule, image, &commands)
        .with_context(|| format!("{}: cannot write the simulation", folder.display()))?;
    let status = launch(command, &folder)?;

    let log = fs::read(folder.join(TEST_LOG)).unwrap_or_default();
    let mut trace = log::parse(&String::from_utf8_lossy(&log), scenario)?.ok_or_else(|| {
        let console = fs::read(folder.join(CONSOLE)).unwrap_or_default();
        let console = String::from_utf8_lossy(&console);
        // Java's stack frames would push the cause out of sight.
        let lines: Vec<&str> = console.lines().filter(|l| !l.starts_with('\t')).collect();
        let tail = lines[lines.len().saturating_sub(15)..].join("\n");
        anyhow!("Cooja did not finish the run ({status}). Its last output:\n{tail}")
    })?;
    image.firmware.sign(&mut trace);
    Ok(Report::new("cooja", scenario, schedule, &trace))
}

fn check_events(scenario: &Scenario, firmware: &Firmware) -> Result<()> {
    let Some(script) = &scenario.script else {
        return Ok(());
    };
    for event in &script.events {
        let cause = if event.action.starts() && scenario.topology.medium.links.is_some() {
            "Cooja forgets a stopped mote's listed links, so there it cannot start again"
        } else if event.action == Action::Leaf && firmware.tree.as_deref() == Some("rpl-classic") {
            "a node of RPL Classic cannot become a leaf while it runs"
        } else {
            continue;
        };
        return Err(fault(&script.file, event.line, cause));
    }
    Ok(())
}

fn write_simulation(
    folder: &Path,
    scenario: &Scenario,
    schedule: &Schedule,
    image: &Image,
    commands: &[serial::Command],
) -> Result<()> {
    // A fixed name, because Cooja passes it through a shell and splits it at quotes.
    let firmware_name = format!("bench.{}", image.platform.extension());
    fs::write(folder.join(&firmware_name), &image.firmware.image)?;
    fs::write(folder.join(script::COMMANDS), script::table(commands))?;
    let mobile = !scenario.moves.is_empty() && scenario.script.is_none();
    if mobile {
        fs::write(folder.join(POSITIONS), positions(scenario, schedule.end))?;
    }

    let topology = &scenario.topology;
    let motes = topology.mote_ids().into_iter().zip(&topology.nodes);
    let csc = Csc {
        title: format!("{}, {} traffic", scenario.stack, scenario.traffic),
        seed: scenario.seed,
        range: scenario.range,
        edge_rx: scenario.edge_rx,
        medium: topology.medium.clone(),
        platform: image.platform,
        firmware: firmware_name,
        motes: (motes.map(|(id, node)| Mote {
            id,
            position: node.position,
        }))
        .collect(),
        positions: mobile.then(|| POSITIONS.to_owned()),
        script: script::driver(commands.last().map_or(schedule.end, |last| last.time)),
    };
    Ok(csc.write(File::create(folder.join(SIMULATION))?)?)
}

fn positions(scenario: &Scenario, end: Time) -> String {
    let moves = scenario.moves.iter().filter(|step| step.time <= end);
    // The plugin starts over after its last line, so that line comes after the run.
    let never = Move {
        time: 2 * end,
        node: 0,
        x: 0.0,
        y: 0.0,
    };
    (moves.chain([&never]).map(|step| format!("{step}\n"))).collect()
}

fn launch(command: &str, folder: &Path) -> Result<ExitStatus> {
    let console = File::create(folder.join(CONSOLE))?;
    let mut shell = Command::new("sh");
    // Paths travel as arguments, so the shell never interprets them.
    shell.args(["-c", &format!("{} \"$@\"", command.trim()), "sh"]);
    if !command.split_whitespace().any(|word| word == "--no-gui") {
        shell.arg("--no-gui");
    }
    let mut logdir = std::ffi::OsString::from("--logdir=");
    logdir.push(folder);
    shell.arg(logdir).arg(folder.join(SIMULATION));
    shell.stdin(Stdio::null());
    shell.stdout(console.try_clone()?).stderr(console);
    shell.status().context("cannot start a shell for Cooja")
}
