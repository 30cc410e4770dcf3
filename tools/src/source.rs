//! An input file, and errors that point into it.

use std::fmt::Display;
use std::io::Read;
use std::path::Path;

use anyhow::{Context, Error, Result, anyhow};
use csv::{ReaderBuilder, StringRecord, Trim};
use flate2::read::MultiGzDecoder;

const GZIP_MAGIC: &[u8] = &[0x1f, 0x8b];

/// A text and the name under which errors cite it.
#[derive(Clone, Debug)]
pub struct Source {
    pub name: String,
    pub text: String,
}

/// A row of a table, and the line on which it starts.
pub struct Row {
    pub line: usize,
    pub cells: StringRecord,
}

impl Source {
    pub fn new(name: &str, text: &str) -> Self {
        Self {
            name: name.to_owned(),
            text: text.trim_start_matches('\u{feff}').to_owned(),
        }
    }

    /// Reads a file, which may be gzipped.
    pub fn read(path: &Path) -> Result<Self> {
        let name = path.display().to_string();
        let mut bytes = std::fs::read(path).with_context(|| format!("{name}: cannot read"))?;
        if bytes.starts_with(GZIP_MAGIC) {
            let packed = std::mem::take(&mut bytes);
            (MultiGzDecoder::new(&packed[..]).read_to_end(&mut bytes))
                .with_context(|| format!("{name}: cannot unpack"))?;
        }
        match str::from_utf8(&bytes) {
            Ok(text) => Ok(Self::new(&name, text)),
            Err(error) => {
                let lines = bytes[..error.valid_up_to()].split(|&byte| byte == b'\n');
                Err(fault(&name, lines.count(), "the text is not UTF-8"))
            }
        }
    }

    /// The rows of a comma-separated table that are not blank.
    pub fn rows(&self) -> Result<Vec<Row>> {
        let bytes = self.text.as_bytes();
        let mut builder = ReaderBuilder::new();
        builder.has_headers(false).flexible(true).trim(Trim::All);

        let (mut line, mut counted) = (1, 0);
        let mut rows = Vec::new();
        for cells in builder.from_reader(bytes).into_records() {
            let cells = cells.map_err(|error| fault(&self.name, line, error))?;
            // The reader's own position lies before any line ends that it then skipped.
            let mut start = cells.position().map_or(counted, |at| at.byte() as usize);
            while matches!(bytes.get(start), Some(b'\r' | b'\n')) {
                start += 1;
            }
            line += bytes[counted..start]
                .iter()
                .filter(|&&b| b == b'\n')
                .count();
            counted = start;
            if cells.iter().any(|cell| !cell.is_empty()) {
                rows.push(Row { line, cells });
            }
        }
        Ok(rows)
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
