//! `sprig report`.

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use sprig::compare::files;
use sprig::page;

use super::warn;

#[derive(Args)]
pub struct Report {
    /// Folders of `sprig compare`, or files with what --json has printed
    #[arg(required = true, value_name = "RESULTS")]
    paths: Vec<PathBuf>,
}

impl Report {
    pub fn perform(self) -> Result<String> {
        let (reports, warnings) = files::read(&self.paths)?;
        warn(&warnings);
        page::render(&reports)
    }
}
