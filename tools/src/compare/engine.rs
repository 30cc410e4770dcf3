//! The simulator of a comparison, and the builds of a scheme that it offers.

use anyhow::{Result, ensure};

use crate::cooja::{self, Image};
use crate::report::Stamp;
use crate::scheme::Scheme;
use crate::sim::{self, Simulator};
use crate::{Report, Scenario, Schedule};

pub enum Engine {
    Model {
        options: sim::Options,
        budgets: Vec<u16>,
    },
    Cooja {
        command: String,
        images: Vec<Image>,
    },
}

/// One way to run a scheme.
#[derive(Clone, Copy)]
pub(super) enum Build<'a> {
    Model(sim::Options),
    Cooja { command: &'a str, image: &'a Image },
}

impl Engine {
    pub(super) fn stamp(&self) -> Result<Stamp> {
        match self {
            Self::Model { .. } => Stamp::of_model(),
            Self::Cooja { .. } => Ok(Stamp::of_firmware()),
        }
    }

    /// At least one, each of which can run the scenario.
    pub(super) fn builds(&self, scenario: &Scenario) -> Result<Vec<Build<'_>>> {
        match self {
            Self::Model { options, budgets } => budgeted(scenario, *options, budgets),
            Self::Cooja { command, images } => {
                let images = fitting(scenario, images)?.into_iter();
                Ok(images
                    .map(|image| Build::Cooja { command, image })
                    .collect())
            }
        }
    }
}

/// A build for each budget. A stock stack has no budget, and two budgets can buy the same table.
fn budgeted(
    scenario: &Scenario,
    options: sim::Options,
    budgets: &[u16],
) -> Result<Vec<Build<'static>>> {
    let mut budgets = Vec::from_iter(budgets.iter().copied().map(Some));
    if budgets.is_empty() || scenario.stack.schemes().iter().all(Scheme::is_stock) {
        budgets = vec![None];
    }
    let (mut builds, mut sizes) = (Vec::new(), Vec::new());
    for state_bytes in budgets {
        let options = sim::Options {
            state_bytes,
            ..options
        };
        let size = Simulator::new(scenario, options)?.trace().state_bytes_max;
        if !sizes.contains(&size) {
            sizes.push(size);
            builds.push(Build::Model(options));
        }
    }
    Ok(builds)
}

/// The images with the scenario's schemes. Those that add RPL's unicast serve only if no other does.
fn fitting<'a>(scenario: &Scenario, images: &'a [Image]) -> Result<Vec<&'a Image>> {
    let (stack, schedule) = (&scenario.stack, Schedule::new(scenario)?);
    let mut images = Vec::from_iter(
        images
            .iter()
            .filter(|image| image.firmware.check(stack).is_ok()),
    );
    if images.iter().any(|image| image.firmware.is_just(stack)) {
        images.retain(|image| image.firmware.is_just(stack));
    }
    ensure!(
        !images.is_empty(),
        "no firmware in the folder is built with {stack}"
    );
    for image in &images {
        cooja::prepare(scenario, &schedule, image)?;
    }
    Ok(images)
}

impl Build<'_> {
    /// A text that is the same only for builds that behave the same.
    pub(super) fn identity(self) -> String {
        match self {
            Self::Model(options) => format!("{options:?}"),
            Self::Cooja { image, .. } => image.firmware.fingerprint.sha256.clone(),
        }
    }

    pub(super) fn run(self, scenario: &Scenario) -> Result<Report> {
        match self {
            Self::Model(options) => sim::run(scenario, options),
            Self::Cooja { command, image } => {
                cooja::perform(scenario, &Schedule::new(scenario)?, image, command, None)
            }
        }
    }
}
