//! Writes `include/sprig.h`, or with `--check` fails if it is stale.

use std::error::Error;
use std::path::Path;
use std::process::ExitCode;

fn generate(root: &Path) -> Result<Vec<u8>, Box<dyn Error>> {
    let ffi = root.join("rust-core/ffi");
    let mut header = Vec::new();
    cbindgen::Builder::new()
        .with_config(cbindgen::Config::from_file(ffi.join("cbindgen.toml"))?)
        .with_src(ffi.join("src/lib.rs"))
        .generate()?
        .write(&mut header);
    Ok(header)
}

fn run() -> Result<(), Box<dyn Error>> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let path = root.join("include/sprig.h");
    let header = generate(&root)?;
    let current = std::fs::read(&path).is_ok_and(|old| old == header);
    match std::env::args().nth(1).as_deref() {
        None | Some("--check") if current => Ok(()),
        None => Ok(std::fs::write(&path, header)?),
        Some("--check") => Err("include/sprig.h is stale: run `make header`".into()),
        Some(other) => Err(format!("unknown argument {other}; the only one is --check").into()),
    }
}

fn main() -> ExitCode {
    match run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("{error}");
            ExitCode::FAILURE
        }
    }
}
