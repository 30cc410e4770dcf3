//! Keeps each run as soon as it is finished, so that a comparison can be resumed.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use sha2::{Digest, Sha256};

use super::files;
use crate::{Report, folder};

/// The subfolder that holds a file for each run.
pub(super) const RUNS: &str = "runs";

/// The folder of a comparison's results.
pub struct Store(PathBuf);

impl Store {
    /// The folder must be new or empty, unless it is that of a comparison which is resumed.
    pub fn open(path: &Path, resume: bool) -> Result<Self> {
        let runs = path.join(RUNS);
        if !(resume && runs.is_dir()) {
            let hint = |error| match runs.is_dir() {
                true => anyhow::anyhow!("{error}; --resume continues the comparison in it"),
                false => error,
            };
            folder::claim(path, "--out").map_err(hint)?;
            fs::create_dir(&runs)
                .with_context(|| format!("{}: cannot make the folder", runs.display()))?;
        }
        Ok(Self(path.to_owned()))
    }

    /// `identity` is all that decides the run's result.
    fn path(&self, identity: &str) -> PathBuf {
        let hash = format!("{:x}", Sha256::digest(identity));
        self.0.join(RUNS).join(format!("{hash:.32}.json"))
    }

    /// A damaged file counts as none, so that its run is repeated.
    pub(super) fn get(&self, identity: &str) -> Option<Report> {
        serde_json::from_slice(&fs::read(self.path(identity)).ok()?).ok()
    }

    pub(super) fn put(&self, identity: &str, report: &Report) -> Result<()> {
        folder::replace(&self.path(identity), &serde_json::to_vec(report)?)
    }

    /// Writes the files that sum up a finished comparison.
    pub fn conclude(&self, reports: &[Report]) -> Result<()> {
        files::save(&self.0, reports)
    }
}
