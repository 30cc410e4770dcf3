//! Saves results, and reads them back.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use indexmap::IndexMap;
use serde::{Deserialize, Serialize};
use serde_json::Deserializer;

use super::pool::{Experiment, Variant};
use super::store;
use super::summary::{Interval, METRICS};
use crate::report::FORMAT_VERSION;
use crate::source::Source;
use crate::{Report, folder};

const JSON: &str = "results.json";
const RUNS: &str = "runs.csv";
const SUMMARY: &str = "summary.csv";
/// Results hold every node of every run, and so may be larger than other input.
const MAX_BYTES: u64 = 1 << 30;

#[derive(Serialize)]
struct Summary<'a> {
    setting: &'a str,
    scheme: &'a str,
    state_bytes: u64,
    runs: usize,
    #[serde(flatten)]
    figures: IndexMap<&'static str, Option<Interval>>,
}

#[derive(Serialize)]
struct Results<'a> {
    format_version: u32,
    summary: Vec<Summary<'a>>,
    runs: &'a [Report],
}

pub(super) fn save(folder: &Path, reports: &[Report]) -> Result<()> {
    let experiments = Experiment::all(reports);
    let variants = Vec::from_iter(experiments.iter().flat_map(|experiment| {
        (experiment.variants.iter()).map(|variant| (experiment.title.as_str(), variant))
    }));
    let summary = variants.iter().map(|&(setting, variant)| Summary {
        setting,
        scheme: &variant.label,
        state_bytes: variant.state_bytes(),
        runs: variant.runs.len(),
        figures: METRICS
            .iter()
            .map(|m| (m.key, variant.interval(m.of)))
            .collect(),
    });
    let results = Results {
        format_version: FORMAT_VERSION,
        summary: summary.collect(),
        runs: reports,
    };

    let number = |value: Option<f64>| value.map(|value| value.to_string()).unwrap_or_default();
    let head = |setting: &str, variant: &Variant<'_>, last: String| {
        let (setting, bytes) = (inert(setting), variant.state_bytes());
        [
            FORMAT_VERSION.to_string(),
            setting,
            inert(&variant.label),
            bytes.to_string(),
            last,
        ]
    };
    let titles = |last: &str| {
        ["format_version", "setting", "scheme", "state_bytes", last].map(str::to_owned)
    };
    let (mut runs, mut means) = (
        csv::Writer::from_writer(Vec::new()),
        csv::Writer::from_writer(Vec::new()),
    );
    runs.write_record(
        titles("seed")
            .into_iter()
            .chain(METRICS.iter().map(|m| m.key.to_owned())),
    )?;
    let pairs = METRICS
        .iter()
        .flat_map(|m| [m.key.to_owned(), format!("{}_ci95", m.key)]);
    means.write_record(titles("runs").into_iter().chain(pairs))?;
    for &(setting, variant) in &variants {
        for run in &variant.runs {
            let figures = METRICS.iter().map(|m| number((m.of)(run)));
            runs.write_record(
                head(setting, variant, run.seed.to_string())
                    .into_iter()
                    .chain(figures),
            )?;
        }
        let intervals = METRICS.iter().map(|m| variant.interval(m.of));
        let figures =
            intervals.flat_map(|i| [i.map(|i| i.mean), i.and_then(|i| i.ci95)].map(number));
        means.write_record(
            head(setting, variant, variant.runs.len().to_string())
                .into_iter()
                .chain(figures),
        )?;
    }

    for (name, bytes) in [
        (JSON, serde_json::to_vec(&results)?),
        (RUNS, runs.into_inner()?),
        (SUMMARY, means.into_inner()?),
    ] {
        folder::replace(&folder.join(name), &bytes)?;
    }
    Ok(())
}

/// Keeps a spreadsheet from taking a text for a formula.
fn inert(text: &str) -> String {
    let formula = text.trim_start().starts_with(['=', '+', '-', '@']);
    format!("{}{text}", if formula { "'" } else { "" })
}

/// Reads files of results, and folders of comparisons. Also returns warnings.
pub fn read(paths: &[PathBuf]) -> Result<(Vec<Report>, Vec<String>)> {
    let (mut reports, mut warnings) = (Vec::new(), Vec::new());
    for path in paths {
        let (whole, parts) = (path.join(JSON), path.join(store::RUNS));
        let files = if !path.is_dir() {
            vec![path.clone()]
        } else if whole.exists() || !parts.is_dir() {
            vec![whole]
        } else {
            let (files, name) = (folder::files(&parts, &["json"])?, path.display());
            ensure!(
                !files.is_empty(),
                "{name}: the comparison has finished no run"
            );
            warnings.push(format!(
                "{name}: the comparison is unfinished, and has {} runs so far",
                files.len()
            ));
            files
        };
        for file in files {
            reports.extend(load(&Source::read_up_to(&file, None, MAX_BYTES)?)?);
        }
    }
    Ok((reports, warnings))
}

/// Reads what a comparison saved, or what one or more runs with `--json` printed.
pub fn load(source: &Source) -> Result<Vec<Report>> {
    #[derive(Deserialize)]
    struct Head {
        format_version: u32,
        summary: Option<serde::de::IgnoredAny>,
    }
    #[derive(Deserialize)]
    struct Saved {
        runs: Vec<Report>,
    }

    let fault = |error: serde_json::Error| {
        source.fault(error.line(), format!("not the results of a run: {error}"))
    };
    let stream = || Deserializer::from_str(&source.text);
    let (mut reports, mut reader) = (Vec::new(), stream());
    for head in stream().into_iter::<Head>() {
        let Head {
            format_version,
            summary,
        } = head.map_err(fault)?;
        ensure!(
            format_version == FORMAT_VERSION,
            "{}: format_version is {format_version}, and this sprig reads {FORMAT_VERSION}",
            source.name
        );
        match summary {
            Some(_) => reports.extend(Saved::deserialize(&mut reader).map_err(fault)?.runs),
            None => reports.push(Report::deserialize(&mut reader).map_err(fault)?),
        }
    }
    if reports.is_empty() {
        return Err(source.fault(1, "the file holds no run"));
    }
    Ok(reports)
}
