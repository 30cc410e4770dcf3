//! `sprig compare` and `sprig report`.

mod common;

use std::fs;

use common::{LINE, sprig, unicast, words};
use serde_json::Value;
use sprig::compare::pool::Experiment;
use sprig::compare::summary::Interval;
use sprig::{Report, Traffic, sim};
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
    let mut single: Value = serde_json::from_str(&single.unwrap()).unwrap();
    assert_eq!(single["provenance"]["command"][0], "sim");
    single["provenance"]["command"] =
        words(&format!("{COMPARE} --out out --topology net.csv")).into();
    assert_eq!(results["runs"][4], single);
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

/// A run of the command on files named net.csv and moves.dat.
fn moving(layout: &str, moves: &str, seed: u32) -> Report {
    let folder = folder("net.csv", layout);
    fs::write(folder.path().join("moves.dat"), moves).unwrap();
    let line = format!(
        "sim --scheme rpl-lite --traffic command --topology net.csv --mobility moves.dat --json --seed {seed}"
    );
    serde_json::from_str(&sprig(folder.path(), &words(&line)).unwrap()).unwrap()
}

/// For each experiment, the number of runs in each variant.
fn pools(reports: &[Report]) -> Vec<Vec<usize>> {
    let sizes = |e: &Experiment<'_>| e.variants.iter().map(|v| v.runs.len()).collect();
    Experiment::all(reports).iter().map(sizes).collect()
}

#[test]
fn only_runs_that_differ_in_the_seed_are_pooled() {
    let (near, far) = ("3 610 119 0\n", "3 610 900 0\n");
    let mut reports = vec![
        moving(LINE, near, 1),
        moving(&LINE.replace('\n', "\r\n"), near, 2),
        moving(LINE, far, 3),
        moving(&LINE.replace("40", "41"), near, 4),
    ];
    assert!(reports.iter().all(|run| run.setting == reports[0].setting));
    assert_eq!(pools(&reports), [[2], [1], [1]]);
    let inputs = &mut reports[1].provenance.as_mut().unwrap().inputs;
    inputs.get_mut("mobility").unwrap().file = "copy.dat".to_owned();
    assert_eq!(pools(&reports), [[2], [1], [1]]);
    // As sha256sum has it.
    assert_eq!(
        reports[0].provenance.as_ref().unwrap().inputs["topology"].sha256,
        "faed7152ac372e0821bda44bd3edaa99fddf8f5e8a05dd7e91c0cdf9f64bb2e8"
    );

    // Another command for the same run adds nothing, and another library is another variant.
    reports.truncate(2);
    reports.extend([reports[0].clone(), moving(LINE, near, 5)]);
    reports[2].provenance.as_mut().unwrap().command.clear();
    reports[3].provenance.as_mut().unwrap().model = Some("other".to_owned());
    assert_eq!(pools(&reports), [[2, 1]]);
    assert_eq!(
        Experiment::all(&reports)[0].variants[1].label,
        "rpl-lite [other]"
    );
}

#[test]
fn released_results_that_disagree_on_one_seed_stay_apart() {
    let reports = ["3 610 119 0\n", "3 610 900 0\n"].map(|moves| Report {
        provenance: None,
        ..moving(LINE, moves, 1)
    });
    assert_eq!(pools(&reports), [[1, 1]]);
    let page = sprig::page::render(&reports).unwrap();
    assert!(page.contains("<td>rpl-lite [row 2]</td>") && page.contains("by the heading alone"));
}

#[test]
fn scenario_files_of_one_name_are_told_apart() {
    let folder = folder("net.csv", LINE);
    for (name, length) in [("a", 10), ("b", 20)] {
        let text = format!(
            "topology = '../net.csv'\n[[traffic]]\nfrom = 'b'\nto = 'root'\ninterval = 5\nlength = {length}"
        );
        fs::create_dir(folder.path().join(name)).unwrap();
        fs::write(folder.path().join(name).join("x.toml"), text).unwrap();
    }
    let line = "compare --scenario a b --scheme rpl-lite --seeds 1 --out out";
    let printed = sprig(folder.path(), &words(line)).unwrap();
    for name in ["out/runs.csv", "out/summary.csv"] {
        let rows = csv::Reader::from_path(folder.path().join(name)).unwrap();
        let settings = Vec::from_iter(rows.into_records().map(|row| row.unwrap()[1].to_owned()));
        assert_ne!(settings[0], settings[1]);
        assert!(settings.iter().all(|setting| printed.contains(setting)));
    }
}

#[test]
fn resuming_spares_a_folder_that_is_no_comparison() {
    let folder = folder("net.csv", LINE);
    let out = folder.path().join("out");
    let line = "compare --scheme rpl-lite --seeds 1 --traffic command --topology net.csv --out out --resume";
    fs::create_dir_all(out.join("runs")).unwrap();
    for name in ["runs/1.json", "summary.csv"] {
        fs::write(out.join(name), "mine").unwrap();
    }
    let message = sprig(folder.path(), &words(line)).unwrap_err();
    assert!(
        message.contains("new or empty") && !message.contains("--resume"),
        "{message}"
    );
    assert_eq!(fs::read_to_string(out.join("summary.csv")).unwrap(), "mine");

    // A comparison that has finished no run leaves only `runs`.
    for name in ["runs/1.json", "summary.csv"] {
        fs::remove_file(out.join(name)).unwrap();
    }
    sprig(folder.path(), &words(line)).unwrap();
}

#[test]
fn each_scenario_file_runs_with_the_schemes_that_suit_it() {
    let folder = folder("net.csv", LINE);
    for (name, schemes, to) in [
        ("a.toml", "'cbfr', 'rpl-classic'", "to = 'others'"),
        ("b.toml", "'smrfet'", "query = 'kind=2'"),
    ] {
        let text = format!(
            "topology = 'net.csv'\nschemes = [{schemes}]\n[[traffic]]\nfrom = 'root'\n{to}\ninterval = 5\nlength = 50"
        );
        fs::write(folder.path().join(name), text).unwrap();
    }
    let rows = |more: &str| {
        let table = sprig(
            folder.path(),
            &words(&format!("compare --scenario . --seeds {more}")),
        )?;
        let firsts = table.lines().filter_map(|line| line.split(' ').next());
        Ok::<_, String>(
            Vec::from_iter(firsts.filter(|word| word.starts_with(char::is_lowercase))).join(" "),
        )
    };
    assert_eq!(rows("2").unwrap(), "a.toml: cbfr b.toml: smrfet");
    assert_eq!(
        rows("1 --scheme matrix --scheme caesar").unwrap(),
        "a.toml: matrix caesar b.toml: caesar"
    );
    assert!(
        rows("1 --scheme caesar --scheme mpl")
            .unwrap_err()
            .contains("mpl cannot carry")
    );
}

/// Stands in for Cooja. It notes each call, and fails on seed 2 while there is a file named `broken`.
const COOJA: &str = r#"echo >>calls
test -f broken && grep -q '<randomseed>2<' "$3" && echo 'out of heap' && exit 1
for node in 0 1 2 3; do echo "9 $node bench stats data_tx=1 control_tx=2 state_bytes=3"; done >"${2#--logdir=}/COOJA.testlog"
echo 'frames 7' >>"${2#--logdir=}/COOJA.testlog""#;

#[test]
fn a_comparison_in_cooja_resumes_where_it_failed() {
    let folder = folder("net.csv", LINE);
    let path = |name: &str| folder.path().join(name);
    let build = |name: &str, words: &str| {
        fs::write(
            path(name),
            format!("bench firmware version=1 mac=csma {words}"),
        )
        .unwrap();
    };
    build("a.cooja", "rpl=lite scheme=smrfet");
    build("a-again.cooja", "rpl=lite scheme=smrfet");
    build("b.cooja", "rpl=classic scheme=smrfet");
    build("c.cooja", "rpl=lite scheme=smrfet scheme=rpl-lite");
    build("d.cooja", "rpl=lite scheme=mpl scheme=rpl-lite");
    for (name, text) in [
        ("cooja.sh", COOJA),
        ("broken", ""),
        ("other.cooja", "hello"),
    ] {
        fs::write(path(name), text).unwrap();
    }
    let run = |more: &str| {
        let line = format!(
            "compare --topology net.csv --traffic group --query kind=2 --scheme smrfet --scheme mpl --firmware . --seeds 2 {more}"
        );
        let result = sprig(
            folder.path(),
            &[&words(&line)[..], &["--cooja", "sh cooja.sh"]].concat(),
        );
        let calls = fs::read(path("calls")).map_or(0, |calls| calls.len());
        fs::write(path("calls"), "").unwrap();
        (result, calls)
    };

    let (result, calls) = run("--out out --scheme smrf");
    assert!(
        result
            .unwrap_err()
            .contains("no firmware in the folder is built with smrf")
            && calls == 0
    );
    let (result, calls) = run("--out out");
    let message = result.unwrap_err();
    assert!(
        message.contains("3 of 6 runs failed") && message.contains("out of heap") && calls == 6,
        "{message}"
    );
    let page = sprig(folder.path(), &["report", "out"]).unwrap();
    assert!(page.contains("<td>smrfet (rpl-classic, cooja)</td><td>3</td><td>1</td>"));

    fs::remove_file(path("broken")).unwrap();
    assert!(
        run("--out out")
            .0
            .unwrap_err()
            .contains("--resume continues")
    );
    let (resumed, calls) = run("--out out --resume");
    assert_eq!((run("--out whole"), calls), ((resumed, 6), 3));
    for name in ["runs.csv", "summary.csv"] {
        let [resumed, whole] =
            ["out", "whole"].map(|out| fs::read_to_string(path(out).join(name)).unwrap());
        assert!(
            resumed == whole && whole.contains("mpl (cooja),3,2,"),
            "{whole}"
        );
    }

    // Only what has changed runs again.
    assert_eq!(run("--out out --resume").1, 0);
    build("d.cooja", "rpl=lite scheme=mpl scheme=rpl-lite new=1");
    assert_eq!(run("--out out --resume").1, 2);
    fs::write(path("net.csv"), LINE.replace("40", "41")).unwrap();
    assert_eq!(run("--out out --resume").1, 6);
    assert!(
        run("--out . --resume")
            .0
            .unwrap_err()
            .contains("needs a new or empty folder")
    );
}
