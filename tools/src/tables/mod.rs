//! `sprig tables`: keeps the tables of a Markdown page equal to the result files that they name.

mod table;

use std::fs;
use std::path::Path;

use anyhow::{Context, Result};

use crate::folder;
use crate::source::fault;

const OPENING: &str = "<!-- sprig table:";
const CLOSING: &str = "<!-- end of table -->";

/// A page as it is, and as its results would have it.
pub struct Page {
    old: String,
    new: String,
    pub tables: usize,
    pub warnings: Vec<String>,
}

impl Page {
    pub fn read(path: &Path) -> Result<Self> {
        let name = path.display().to_string();
        let old = fs::read_to_string(path).with_context(|| format!("{name}: cannot read"))?;
        let folder = path.parent().unwrap_or(path);
        let (mut new, mut tables, mut warnings) = (String::new(), 0, Vec::new());
        let (mut lines, mut fence) = (old.split_inclusive('\n').zip(1..), None);
        while let Some((line, number)) = lines.next() {
            new += line;
            fence = fence_after(line, fence);
            let Some(request) = line.strip_prefix(OPENING).filter(|_| fence.is_none()) else {
                continue;
            };
            // Only a table is replaced, so that a forgotten closing line costs no prose.
            let after = lines.find(|(line, _)| !line.starts_with('|') && !line.trim().is_empty());
            let Some((closing, _)) = after.filter(|(line, _)| line.trim_end() == CLOSING) else {
                return Err(fault(
                    &name,
                    number,
                    format!("only a table may stand between this line and `{CLOSING}`"),
                ));
            };
            let table = table::render(request, folder, &mut warnings)
                .map_err(|cause| fault(&name, number, format!("{cause:#}")))?;
            let end = if line.ends_with("\r\n") { "\r\n" } else { "\n" };
            new += &format!("\n{table}\n").replace('\n', end);
            new += closing;
            tables += 1;
        }
        Ok(Self {
            old,
            new,
            tables,
            warnings,
        })
    }

    pub fn is_current(&self) -> bool {
        self.old == self.new
    }

    pub fn write(&self, path: &Path) -> Result<()> {
        folder::replace(&path.canonicalize()?, self.new.as_bytes())
    }
}

/// The fence of the code block that is open after a line, given the one that is open before it.
fn fence_after<'a>(line: &'a str, open: Option<&'a str>) -> Option<&'a str> {
    let line = line.trim();
    let mark = if line.starts_with('~') { '~' } else { '`' };
    let (fence, rest) = line.split_at(line.len() - line.trim_start_matches(mark).len());
    match open {
        Some(open) => (!(fence.starts_with(open) && rest.is_empty())).then_some(open),
        None => (fence.len() >= 3 && !rest.contains('`')).then_some(fence),
    }
}
