//! The command's options, and what each subcommand does with them.

pub mod address;
pub mod compare;
pub mod iotlab;
pub mod plan;
pub mod report;
pub mod run;
pub mod tables;

use std::fmt::Display;

use anyhow::Result;
use indicatif::{ProgressBar, ProgressStyle};
use serde::Serialize;

fn render(result: &(impl Serialize + Display), json: bool) -> Result<String> {
    Ok(if json {
        serde_json::to_string(result)?
    } else {
        result.to_string()
    })
}

fn warn(warnings: &[String]) {
    warnings
        .iter()
        .for_each(|warning| eprintln!("warning: {warning}"));
}

/// It shows only if standard error is a terminal.
fn progress_bar(length: u64, unit: &str) -> Result<ProgressBar> {
    let style = ProgressStyle::with_template(&format!(
        "{{wide_bar}} {{pos}}/{{len}} {unit}, {{eta}} left"
    ))?;
    let bar = ProgressBar::new(length).with_style(style);
    bar.tick();
    Ok(bar)
}
