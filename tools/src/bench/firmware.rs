//! Recognises a build of `examples/bench` by the description that it carries.

use std::path::Path;

use anyhow::{Context, Result, anyhow, ensure};

use crate::Trace;
use crate::report::Fingerprint;
use crate::scheme::{SCHEMES, Stack};

const MARKER: &[u8] = b"bench firmware version=";
const PROTOCOL_VERSION: &str = "1";

#[derive(Clone, Debug)]
pub struct Firmware {
    pub image: Vec<u8>,
    pub fingerprint: Fingerprint,
    pub tree: Option<String>,
    mac: String,
    broadcast: bool,
    name: String,
    schemes: Vec<String>,
}

impl Firmware {
    pub fn read(path: &Path) -> Result<Self> {
        let name = path.display().to_string();
        let image = std::fs::read(path).with_context(|| format!("{name}: cannot read"))?;
        Self::new(name, image)
    }

    /// `image` is anything that holds the description.
    pub fn new(name: String, image: Vec<u8>) -> Result<Self> {
        let start = (image
            .windows(MARKER.len())
            .position(|bytes| bytes == MARKER))
        .ok_or_else(|| anyhow!("{name}: not a build of examples/bench"))?;
        let rest = image[start + MARKER.len()..].iter();
        let description: String = (rest.take_while(|&&b| b == b' ' || b.is_ascii_graphic()))
            .map(|&byte| char::from(byte))
            .collect();
        let mut words = description.split(' ');
        let version = words.next().unwrap_or_default();
        ensure!(
            version == PROTOCOL_VERSION,
            "{name}: speaks version {version} of the bench protocol, not {PROTOCOL_VERSION}"
        );
        let mac = words.clone().find_map(|word| word.strip_prefix("mac="));
        let rpl = words.clone().find_map(|word| word.strip_prefix("rpl="));
        let schemes = words.filter_map(|word| word.strip_prefix("scheme="));
        let schemes = schemes.flat_map(|names| names.split('+'));
        Ok(Self {
            fingerprint: Fingerprint::new(&name, &image),
            tree: rpl.map(|rpl| format!("rpl-{rpl}")),
            broadcast: description.contains(" broadcast=1"),
            mac: mac.unwrap_or("other").to_owned(),
            schemes: schemes.map(str::to_owned).collect(),
            image,
            name,
        })
    }

    /// Notes in a trace that its nodes ran this firmware.
    pub fn sign(&self, trace: &mut Trace) {
        (trace.mac, trace.broadcast) = (self.mac.clone(), self.broadcast);
        trace.software.tree.clone_from(&self.tree);
        trace.software.firmware = Some(self.fingerprint.clone());
    }

    /// Whether it is a 32-bit ELF file, unlike a build for Cooja's own motes.
    pub fn is_for_a_board(&self) -> bool {
        self.image.starts_with(b"\x7fELF\x01")
    }

    /// Whether it has as many schemes as `stack` names, and so none that is only implied.
    pub(crate) fn is_just(&self, stack: &Stack) -> bool {
        self.schemes.len() == stack.schemes().len()
    }

    /// Refuses a firmware that lacks a scheme of `stack`, or has another one whose traffic would
    /// count against them. RPL's own unicast may go unnamed, since stock engines come with it.
    pub fn check(&self, stack: &Stack) -> Result<()> {
        let named = |name: &str| stack.schemes().iter().any(|s| s.firmware == name);
        let implied =
            |name: &str| (SCHEMES.iter()).any(|s| s.firmware == name && s.is_stock() && s.unicast);
        let complete =
            (stack.schemes().iter()).all(|s| self.schemes.iter().any(|n| n == s.firmware));
        ensure!(
            complete && self.schemes.iter().all(|n| named(n) || implied(n)),
            "{}: built with the schemes [{}], which does not match --scheme {stack}",
            self.name,
            self.schemes.join(",")
        );
        Ok(())
    }
}
