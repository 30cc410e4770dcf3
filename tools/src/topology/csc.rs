//! Reads the motes and the radio medium of a Cooja simulation, from Contiki 2 on.
//!
//! Nothing else of the file is looked at: no command, script or file that it names.

use std::collections::HashMap;

use anyhow::{Error, Result};
use quick_xml::events::Event;
use roxmltree::{Document, Node as Element};

use super::{Links, Medium, Node, Position, Topology};
use crate::source::{Source, finite};

/// Cooja's files are about six elements deep. The parser recurses.
const MAX_DEPTH: usize = 32;

struct Reader<'a> {
    source: &'a Source,
    /// The offset of each line's end.
    line_ends: Vec<usize>,
}

fn children<'a, 'b>(
    element: Element<'a, 'b>,
    name: &'static str,
) -> impl Iterator<Item = Element<'a, 'b>> {
    element
        .children()
        .filter(move |child| child.has_tag_name(name))
}

fn text<'a>(element: Element<'a, '_>) -> &'a str {
    element.text().unwrap_or_default().trim()
}

/// The last part of the name of the Java class that an element configures.
fn class<'a>(element: Element<'a, '_>) -> &'a str {
    text(element).rsplit('.').next().unwrap_or_default()
}

pub(super) fn parse(source: &Source) -> Result<Topology> {
    check_depth(source)?;
    let document = Document::parse(&source.text)
        .map_err(|error| source.fault(error.pos().row as usize, error))?;
    let line_ends = source.text.match_indices('\n').map(|(at, _)| at).collect();
    let reader = Reader { source, line_ends };
    let simulation = (document
        .descendants()
        .find(|element| element.has_tag_name("simulation")))
    .ok_or_else(|| source.fault(1, "no <simulation>, so this is not a Cooja file"))?;

    // Newer files have each mote inside its type.
    let holders = children(simulation, "motetype").chain([simulation]);
    let motes = holders.flat_map(|holder| children(holder, "mote")).zip(1..);
    let nodes = motes
        .map(|(mote, number)| reader.mote(mote, number))
        .collect::<Result<_>>()?;
    let mut topology = Topology::new(source, reader.line(simulation), nodes)?;

    if let Some(medium) = children(simulation, "radiomedium").next() {
        match class(medium) {
            "UDGM" => topology.medium = reader.disk(medium)?,
            "UDGMConstantLoss" => {
                topology.medium = Medium {
                    edge_rx: None,
                    tx_chance: 1.0,
                    ..reader.disk(medium)?
                }
            }
            "DirectedGraphMedium" => topology.medium.links = Some(reader.graph(medium, &topology)?),
            other => topology.warn(
                reader.line(medium),
                format!("the medium {other:?} is replaced by a unit disk"),
            ),
        }
    }
    let mut plugins = children(document.root_element(), "plugin");
    if let Some(plugin) = plugins.find(|&plugin| class(plugin) == "Mobility") {
        topology.warn(
            reader.line(plugin),
            "the Mobility plugin's file is only read if --mobility names it",
        );
    }
    Ok(topology)
}

fn check_depth(source: &Source) -> Result<()> {
    let mut reader = quick_xml::Reader::from_str(&source.text);
    let mut depth = 0_usize;
    loop {
        match reader.read_event() {
            Ok(Event::Start(_)) if depth == MAX_DEPTH => {
                let line = source.line_at(reader.buffer_position() as usize);
                return Err(source.fault(line, format!("elements nest more than {MAX_DEPTH} deep")));
            }
            Ok(Event::Start(_)) => depth += 1,
            Ok(Event::End(_)) => depth = depth.saturating_sub(1),
            Ok(Event::Eof) if depth > 0 => {
                return Err(source.fault(
                    source.text.lines().count(),
                    "the file ends inside an element",
                ));
            }
            Ok(Event::Eof) => return Ok(()),
            Ok(_) => {}
            Err(error) => {
                return Err(source.fault(source.line_at(reader.error_position() as usize), error));
            }
        }
    }
}

impl Reader<'_> {
    fn line(&self, element: Element<'_, '_>) -> usize {
        1 + self
            .line_ends
            .partition_point(|&end| end < element.range().start)
    }

    fn fault(&self, element: Element<'_, '_>, cause: String) -> Error {
        self.source.fault(self.line(element), cause)
    }

    /// The number in a child element or in an attribute, if there is one.
    fn number(&self, element: Element<'_, '_>, name: &'static str) -> Result<Option<f64>> {
        let child = children(element, name).next();
        let read = |value: &str| {
            finite(value).ok_or_else(|| {
                self.fault(
                    child.unwrap_or(element),
                    format!("{name} is {value:?}, not a number"),
                )
            })
        };
        child
            .map(text)
            .or(element.attribute(name))
            .map(read)
            .transpose()
    }

    fn chance(&self, element: Element<'_, '_>, name: &'static str) -> Result<Option<f64>> {
        match self.number(element, name)? {
            Some(value) if !(0.0..=1.0).contains(&value) => Err(self.fault(
                element,
                format!("{name} is {value}, but must be from 0 to 1"),
            )),
            chance => Ok(chance),
        }
    }

    fn mote(&self, mote: Element<'_, '_>, number: usize) -> Result<Node> {
        let interfaces = || children(mote, "interface_config");
        let place = (interfaces().find(|&interface| class(interface) == "Position"))
            .ok_or_else(|| self.fault(mote, "the mote has no position".to_owned()))?;
        let place = children(place, "pos").next().unwrap_or(place);
        let metres = |axis| self.number(place, axis).map(Option::unwrap_or_default);
        let position = Position {
            x: metres("x")?,
            y: metres("y")?,
            z: metres("z")?,
        };
        let id = interfaces().find_map(|interface| children(interface, "id").next());
        let id = id.map_or_else(|| number.to_string(), |id| text(id).to_owned());
        Ok(Node::new(&id, position, self.line(mote)))
    }

    fn disk(&self, medium: Element<'_, '_>) -> Result<Medium> {
        // The defaults are Cooja's.
        let range = self.number(medium, "transmitting_range")?.unwrap_or(50.0);
        let interference = self.number(medium, "interference_range")?.unwrap_or(100.0);
        if range <= 0.0 {
            return Err(self.fault(
                medium,
                format!("transmitting_range is {range}, but must be positive"),
            ));
        }
        let tx_chance = self
            .chance(medium, "success_ratio_tx")?
            .or(self.chance(medium, "success_ratio")?);
        Ok(Medium {
            range: Some(range),
            edge_rx: self.chance(medium, "success_ratio_rx")?,
            interference: (interference / range).max(1.0),
            tx_chance: tx_chance.unwrap_or(1.0),
            links: None,
        })
    }

    fn graph(&self, medium: Element<'_, '_>, topology: &Topology) -> Result<Links> {
        let ids: HashMap<&str, usize> = topology
            .nodes
            .iter()
            .map(|node| node.id.as_str())
            .zip(0..)
            .collect();
        let link = |edge: Element<'_, '_>| {
            let source = children(edge, "source").chain(children(edge, "src")).next();
            let (source, dest) = (source.zip(children(edge, "dest").next()))
                .ok_or_else(|| self.fault(edge, "the edge lacks an end".to_owned()))?;
            // The oldest files name a mote as in "Sky 3", and keep the ratio beside it.
            let node = |end: Element<'_, '_>| {
                let id = text(end).rsplit([' ', '=']).next().unwrap_or_default();
                (ids.get(id).copied())
                    .ok_or_else(|| self.fault(end, format!("there is no mote {:?}", text(end))))
            };
            let pair = (
                node(source)?,
                node(children(dest, "radio").next().unwrap_or(dest))?,
            );
            Ok((
                pair,
                self.chance(dest, "ratio")?
                    .or(self.chance(edge, "ratio")?)
                    .unwrap_or(1.0),
            ))
        };
        children(medium, "edge").map(link).collect()
    }
}
