//! Ranges of feature values, which name the receivers of group traffic.

use std::fmt;
use std::str::FromStr;

use anyhow::{Error, Result, anyhow, ensure};
use serde::{Deserialize, Serialize};

use crate::Topology;
use crate::topology::ROOT;

/// The most ranges that one address holds.
pub const MAX_CONSTRAINTS: usize = 4;

/// A feature and its inclusive bounds.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize, Serialize)]
pub struct Constraint {
    pub name: String,
    pub min: u8,
    pub max: u8,
}

/// Constraints that must all hold, written `kind=2..3,zone=1`.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize, Serialize)]
pub struct Query(pub Vec<Constraint>);

impl Query {
    /// With its names as a topology has them. Fails if two then are the same.
    pub fn to_lowercase(&self) -> Result<Self> {
        self.to_string().to_lowercase().parse()
    }

    /// The nodes that match, the root aside. This reads only the topology, so that it can judge
    /// the library.
    pub fn receivers(&self, topology: &Topology) -> Result<Vec<usize>> {
        let known = &topology.features;
        if let Some(Constraint { name, .. }) = self.0.iter().find(|c| !known.contains(&c.name)) {
            return Err(topology.header_fault(format!(
                "unknown feature {name:?} in the query; the feature columns are {known:?}"
            )));
        }
        let matches = |&node: &usize| self.matches(known, &topology.nodes[node].values);
        Ok((ROOT + 1..topology.nodes.len()).filter(matches).collect())
    }

    /// Whether a node matches that has these values for the features with these names.
    pub(crate) fn matches(&self, names: &[String], values: &[Option<u8>]) -> bool {
        self.0.iter().all(|Constraint { name, min, max }| {
            let column = names.iter().position(|other| other == name);
            column
                .and_then(|column| values[column])
                .is_some_and(|v| (*min..=*max).contains(&v))
        })
    }
}

impl fmt::Display for Query {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let parts = self
            .0
            .iter()
            .map(|c| format!("{}={}..{}", c.name, c.min, c.max));
        f.write_str(&parts.collect::<Vec<_>>().join(","))
    }
}

impl FromStr for Query {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut constraints: Vec<Constraint> = Vec::new();
        for part in text.split(',') {
            let constraint: Constraint = part.parse()?;
            ensure!(
                constraints.len() < MAX_CONSTRAINTS,
                "{part:?} is a fifth constraint, and an address holds {MAX_CONSTRAINTS}"
            );
            ensure!(
                constraints
                    .iter()
                    .all(|other| other.name != constraint.name),
                "{:?} is constrained twice",
                constraint.name
            );
            constraints.push(constraint);
        }
        Ok(Self(constraints))
    }
}

impl FromStr for Constraint {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (name, range) = text
            .rsplit_once('=')
            .filter(|(name, _)| !name.trim().is_empty())
            .ok_or_else(|| anyhow!("{text:?} is neither NAME=MIN..MAX nor NAME=VALUE"))?;
        let bound = |bound: &str| {
            (bound.trim().parse::<u8>())
                .map_err(|_| anyhow!("{bound:?} in {text:?} is not a whole number from 0 to 255"))
        };
        let (min, max) = range.split_once("..").unwrap_or((range, range));
        let (min, max) = (bound(min)?, bound(max)?);
        ensure!(min <= max, "{text:?} is an empty range");
        let name = name.trim().to_owned();
        Ok(Self { name, min, max })
    }
}
