//! Recorded temperatures, in categories of one degree.
//!
//! The readings carry no ids, so row N is assumed to belong to position N. Positions beyond the
//! last row are left out, and a root is added in the middle of the rest.

use anyhow::Result;
use sprig::SECOND;
use sprig::schedule::START;
use sprig::source::{Sheet, Source, fault};

use crate::Tables;

/// Each sensor takes its readings `period` seconds apart, at a phase that the seed decides.
pub fn tables(positions: &Source, temperatures: &Source, period: u32, seed: u32) -> Result<Tables> {
    let (places, series) = (places(positions)?, series(temperatures)?);
    let Some(places) = places.get(..series.len()) else {
        let cause = format!("{} positions for {} sensors", places.len(), series.len());
        return Err(fault(&positions.name, 1, cause));
    };
    let middle = |axis: usize| {
        let values = places.iter().map(|place| place[axis]);
        f64::midpoint(
            values.clone().fold(f64::MAX, f64::min),
            values.fold(f64::MIN, f64::max),
        )
    };

    let mut random = fastrand::Rng::with_seed(seed.into());
    let mut topology = format!("id,x,y,temp\n1,{},{},\n", middle(0), middle(1));
    let mut changes = "seconds,id,feature,value\n".to_owned();
    for (([x, y], readings), id) in places.iter().zip(&series).zip(2..) {
        topology += &format!("{id},{x},{y},{}\n", readings[0]);
        let phase = random.f64();
        for (degrees, index) in readings[1..].iter().zip(0..) {
            let seconds = (START / SECOND) as f64 + (f64::from(index) + phase) * f64::from(period);
            changes += &format!("{seconds:.3},{id},temp,{degrees}\n");
        }
    }
    Ok(Tables { topology, changes })
}

fn places(source: &Source) -> Result<Vec<[f64; 2]>> {
    let lines = source.text.lines().zip(1..).skip(1);
    let place = |(line, number): (&str, usize)| {
        let metres = |word: &str| word.parse().ok().filter(|value: &f64| value.is_finite());
        match line.split_whitespace().map(metres).collect::<Vec<_>>()[..] {
            [_, Some(x), Some(y)] => Ok([x, y]),
            _ => Err(fault(&source.name, number, "expected `id x y`")),
        }
    };
    lines
        .filter(|(line, _)| !line.trim().is_empty())
        .map(place)
        .collect()
}

/// Each sensor's readings, rounded down.
fn series(source: &Source) -> Result<Vec<Vec<u8>>> {
    let mut series = Vec::new();
    for row in Sheet::of(source)?.rows {
        let degrees = |cell: &str| match cell.parse::<f64>() {
            Ok(value) if (0.0..256.0).contains(&value) => Ok(value as u8),
            _ => Err(fault(
                &source.name,
                row.line,
                format!("{cell:?} is not 0 to 255 degrees"),
            )),
        };
        series.push(row.cells.iter().map(degrees).collect::<Result<_>>()?);
    }
    if series.is_empty() {
        return Err(fault(&source.name, 1, "the file is empty"));
    }
    Ok(series)
}

#[cfg(test)]
mod tests {
    use super::*;

    const POSITIONS: &str = "id x y\n1 0 0\n2 8 4\n3 99 99\n";

    fn attempt(positions: &str, temperatures: &str) -> Result<Tables> {
        tables(
            &Source::new("p", positions),
            &Source::new("t", temperatures),
            100,
            1,
        )
    }

    #[test]
    fn only_a_new_whole_degree_is_a_change() {
        let tables = attempt(POSITIONS, "1.83E+01,18.9,19.0,18.2\n20,20.5,20.1,20.9\n").unwrap();
        assert_eq!(tables.topology, "id,x,y,temp\n1,4,2,\n2,0,0,18\n3,8,4,20\n");
        let [up, down] = tables.scenario(6.0, 1).unwrap().changes[..] else {
            panic!("expected two changes");
        };
        assert_eq!((up.node, up.value, down.value), (1, Some(19), Some(18)));
        assert_eq!(down.time - up.time, 100 * SECOND);
    }

    #[test]
    fn bad_files_are_cited() {
        for (positions, temperatures, cause) in [
            (POSITIONS, "1\n1\n1\n1\n", "p:1: 3 positions for 4 sensors"),
            (POSITIONS, "1\n-4\n", "t:2: \"-4\" is not 0 to 255 degrees"),
            (POSITIONS, "", "t:1: the file is empty"),
            ("id x y\n1 2\n", "1\n", "p:2: expected `id x y`"),
        ] {
            assert_eq!(
                attempt(positions, temperatures).err().unwrap().to_string(),
                cause
            );
        }
    }
}
