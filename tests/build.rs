//! Compiles `c/`, and lists each `TEST(name)` in it, so that none can be left out of the run.

use std::error::Error;
use std::fmt::Write;
use std::path::PathBuf;
use std::{env, fs};

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=c");
    println!("cargo::rerun-if-changed=../include/sprig.h");

    let mut build = cc::Build::new();
    let mut list = String::new();
    for entry in fs::read_dir("c")? {
        let path = entry?.path();
        if path.extension().is_none_or(|extension| extension != "c") {
            continue;
        }
        for line in fs::read_to_string(&path)?.lines() {
            if let Some(rest) = line.strip_prefix("TEST(") {
                writeln!(list, "c_test!({rest};")?;
            }
        }
        build.file(path);
    }
    fs::write(PathBuf::from(env::var("OUT_DIR")?).join("list.rs"), list)?;
    build
        .include("../include")
        .std("c11")
        .flag("-pedantic")
        .warnings_into_errors(true)
        .try_compile("sprig_c_tests")?;
    Ok(())
}
