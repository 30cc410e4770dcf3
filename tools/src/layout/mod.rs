//! `sprig layout`: makes layouts, as tables that `--topology` reads.

mod bundled;
mod feature;
mod places;

use std::fmt::Write;

use anyhow::{Result, bail, ensure};
use bundled::BUNDLED;
use clap::{Args, ValueEnum};
use serde::Deserialize;

use crate::Topology;
use crate::source::Source;
use crate::topology::MAX_NODES;

const DEFAULT_SPACING: f64 = 40.0;
const DEFAULT_DEGREE: f64 = 8.0;
const DEFAULT_ROOMS: usize = 4;
/// In metres. Places are written to the centimetre.
const DISTANCES: std::ops::RangeInclusive<f64> = 0.1..=1e6;
/// Keeps a layout apart from the workload, which draws from the plain seed.
const SALT: u64 = 2 << 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum RootPlace {
    Middle,
    Corner,
}

/// The options of `sprig layout`, which are also the keys of a scenario file's `[layout]`.
#[derive(Args, Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a [layout] table")]
#[group(skip)]
pub struct Layout {
    #[arg(help = format!("One of {}", shapes()))]
    shape: String,
    /// The number of nodes, the root included
    #[arg(long, value_name = "N")]
    nodes: Option<usize>,
    /// The step of a grid or a line, or the side of a room [default: 40]
    #[arg(long, value_name = "METRES")]
    spacing: Option<f64>,
    /// For random: how many neighbours a node away from the edges has, on average [default: 8]
    #[arg(long, value_name = "N")]
    degree: Option<f64>,
    /// For rooms: how many there are, in two rows [default: 4]
    #[arg(long, value_name = "N")]
    rooms: Option<usize>,
    /// Where the root is [default: middle, and corner for a line]
    #[arg(long, value_name = "PLACE")]
    root_at: Option<RootPlace>,
    /// A feature, drawn at random, or with :x or :y rising along that axis. May be repeated
    #[arg(long = "feature", value_name = "NAME=MIN..MAX[:x|:y]")]
    #[serde(default)]
    features: Vec<String>,
}

fn shapes() -> String {
    let names = Vec::from_iter(BUNDLED.iter().map(|&(name, _)| name));
    format!(
        "grid, line, rooms, random, or the bundled {}",
        names.join(", ")
    )
}

/// The table of a bundled layout.
pub fn bundled(name: &str) -> Option<&'static str> {
    let known = BUNDLED.iter().find(|&&(known, _)| known == name);
    known.map(|&(_, table)| table)
}

impl Layout {
    /// The table. Rooms and random layouts are connected at `range`.
    pub fn generate(&self, range: f64, seed: u32) -> Result<String> {
        self.check(range)?;
        if let Some(table) = bundled(&self.shape) {
            return Ok(table.to_owned());
        }
        let Some(nodes) = self.nodes.filter(|nodes| (2..=MAX_NODES).contains(nodes)) else {
            bail!(
                "the shape {} needs a number of nodes, from 2 to {MAX_NODES}",
                self.shape
            );
        };
        let mut random = fastrand::Rng::with_seed(SALT + u64::from(seed));
        let spacing = self.spacing.unwrap_or(DEFAULT_SPACING);
        let root = self.root_at.unwrap_or(RootPlace::Middle);
        let mut columns = Vec::new();
        let places = match self.shape.as_str() {
            "grid" => places::grid(nodes, (nodes - 1).isqrt() + 1, spacing, root),
            "line" => places::grid(
                nodes,
                nodes,
                spacing,
                self.root_at.unwrap_or(RootPlace::Corner),
            ),
            "rooms" => {
                let rooms = places::deal(nodes, self.rooms.unwrap_or(DEFAULT_ROOMS), root);
                let places = places::rooms(&rooms, spacing, range, &mut random)?;
                columns.push(("room".to_owned(), rooms));
                places
            }
            _ => places::random(
                nodes,
                self.degree.unwrap_or(DEFAULT_DEGREE),
                root,
                range,
                &mut random,
            )?,
        };
        for text in &self.features {
            columns.push(feature::column(text, &places, &mut random)?);
        }

        let names = Vec::from_iter(columns.iter().map(|(name, _)| name.as_str()));
        let mut table = [&["id", "x", "y"], &names[..]].concat().join(",");
        for (node, place) in places.iter().enumerate() {
            write!(table, "\n{},{},{}", node + 1, place.x, place.y)?;
            (columns.iter()).try_for_each(|(_, values)| write!(table, ",{}", values[node]))?;
        }
        // The reader knows which names mean something else, such as `z` and `node`.
        let read = Topology::parse(&Source::new("", &table));
        ensure!(
            read.is_ok_and(|topology| topology.features == names),
            "one of the feature names {names:?} is used twice, or would be taken for an id or a place"
        );
        Ok(table + "\n")
    }

    fn check(&self, range: f64) -> Result<()> {
        let shape = self.shape.as_str();
        let made = ["grid", "line", "rooms", "random"].contains(&shape);
        ensure!(
            made || bundled(shape).is_some(),
            "unknown shape {shape:?}; known: {}",
            shapes()
        );
        for (name, given, applies) in [
            ("nodes", self.nodes.is_some(), made),
            ("spacing", self.spacing.is_some(), made && shape != "random"),
            ("degree", self.degree.is_some(), shape == "random"),
            ("rooms", self.rooms.is_some(), shape == "rooms"),
            ("place for the root", self.root_at.is_some(), made),
            ("features", !self.features.is_empty(), made),
        ] {
            ensure!(applies || !given, "the shape {shape} takes no {name}");
        }
        for (name, value, bounds) in [
            ("spacing", self.spacing, DISTANCES),
            ("range", Some(range), DISTANCES),
            ("degree", self.degree, 1.0..=1000.0),
            (
                "number of rooms",
                self.rooms.map(|rooms| rooms as f64),
                1.0..=256.0,
            ),
        ] {
            if let Some(value) = value.filter(|value| !bounds.contains(value)) {
                bail!(
                    "the {name} is {value}, but must be from {} to {}",
                    bounds.start(),
                    bounds.end()
                );
            }
        }
        Ok(())
    }
}
