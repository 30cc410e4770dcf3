//! What only the running program knows of a result's origin.

use std::{env, fs};

use anyhow::{Context, Result};
use flate2::Crc;

use super::Report;

#[derive(Clone, Debug)]
pub struct Stamp {
    command: Vec<String>,
    pub(crate) model: Option<String>,
}

impl Stamp {
    pub fn of_firmware() -> Self {
        let arguments = env::args_os().skip(1);
        Self {
            command: Vec::from_iter(arguments.map(|word| word.to_string_lossy().into_owned())),
            model: None,
        }
    }

    /// For runs of the model. Its library is part of this program, which changes far more often
    /// than the version does.
    pub fn of_model() -> Result<Self> {
        let program = env::current_exe().and_then(fs::read);
        let mut checksum = Crc::new();
        checksum.update(&program.context("cannot read the sprig program for its checksum")?);
        Ok(Self {
            model: Some(format!("{:08x}", checksum.sum())),
            ..Self::of_firmware()
        })
    }

    pub fn apply(&self, report: &mut Report) {
        if let Some(provenance) = &mut report.provenance {
            provenance.command.clone_from(&self.command);
            provenance.model.clone_from(&self.model);
        }
    }
}
