//! Checks what an archive brings into a firmware and what it asks of it.
//!
//! Link-time optimisation leaves only code that an export can reach, and `core` never inlines
//! its panic entry points. So an object without their symbols cannot panic.

use crate::library::Library;
use anyhow::{Result, ensure};
use std::path::Path;

/// Fragments of the names of panic, formatting and allocation code.
const FORBIDDEN: [&str; 9] = [
    "panic",
    "unwind",
    "_fail",
    "core::fmt",
    "alloc::",
    "__rust_alloc",
    "__rust_dealloc",
    "__rust_realloc",
    "personality",
];

/// Whether a firmware's libc or libgcc, or the glue's calling convention tag, supplies `name`.
fn is_supplied(name: &str) -> bool {
    const NAMES: [&str; 7] = [
        "memcpy",
        "memmove",
        "memset",
        "memcmp",
        "bcmp",
        "strlen",
        "_GLOBAL_OFFSET_TABLE_",
    ];
    const PREFIXES: [&str; 3] = ["__aeabi_", "__mspabi_", "sprig_caller_uses_"];
    NAMES.contains(&name) || PREFIXES.iter().any(|prefix| name.starts_with(prefix))
}

/// `declared` are the functions that the header offers to a firmware with the archive's schemes.
pub fn run(archive: &Path, declared: &[&str]) -> Result<()> {
    let library = Library::open(archive)?;
    let mut faults = Vec::new();
    for name in library.exports.keys() {
        if !name.starts_with("sprig_") || !declared.contains(&name.as_str()) {
            faults.push(format!("exports {name}, which is not in the interface"));
        }
    }
    for name in declared {
        if !library.exports.contains_key(*name) {
            faults.push(format!("does not export {name}"));
        }
    }
    for name in library.imports.iter().filter(|name| !is_supplied(name)) {
        faults.push(format!("needs {name}"));
    }
    for name in &library.symbols {
        if !name.contains("sprig_") && FORBIDDEN.iter().any(|word| name.contains(word))
            || name.contains("core::fmt")
        {
            faults.push(format!("can panic, format or allocate: {name}"));
        }
    }
    for section in library.sections.values() {
        if section.is_writable && section.size > 0 {
            faults.push(format!("has a static: {}", section.name));
        }
    }
    faults.extend(foreign_schemes(archive, &library));
    ensure!(
        faults.is_empty(),
        "{}\n  {}",
        archive.display(),
        faults.join("\n  ")
    );
    println!("{}: ok, {} exports", archive.display(), declared.len());
    Ok(())
}

/// Code of schemes other than those that name the archive's directory.
fn foreign_schemes(archive: &Path, library: &Library) -> Vec<String> {
    let directory = archive.parent().and_then(Path::file_name);
    let chosen = directory.unwrap_or_default().to_string_lossy();
    let is_foreign = |symbol: &&String| {
        let mut paths = symbol.split("sprig_core::scheme::").skip(1);
        paths.any(|path| !chosen.split('+').any(|scheme| may_hold(scheme, path)))
    };
    let foreign = library.symbols.iter().filter(is_foreign);
    foreign
        .map(|symbol| format!("holds a scheme that was not chosen: {symbol}"))
        .collect()
}

/// Whether a library with `scheme` may hold the item whose path below `scheme::` starts `path`.
fn may_hold(scheme: &str, path: &str) -> bool {
    let is_module = |name: &str| name.bytes().all(|b| b.is_ascii_lowercase() || b == b'_');
    let Some((module, rest)) = path.split_once("::").filter(|(name, _)| is_module(name)) else {
        return true;
    };
    match scheme {
        // It holds whichever schemes were chosen.
        _ if module == "pair" => true,
        "caesar-groups" => module == "caesar" && !rest.starts_with("unicast::"),
        "caesar-unicast" => module == "caesar" && !rest.starts_with("groups::"),
        _ => module == scheme.replace('-', "_"),
    }
}

#[cfg(test)]
mod tests {
    use super::may_hold;

    #[test]
    fn a_half_of_caesar_may_hold_what_is_shared_but_not_the_other_half() {
        let paths = [
            "caesar::groups::f",
            "caesar::unicast::f",
            "caesar::schema::f",
            "cbfr::f",
            "Step::f",
            "pair::Schemes",
        ];
        for (scheme, held) in [
            ("caesar", [true, true, true, false, true, true]),
            ("caesar-groups", [true, false, true, false, true, true]),
            ("caesar-unicast", [false, true, true, false, true, true]),
            ("cbfr", [false, false, false, true, true, true]),
        ] {
            assert_eq!(paths.map(|path| may_hold(scheme, path)), held, "{scheme}");
        }
    }
}
