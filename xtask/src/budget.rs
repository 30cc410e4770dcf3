//! The limits of mk/budgets.txt.

use anyhow::{Context, Result, bail, ensure};
use std::path::Path;

struct Limit {
    /// A scheme's name, or `*` for any.
    scheme: String,
    /// A prefix of the targets' names.
    arch: String,
    figure: String,
    /// What the figure should be at most.
    goal: Option<u64>,
    /// What it may be at most, where the goal is missed or there is none.
    guard: Option<u64>,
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
            let bound = |word: &str| {
                let bound = (word != "-").then(|| word.parse()).transpose();
                bound.with_context(|| format!("line {number}"))
            };
            match content.split_whitespace().collect::<Vec<_>>()[..] {
                [] => {}
                [scheme, arch, figure, goal, guard] if [goal, guard] != ["-"; 2] => {
                    limits.push(Limit {
                        scheme: scheme.into(),
                        arch: arch.into(),
                        figure: figure.into(),
                        goal: bound(goal)?,
                        guard: bound(guard)?,
                        was_checked: false,
                    });
                }
                _ => bail!("line {number}: expected scheme, target, figure, and a goal or guard"),
            }
        }
        let faults = Vec::new();
        Ok(Self { limits, faults })
    }

    /// Holds `value` to the first limit that fits, and returns a table cell with its goal.
    pub fn check(&mut self, scheme: &str, arch: &str, figure: &str, value: u64) -> String {
        let fits = |limit: &&mut Limit| {
            [scheme, "*"].contains(&limit.scheme.as_str())
                && limit.figure == figure
                && arch.starts_with(&limit.arch)
        };
        let Some(limit) = self.limits.iter_mut().find(fits) else {
            self.faults
                .push(format!("{scheme} on {arch} has no budget for {figure}"));
            return value.to_string();
        };
        limit.was_checked = true;
        if let Some(most) = limit.guard.or(limit.goal).filter(|&most| value > most) {
            self.faults.push(format!(
                "{scheme} on {arch}: {figure} is {value}, over its limit of {most}"
            ));
        }
        match limit.goal {
            Some(goal) if value > goal => format!("MISS {value} / {goal}"),
            Some(goal) => format!("{value} / {goal}"),
            None => value.to_string(),
        }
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

    const TABLE: &str = "# comment\na thumbv6m flash 20 -\n* thumb flash 10 - # why\n";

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
    fn a_guard_passes_a_missed_goal_but_shows_it() {
        let mut budgets = Budgets::parse("a thumb flash 10 15").unwrap();
        assert_eq!(budgets.check("a", "thumb", "flash", 10), "10 / 10");
        assert_eq!(budgets.check("a", "thumb", "flash", 15), "MISS 15 / 10");
        assert!(budgets.faults.is_empty());
        budgets.check("a", "thumb", "flash", 16);
        assert!(budgets.verdict().is_err());
    }

    #[test]
    fn a_malformed_line_is_named() {
        let error = Budgets::parse("\na thumb flash - -\n").err().unwrap();
        assert!(error.to_string().starts_with("line 2"));
    }
}
