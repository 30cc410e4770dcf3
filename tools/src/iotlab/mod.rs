//! Experiments on the FIT IoT-LAB testbed, with a ready build of `examples/bench`.
//!
//! A folder holds one experiment: its inputs, the script that submits it, and then its log. Sprig
//! itself never connects to the testbed; the official client and the user's own command do.

mod drive;
mod hosts;
mod score;

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};

use crate::bench::firmware::Firmware;
use crate::bench::serial::{self, Command};
use crate::inputs::Inputs;
use crate::report::FORMAT_VERSION;
use crate::source::Source;
use crate::{SECOND, Scenario, Schedule, Time, folder};
use hosts::Hosts;

const DESCRIPTION: &str = "experiment.json";
const FIRMWARE: &str = "bench.elf";
pub const SUBMIT: &str = "submit.sh";
pub const LOG: &str = "serial.log";
/// The reservation lasts this much longer than the run, for flashing and for starting the driver.
const SPARE_MINUTES: Time = 10;

#[derive(Deserialize, Serialize)]
struct Description {
    format_version: u32,
    scheme: String,
    seed: u32,
    /// Its paths are relative to the folder.
    inputs: Inputs,
}

pub struct Experiment {
    pub scenario: Scenario,
    pub schedule: Schedule,
    folder: PathBuf,
    hosts: Hosts,
    commands: Vec<Command>,
}

impl Experiment {
    fn new(folder: &Path, description: &Description) -> Result<Self> {
        let scenario = description
            .inputs
            .load(description.scheme.parse()?, description.seed)?;
        ensure!(
            scenario.moves.is_empty() && scenario.kill == 0.0,
            "a testbed's nodes cannot follow --mobility or --kill"
        );
        let schedule = Schedule::new(&scenario)?;
        Ok(Self {
            folder: folder.to_owned(),
            hosts: Hosts::of(&scenario.topology)?,
            commands: serial::commands(&scenario, &schedule, 0)?,
            scenario,
            schedule,
        })
    }

    /// Checks an experiment, and writes it into a new or empty folder.
    pub fn write(
        folder: &Path,
        inputs: Inputs,
        scheme: &str,
        seed: u32,
        firmware: &Path,
    ) -> Result<Self> {
        let mut description = Description {
            format_version: FORMAT_VERSION,
            scheme: scheme.to_owned(),
            seed,
            inputs,
        };
        let experiment = Self::new(folder, &description)?;
        let image = Firmware::read(firmware)?;
        image.check(&experiment.scenario.stack)?;
        ensure!(
            image.is_for_a_board(),
            "{}: not an ELF file for a 32-bit or 16-bit board; IoT-LAB cannot flash it",
            firmware.display()
        );
        folder::claim(folder, "--out")?;
        let mut save = || -> Result<()> {
            // Names matter, since they tell formats apart, and two files may have the same one.
            for (path, number) in description.inputs.files().zip(1..) {
                let home = Path::new("inputs").join(u32::to_string(&number));
                fs::create_dir_all(folder.join(&home))?;
                let copy = home.join(path.file_name().unwrap_or_default());
                fs::write(folder.join(&copy), fs::read(&*path)?)?;
                *path = copy;
            }
            fs::write(folder.join(FIRMWARE), &image.image)?;
            fs::write(
                folder.join(DESCRIPTION),
                serde_json::to_string_pretty(&description)?,
            )?;
            Ok(fs::write(folder.join(SUBMIT), experiment.script())?)
        };
        save().with_context(|| format!("{}: cannot write the experiment", folder.display()))?;
        Ok(experiment)
    }

    pub fn open(folder: &Path) -> Result<Self> {
        let source = Source::read(&folder.join(DESCRIPTION))?;
        let mut description: Description = serde_json::from_str(&source.text)
            .map_err(|error| source.fault(error.line(), error))?;
        let (name, version) = (&source.name, description.format_version);
        ensure!(
            version == FORMAT_VERSION,
            "{name}: format_version is {version}, and this sprig reads {FORMAT_VERSION}"
        );
        description
            .inputs
            .files()
            .for_each(|path| *path = folder.join(&*path));
        Self::new(folder, &description)
    }

    /// The length of the reservation.
    pub fn minutes(&self) -> Time {
        self.schedule.end.div_ceil(60 * SECOND) + SPARE_MINUTES
    }

    /// Nothing of the user's is in it but the nodes, whose names [`Hosts`] has checked.
    fn script(&self) -> String {
        format!(
            "#!/bin/sh\n\
             # Reserves the nodes and flashes them. Arguments, such as --user, go to the client.\n\
             cd \"$(dirname \"$0\")\" || exit\n\
             exec iotlab-experiment \"$@\" submit --name sprig --duration {} --list {},{FIRMWARE}\n",
            self.minutes(),
            self.hosts.list()
        )
    }
}
