//! Generates the bindings. `sprig.h` here is a link to `include/sprig.h`, which `cargo package`
//! turns into a copy.

use std::error::Error;
use std::path::PathBuf;

use bindgen::callbacks::{IntKind, ParseCallbacks};

/// Gives each constant the type with which the C API takes or returns it.
#[derive(Debug)]
struct ConstantTypes;

impl ParseCallbacks for ConstantTypes {
    fn int_macro(&self, name: &str, value: i64) -> Option<IntKind> {
        let success = ["SPRIG_OK", "SPRIG_PASS", "SPRIG_TAKEN", "SPRIG_DELIVER"].contains(&name);
        let result = success || value < 0;
        Some(if result { IntKind::I16 } else { IntKind::U16 })
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=sprig.h");
    bindgen::builder()
        .header("sprig.h")
        .allowlist_item("(sprig|SPRIG)_.*")
        .use_core()
        .ctypes_prefix("libc")
        .derive_default(true)
        .formatter(bindgen::Formatter::None)
        .parse_callbacks(Box::new(ConstantTypes))
        .generate()?
        .write_to_file(PathBuf::from(std::env::var("OUT_DIR")?).join("bindings.rs"))?;
    Ok(())
}
