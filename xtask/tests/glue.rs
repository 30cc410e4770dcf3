//! The glue's rule for the node's memory, which no compiler checks.
//!
//! The MAC's interrupt reads the node. It stays out of other calls only if each of them gets the
//! node through the lock, and gets it anew.

use std::fs;

const GLUE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../contiki-glue");

fn sources() -> Vec<String> {
    let paths = fs::read_dir(GLUE).unwrap().map(|file| file.unwrap().path());
    paths
        .filter(|path| path.extension().is_some_and(|end| end == "c" || end == "h"))
        .map(|path| fs::read_to_string(path).unwrap())
        .collect()
}

/// The names of the functions that have a line with `text`. Each name starts a line.
fn functions_with(text: &str) -> Vec<String> {
    let mut found = Vec::new();
    for source in sources() {
        let mut function = "";
        for line in source.lines() {
            if line.starts_with(char::is_alphabetic) {
                function = line.split_once('(').map_or("", |(name, _)| name);
            }
            if line.contains(text) {
                found.push(function.to_owned());
            }
        }
    }
    found.sort();
    found
}

#[test]
fn only_the_lock_turns_memory_into_a_node() {
    assert_eq!(
        functions_with("(sprig_node_t *)"),
        ["lock", "sprig_borrow_if_free"]
    );
    assert_eq!(functions_with("is_free = false"), ["lock"]);
    assert_eq!(functions_with("is_free = true"), ["sprig_end_turn"]);
}

#[test]
fn no_variable_keeps_the_node_from_one_call_to_the_next() {
    for line in sources().iter().flat_map(|source| source.lines()) {
        let lasts = line.contains("static ") || !line.starts_with(' ');
        let declares = line.split(['=', ';']).next().unwrap();
        let is_variable = line.ends_with(';') && !declares.contains('(');
        assert!(
            !(lasts && is_variable && declares.contains("sprig_node_t")),
            "{line}"
        );
    }
}
