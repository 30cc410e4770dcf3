//! The figures that are compared, their means, and a table of them.

use std::collections::HashSet;
use std::fmt;

use distrs::StudentsT;
use serde::Serialize;

use super::pool::Variant;
use crate::Report;
use crate::script::Action;

/// A figure that is compared.
pub struct Metric {
    /// In JSON and CSV.
    pub key: &'static str,
    pub title: &'static str,
    pub decimals: usize,
    pub of: fn(&Report) -> Option<f64>,
}

const fn metric(
    key: &'static str,
    title: &'static str,
    decimals: usize,
    of: fn(&Report) -> Option<f64>,
) -> Metric {
    Metric {
        key,
        title,
        decimals,
        of,
    }
}

pub const METRICS: [Metric; 12] = [
    metric("delivered_pct", "Delivered, %", 2, |r| {
        percent(r.delivered, r.expected)
    }),
    metric("data_tx", "Data packets", 0, |r| Some(r.data_tx as f64)),
    metric("wasted_tx", "Wasted", 0, |r| r.wasted_tx.map(|n| n as f64)),
    metric("control_tx", "Control packets", 0, |r| {
        Some(r.control_tx as f64)
    }),
    metric("frames", "Frames", 0, |r| r.frames.map(|n| n as f64)),
    metric("latency_ms_mean", "Latency, ms", 0, |r| r.latency_ms_mean),
    metric("duty_cycle_pct", "Duty cycle, %", 2, |r| r.duty_cycle_pct),
    metric("wrong_deliveries", "Wrong", 1, |r| {
        Some(r.wrong_deliveries as f64)
    }),
    metric("duplicates", "Duplicates", 1, |r| Some(r.duplicates as f64)),
    metric("outage_s", "Longest outage, s", 1, |r| {
        r.scenario.as_ref()?.longest_outage_s()
    }),
    metric("unhealed", "Not healed", 1, |r| {
        Some(r.scenario.as_ref()?.unhealed()? as f64)
    }),
    metric("leaf_tx", "Sent by leaves", 0, leaf_tx),
];

/// The data packets, over the whole run, of the nodes that become leaves.
fn leaf_tx(report: &Report) -> Option<f64> {
    let events = report.scenario.as_ref()?.events.iter();
    let leaves = events.filter(|event| event.action == Action::Leaf);
    let leaves: HashSet<&String> = leaves.flat_map(|event| &event.nodes).collect();
    let nodes = report
        .by_node
        .iter()
        .filter(|node| leaves.contains(&node.id));
    nodes
        .map(|node| node.data_tx as f64)
        .reduce(|sum, count| sum + count)
}

pub fn percent(part: u64, whole: u64) -> Option<f64> {
    (whole > 0).then(|| 100.0 * part as f64 / whole as f64)
}

/// A mean, and half the width of its 95% confidence interval by Student's t.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Interval {
    pub mean: f64,
    /// `None` for a single value.
    pub ci95: Option<f64>,
}

impl Interval {
    pub fn of(values: &[f64]) -> Option<Self> {
        let count = values.len() as f64;
        let mean = values.iter().sum::<f64>() / count;
        let squares: f64 = values.iter().map(|value| (value - mean).powi(2)).sum();
        let ci95 = (values.len() > 1)
            .then(|| StudentsT::ppf(0.975, count - 1.0) * (squares / (count - 1.0) / count).sqrt());
        (!values.is_empty()).then_some(Self { mean, ci95 })
    }
}

impl Metric {
    /// A variant's figure, as people read it.
    pub fn cell(&self, variant: &Variant<'_>) -> String {
        let Some(Interval { mut mean, ci95 }) = variant.interval(self.of) else {
            return "-".to_owned();
        };
        let decimals = self.decimals;
        // A loss never shows as 100%.
        if self.key == "delivered_pct" && mean < 100.0 {
            mean = mean.min(99.99);
        }
        // The length of an outage that outlasts its run is not known.
        let unhealed = |run: &&Report| run.scenario.as_ref().and_then(|s| s.unhealed()) > Some(0);
        if self.key == "outage_s" && variant.runs.iter().any(unhealed) {
            return format!("over {mean:.decimals$}");
        }
        let width = ci95.map(|width| format!(" ± {width:.decimals$}"));
        format!("{mean:.decimals$}{}", width.unwrap_or_default())
    }
}

/// A header and a row for each variant, as people read them. Columns that say nothing are left out.
pub struct Table(pub Vec<Vec<String>>);

impl Table {
    pub fn new(variants: &[Variant<'_>]) -> Self {
        let says = |metric: &&Metric| {
            let mut values = variants
                .iter()
                .flat_map(|v| &v.runs)
                .filter_map(|run| (metric.of)(run));
            values.any(|value| {
                value != 0.0 || ["delivered_pct", "outage_s", "leaf_tx"].contains(&metric.key)
            })
        };
        let metrics: Vec<&Metric> = METRICS.iter().filter(says).collect();
        let titles = ["Scheme", "State, bytes", "Runs"]
            .into_iter()
            .chain(metrics.iter().map(|m| m.title));
        let row = |variant: &Variant<'_>| {
            let cell = |metric: &&Metric| metric.cell(variant);
            let head = [
                variant.label.clone(),
                variant.state_bytes().to_string(),
                variant.runs.len().to_string(),
            ];
            head.into_iter().chain(metrics.iter().map(cell)).collect()
        };
        let header = titles.map(str::to_owned).collect();
        Self(
            std::iter::once(header)
                .chain(variants.iter().map(row))
                .collect(),
        )
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let width = |column: usize| {
            self.0
                .iter()
                .map(|row| row[column].chars().count())
                .max()
                .unwrap_or(0)
        };
        for row in &self.0 {
            write!(f, "{:1$}", row[0], width(0))?;
            for (column, cell) in row.iter().enumerate().skip(1) {
                write!(f, "  {cell:>0$}", width(column))?;
            }
            writeln!(f)?;
        }
        Ok(())
    }
}
