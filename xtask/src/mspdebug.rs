//! Runs an MSP430 image in mspdebug's simulator.

use crate::cost::Cost;
use crate::image::Functions;
use anyhow::{Context, Result, ensure};
use std::path::Path;
use std::process::{Command, Stdio};

fn breakpoint(functions: &Functions, name: &str) -> Result<String> {
    Ok(format!("setbreak {:#x}\n", functions.address(name)?))
}

/// Loads the image, runs `commands` and returns all that the simulator printed.
fn simulate(image: &Path, commands: &str) -> Result<String> {
    let script = image.with_extension(format!("{}.mspdebug", std::process::id()));
    let name = image.file_name().context("no image")?.to_string_lossy();
    std::fs::write(&script, format!("prog {name}\n{commands}"))?;
    let read = format!("read {}", script.file_name().unwrap_or_default().display());
    let output = Command::new("timeout")
        .args(["120", "mspdebug", "-n", "sim", &read])
        .current_dir(image.parent().context("no directory")?)
        .stdin(Stdio::null())
        .output();
    std::fs::remove_file(script)?;
    let output = output?;
    let errors = String::from_utf8_lossy(&output.stderr);
    ensure!(
        output.status.success(),
        "{}: mspdebug: {}\n{errors}",
        image.display(),
        output.status
    );
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}

/// Runs the image to its end and returns what it printed.
pub fn console(image: &Path) -> Result<String> {
    let halt = breakpoint(&Functions::of(image)?, "board_halt")?;
    let output = simulate(image, &format!("simio add console c\n{halt}run\n"))?;
    let lines = output.lines().skip_while(|l| !l.starts_with("Running."));
    let text = lines.skip(1).take_while(|l| !l.contains("( PC:"));
    let text = text.filter(|line| !line.is_empty());
    Ok(text.map(|line| format!("{line}\n")).collect())
}

/// The number after each `label` in `output`.
fn numbers(output: &str, label: &str, radix: u32) -> Result<Vec<u64>> {
    let after = |rest: &str| {
        let digits = rest.trim_start().split(|c: char| !c.is_digit(radix)).next();
        Ok(u64::from_str_radix(digits.unwrap_or_default(), radix)?)
    };
    output.split(label).skip(1).map(after).collect()
}

/// The cycles of the first `cases` probed stretches.
pub fn measure(image: &Path, cases: usize, by_function: bool) -> Result<Vec<Cost>> {
    const MAX_STEPS: u64 = 10_000;
    const TO_START: &str = "run\nsimio config t clear\n";
    let functions = Functions::of(image)?;
    let start = format!(
        "simio add tracer t\n{}",
        breakpoint(&functions, "probe_start")?
    );
    let stop = breakpoint(&functions, "probe_stop")?;
    let case = format!("{TO_START}run\nsimio info t\n");
    let output = simulate(image, &format!("{start}{stop}{}", case.repeat(cases)))?;
    let cost = |total: u64| Cost {
        total,
        ..Cost::default()
    };
    let totals = numbers(&output, "\nMCLK:", 10)?;
    let mut costs: Vec<Cost> = totals.into_iter().map(cost).collect();
    ensure!(costs.len() == cases, "unexpected from mspdebug:\n{output}");
    if !by_function {
        return Ok(costs);
    }

    // Go through the same stretches again, one instruction at a time. That is too slow for the
    // long ones, which get no breakdown.
    let lengths = numbers(&output, "Instruction count:", 10)?;
    let lengths: Vec<usize> = lengths
        .iter()
        .map(|&n| if n > MAX_STEPS { 0 } else { n as usize })
        .collect();
    let step = |&n: &usize| TO_START.to_owned() + &"step\nsimio info t\n".repeat(n);
    let steps: String = lengths.iter().map(step).collect();
    let output = simulate(image, &(start + &steps))?;
    let mut addresses = numbers(&output, "( PC:", 16)?.into_iter();
    let mut clocks = numbers(&output, "\nMCLK:", 10)?.into_iter();
    for (cost, &length) in costs.iter_mut().zip(&lengths) {
        let mut before = 0;
        for (clock, address) in clocks.by_ref().take(length).zip(&mut addresses) {
            let function = functions.at(address).to_owned();
            *cost.by_function.entry(function).or_default() += clock - before;
            before = clock;
        }
        // Where the stepping ended.
        addresses.next();
    }
    Ok(costs)
}
