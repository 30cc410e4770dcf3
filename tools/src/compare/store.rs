//! Keeps each run as soon as it is finished, so that a comparison can be resumed.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use sha2::{Digest, Sha256};

use super::files;
use crate::{Report, folder};

/// The subfolder that holds a file for each run.
pub(super) const RUNS: &str = "runs";
/// A run's file is named by this many digits of a hash.
const NAME_DIGITS: usize = 32;

/// The folder of a comparison's results.
pub struct Store(PathBuf);

impl Store {
    /// The folder must be new or empty, unless it is that of a comparison which is resumed.
    pub fn open(path: &Path, resume: bool) -> Result<Self> {
        let runs = path.join(RUNS);
        let begun = holds_comparison(path);
        if !(resume && begun) {
            let hint = |error| match begun {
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
        self.0.join(RUNS).join(format!("{hash:.NAME_DIGITS$}.json"))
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

/// Other folders have a `runs` too, and may have a `results.json` that must not be replaced.
fn holds_comparison(path: &Path) -> bool {
    let Ok(files) = folder::files(&path.join(RUNS), &["json"]) else {
        return false;
    };
    let is_run = |file: &PathBuf| {
        let name = file.file_stem().unwrap_or_default().as_encoded_bytes();
        name.len() == NAME_DIGITS && name.iter().all(u8::is_ascii_hexdigit)
    };
    files.iter().any(is_run) || fs::read_dir(path).is_ok_and(|entries| entries.count() == 1)
}
