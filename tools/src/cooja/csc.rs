//! Writes Cooja simulation files whose motes run a ready firmware.

use std::fmt::Display;
use std::io::{self, Write};

use quick_xml::Writer;
use quick_xml::escape::partial_escape;
use quick_xml::events::{BytesDecl, BytesText, Event};

use crate::topology::{Links, Medium, Position};

/// Cooja insists on a command for its own motes, and loads what that leaves under a name of
/// Cooja's choosing. The command runs in the folder of the "source", here the firmware itself.
const COPY: &str = r#"sh -c 'mkdir -p build/cooja && cp -- "$0" "build/cooja/${LIBNAME##*/}"'"#;

/// All that the bench application uses of a Cooja mote. Each other one would cost time at every tick.
const INTERFACES: [&str; 5] = [
    "interfaces.Position",
    "contikimote.interfaces.ContikiMoteID",
    "contikimote.interfaces.ContikiRS232",
    "contikimote.interfaces.ContikiRadio",
    "contikimote.interfaces.ContikiClock",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Platform {
    Cooja,
    Sky,
    Z1,
}

impl Platform {
    pub const ALL: [Self; 3] = [Self::Cooja, Self::Sky, Self::Z1];

    pub fn extension(self) -> &'static str {
        match self {
            Self::Cooja => "cooja",
            Self::Sky => "sky",
            Self::Z1 => "z1",
        }
    }

    /// The classes of the mote type and of its id.
    fn classes(self) -> (&'static str, &'static str) {
        match self {
            Self::Cooja => (
                "contikimote.ContikiMoteType",
                "contikimote.interfaces.ContikiMoteID",
            ),
            Self::Sky => ("mspmote.SkyMoteType", "mspmote.interfaces.MspMoteID"),
            Self::Z1 => ("mspmote.Z1MoteType", "mspmote.interfaces.MspMoteID"),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Mote {
    pub id: u16,
    pub position: Position,
}

/// A simulation. Paths are relative to the file's folder.
#[derive(Clone, Debug)]
pub struct Csc {
    pub title: String,
    pub seed: u32,
    pub range: f64,
    pub edge_rx: f64,
    /// Its links are between indices into `motes`.
    pub medium: Medium,
    pub platform: Platform,
    pub firmware: String,
    pub motes: Vec<Mote>,
    /// A file for the Mobility plugin.
    pub positions: Option<String>,
    pub script: String,
}

impl Csc {
    pub fn write(&self, out: impl Write) -> io::Result<()> {
        let mut xml = Writer::new_with_indent(io::BufWriter::new(out), b' ', 2);
        xml.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)))?;
        let root = xml.create_element("simconf");
        let root = root.with_attribute(("version", "2023090101"));
        root.write_inner_content(|xml| {
            parent(xml, "simulation", |xml| self.simulation(xml))?;
            if let Some(path) = &self.positions {
                plugin(xml, "plugins.Mobility", "positions", &beside(path))?;
            }
            plugin(xml, "plugins.ScriptRunner", "script", &self.script)
        })?;
        writeln!(xml.get_mut())?;
        xml.get_mut().flush()
    }

    fn simulation<W: Write>(&self, xml: &mut Writer<W>) -> io::Result<()> {
        leaf(xml, "title", &self.title)?;
        leaf(xml, "randomseed", self.seed)?;
        leaf(xml, "motedelay_us", crate::SECOND)?;
        if self.medium.links.is_none() {
            self.disk(xml)?;
        }
        class(xml, "motetype", self.platform.classes().0, |xml| {
            self.firmware(xml)?;
            (self.motes.iter()).try_for_each(|mote| parent(xml, "mote", |xml| self.mote(xml, mote)))
        })?;
        // Cooja looks up an edge's motes as it reads the edge.
        (self.medium.links.iter()).try_for_each(|links| self.graph(xml, links))
    }

    fn disk<W: Write>(&self, xml: &mut Writer<W>) -> io::Result<()> {
        class(xml, "radiomedium", "radiomediums.UDGM", |xml| {
            leaf(xml, "transmitting_range", self.range)?;
            leaf(
                xml,
                "interference_range",
                self.range * self.medium.interference,
            )?;
            leaf(xml, "success_ratio_tx", self.medium.tx_chance)?;
            leaf(xml, "success_ratio_rx", self.edge_rx)
        })
    }

    fn graph<W: Write>(&self, xml: &mut Writer<W>, links: &Links) -> io::Result<()> {
        let edge = |xml: &mut Writer<W>, (from, to): (usize, usize), chance: f64| {
            leaf(xml, "source", self.motes[from].id)?;
            class(xml, "dest", "radiomediums.DGRMDestinationRadio", |xml| {
                leaf(xml, "radio", self.motes[to].id)?;
                leaf(xml, "ratio", chance)
            })
        };
        class(
            xml,
            "radiomedium",
            "radiomediums.DirectedGraphMedium",
            |xml| {
                (links.iter()).try_for_each(|(pair, chance)| {
                    parent(xml, "edge", |xml| edge(xml, pair, chance))
                })
            },
        )
    }

    fn firmware<W: Write>(&self, xml: &mut Writer<W>) -> io::Result<()> {
        leaf(xml, "description", &self.firmware)?;
        if self.platform != Platform::Cooja {
            return leaf(xml, "firmware", beside(&self.firmware));
        }
        // Cooja's command lines have no escapes, so only plain names are safe in them.
        let name = self.firmware.rsplit('/').next().unwrap_or_default();
        if !(name.chars()).all(|c| c.is_ascii_alphanumeric() || "._-".contains(c)) {
            let cause = format!("the firmware name {name:?} may hold only A-Z a-z 0-9 . _ -");
            return Err(io::Error::new(io::ErrorKind::InvalidInput, cause));
        }
        leaf(xml, "source", beside(&self.firmware))?;
        leaf(xml, "commands", format!("{COPY} {name}"))?;
        (INTERFACES.iter())
            .try_for_each(|name| leaf(xml, "moteinterface", format!("org.contikios.cooja.{name}")))
    }

    fn mote<W: Write>(&self, xml: &mut Writer<W>, mote: &Mote) -> io::Result<()> {
        class(xml, "interface_config", "interfaces.Position", |xml| {
            leaf(xml, "x", mote.position.x)?;
            leaf(xml, "y", mote.position.y)?;
            leaf(xml, "z", mote.position.z)
        })?;
        class(xml, "interface_config", self.platform.classes().1, |xml| {
            leaf(xml, "id", mote.id)
        })
    }
}

fn beside(path: &str) -> String {
    format!("[CONFIG_DIR]/{path}")
}

fn leaf<W: Write>(xml: &mut Writer<W>, name: &str, text: impl Display) -> io::Result<()> {
    let text = BytesText::from_escaped(partial_escape(text.to_string()));
    xml.create_element(name).write_text_content(text).map(drop)
}

fn parent<W: Write>(
    xml: &mut Writer<W>,
    name: &str,
    children: impl FnOnce(&mut Writer<W>) -> io::Result<()>,
) -> io::Result<()> {
    let element = xml.create_element(name);
    element.write_inner_content(children).map(drop)
}

/// An element whose text names one of Cooja's classes, and whose children configure it.
fn class<W: Write>(
    xml: &mut Writer<W>,
    name: &str,
    class: &str,
    children: impl FnOnce(&mut Writer<W>) -> io::Result<()>,
) -> io::Result<()> {
    parent(xml, name, |xml| {
        let class = format!("org.contikios.cooja.{class}");
        xml.write_event(Event::Text(BytesText::new(&class)))?;
        children(xml)
    })
}

fn plugin<W: Write>(xml: &mut Writer<W>, name: &str, key: &str, value: &str) -> io::Result<()> {
    class(xml, "plugin", name, |xml| {
        parent(xml, "plugin_config", |xml| {
            leaf(xml, key, value)?;
            if key == "script" {
                leaf(xml, "active", true)?;
            }
            Ok(())
        })
    })
}
