//! A library's object file, as a graph of sections. Each function has a section of its own.

use anyhow::{Context, Result, bail, ensure};
use object::read::archive::ArchiveFile;
use object::{
    Architecture, File, Object, ObjectSection, ObjectSymbol, Relocation, RelocationFlags,
    RelocationTarget, SectionFlags, SymbolKind, elf,
};
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

#[derive(Clone, Copy, PartialEq)]
pub enum Use {
    Call,
    /// A call made after the caller's frame is gone.
    TailCall,
    /// The address of the section's first byte.
    Address,
    /// An address within the section, as in a branch or a jump table.
    Interior,
}

/// A section that occupies memory on the mote.
pub struct Section {
    pub name: String,
    pub size: u64,
    pub is_code: bool,
    pub is_writable: bool,
    /// The stack frame, if the compiler recorded it.
    pub frame: Option<u64>,
    /// The sections that this one refers to. `None` is outside the library.
    pub uses: Vec<(Option<usize>, Use)>,
}

pub struct Library {
    pub architecture: Architecture,
    pub sections: BTreeMap<usize, Section>,
    /// Global symbols and their sections.
    pub exports: BTreeMap<String, usize>,
    pub imports: BTreeSet<String>,
    /// Every symbol's demangled name.
    pub symbols: Vec<String>,
}

pub fn demangle(symbol: &str) -> String {
    format!("{:#}", rustc_demangle::demangle(symbol))
}

impl Library {
    /// Reads an object file, or an archive that holds exactly one.
    pub fn open(path: &Path) -> Result<Self> {
        let read = || -> Result<Self> {
            let bytes = std::fs::read(path)?;
            let Ok(archive) = ArchiveFile::parse(&*bytes) else {
                return Self::parse(&bytes);
            };
            match archive.members().collect::<Result<Vec<_>, _>>()?.as_slice() {
                [member] => Self::parse(member.data(&*bytes)?),
                members => bail!("holds {} objects, not one", members.len()),
            }
        };
        read().with_context(|| path.display().to_string())
    }

    fn parse(bytes: &[u8]) -> Result<Self> {
        let file = File::parse(bytes)?;
        let mut library = Self {
            architecture: file.architecture(),
            sections: sections(&file)?,
            exports: BTreeMap::new(),
            imports: BTreeSet::new(),
            symbols: Vec::new(),
        };
        for symbol in file.symbols().filter(|s| s.kind() != SymbolKind::File) {
            let name = demangle(symbol.name()?);
            let index = symbol.section_index().map_or(0, |index| index.0);
            if symbol.is_undefined() {
                library.imports.insert(name.clone());
            } else if symbol.is_global() {
                library.exports.insert(name.clone(), index);
            }
            if let (SymbolKind::Text, Some(section)) =
                (symbol.kind(), library.sections.get_mut(&index))
            {
                section.name.clone_from(&name);
            }
            library.symbols.push(name);
        }
        library.read_frames(&file)?;
        Ok(library)
    }

    /// Each `.stack_sizes` section holds a function's address and its frame size in LEB128.
    fn read_frames(&mut self, file: &File) -> Result<()> {
        let address_size = match self.architecture {
            Architecture::Msp430 => 2,
            _ if file.is_64() => 8,
            _ => 4,
        };
        for record in file.sections().filter(|s| s.name() == Ok(".stack_sizes")) {
            let relocations: Vec<_> = record.relocations().collect();
            ensure!(relocations.len() == 1, "two functions share a section");
            let digits = record.data()?.iter().skip(address_size).rev();
            let frame = digits.fold(0, |sum, digit| sum << 7 | u64::from(digit & 0x7f));
            let function = target(file, &relocations[0].1)?;
            if let Some(section) = function.and_then(|index| self.sections.get_mut(&index)) {
                section.frame = Some(frame);
            }
        }
        Ok(())
    }

    /// What a linker keeps for a firmware that calls every export.
    pub fn reachable(&self) -> Vec<&Section> {
        let mut seen = BTreeSet::new();
        let mut pending: Vec<usize> = self.exports.values().copied().collect();
        while let Some(index) = pending.pop() {
            if let (true, Some(section)) = (seen.insert(index), self.sections.get(&index)) {
                pending.extend(section.uses.iter().filter_map(|(to, _)| *to));
            }
        }
        seen.iter().filter_map(|i| self.sections.get(i)).collect()
    }
}

fn sections(file: &File) -> Result<BTreeMap<usize, Section>> {
    let mut sections = BTreeMap::new();
    for section in file.sections() {
        let has = |flag: u32| matches!(section.flags(), SectionFlags::Elf { sh_flags } if sh_flags & u64::from(flag) != 0);
        if !has(elf::SHF_ALLOC) {
            continue;
        }
        let mut uses = Vec::new();
        for (offset, relocation) in section.relocations() {
            let before = section.data()?.get(..offset as usize).unwrap_or_default();
            let how = classify(file.architecture(), &relocation, before);
            uses.push((target(file, &relocation)?, how));
        }
        let name = section.name()?;
        let entry = Section {
            name: name.to_owned(),
            size: section.size(),
            is_code: has(elf::SHF_EXECINSTR),
            // The loader alone writes to .data.rel.ro.
            is_writable: has(elf::SHF_WRITE) && !name.starts_with(".data.rel.ro"),
            frame: None,
            uses,
        };
        sections.insert(section.index().0, entry);
    }
    Ok(sections)
}

fn target(file: &File, relocation: &Relocation) -> Result<Option<usize>> {
    let RelocationTarget::Symbol(symbol) = relocation.target() else {
        return Ok(None);
    };
    Ok(file.symbol_by_index(symbol)?.section_index().map(|s| s.0))
}

/// `before` is the section up to the relocated field.
fn classify(architecture: Architecture, relocation: &Relocation, before: &[u8]) -> Use {
    const MSP430_CALL_IMMEDIATE: [u8; 2] = 0x12b0_u16.to_le_bytes();
    let RelocationFlags::Elf { r_type } = relocation.flags() else {
        return Use::Address;
    };
    match (architecture, r_type) {
        (Architecture::Arm, elf::R_ARM_THM_PC22) => Use::Call,
        (Architecture::Arm, elf::R_ARM_THM_JUMP24 | elf::R_ARM_THM_JUMP19) => Use::TailCall,
        (Architecture::Msp430, _) if relocation.addend() != 0 => Use::Interior,
        (Architecture::Msp430, _) if before.ends_with(&MSP430_CALL_IMMEDIATE) => Use::Call,
        _ => Use::Address,
    }
}
