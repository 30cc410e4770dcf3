//! Context schemas: the parameters that a CAEsAR root announces.

use std::str::FromStr;

use anyhow::{Error, Result, anyhow, bail, ensure};

use crate::Scenario;

/// A feature, and how its values fall into categories.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Parameter {
    pub name: String,
    pub min: i16,
    pub max: i16,
    /// Values in one category.
    pub step: u16,
    pub dynamic: bool,
    /// A node can have several values at once.
    pub multi: bool,
}

/// Parameters, written `kind=0..4,temp=-20..60/2:dynamic,sensor=0..7:multi`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Schema(pub Vec<Parameter>);

/// The root's settings that size filters. Zero stands for the library's default.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Filters {
    pub nodes: u16,
    pub hashes: u16,
    pub address_bytes: u16,
}

impl Schema {
    /// One parameter for each feature column, spanning the values that it ever has.
    pub fn of(scenario: &Scenario) -> Self {
        let topology = &scenario.topology;
        let parameter = |(column, name): (usize, &String)| {
            let changes = scenario.changes.iter().filter(|c| c.column == column);
            let first = topology.nodes.iter().map(|node| node.values[column]);
            let values = first.chain(changes.clone().map(|c| c.value)).flatten();
            Parameter {
                name: name.clone(),
                min: values.clone().min().unwrap_or_default().into(),
                max: values.max().unwrap_or_default().into(),
                step: 1,
                dynamic: changes.count() > 0,
                multi: false,
            }
        };
        Self(
            topology
                .features
                .iter()
                .enumerate()
                .map(parameter)
                .collect(),
        )
    }
}

impl Parameter {
    pub fn categories(&self) -> u32 {
        u32::from(self.max.abs_diff(self.min) / self.step) + 1
    }

    /// The lowest and the highest value of a category.
    pub fn bounds(&self, category: u32) -> (i16, i16) {
        let value = |offset: u32| {
            let offset = u16::try_from(offset).unwrap_or(u16::MAX);
            self.min.saturating_add_unsigned(offset).min(self.max)
        };
        let step = u32::from(self.step);
        (value(category * step), value(category * step + step - 1))
    }
}

impl FromStr for Schema {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut parameters: Vec<Parameter> = Vec::new();
        for part in text.split(',') {
            let parameter: Parameter = part.parse()?;
            let name = &parameter.name;
            let fresh = parameters.iter().all(|other| other.name != *name);
            ensure!(fresh, "{name:?} is defined twice");
            parameters.push(parameter);
        }
        Ok(Self(parameters))
    }
}

impl FromStr for Parameter {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let form = || anyhow!("{text:?} is not NAME=MIN..MAX[/STEP][:dynamic][:multi]");
        let (name, rest) = (text.rsplit_once('='))
            .filter(|(name, _)| !name.trim().is_empty())
            .ok_or_else(form)?;
        let mut words = rest.split(':').map(str::trim);
        let range = words.next().unwrap_or_default();
        let (range, step) = range.split_once('/').unwrap_or((range, "1"));
        let (min, max) = range.split_once("..").ok_or_else(form)?;
        let not_whole =
            |word: &str, span: &str| anyhow!("{word:?} in {text:?} is not a whole number {span}");
        let bound =
            |word: &str| (word.trim().parse()).map_err(|_| not_whole(word, "from -32768 to 32767"));
        let mut parameter = Self {
            name: name.trim().to_owned(),
            min: bound(min)?,
            max: bound(max)?,
            step: (step.trim().parse().ok().filter(|&step| step != 0))
                .ok_or_else(|| not_whole(step, "from 1 to 65535"))?,
            dynamic: false,
            multi: false,
        };
        ensure!(parameter.min <= parameter.max, "{text:?} is an empty range");
        for word in words {
            match word {
                "dynamic" => parameter.dynamic = true,
                "multi" => parameter.multi = true,
                _ => bail!("{word:?} in {text:?} is neither `dynamic` nor `multi`"),
            }
        }
        Ok(parameter)
    }
}
