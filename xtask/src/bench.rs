//! `make bench`: what the code between an image's `probe_start` and `probe_stop` costs.
//!
//! The image prints one line, `case NAME`, for each such stretch. The first is empty, and its cost
//! is taken off the others.

use crate::budget::Budgets;
use crate::cost::Cost;
use crate::{mspdebug, qemu, size};
use anyhow::{Result, ensure};
use std::path::Path;

const CORTEX: &str = "thumbv7m-none-eabi";
const MSP430: &str = "msp430-none-elf";

pub fn run(budgets: &Path, build: &Path, schemes: &[&str], verbose: bool) -> Result<()> {
    let mut budgets = Budgets::open(budgets)?;
    let row = |scheme: &str, case: &str, cortex: &str, msp430: &str| {
        println!("{scheme:14} {case:28} {cortex:>22} {msp430:>20}");
    };
    row(
        "scheme",
        "count / goal",
        "Cortex-M3 instructions",
        "MSP430 cycles",
    );
    for scheme in schemes {
        let image = |arch: &str| build.join(arch).join(scheme).join("bench.elf");
        let console = qemu::console(&image(CORTEX))?;
        let cases: Vec<&str> = console
            .lines()
            .filter_map(|line| line.strip_prefix("case "))
            .collect();
        ensure!(
            cases.len() > 1 && console.ends_with("done\n"),
            "the {scheme} benchmark failed on Cortex-M3:\n{console}"
        );
        let other = mspdebug::console(&image(MSP430))?;
        ensure!(
            other == console,
            "the {scheme} benchmark went differently on MSP430:\n{other}"
        );
        let cortex = qemu::measure(&image(CORTEX), cases.len())?;
        let msp430 = mspdebug::measure(&image(MSP430), cases.len(), verbose)?;

        for (index, case) in cases.iter().enumerate().skip(1) {
            let mut cell = |arch: &str, costs: &[Cost]| {
                let net = costs[index].total.saturating_sub(costs[0].total);
                if case.starts_with("baseline") {
                    net.to_string()
                } else {
                    budgets.check(scheme, arch, case, net)
                }
            };
            row(scheme, case, &cell(CORTEX, &cortex), &cell(MSP430, &msp430));
            if verbose {
                print_functions("instructions", &cortex[index]);
                print_functions("cycles", &msp430[index]);
            }
        }
    }
    budgets.expect_checked(|scheme, figure| {
        schemes.contains(&scheme) && !size::FIGURES.contains(&figure)
    });
    budgets.verdict()
}

fn print_functions(unit: &str, cost: &Cost) {
    let mut functions: Vec<_> = cost.by_function.iter().collect();
    functions.sort_by_key(|(_, count)| std::cmp::Reverse(**count));
    for (name, count) in functions {
        println!("    {count:6} {unit}  {name}");
    }
}
