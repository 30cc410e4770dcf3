//! Folders of input and of output.

use std::fs::{self, File};
use std::io::Write;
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

/// The files of a folder that have one of the extensions, in order of name.
pub fn files(folder: &Path, extensions: &[&str]) -> Result<Vec<PathBuf>> {
    let list = || {
        fs::read_dir(folder)?
            .map(|entry| Ok(entry?.path()))
            .collect::<Result<Vec<_>>>()
    };
    let mut paths =
        list().with_context(|| format!("{}: cannot list the folder", folder.display()))?;
    paths.retain(|path| {
        extensions
            .iter()
            .any(|&wanted| path.extension() == Some(wanted.as_ref()))
    });
    paths.sort();
    Ok(paths)
}

/// Writes a file whole or, if the program is interrupted, leaves it as it was.
pub(crate) fn replace(path: &Path, bytes: &[u8]) -> Result<()> {
    let write = || -> Result<()> {
        // Unlike a temporary file's, a created file's permissions are the usual ones.
        let folder = path.parent().unwrap_or(path);
        let mut draft = tempfile::Builder::new().make_in(folder, |path| File::create_new(path))?;
        if let Ok(old) = fs::metadata(path) {
            ensure!(!old.permissions().readonly(), "the file is read-only");
            draft.as_file().set_permissions(old.permissions())?;
        }
        draft.write_all(bytes)?;
        Ok(draft.persist(path).map(drop)?)
    };
    write().with_context(|| format!("{}: cannot write", path.display()))
}
