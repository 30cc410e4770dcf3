//! The result files that the release wrote still open whole.

mod common;

use std::fs;
use std::path::Path;

use serde_json::{Deserializer, Value};
use sprig::compare::files;
use sprig::source::Source;

const RESULTS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/compat/results");

fn stored(name: &str) -> String {
    fs::read_to_string(Path::new(RESULTS).join(name)).unwrap()
}

/// Objects may have gained fields. All else must be equal.
fn assert_kept(old: &Value, new: &Value, path: &str) {
    match (old, new) {
        (Value::Object(old), Value::Object(new)) => {
            for (key, value) in old {
                let path = format!("{path}.{key}");
                assert!(new.contains_key(key), "{path} is lost");
                assert_kept(value, &new[key], &path);
            }
        }
        (Value::Array(old), Value::Array(new)) if old.len() == new.len() => {
            for (index, (old, new)) in old.iter().zip(new).enumerate() {
                assert_kept(old, new, &format!("{path}[{index}]"));
            }
        }
        _ => assert_eq!(old, new, "{path}"),
    }
}

#[test]
fn every_field_of_every_run_is_read() {
    for (name, count) in [
        ("sim.json", 4),
        ("compare/results.json", 4),
        ("cooja.json", 1),
    ] {
        let text = stored(name);
        let values = Deserializer::from_str(&text).into_iter::<Value>();
        let values = Value::from_iter(values.map(Result::unwrap));
        let runs = values[0].get("runs").unwrap_or(&values);
        let reports = files::load(&Source::new(name, &text)).unwrap();
        assert_eq!(reports.len(), count, "{name}");
        assert_kept(runs, &serde_json::to_value(reports).unwrap(), name);
    }
}

#[test]
fn the_report_has_the_tables_that_the_release_made() {
    let arguments = ["report", "sim.json", "compare", "cooja.json"];
    let page = common::sprig(Path::new(RESULTS), &arguments).unwrap();
    let is_table = |line: &&str| line.starts_with("<h2>") || line.starts_with("<tr>");
    assert_eq!(
        Vec::from_iter(page.lines().filter(is_table)),
        Vec::from_iter(stored("tables.html").lines())
    );
    // Each of the six settings has three charts, and each of the seven variants a tree.
    assert_eq!(page.matches("<svg").count(), 6 * 3 + 7);
}
