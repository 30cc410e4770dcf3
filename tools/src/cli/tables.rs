//! `sprig tables`.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::Args;
use sprig::tables::Page;

use super::warn;

#[derive(Args)]
pub struct Tables {
    /// Markdown files, whose tables name their results in `<!-- sprig table: ... -->` lines
    #[arg(required = true, value_name = "PAGE")]
    pages: Vec<PathBuf>,
    /// Change nothing, and fail if a table differs from its results
    #[arg(long)]
    check: bool,
}

impl Tables {
    pub fn perform(self) -> Result<String> {
        let pages = (self.pages.iter().map(|path| Page::read(path))).collect::<Result<Vec<_>>>()?;
        let mut lines = Vec::new();
        for (path, page) in self.pages.iter().zip(pages) {
            warn(&page.warnings);
            let (name, current) = (path.display(), page.is_current());
            if !current {
                ensure!(
                    !self.check,
                    "{name}: a table differs from its results; `sprig tables` rewrites it"
                );
                page.write(path)?;
            }
            let outcome = if current { "up to date" } else { "rewritten" };
            lines.push(format!("{name}: {} tables, {outcome}", page.tables));
        }
        Ok(lines.join("\n"))
    }
}
