//! One Markdown table of results.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};
use indexmap::IndexSet;
use serde::Deserialize;

use crate::compare::files;
use crate::compare::pool::{Experiment, Variant};
use crate::compare::summary::{METRICS, Metric};

type Rows = Vec<Vec<String>>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Request {
    results: Vec<PathBuf>,
    figures: Vec<String>,
    /// Texts, of which an experiment's setting must hold one.
    only: Option<Vec<String>>,
    /// A column for each scheme, in place of a row.
    #[serde(default)]
    across: bool,
}

/// `request` is the rest of the opening comment, and its paths start at `folder`.
pub fn render(request: &str, folder: &Path, warnings: &mut Vec<String>) -> Result<String> {
    let keys =
        (request.trim_end().strip_suffix("-->")).context("the comment must end on this line")?;
    let inline = format!("{{{keys}}}");
    let request = (toml::de::ValueDeserializer::parse(&inline).and_then(Request::deserialize))
        .map_err(|error| anyhow!("{}", error.message()))?;
    let metric = |key: &String| {
        let known = METRICS.iter().find(|metric| metric.key == key);
        known.ok_or_else(|| {
            anyhow!(
                "unknown figure {key:?}; known: {}",
                METRICS.map(|m| m.key).join(", ")
            )
        })
    };
    let metrics = request
        .figures
        .iter()
        .map(metric)
        .collect::<Result<Vec<_>>>()?;
    ensure!(!metrics.is_empty(), "`figures` is empty");

    let (reports, more) = files::read(&Vec::from_iter(
        request.results.iter().map(|path| folder.join(path)),
    ))?;
    warnings.extend(more);
    let mut experiments = Experiment::all(&reports);
    if let Some(only) = &request.only {
        experiments
            .retain(|experiment| only.iter().any(|text| experiment.setting().contains(text)));
    }
    ensure!(!experiments.is_empty(), "no result is left for the table");
    let layout = if request.across { across } else { down };
    Ok(markdown(layout(&experiments, &metrics)))
}

/// A row for each variant, and a column for each figure.
fn down(experiments: &[Experiment<'_>], metrics: &[&Metric]) -> Rows {
    let titles = ["Experiment", "Scheme", "State, bytes", "Runs"].into_iter();
    let mut rows = vec![Vec::from_iter(
        titles
            .chain(metrics.iter().map(|m| m.title))
            .map(str::to_owned),
    )];
    for experiment in experiments {
        for variant in &experiment.variants {
            let head = [
                name(experiment, experiments),
                variant.label.clone(),
                variant.state_bytes().to_string(),
                variant.runs.len().to_string(),
            ];
            rows.push(
                head.into_iter()
                    .chain(metrics.iter().map(|m| m.cell(variant)))
                    .collect(),
            );
        }
    }
    if experiments.len() == 1 {
        rows.iter_mut().for_each(|row| drop(row.remove(0)));
    }
    rows
}

/// A row for each figure that an experiment has, and a column for each variant.
fn across(experiments: &[Experiment<'_>], metrics: &[&Metric]) -> Rows {
    let title = |experiment: &Experiment<'_>, variant: &Variant<'_>| {
        let budgets = experiment
            .variants
            .iter()
            .filter(|other| other.label == variant.label);
        match budgets.count() {
            1 => variant.label.clone(),
            _ => format!("{}, {} bytes", variant.label, variant.state_bytes()),
        }
    };
    let columns: IndexSet<String> = (experiments.iter())
        .flat_map(|experiment| {
            experiment
                .variants
                .iter()
                .map(|variant| title(experiment, variant))
        })
        .collect();
    let head = ["Experiment", "Figure"].map(str::to_owned).into_iter();
    let mut rows = vec![Vec::from_iter(head.chain(columns.iter().cloned()))];
    for experiment in experiments {
        let variants = &experiment.variants;
        for metric in metrics
            .iter()
            .filter(|m| variants.iter().any(|v| v.interval(m.of).is_some()))
        {
            let cell = |column: &String| {
                let variant = variants
                    .iter()
                    .find(|variant| title(experiment, variant) == *column);
                variant.map_or("-".to_owned(), |variant| metric.cell(variant))
            };
            let head = [name(experiment, experiments), metric.title.to_owned()];
            rows.push(head.into_iter().chain(columns.iter().map(cell)).collect());
        }
    }
    if metrics.len() == 1 {
        rows.iter_mut().for_each(|row| drop(row.remove(1)));
    }
    rows
}

/// The shortest of a scenario file's name, the setting and the title that is unique.
fn name<'a>(experiment: &Experiment<'a>, all: &[Experiment<'a>]) -> String {
    let file = |e: &Experiment<'a>| Some(e.inputs()?.get("scenario")?.file.as_str());
    let setting = |e: &Experiment<'a>| Some(e.setting());
    let unique = |of: &dyn Fn(&Experiment<'a>) -> Option<&'a str>| {
        of(experiment).filter(|&own| all.iter().filter(|other| of(other) == Some(own)).count() == 1)
    };
    let short = unique(&file).or_else(|| unique(&setting));
    short.unwrap_or(&experiment.title).to_owned()
}

fn markdown(rows: Rows) -> String {
    let line = |cells: Vec<String>| format!("| {} |\n", cells.join(" | "));
    let rule = line(vec!["---".to_owned(); rows[0].len()]);
    let mut lines = Vec::from_iter(
        rows.iter()
            .map(|row| line(row.iter().map(|cell| plain(cell)).collect())),
    );
    lines.insert(1, rule);
    lines.concat()
}

/// Keeps a text from being read as markup.
fn plain(text: &str) -> String {
    let escape = |c: char| match c {
        _ if c.is_control() => " ".to_owned(),
        '\\' | '`' | '*' | '_' | '[' | ']' | '<' | '>' | '|' | '&' | '~' | '$' => format!("\\{c}"),
        _ => c.to_string(),
    };
    text.chars().map(escape).collect()
}
