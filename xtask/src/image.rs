//! The symbols of a linked test image.

use crate::library::demangle;
use anyhow::{Context, Result};
use object::{Object, ObjectSymbol, SymbolKind};
use std::path::Path;

/// The image's functions, by rising address.
pub struct Functions(Vec<(u64, String)>);

impl Functions {
    pub fn of(image: &Path) -> Result<Self> {
        let bytes = std::fs::read(image).with_context(|| image.display().to_string())?;
        let mut functions = Vec::new();
        for symbol in object::File::parse(&*bytes)?.symbols() {
            if symbol.kind() == SymbolKind::Text {
                // The lowest bit marks Thumb code.
                functions.push((symbol.address() & !1, demangle(symbol.name()?)));
            }
        }
        functions.sort();
        Ok(Self(functions))
    }

    pub fn address(&self, name: &str) -> Result<u64> {
        let found = self.0.iter().find(|(_, function)| function == name);
        Ok(found.with_context(|| format!("the image has no {name}"))?.0)
    }

    pub fn at(&self, address: u64) -> &str {
        let found = self.0.iter().rfind(|(start, _)| *start <= address);
        found.map_or("?", |(_, name)| name)
    }
}
