//! `make size`: flash, RAM and stack for each scheme and target.

use crate::budget::Budgets;
use crate::library::Library;
use crate::stack;
use anyhow::{Context, Result};
use std::path::Path;

pub const FIGURES: [&str; 3] = ["flash", "ram", "stack"];

/// The target whose Rust object `arch` wraps, and the stack that mk/msp430/entry.S adds.
fn wrapped(arch: &str) -> (&str, u64) {
    match arch {
        "msp430-mspgcc" => ("msp430-none-elf", 2 + 2),
        "msp430x-mspgcc" => ("msp430-none-elf", 4 + 8 * 4),
        _ => (arch, 0),
    }
}

pub fn run(budgets: &Path, build: &Path, variants: &[&str], verbose: bool) -> Result<()> {
    let mut budgets = Budgets::open(budgets)?;
    let row = |scheme: &str, arch: &str, [flash, ram, stack]: [&str; 3]| {
        println!("{scheme:14} {arch:26} {flash:>19} {ram:>12} {stack:>15}");
    };
    row("scheme", "bytes / goal", FIGURES);
    for variant in variants {
        let (arch, scheme) = variant.split_once('/').context("expected ARCH/SCHEME")?;
        let (rust_arch, entry_stack) = wrapped(arch);
        let archive = Library::open(&build.join(variant).join("libsprig.a"))?;
        let rust = Library::open(&build.join(rust_arch).join(scheme).join("rust.o"))?;
        let memory = Library::open(&build.join(rust_arch).join(scheme).join("memory.o"))?;

        let mut kept = archive.reachable();
        let chains = stack::deepest_chains(&rust).context(variant.to_string())?;
        let flash = kept.iter().map(|section| section.size).sum();
        let statics = archive.sections.values().chain(memory.sections.values());
        let ram = statics.filter(|s| s.is_writable).map(|s| s.size).sum();
        let stack = entry_stack + chains.first().map_or(0, stack::depth);

        let cells = [("flash", flash), ("ram", ram), ("stack", stack)]
            .map(|(figure, value)| budgets.check(scheme, arch, figure, value));
        row(scheme, arch, cells.each_ref().map(String::as_str));

        if verbose {
            kept.sort_by_key(|section| std::cmp::Reverse(section.size));
            for section in kept {
                println!("    flash {:5}  {}", section.size, section.name);
            }
            for chain in &chains {
                let calls = chain.iter().map(|(name, bytes)| format!("{name} {bytes}"));
                let calls = calls.collect::<Vec<_>>().join(" > ");
                println!("    stack {:5}  {calls}", stack::depth(chain));
            }
        }
    }
    budgets.verdict()
}
