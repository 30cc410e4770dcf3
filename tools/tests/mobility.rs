//! BonnMotion traces, and `sprig crwp`.

mod common;

use std::io::Write;
use std::process::Command;

use common::{GRID, LINE, error, topology};
use flate2::{Compression, write::GzEncoder};
use sprig::SECOND;
use sprig::mobility::{self, Move};
use sprig::source::Source;

fn bonnmotion(text: &str) -> anyhow::Result<Vec<String>> {
    let moves = mobility::parse(&Source::new("walk.movements", text), 2)?;
    Ok(moves.iter().map(Move::to_string).collect())
}

fn sprig(arguments: &str, files: &[(&str, &[u8])]) -> Result<String, String> {
    let folder = tempfile::tempdir().unwrap();
    for (name, bytes) in files {
        std::fs::write(folder.path().join(name), bytes).unwrap();
    }
    let mut command = Command::new(env!("CARGO_BIN_EXE_sprig"));
    command.current_dir(&folder).args(arguments.split(' '));
    let output = command.output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    match output.status.success() {
        true => Ok(text(output.stdout)),
        false => Err(text(output.stderr)),
    }
}

fn crwp(options: &str) -> Result<String, String> {
    let arguments = format!("crwp --topology net.csv {options}");
    sprig(&arguments, &[("net.csv", GRID.as_bytes())])
}

#[test]
fn legs_become_jumps_in_any_order_of_waypoints() {
    let expected = ["0 0 5 5", "1 0 0 0", "1 11 4 0", "1 12 8 0", "1 12 8 9"];
    for second_line in ["3 0 0 10 0 0 12 8 0 12 8 9", "12 8 0 3 0 0 12 8 9 10 0 0"] {
        let text = format!("0 5 5 \r\n\n{second_line}\n");
        assert_eq!(bonnmotion(&text).unwrap(), expected);
    }
    assert_eq!(bonnmotion("0 0 0 1e30 1e300 0").unwrap().len(), 3601);
}

#[test]
fn a_comment_with_no_words_may_open_a_trace() {
    for comment in ["#", "# \"\""] {
        let text = format!("{comment}\n# index seconds x y\n1 0 3 4\n");
        let moves = mobility::parse(&Source::new("walk.dat", &text), 2).unwrap();
        let lines: Vec<String> = moves.iter().map(Move::to_string).collect();
        assert_eq!(lines, ["1 0 3 4"]);
    }
}

#[test]
fn a_bad_trace_names_its_line() {
    for (text, cause) in [
        ("", "1: the file holds no movement"),
        ("0 0 0\n0 1 1 5 2", "2: 5 fields"),
        ("0 0 NaN", "1: \"NaN\" is not a number"),
        ("-1 0 0", "1: the time -1 is negative"),
        ("0 0 0\n0 0 0\n0 0 0", "3: the topology has only 2 nodes"),
        ("#3D\n0 0 0 0", "1: a trace in three dimensions"),
    ] {
        let message = error(bonnmotion(text));
        let start = format!("walk.movements:{cause}");
        assert!(message.starts_with(&start), "{message}");
    }
}

#[test]
fn a_short_gzipped_trace_places_its_nodes_and_leaves_them_where_it_ends() {
    // Node b starts beside the root and walks off for good. The trace lacks node d.
    let mut packer = GzEncoder::new(Vec::new(), Compression::default());
    let trace = "0 80 -40\n0 40 -40 100 40 -40 110 -900 0\n0 80 0\n";
    packer.write_all(trace.as_bytes()).unwrap();
    let packed = packer.finish().unwrap();
    let run = |bytes| {
        let arguments =
            "sim --scheme cbfr --topology n.csv --traffic command --mobility w.movements.gz --json";
        sprig(
            arguments,
            &[("n.csv", LINE.as_bytes()), ("w.movements.gz", bytes)],
        )
    };
    let report: serde_json::Value = serde_json::from_str(&run(&packed).unwrap()).unwrap();
    assert_eq!(report["receivers"], serde_json::json!({"c": 20, "d": 20}));
    assert_eq!(report["losses"]["out_of_reach"], 20);
    assert_eq!(report["by_hops"][1]["expected"], 40);
    let cut = run(&packed[..packed.len() - 9]).unwrap_err();
    assert!(cut.contains("w.movements.gz: cannot unpack"), "{cut}");
}

#[test]
fn crwp_keeps_to_the_papers_model() {
    let text = crwp("--percent 10").unwrap();
    assert_eq!(text, crwp("--percent 10").unwrap());
    assert_ne!(text, crwp("--percent 10 --seed 2").unwrap());
    let moves = mobility::parse(&Source::new("out.dat", &text), 101).unwrap();
    let lines: Vec<String> = moves.iter().map(Move::to_string).collect();
    assert!(text.lines().eq(&lines), "Cooja needs them sorted");

    let homes: Vec<_> = (topology(GRID).nodes.iter())
        .map(|node| (node.position.x, node.position.y))
        .collect();
    let (mut places, mut last, mut stops) = (homes.clone(), [0; 101], [0; 101]);
    let (mut most_away, mut trips) = (0, std::collections::BTreeSet::new());
    for Move { time, node, x, y } in moves {
        assert!(node != 0 && time > 600 * SECOND);
        assert!((20.0..=380.0).contains(&x) && (20.0..=380.0).contains(&y));
        let metres = (x - places[node].0).hypot(y - places[node].1);
        let seconds = (time - last[node]) as f64 / SECOND as f64;
        if places[node] != homes[node] {
            let pause = if seconds > 1.01 { 300.0 } else { 0.0 };
            assert!((metres / (seconds - pause) - 4.0).abs() < 0.01 || metres < 4.0);
            assert!(seconds - pause < 1.01);
            stops[node] += usize::from(pause > 0.0);
        }
        (places[node], last[node]) = ((x, y), time);
        if places[node] == homes[node] {
            trips.insert(std::mem::take(&mut stops[node]));
        }
        most_away = most_away.max((0..101).filter(|&n| places[n] != homes[n]).count());
    }
    assert_eq!(places, homes);
    assert_eq!((most_away, Vec::from_iter(trips)), (10, vec![1, 2, 3]));
}

#[test]
fn crwp_refuses_what_makes_no_trace() {
    for (options, cause) in [
        ("--percent 0.5", "at least one of 100 nodes"),
        ("--percent 101", "--percent is 101"),
        ("--percent NaN", "--percent is NaN"),
        ("--speed 0", "--speed is 0"),
        ("--speed 1e-9", "a trip could take more than"),
        ("--margin inf", "a trip could take more than"),
        ("--margin=-1", "--margin is -1"),
        ("--stops 0", "--stops"),
        ("--end 600", "must be after --start"),
    ] {
        let message = crwp(options).unwrap_err();
        assert!(message.contains(cause), "{options}: {message}");
    }
    assert!(crwp("--percent 100 --pause 0 --end 900").is_ok());
}
