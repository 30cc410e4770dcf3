//! Runs a Cortex-M image on QEMU's Cortex-M3 board.

use crate::cost::Cost;
use crate::gdb::Stub;
use crate::image::Functions;
use crate::library::demangle;
use anyhow::{Context, Result, ensure};
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Command, Stdio};

fn program() -> String {
    std::env::var("QEMU").unwrap_or("qemu-system-arm".into())
}

fn command(image: &Path) -> Command {
    let mut command = Command::new("timeout");
    command.args(["120", &program(), "-M", "mps2-an385", "-nodefaults"]);
    command.args(["-display", "none", "-semihosting", "-kernel"]);
    command.arg(image);
    command
}

/// Runs the image to its end and returns what it printed.
pub fn console(image: &Path) -> Result<String> {
    let output = command(image).args(["-serial", "stdio"]).output()?;
    let [console, errors] = [output.stdout, output.stderr].map(String::from_utf8);
    let (status, console, errors) = (output.status, console?, errors?);
    ensure!(
        status.success(),
        "{}: {status}\n{console}{errors}",
        image.display()
    );
    Ok(console)
}

/// The instructions of the first `cases` probed stretches.
///
/// QEMU can log every instruction, but too slowly for a benchmark's set-up. So breakpoints turn
/// the log on and off.
pub fn measure(image: &Path, cases: usize) -> Result<Vec<Cost>> {
    let functions = Functions::of(image)?;
    let mut command = command(image);
    // QEMU 8.1 renamed the option.
    let help = Command::new(program()).arg("-help").output()?;
    if String::from_utf8_lossy(&help.stdout).contains("one-insn-per-tb") {
        command.args(["-accel", "tcg,one-insn-per-tb=on"]);
    } else {
        command.arg("-singlestep");
    }
    command.args(["-S", "-gdb", "stdio"]).stdin(Stdio::piped());
    let mut qemu = command
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()?;
    let log = BufReader::new(qemu.stderr.take().context("no log")?);
    let log = std::thread::spawn(|| read_log(log));

    let mut stub = Stub::new(&mut qemu)?;
    for _ in 0..cases {
        stub.run_to(functions.address("probe_start")?)?;
        stub.monitor("log exec,nochain")?;
        stub.run_to(functions.address("probe_stop")?)?;
        stub.step()?;
        stub.monitor("log none")?;
    }
    stub.kill()?;
    qemu.wait()?;
    let (costs, messages) = log.join().ok().context("lost the log")??;
    ensure!(costs.len() == cases, "unexpected from QEMU:\n{messages}");
    Ok(costs)
}

/// Trace lines end in the function's name. Other lines are returned as messages.
fn read_log(log: impl BufRead) -> Result<(Vec<Cost>, String)> {
    let (mut costs, mut messages) = (Vec::new(), String::new());
    let mut open: Option<Cost> = None;
    for line in log.lines() {
        let line = line?;
        // QEMU logged the last instruction, was interrupted before it, and will log it again.
        if let (Some((_, function)), Some(cost)) = (
            line.strip_prefix("Stopped execution")
                .and_then(|l| l.split_once("] ")),
            open.as_mut().filter(|cost| cost.total > 0),
        ) {
            cost.total -= 1;
            cost.by_function
                .entry(demangle(function))
                .and_modify(|n| *n = n.saturating_sub(1));
        }
        let traced = line.strip_prefix("Trace ").and_then(|l| l.split_once("] "));
        match (traced.map(|(_, function)| function), &mut open) {
            (None, _) => messages += &(line + "\n"),
            (Some("probe_start"), _) => open = Some(Cost::default()),
            (Some("probe_stop"), _) => costs.extend(open.take()),
            (Some(function), Some(cost)) => {
                cost.total += 1;
                *cost.by_function.entry(demangle(function)).or_default() += 1;
            }
            (Some(_), None) => {}
        }
    }
    Ok((costs, messages))
}

#[test]
fn only_instructions_between_the_probes_count() {
    let functions = "main probe_start f f g probe_stop probe_stop main";
    let line = |name| format!("Trace 0: 0x7f [0/0/0/0] {name}\n");
    let log: String = functions.split(' ').map(line).collect();
    let (costs, _) = read_log(log.as_bytes()).unwrap();
    assert_eq!(costs.len(), 1);
    assert_eq!((costs[0].total, costs[0].by_function["f"]), (3, 2));
}
