//! The values of a generated layout's features.

use anyhow::{Result, ensure};
use fastrand::Rng;

use crate::query::Constraint;
use crate::topology::Position;

/// Reads `NAME=MIN..MAX`, with perhaps `:x` or `:y`, and returns the name and each node's value.
pub fn column(text: &str, places: &[Position], random: &mut Rng) -> Result<(String, Vec<u8>)> {
    let lower = text.to_lowercase();
    let (bounds, along): (_, Option<Vec<f64>>) = match lower.rsplit_once(':') {
        Some((bounds, "x")) => (bounds, Some(places.iter().map(|place| place.x).collect())),
        Some((bounds, "y")) => (bounds, Some(places.iter().map(|place| place.y).collect())),
        _ => (lower.as_str(), None),
    };
    let Constraint { name, min, max } = bounds.parse()?;
    ensure!(
        name.starts_with(char::is_alphabetic)
            && name.chars().all(|c| c.is_alphanumeric() || c == '_'),
        "the feature name {name:?} must start with a letter, and hold only letters, digits and _"
    );
    let Some(along) = along else {
        return Ok((name, places.iter().map(|_| random.u8(min..=max)).collect()));
    };
    let low = along.iter().copied().fold(f64::MAX, f64::min);
    let span = along
        .iter()
        .map(|metres| metres - low)
        .fold(f64::MIN_POSITIVE, f64::max);
    let value = |metres: &f64| min + ((metres - low) / span * f64::from(max - min)).round() as u8;
    Ok((name, along.iter().map(value).collect()))
}
