//! Ready firmware for Cooja, one file or a folder of them.

use std::path::Path;

use anyhow::{Result, anyhow, ensure};

use super::csc::Platform;
use crate::bench::firmware::Firmware;
use crate::folder;

/// A firmware, and the kind of mote that runs it.
pub struct Image {
    pub(crate) platform: Platform,
    pub(crate) firmware: Firmware,
}

impl Image {
    pub(crate) fn read(path: &Path) -> Result<Self> {
        let named = |platform: &Platform| path.extension() == Some(platform.extension().as_ref());
        let platform = (Platform::ALL.into_iter().find(named)).ok_or_else(|| {
            anyhow!(
                "{}: a firmware's name ends in .cooja, .sky or .z1",
                path.display()
            )
        })?;
        let firmware = Firmware::read(path)?;
        Ok(Self { platform, firmware })
    }

    /// Each different build of `examples/bench` in a folder, and warnings of the other firmware.
    pub fn read_all(path: &Path) -> Result<(Vec<Self>, Vec<String>)> {
        let (mut images, mut warnings) = (Vec::<Self>::new(), Vec::new());
        for file in folder::files(path, &Platform::ALL.map(Platform::extension))? {
            match Self::read(&file) {
                Ok(new)
                    if images
                        .iter()
                        .any(|old| old.firmware.image == new.firmware.image) => {}
                Ok(new) => images.push(new),
                Err(error) => warnings.push(format!("{error:#}")),
            }
        }
        ensure!(
            !images.is_empty(),
            "{}: no .cooja, .sky or .z1 file in this folder is a build of examples/bench",
            path.display()
        );
        Ok((images, warnings))
    }
}
