//! Checks single values of a scenario file, and cites their lines.

use std::collections::HashSet;
use std::fmt::Display;
use std::ops::RangeInclusive;

use anyhow::{Error, Result};
use toml::{Spanned, Value};

use super::Who;
use crate::changes::LATEST;
use crate::source::Source;
use crate::{MILLISECOND, SECOND, Time, Topology};

/// By then every mote has booted, and has had its first commands.
const EARLIEST: f64 = 10.0;

/// A number as it stands in the file.
pub type Number = Spanned<f64>;

#[derive(Clone, Copy)]
pub struct Form<'a>(pub &'a Source);

impl Form<'_> {
    pub fn line<T>(self, value: &Spanned<T>) -> usize {
        self.0.line_at(value.span().start)
    }

    pub fn fault<T>(self, value: &Spanned<T>, cause: impl Display) -> Error {
        self.0.fault(self.line(value), cause)
    }

    pub fn within<T>(self, key: &str, value: &Spanned<T>, bounds: RangeInclusive<T>) -> Result<T>
    where
        T: Copy + Display + PartialOrd,
    {
        let (number, min, max) = (*value.get_ref(), bounds.start(), bounds.end());
        if bounds.contains(&number) {
            return Ok(number);
        }
        Err(self.fault(
            value,
            format!("`{key}` is {number}, but must be from {min} to {max}"),
        ))
    }

    /// Seconds, to the millisecond, which is how Cooja's scripts keep time.
    pub fn duration(self, key: &str, value: &Number, least: f64) -> Result<Time> {
        let seconds = self.within(key, value, least..=(LATEST / SECOND) as f64)?;
        Ok((seconds * 1000.0).round() as Time * MILLISECOND)
    }

    /// Seconds since the start of the run.
    pub fn time(self, key: &str, value: &Number) -> Result<Time> {
        self.duration(key, value, EARLIEST)
    }

    /// One of the words "root", "others" and "all", an id, or a list of ids.
    pub fn who(self, value: &Spanned<Value>, topology: &Topology) -> Result<Who> {
        let ids = match value.get_ref() {
            Value::String(word) if word == "root" => return Ok(Who::Root),
            Value::String(word) if word == "others" => return Ok(Who::Others),
            Value::String(word) if word == "all" => {
                return Ok(Who::Nodes((0..topology.nodes.len()).collect()));
            }
            Value::Array(ids) => ids.as_slice(),
            id => std::slice::from_ref(id),
        };
        let forms = r#"give "root", "others", "all", an id or a list of ids"#;
        let (known, mut seen) = (topology.ids(), HashSet::new());
        let find = |id: &Value| {
            let id = match id {
                Value::String(id) => id.clone(),
                Value::Integer(id) => id.to_string(),
                other => return Err(format!("this {} is no node; {forms}", other.type_str())),
            };
            match known.get(id.as_str()) {
                Some(&node) if seen.insert(node) => Ok(node),
                Some(_) => Err(format!("node {id:?} is listed twice")),
                None => Err(format!("{} has no node {id:?}; {forms}", topology.file)),
            }
        };
        match ids.iter().map(find).collect::<Result<Vec<_>, _>>() {
            Ok(nodes) if nodes.is_empty() => Err(self.fault(value, "the list is empty")),
            Ok(nodes) => Ok(Who::Nodes(nodes)),
            Err(cause) => Err(self.fault(value, cause)),
        }
    }

    /// The column of the feature `name`, which `value` mentions.
    pub fn column<T>(self, value: &Spanned<T>, name: &str, topology: &Topology) -> Result<usize> {
        (topology.column(name)).map_err(|cause| self.fault(value, cause))
    }
}
