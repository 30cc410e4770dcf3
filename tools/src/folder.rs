//! Folders for output.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

/// Makes sure that no file of the user's is overwritten, and no old one is taken for a result.
pub fn claim(folder: &Path, option: &str) -> Result<PathBuf> {
    let name = folder.display();
    fs::create_dir_all(folder).with_context(|| format!("{name}: cannot make the folder"))?;
    let empty = fs::read_dir(folder)?.next().is_none();
    ensure!(empty, "{name}: {option} needs a new or empty folder");
    Ok(folder.canonicalize()?)
}
