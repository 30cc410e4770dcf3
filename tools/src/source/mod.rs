//! An input file, and errors that point into it.

mod sheet;

use std::fmt::Display;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use anyhow::{Context, Error, Result, anyhow, ensure};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use flate2::read::MultiGzDecoder;
pub use sheet::{Row, Sheet};

/// The most that a file may hold, both packed and unpacked.
pub const MAX_BYTES: u64 = 64 << 20;

const GZIP_MAGIC: &[u8] = &[0x1f, 0x8b];
/// Zip archives and OLE containers, as spreadsheets write by default.
const WORKBOOK_MAGIC: [&[u8]; 2] = [b"PK\x03\x04", b"\xd0\xcf\x11\xe0"];

/// A text and the name under which errors cite it. Its lines end in LF.
#[derive(Clone, Debug)]
pub struct Source {
    pub name: String,
    pub text: String,
    /// Says so if the encoding had to be assumed.
    pub warning: Option<String>,
}

impl Source {
    pub fn new(name: &str, text: &str) -> Self {
        // DOS ends a text with Ctrl-Z.
        let text = text.trim_start_matches('\u{feff}').trim_end_matches('\x1a');
        Self {
            name: name.to_owned(),
            text: text.replace("\r\n", "\n").replace('\r', "\n"),
            warning: None,
        }
    }

    /// Reads a file, which may be gzipped, in UTF-8, UTF-16 or Windows-1252.
    pub fn read(path: &Path) -> Result<Self> {
        Self::read_as(path, None)
    }

    /// The same, with `legacy` as the encoding of a file that is not Unicode.
    pub fn read_as(path: &Path, legacy: Option<&'static Encoding>) -> Result<Self> {
        Self::read_up_to(path, legacy, MAX_BYTES)
    }

    /// Reads what serial lines have carried, where any byte can occur.
    pub fn read_noisy(path: &Path) -> Result<Self> {
        let bytes = unpack(path, MAX_BYTES)?;
        let (text, ..) = UTF_8.decode(&bytes);
        // A carriage return is no line's end there.
        Ok(Self::new(
            &path.display().to_string(),
            &text.replace('\r', ""),
        ))
    }

    /// The same as [`Self::read_as`], with another limit.
    pub fn read_up_to(path: &Path, legacy: Option<&'static Encoding>, limit: u64) -> Result<Self> {
        let (name, bytes) = (path.display().to_string(), unpack(path, limit)?);
        ensure!(
            !WORKBOOK_MAGIC.iter().any(|magic| bytes.starts_with(magic)),
            "{name}: this is a workbook or an archive; save the table as CSV"
        );

        let unicode = unicode(&bytes);
        let encoding = unicode.or(legacy).unwrap_or(WINDOWS_1252);
        let (text, damaged) = encoding.decode_with_bom_removal(&bytes);
        let mut source = Self::new(&name, &text);
        let line_of =
            |odd: &dyn Fn(char) -> bool| source.text.find(odd).map(|at| source.line_at(at));
        if let Some(line) = line_of(&|c| c == '\0' || damaged && c == char::REPLACEMENT_CHARACTER) {
            return Err(fault(
                &name,
                line,
                format!("this is not text in {}", encoding.name()),
            ));
        }
        if let (None, Some(line)) = (unicode.or(legacy), line_of(&|c| !c.is_ascii())) {
            let cause = "not UTF-8, so read as Windows-1252; --encoding names another code page";
            source.warning = Some(fault(&name, line, cause).to_string());
        }
        Ok(source)
    }

    /// The line of the byte at `offset`.
    pub fn line_at(&self, offset: usize) -> usize {
        let before = self.text.bytes().take(offset);
        1 + before.filter(|&byte| byte == b'\n').count()
    }

    /// Whether the name ends in `extension`, or in that and `.gz`, in any letter case.
    pub fn has_extension(&self, extension: &str) -> bool {
        let name = self.name.to_lowercase();
        name.strip_suffix(".gz")
            .unwrap_or(&name)
            .ends_with(extension)
    }

    pub fn fault(&self, line: usize, cause: impl Display) -> Error {
        fault(&self.name, line, cause)
    }
}

fn unpack(path: &Path, limit: u64) -> Result<Vec<u8>> {
    let name = path.display();
    let read = File::open(path)
        .map_err(Error::from)
        .and_then(|file| bounded(file, limit));
    let bytes = read.with_context(|| format!("{name}: cannot read"))?;
    if !bytes.starts_with(GZIP_MAGIC) {
        return Ok(bytes);
    }
    bounded(MultiGzDecoder::new(&bytes[..]), limit)
        .with_context(|| format!("{name}: cannot unpack"))
}

fn bounded(reader: impl Read, limit: u64) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    reader.take(limit + 1).read_to_end(&mut bytes)?;
    ensure!(
        bytes.len() as u64 <= limit,
        "it holds more than {} MiB",
        limit >> 20
    );
    Ok(bytes)
}

/// Every format here starts with ASCII, so UTF-16 shows even without its mark.
fn unicode(bytes: &[u8]) -> Option<&'static Encoding> {
    match (Encoding::for_bom(bytes), bytes) {
        (Some((encoding, _)), _) => Some(encoding),
        (None, [1..=0xff, 0, 1..=0xff, 0, ..]) => Some(UTF_16LE),
        (None, [0, 1..=0xff, 0, 1..=0xff, ..]) => Some(UTF_16BE),
        _ => str::from_utf8(bytes).is_ok().then_some(UTF_8),
    }
}

/// An error of the form `file:line: cause`.
pub fn fault(file: &str, line: usize, cause: impl Display) -> Error {
    anyhow!("{file}:{line}: {cause}")
}

/// Parses a number with one decimal point or comma, refusing infinities and NaN.
pub(crate) fn finite(text: &str) -> Option<f64> {
    let tidied = || text.replace(',', ".").replace('\u{2212}', "-").parse();
    let value: f64 = text.parse().or_else(|_| tidied()).ok()?;
    value.is_finite().then_some(value)
}
