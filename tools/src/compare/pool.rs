//! Pools the runs that differ only in their seeds.

use super::summary::Interval;
use crate::Report;
use crate::report::{Fingerprint, Fingerprints, Provenance};

/// A testbed gives another result each time, whatever the seed.
const TESTBED: &str = "iotlab";

/// One build of one scheme in one experiment.
pub struct Variant<'a> {
    /// At least one.
    pub runs: Vec<&'a Report>,
    /// With the budget, it tells the variants of an experiment apart.
    pub label: String,
}

/// The variants that ran the same workload on the same network.
pub struct Experiment<'a> {
    /// At least one.
    pub variants: Vec<Variant<'a>>,
    /// The setting, and the inputs if another experiment has the same setting.
    pub title: String,
}

impl<'a> Experiment<'a> {
    /// In the order of their first runs. A run that is given twice counts once.
    pub fn all(reports: &'a [Report]) -> Vec<Self> {
        let mut experiments: Vec<Self> = Vec::new();
        for report in reports {
            let same = |known: &&mut Self| {
                known.setting() == report.setting
                    && hashes(known.inputs()) == hashes(inputs(report))
            };
            match experiments.iter_mut().find(same) {
                Some(experiment) => experiment.add(report),
                None => experiments.push(Self {
                    variants: vec![Variant::new(report)],
                    title: report.setting.clone(),
                }),
            }
        }
        let settings = Vec::from_iter(experiments.iter().map(Self::setting));
        for experiment in &mut experiments {
            experiment.tell_apart();
            let alike = settings
                .iter()
                .filter(|&&other| other == experiment.setting())
                .count();
            if let Some(inputs) = experiment.inputs().filter(|_| alike > 1) {
                let files = Vec::from_iter(inputs.values().map(Fingerprint::brief));
                experiment.title += &format!(" ({})", files.join(", "));
            }
        }
        experiments
    }

    pub fn setting(&self) -> &'a str {
        &self.variants[0].first().setting
    }

    /// `None` for results of the first release.
    pub fn inputs(&self) -> Option<&'a Fingerprints> {
        inputs(self.variants[0].first())
    }

    fn add(&mut self, report: &'a Report) {
        let alike = |variant: &&mut Variant<'_>| same_build(variant.first(), report);
        for variant in self.variants.iter_mut().filter(alike) {
            let mut twins = variant.runs.iter().filter(|run| run.seed == report.seed);
            if twins.clone().any(|run| same_figures(run, report)) {
                return;
            }
            // Simulations repeat, so another result from one seed shows an unrecorded difference.
            if twins.next().is_none() || report.simulator == TESTBED {
                return variant.runs.push(report);
            }
        }
        self.variants.push(Variant::new(report));
    }

    /// Extends the labels of the variants that would look the same.
    fn tell_apart(&mut self) {
        let marks: [fn(usize, &Report) -> Option<String>; 3] = [
            |_, run| {
                Some(
                    run.provenance
                        .as_ref()?
                        .software
                        .firmware
                        .as_ref()?
                        .file
                        .clone(),
                )
            },
            |_, run| run.provenance.as_ref()?.model.clone(),
            |row, _| Some(format!("row {}", row + 1)),
        ];
        for mark in marks {
            let rows = self.variants.iter().enumerate();
            let rows = Vec::from_iter(rows.map(|(row, variant)| {
                let look = (variant.label.clone(), variant.state_bytes());
                (look, mark(row, variant.first()))
            }));
            for (variant, (look, mark)) in self.variants.iter_mut().zip(&rows) {
                let helps = rows
                    .iter()
                    .any(|other| other.0 == *look && other.1 != *mark);
                if let Some(mark) = mark.as_ref().filter(|_| helps) {
                    variant.label += &format!(" [{mark}]");
                }
            }
        }
    }
}

impl<'a> Variant<'a> {
    fn new(report: &'a Report) -> Self {
        Self {
            runs: vec![report],
            label: label(report),
        }
    }

    pub fn first(&self) -> &'a Report {
        self.runs[0]
    }

    pub fn state_bytes(&self) -> u64 {
        self.first().routing_state_bytes_max
    }

    /// Over the runs that have the figure.
    pub fn interval(&self, of: impl Fn(&Report) -> Option<f64>) -> Option<Interval> {
        Interval::of(&Vec::from_iter(self.runs.iter().filter_map(|run| of(run))))
    }
}

fn inputs(report: &Report) -> Option<&Fingerprints> {
    (report.provenance.as_ref()).map(|provenance| &provenance.inputs)
}

/// A file is the same under any name.
fn hashes(inputs: Option<&Fingerprints>) -> Option<Vec<(&String, &String)>> {
    inputs.map(|inputs| Vec::from_iter(inputs.iter().map(|(role, file)| (role, &file.sha256))))
}

fn same_build(a: &Report, b: &Report) -> bool {
    let [ours, theirs] = [a, b].map(|run| {
        (
            (&run.simulator, &run.scheme, &run.mac, run.broadcast),
            run.routing_state_bytes_max,
            run.provenance.as_ref().map(Provenance::behaviour),
        )
    });
    ours == theirs
}

/// Two commands can ask for the same run.
fn same_figures(a: &Report, b: &Report) -> bool {
    let provenance = b.provenance.clone();
    *b == Report {
        provenance,
        ..a.clone()
    }
}

/// The scheme, and whatever is not as usual about its run.
fn label(report: &Report) -> String {
    let tree = (report.provenance.as_ref()).and_then(|known| known.software.tree.as_deref());
    let notes = [
        report.broadcast.then_some("broadcast"),
        tree.filter(|&tree| tree != "rpl-lite" && !report.scheme.contains(tree)),
        (report.mac != "csma" && !report.mac.is_empty()).then_some(&report.mac),
        (report.simulator != "sim").then_some(&report.simulator),
    ];
    match Vec::from_iter(notes.into_iter().flatten())
        .join(", ")
        .as_str()
    {
        "" => report.scheme.clone(),
        notes => format!("{} ({notes})", report.scheme),
    }
}
