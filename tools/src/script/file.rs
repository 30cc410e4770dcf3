//! Scenario files, in TOML. docs/simulating.md describes their keys.

use std::path::{Path, PathBuf};

use anyhow::Result;
use serde::Deserialize;
use toml::{Spanned, Value};

use super::form::{Form, Number};
use super::{Script, events, flows};
use crate::inputs::Inputs;
use crate::layout::Layout;
use crate::report::Fingerprint;
use crate::scenario::DEFAULT_RANGE;
use crate::scheme::Stack;
use crate::source::Source;
use crate::{SECOND, Scenario, Time, Traffic};

const DEFAULT_DEADLINE: Time = 10 * SECOND;
/// In metres.
const RANGES: std::ops::RangeInclusive<f64> = 0.001..=1e6;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Keys {
    topology: Option<Spanned<PathBuf>>,
    layout: Option<Spanned<Layout>>,
    root: Option<Spanned<Value>>,
    channel: Option<Spanned<u8>>,
    mobility: Option<Spanned<PathBuf>>,
    changes: Option<Spanned<PathBuf>>,
    deadline: Option<Number>,
    #[serde(default)]
    schemes: Vec<Spanned<String>>,
    radio: Option<Spanned<Radio>>,
    #[serde(default)]
    traffic: Vec<Spanned<flows::Table>>,
    #[serde(default)]
    event: Vec<Spanned<events::Table>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a [radio] table")]
struct Radio {
    range: Option<Number>,
    edge_rx: Option<Number>,
    interference_range: Option<Number>,
}

/// A file whose syntax and keys are right. Its values are checked against the layout, on loading.
pub struct ScenarioFile {
    source: Source,
    keys: Keys,
}

impl ScenarioFile {
    pub fn read(path: &Path) -> Result<Self> {
        Self::parse(Source::read(path)?)
    }

    pub fn parse(source: Source) -> Result<Self> {
        let keys: Keys = toml::from_str(&source.text).map_err(|error| {
            let line = source.line_at(error.span().map_or(0, |span| span.start));
            source.fault(
                line,
                error.message().replace("expected f64", "expected a number"),
            )
        })?;
        if keys.topology.is_some() == keys.layout.is_some() {
            return Err(source.fault(1, "the file needs either `topology` or a [layout] table"));
        }
        if keys.traffic.is_empty() {
            return Err(source.fault(1, "the file has no [[traffic]] table"));
        }
        Ok(Self { source, keys })
    }

    /// The rivals that it names for `sprig compare`. There is at least one.
    pub fn schemes(&self) -> Result<Vec<Stack>> {
        if self.keys.schemes.is_empty() {
            return Err(self
                .source
                .fault(1, "the file lists no `schemes`, so give --scheme"));
        }
        let parse = |name: &Spanned<String>| {
            (name.get_ref().parse()).map_err(|cause| Form(&self.source).fault(name, cause))
        };
        self.keys.schemes.iter().map(parse).collect()
    }

    /// Reads the files that it names, and makes the choices that depend on the seed.
    pub fn load(&self, stack: Stack, seed: u32) -> Result<Scenario> {
        self.apply(self.network(stack, seed)?)
    }

    /// Gives the radio, the traffic and the events to a network, in place of the file's own.
    pub fn apply(&self, mut scenario: Scenario) -> Result<Scenario> {
        let (source, keys, form) = (&self.source, &self.keys, Form(&self.source));
        scenario.traffic = Traffic::Scenario;
        scenario.topology.warnings.extend(source.warning.clone());
        let fingerprint = Fingerprint::new(&source.name, source.text.as_bytes());
        scenario.inputs.insert("scenario".to_owned(), fingerprint);
        if let Some(radio) = &keys.radio {
            tune(form, radio, &mut scenario)?;
        }
        let deadline =
            (keys.deadline.as_ref()).map(|deadline| form.duration("deadline", deadline, 0.001));
        scenario.script = Some(Script {
            file: source.name.clone(),
            flows: flows::read(form, &keys.traffic, &scenario.topology)?,
            events: Vec::new(),
            deadline: deadline.unwrap_or(Ok(DEFAULT_DEADLINE))?,
        });
        events::add(form, &keys.event, &mut scenario)?;
        Ok(scenario)
    }

    /// The layout, unless it is a file.
    fn generate(&self, seed: u32) -> Result<Option<Source>> {
        let (keys, form) = (&self.keys, Form(&self.source));
        let Some(layout) = &keys.layout else {
            return Ok(None);
        };
        let range = keys
            .radio
            .as_ref()
            .and_then(|radio| radio.get_ref().range.as_ref());
        let range = range.map_or(Ok(DEFAULT_RANGE), |range| {
            form.within("range", range, RANGES)
        })?;
        let table =
            (layout.get_ref().generate(range, seed)).map_err(|cause| form.fault(layout, cause))?;
        Ok(Some(Source::new("[layout]", &table)))
    }

    fn network(&self, stack: Stack, seed: u32) -> Result<Scenario> {
        let (keys, form) = (&self.keys, Form(&self.source));
        let folder = Path::new(&self.source.name)
            .parent()
            .unwrap_or(Path::new(""));
        let beside = |key: &Option<Spanned<PathBuf>>| {
            let find = |name: &Spanned<PathBuf>| {
                let path = folder.join(name.get_ref());
                match path.metadata() {
                    Ok(_) => Ok(path),
                    Err(cause) => Err(form.fault(name, format!("cannot read {path:?}: {cause}"))),
                }
            };
            key.as_ref().map(find).transpose()
        };
        let root = keys.root.as_ref().map(|root| match root.get_ref() {
            Value::String(id) => Ok(id.clone()),
            Value::Integer(id) => Ok(id.to_string()),
            _ => Err(form.fault(root, "`root` takes one id")),
        });
        let inputs = Inputs {
            topology: beside(&keys.topology)?.unwrap_or_default(),
            root: root.transpose()?,
            traffic: Traffic::Scenario,
            query: None,
            range: None,
            edge_rx: None,
            channel: keys.channel.as_ref().map(|channel| *channel.get_ref()),
            mobility: beside(&keys.mobility)?,
            changes: beside(&keys.changes)?,
            series: Vec::new(),
            period: 1,
            kill: 0.0,
            encoding: None,
        };
        let generated = self.generate(seed)?;
        let load = |inputs: &Inputs| inputs.load_on(generated.clone(), stack.clone(), seed);
        load(&inputs).map_err(|cause| {
            // A key is at fault if the network loads without it.
            let mut fewer = inputs.clone();
            match (&keys.root, &keys.channel) {
                (Some(root), _) if fewer.root.take().is_some() && load(&fewer).is_ok() => {
                    form.fault(root, format!("{cause:#}"))
                }
                (_, Some(channel)) if fewer.channel.take().is_some() && load(&fewer).is_ok() => {
                    form.fault(channel, format!("{cause:#}"))
                }
                _ => cause.context(format!("in {}", self.source.name)),
            }
        })
    }
}

fn tune(form: Form<'_>, table: &Spanned<Radio>, scenario: &mut Scenario) -> Result<()> {
    let (radio, topology) = (table.get_ref(), &mut scenario.topology);
    if topology.medium.links.is_some() {
        return Err(form.fault(
            table,
            format!(
                "{} lists its links, so [radio] does not apply",
                topology.file
            ),
        ));
    }
    if let Some(range) = &radio.range {
        scenario.range = form.within("range", range, RANGES)?;
    }
    if let Some(chance) = &radio.edge_rx {
        scenario.edge_rx = form.within("edge_rx", chance, 0.0..=1.0)?;
    }
    if let Some(reach) = &radio.interference_range {
        let reach = form.within("interference_range", reach, scenario.range..=*RANGES.end())?;
        topology.medium.interference = reach / scenario.range;
    }
    Ok(())
}
