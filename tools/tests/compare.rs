//! `sprig compare` and `sprig report`.

mod common;

use std::fs;

use common::{LINE, sprig, unicast, words};
use serde_json::Value;
use sprig::compare::summary::Interval;
use sprig::{Traffic, sim};
use tempfile::TempDir;

const COMPARE: &str = "compare --scheme cbfr --scheme rpl-lite --state-bytes 216,220,312 --seeds 3 --traffic command --edge-rx 0.6";

fn folder(name: &str, table: &str) -> TempDir {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join(name), table).unwrap();
    folder
}

#[test]
fn an_interval_follows_students_t() {
    // The standard error is 1 / √3, and t is 4.303 with two degrees of freedom.
    let interval = Interval::of(&[1.0, 2.0, 3.0]).unwrap();
    assert_eq!(interval.mean, 2.0);
    assert!((interval.ci95.unwrap() - 2.484).abs() < 0.001);
    assert_eq!(
        (Interval::of(&[5.0]).unwrap().ci95, Interval::of(&[])),
        (None, None)
    );
}

#[test]
fn a_forward_is_wasted_unless_a_delivery_came_through_it() {
    // Nodes b, c and d are 1, 2 and 3 hops down, so 20 rounds need 120 forwards.
    for scheme in ["rpl-lite", "flood"] {
        let report = sim::run(
            &unicast(scheme, LINE, Traffic::Command),
            sim::Options::default(),
        )
        .unwrap();
        assert_eq!(
            (report.delivered, report.wasted_tx),
            (60, Some(report.data_tx - 120))
        );
        let of = |node: &sprig::report::NodeFigures| {
            (node.parent, node.data_tx - node.wasted_tx.unwrap())
        };
        assert_eq!(
            Vec::from_iter(report.by_node.iter().map(of)),
            [(None, 60), (Some(0), 40), (Some(1), 20), (Some(2), 0)]
        );
    }
}

#[test]
fn a_comparison_is_its_single_runs_and_saves_them() {
    let folder = folder("net.csv", LINE);
    let run = |line: &str| sprig(folder.path(), &words(&format!("{line} --topology net.csv")));
    let table = run(&format!("{COMPARE} --out out")).unwrap();
    let read = |name: &str| fs::read_to_string(folder.path().join("out").join(name)).unwrap();
    let results: Value = serde_json::from_str(&read("results.json")).unwrap();

    // 216 and 220 bytes buy the same table, and RPL Lite has no budget.
    assert_eq!(results["runs"].as_array().unwrap().len(), 9);
    let single =
        run("sim --scheme cbfr --state-bytes 312 --seed 2 --traffic command --edge-rx 0.6 --json");
    assert_eq!(
        results["runs"][4],
        serde_json::from_str::<Value>(&single.unwrap()).unwrap()
    );
    let frames = (3..6).map(|run| results["runs"][run]["frames"].as_f64().unwrap());
    let Interval { mean, ci95 } = Interval::of(&Vec::from_iter(frames)).unwrap();
    assert!((results["summary"][1]["frames"]["mean"].as_f64().unwrap() - mean).abs() < 1e-9);
    assert!(
        table.contains(&format!("{mean:.0} ± {:.0}", ci95.unwrap())),
        "{table}"
    );
    assert!(read("summary.csv").contains(&format!(",{mean},{},", ci95.unwrap())));
    assert_eq!(
        (
            read("runs.csv").lines().count(),
            read("summary.csv").lines().count()
        ),
        (10, 4)
    );

    assert!(
        run(&format!("{COMPARE} --out out"))
            .unwrap_err()
            .contains("--out needs a new or empty folder")
    );
    assert!(
        run(&format!("{COMPARE} --scheme matrix --out new"))
            .unwrap_err()
            .contains("matrix takes 288")
    );
    assert!(!folder.path().join("new").exists());
}

#[test]
fn the_page_is_whole_and_names_stay_text() {
    let (file, id) = ("=1+1<i>.csv", "<script>&'x</title>");
    let folder = folder(file, &format!("{LINE}{id},900,0,1\n"));
    let run = |line: &str| sprig(folder.path(), &words(line));
    run(&format!("{COMPARE} --topology {file} --out out")).unwrap();
    let summary = fs::read_to_string(folder.path().join("out/summary.csv")).unwrap();
    assert!(summary.contains("\n1,\"'=1+1<i>.csv: 5 nodes"), "{summary}");

    let other = run(&format!(
        "sim --scheme matrix --traffic echo --topology {file} --json"
    ))
    .unwrap();
    fs::write(folder.path().join("two.json"), other.repeat(2)).unwrap();
    let page = run("report out two.json").unwrap();
    let body = &page[page.find("<body>").unwrap()..page.find("</html>").unwrap()];
    let document = roxmltree::Document::parse(body).unwrap();
    let texts = |tag| {
        Vec::from_iter(
            document
                .descendants()
                .filter(|e| e.has_tag_name(tag))
                .map(|e| e.text().unwrap_or("")),
        )
    };
    assert!(texts("script").is_empty() && texts("i").is_empty());
    assert_eq!(
        texts("h2")
            .iter()
            .filter(|text| text.starts_with(file))
            .count(),
        2
    );
    assert!(texts("title").contains(&format!("{id}: 0 of 20 received, 0 forwards").as_str()));
    // Three charts for each setting, and a tree for each variant.
    assert_eq!(texts("svg").len(), 2 * 3 + 4);
    assert!(page.contains("<td>matrix</td><td>512</td><td>1</td>"));
    let mut links = document
        .descendants()
        .filter_map(|e| e.attribute("href").or(e.attribute("src")));
    assert!(links.all(|link| link.starts_with("data:")));

    for (text, cause) in [
        (
            other.replace("\"format_version\":1", "\"format_version\":2"),
            "format_version is 2",
        ),
        (LINE.to_owned(), "bad.json:1: not the results of a run"),
        (String::new(), "holds no run"),
    ] {
        fs::write(folder.path().join("bad.json"), text).unwrap();
        assert!(run("report bad.json").unwrap_err().contains(cause));
    }
}
