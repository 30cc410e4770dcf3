//! Where a result came from, so that only like runs are pooled.

use std::collections::BTreeMap;
use std::path::Path;

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

/// A file, known by its content.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize, Serialize)]
pub struct Fingerprint {
    /// Without its folder.
    pub file: String,
    pub sha256: String,
}

impl Fingerprint {
    pub fn new(path: &str, content: &[u8]) -> Self {
        let file = Path::new(path).file_name().unwrap_or_default();
        Self {
            file: file.to_string_lossy().into_owned(),
            sha256: format!("{:x}", Sha256::digest(content)),
        }
    }

    /// The name, and enough of the hash for a reader to tell two files apart.
    pub fn brief(&self) -> String {
        format!("{} {:.8}", self.file, self.sha256)
    }
}

/// The input files, each under the use that was made of it.
pub type Fingerprints = BTreeMap<String, Fingerprint>;

/// What the nodes ran.
#[derive(Clone, Debug, Default, PartialEq, Eq, Deserialize, Serialize)]
pub struct Software {
    /// What builds the tree, if that is known.
    pub tree: Option<String>,
    /// `None` in the model.
    pub firmware: Option<Fingerprint>,
    pub settings: BTreeMap<String, u64>,
}

#[derive(Clone, Debug, PartialEq, Eq, Deserialize, Serialize)]
pub struct Provenance {
    pub version: String,
    /// A checksum of the program that held the model and the library.
    pub model: Option<String>,
    /// The program's arguments.
    pub command: Vec<String>,
    pub inputs: Fingerprints,
    #[serde(flatten)]
    pub software: Software,
}

impl Provenance {
    /// The caller, which knows the program and its arguments, adds those.
    pub fn new(inputs: &Fingerprints, software: &Software) -> Self {
        Self {
            version: env!("CARGO_PKG_VERSION").to_owned(),
            model: None,
            command: Vec::new(),
            inputs: inputs.clone(),
            software: software.clone(),
        }
    }

    /// All that decides how the nodes behave. A firmware is the same under any name.
    pub fn behaviour(&self) -> impl PartialEq + '_ {
        let Software {
            tree,
            firmware,
            settings,
        } = &self.software;
        let firmware = firmware.as_ref().map(|firmware| &firmware.sha256);
        (&self.version, &self.model, tree, firmware, settings)
    }

    /// What ran, in words.
    pub fn describe(&self) -> String {
        let software = &self.software;
        let settings = (software.settings.iter()).map(|(name, value)| format!("{name} {value}"));
        let parts = [
            Some(format!("Sprig {}", self.version)),
            self.model.as_ref().map(|model| format!("model {model}")),
            software.firmware.as_ref().map(Fingerprint::brief),
            software.tree.clone(),
        ];
        Vec::from_iter(parts.into_iter().flatten().chain(settings)).join(", ")
    }
}
