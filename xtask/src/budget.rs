//! The limits of mk/budgets.txt.

use anyhow::{Context, Result, bail, ensure};
use std::path::Path;

struct Limit {
    scheme: String,
    /// A prefix of the targets' names.
    arch: String,
    figure: String,
    most: u64,
    was_checked: bool,
}

pub struct Budgets {
    limits: Vec<Limit>,
    faults: Vec<String>,
}

impl Budgets {
    pub fn open(path: &Path) -> Result<Self> {
        let text = std::fs::read_to_string(path);
        let read = text.map_err(Into::into).and_then(|text| Self::parse(&text));
        read.with_context(|| path.display().to_string())
    }

    fn parse(text: &str) -> Result<Self> {
        let mut limits = Vec::new();
        for (line, number) in text.lines().zip(1..) {
            let content = line.split('#').next().unwrap_or_default();
            match content.split_whitespace().collect::<Vec<_>>()[..] {
                [] => {}
                [scheme, arch, figure, most] => limits.push(Limit {
                    scheme: scheme.into(),
                    arch: arch.into(),
                    figure: figure.into(),
                    most: most.parse().with_context(|| format!("line {number}"))?,
                    was_checked: false,
                }),
                _ => bail!("line {number}: expected scheme, target, figure and limit"),
            }
        }
        let faults = Vec::new();
        Ok(Self { limits, faults })
    }

    /// Holds `value` to the first limit that fits, and returns a table cell that shows both.
    pub fn check(&mut self, scheme: &str, arch: &str, figure: &str, value: u64) -> String {
        let fits = |limit: &&mut Limit| {
            limit.scheme == scheme && limit.figure == figure && arch.starts_with(&limit.arch)
        };
        let Some(limit) = self.limits.iter_mut().find(fits) else {
            self.faults
                .push(format!("{scheme} on {arch} has no budget for {figure}"));
            return value.to_string();
        };
        limit.was_checked = true;
        if value > limit.most {
            self.faults.push(format!(
                "{scheme} on {arch}: {figure} is {value}, over its budget of {}",
                limit.most
            ));
        }
        format!("{value} / {}", limit.most)
    }

    /// Faults a limit that `is_due` and met no figure, as when a benchmark is renamed or lost.
    pub fn expect_checked(&mut self, is_due: impl Fn(&str, &str) -> bool) {
        for limit in &self.limits {
            if !limit.was_checked && is_due(&limit.scheme, &limit.figure) {
                let (scheme, figure) = (&limit.scheme, &limit.figure);
                self.faults
                    .push(format!("{scheme}: {figure} was not measured"));
            }
        }
    }

    pub fn verdict(self) -> Result<()> {
        ensure!(self.faults.is_empty(), "\n  {}", self.faults.join("\n  "));
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const TABLE: &str = "# comment\na thumbv6m flash 20\na thumb flash 10 # why\n";

    fn verdict(arch: &str, value: u64) -> Result<()> {
        let mut budgets = Budgets::parse(TABLE).unwrap();
        budgets.check("a", arch, "flash", value);
        budgets.verdict()
    }

    #[test]
    fn the_first_fitting_limit_is_inclusive() {
        assert!(verdict("thumbv6m-none-eabi", 20).is_ok());
        assert!(verdict("thumbv7m-none-eabi", 10).is_ok());
        assert!(verdict("thumbv7m-none-eabi", 11).is_err());
    }

    #[test]
    fn a_figure_needs_a_limit_and_a_limit_a_figure() {
        assert!(verdict("msp430-none-elf", 0).is_err());
        let mut budgets = Budgets::parse(TABLE).unwrap();
        budgets.expect_checked(|_, _| true);
        assert!(budgets.verdict().is_err());
    }

    #[test]
    fn a_malformed_line_is_named() {
        let error = Budgets::parse("\na thumb flash\n").err().unwrap();
        assert!(error.to_string().starts_with("line 2"));
    }
}
