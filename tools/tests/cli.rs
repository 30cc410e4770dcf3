//! The command as a user runs it, from a folder outside the checkout.

mod common;

use std::process::Command;

use common::LINE;
use serde_json::{Value, json};

struct Run {
    ok: bool,
    out: String,
    err: String,
}

fn sprig(table: &str, arguments: &str) -> Run {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("net.csv"), table).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_sprig"));
    command.current_dir(&folder).args(arguments.split(' '));
    let output = command.output().unwrap();
    Run {
        ok: output.status.success(),
        out: String::from_utf8(output.stdout).unwrap(),
        err: String::from_utf8(output.stderr).unwrap(),
    }
}

const GROUP: &str = "--scheme smrfet --topology net.csv --traffic group";

#[test]
fn the_demo_reaches_the_nodes_that_match() {
    let run = sprig("", "demo");
    let list = |label| run.out.lines().find_map(|line| line.strip_prefix(label));
    assert!(run.ok && run.out.contains("1600 of 1600"), "{}", run.out);
    let matching = list("Nodes that match:").unwrap().trim();
    assert_eq!(matching, list("Nodes that received:").unwrap().trim());
}

#[test]
fn json_is_one_object_and_warnings_stay_out_of_it() {
    let table = format!("{LINE}far \"away\",900,0,2\n");
    let run = sprig(&table, &format!("sim {GROUP} --query kind=2 --json"));
    assert!(run.ok);
    assert!(
        run.err
            .starts_with("warning: net.csv: 1 of 5 nodes cannot reach the root")
    );

    let mut report: Value = serde_json::from_str(&run.out).unwrap();
    for measured in ["control_tx", "frames", "latency_ms_mean"] {
        let value = report.as_object_mut().unwrap().remove(measured).unwrap();
        assert!(value.as_f64().unwrap() > 0.0);
    }
    for (list, length) in [("latency_ms_percentiles", 101), ("by_node", 5)] {
        let value = report.as_object_mut().unwrap().remove(list).unwrap();
        assert_eq!(value.as_array().unwrap().len(), length);
    }
    let provenance = report
        .as_object_mut()
        .unwrap()
        .remove("provenance")
        .unwrap();
    assert_eq!(provenance["inputs"]["topology"]["file"], "net.csv");
    let expected = json!({
        "timeline": {"start_s": 600, "step_s": 10, "expected": vec![3; 100], "delivered": vec![2; 100]},
        "setting": "net.csv: 5 nodes, root a, range 50 m, edge 1, group traffic to kind=2..2",
        "wasted_tx": 0,
        "format_version": 1, "simulator": "sim", "mac": "csma", "scheme": "smrfet", "traffic": "group",
        "seed": 1, "range": 50.0, "edge_rx": 1.0, "nodes": 5, "expected": 300, "delivered": 200,
        "wrong_deliveries": 0, "duplicates": 0, "data_tx": 300, "routing_state_bytes_max": 512,
        "by_hops": ([0, 0, 100, 100].map(|n| json!({"expected": n, "delivered": n}))),
        "receivers": {"c": 100, "d": 100}, "unreachable": ["far \"away\""],
    });
    assert_eq!(report, expected);
}

#[test]
fn both_commands_refuse_bad_input_alike() {
    let twice = format!("{LINE}b,1,1,1\n");
    for command in ["sim", "cooja --firmware none.cooja --cooja false"] {
        for (table, options, cause) in [
            (
                twice.as_str(),
                "--query kind=2",
                "net.csv:6: duplicate id \"b\"",
            ),
            (
                LINE,
                "--query heat=2",
                "net.csv:1: unknown feature \"heat\"",
            ),
            (LINE, "--query kind=3..2", "is an empty range"),
            (LINE, "--query kind=2 --edge-rx 1.5", "--edge-rx is 1.5"),
            (
                LINE,
                "--query kind=2 --mobility net.csv",
                "net.csv:2: \"a\" is not a node index",
            ),
            (
                LINE,
                "--query kind=2 --mobility none.dat",
                "none.dat: cannot read",
            ),
        ] {
            let run = sprig(table, &format!("{command} {GROUP} {options}"));
            assert!(!run.ok && run.out.is_empty());
            assert!(run.err.contains(cause), "{}", run.err);
        }
    }
}
