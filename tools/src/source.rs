//! An input file, and errors that point into it.

use std::fmt::Display;
use std::path::Path;

use anyhow::{Context, Error, Result, anyhow};

/// A text and the name under which errors cite it.
#[derive(Clone, Debug)]
pub struct Source {
    pub name: String,
    pub text: String,
}

impl Source {
    pub fn new(name: &str, text: &str) -> Self {
        Self {
            name: name.to_owned(),
            text: text.trim_start_matches('\u{feff}').to_owned(),
        }
    }

    pub fn read(path: &Path) -> Result<Self> {
        let name = path.display().to_string();
        let bytes = std::fs::read(path).with_context(|| format!("{name}: cannot read"))?;
        match str::from_utf8(&bytes) {
            Ok(text) => Ok(Self::new(&name, text)),
            Err(error) => {
                let lines = bytes[..error.valid_up_to()].split(|&byte| byte == b'\n');
                Err(fault(&name, lines.count(), "the text is not UTF-8"))
            }
        }
    }
}

/// An error of the form `file:line: cause`.
pub fn fault(file: &str, line: usize, cause: impl Display) -> Error {
    anyhow!("{file}:{line}: {cause}")
}

/// Parses a number, refusing infinities and NaN.
pub(crate) fn finite(text: &str) -> Option<f64> {
    text.parse().ok().filter(|value: &f64| value.is_finite())
}
