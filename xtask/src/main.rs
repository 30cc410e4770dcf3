//! The Makefile's helper: it reads the mote libraries and drives the emulators.

mod audit;
mod bench;
mod budget;
mod cost;
mod gdb;
mod image;
mod library;
mod mspdebug;
mod qemu;
mod size;
mod stack;

use anyhow::{Result, bail};
use std::path::Path;
use std::process::ExitCode;

const USAGE: &str = "usage: sprig-xtask audit ARCHIVE EXPORT...
       sprig-xtask size BUDGETS BUILD ARCH/SCHEME...
       sprig-xtask bench BUDGETS BUILD SCHEME...
       sprig-xtask run IMAGE
V=1 in the environment adds figures per function. QEMU names qemu-system-arm.";

fn main() -> ExitCode {
    let result = run().inspect_err(|error| eprintln!("error: {error:#}"));
    result.map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

fn run() -> Result<()> {
    let args: Vec<String> = std::env::args().skip(1).collect();
    let args: Vec<&str> = args.iter().map(String::as_str).collect();
    let verbose = std::env::var("V").is_ok_and(|v| v == "1");
    match args.as_slice() {
        ["audit", archive, exports @ ..] => audit::run(Path::new(archive), exports),
        ["size", budgets, build, variants @ ..] => {
            size::run(Path::new(budgets), Path::new(build), variants, verbose)
        }
        ["bench", budgets, build, schemes @ ..] => {
            bench::run(Path::new(budgets), Path::new(build), schemes, verbose)
        }
        ["run", image] => {
            let console = if image.contains("msp430") {
                mspdebug::console(Path::new(image))?
            } else {
                qemu::console(Path::new(image))?
            };
            print!("{console}");
            Ok(())
        }
        _ => bail!(USAGE),
    }
}
