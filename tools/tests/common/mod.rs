#![allow(dead_code)] // Each test file uses its own part.

use sprig::script::ScenarioFile;
use sprig::source::Source;
use sprig::{Scenario, Topology, Traffic};

pub const GRID: &str = include_str!("../../data/grid101.csv");
pub const QUERY: &str = "kind=2..3,temp=22..27";

/// Four nodes in a row, each in range of the next only. `kind=2` matches c and d.
pub const LINE: &str = "id,x,y,kind\na,0,0,2\nb,40,0,1\nc,80,0,2\nd,120,0,2\n";

pub fn topology(text: &str) -> Topology {
    Topology::parse(&Source::new("net.csv", text)).unwrap()
}

pub fn unicast(scheme: &str, text: &str, traffic: Traffic) -> Scenario {
    Scenario::new(scheme.parse().unwrap(), topology(text), traffic)
}

pub fn group(scheme: &str, text: &str, query: &str) -> Scenario {
    Scenario {
        query: Some(query.parse().unwrap()),
        ..unicast(scheme, text, Traffic::Group)
    }
}

/// Loads a scenario file whose first line names the layout, and whose rest is `text`.
pub fn scripted(scheme: &str, layout: &str, text: &str) -> anyhow::Result<Scenario> {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("test.toml");
    std::fs::write(folder.path().join("net.csv"), layout)?;
    std::fs::write(&path, format!("topology = 'net.csv'\n{text}"))?;
    ScenarioFile::read(&path)?.load(scheme.parse()?, 1)
}

pub fn error<T>(result: anyhow::Result<T>) -> String {
    format!("{:#}", result.err().expect("an error"))
}

/// Runs the command in a folder. Returns its output, or its errors if it fails.
pub fn sprig(folder: &std::path::Path, arguments: &[&str]) -> Result<String, String> {
    let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_sprig"));
    let output = command
        .current_dir(folder)
        .args(arguments)
        .output()
        .unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    match output.status.success() {
        true => Ok(text(output.stdout)),
        false => Err(text(output.stderr)),
    }
}

pub fn words(line: &str) -> Vec<&str> {
    line.split(' ').collect()
}
