//! `sprig plan` as a user runs it.

use std::process::Command;

use serde_json::Value;

const NETWORK: &str = "--nodes 40 --fan-out 3 --schema kind=0..4,temp=10..41/2:dynamic";

fn plan(arguments: &str) -> Result<String, String> {
    let mut command = Command::new(env!("CARGO_BIN_EXE_sprig"));
    let output = command.arg("plan").args(arguments.split(' ')).output();
    let output = output.unwrap();
    if output.status.success() {
        return Ok(String::from_utf8(output.stdout).unwrap());
    }
    assert!(output.stdout.is_empty());
    Err(String::from_utf8(output.stderr).unwrap())
}

fn json(arguments: &str) -> Value {
    serde_json::from_str(&plan(&format!("{arguments} --json")).unwrap()).unwrap()
}

fn worst_rate(estimate: &Value) -> f64 {
    assert!(estimate.is_object(), "the scheme was refused");
    let rate = |service: &str| estimate[service]["false_positive_rate"].as_f64();
    rate("unicast")
        .into_iter()
        .chain(rate("group"))
        .fold(0.0, f64::max)
}

#[test]
fn every_scheme_gets_settings_that_the_glue_reads() {
    let glue = concat!(env!("CARGO_MANIFEST_DIR"), "/../contiki-glue");
    let sources: String = (std::fs::read_dir(glue).unwrap())
        .filter_map(|entry| std::fs::read_to_string(entry.unwrap().path()).ok())
        .collect();
    let text = plan(&format!("{NETWORK} --state-bytes 600")).unwrap();
    assert!(text.starts_with("40 nodes, fan-out 3, depth 3\n"), "{text}");
    for scheme in sprig::scheme::SCHEMES.iter().filter(|s| !s.is_baseline()) {
        let first = match scheme.name {
            "matrix" => "#define SPRIG_CONF_MATRIX_ENTRIES 26\n",
            "cbfr" => "#define SPRIG_CONF_CBFR_COUNTERS ",
            "orpl" => "#define SPRIG_CONF_ORPL_NEIGHBOURS 40\n",
            _ if scheme.elastic => "#define SPRIG_CONF_STATE_BYTES 600\n",
            _ => "routing state",
        };
        let head = format!("\n{}\n  {first}", scheme.name);
        assert!(text.contains(&head), "{text}");
    }
    for line in text.lines().filter(|line| line.contains("#define")) {
        let name = line.split_whitespace().nth(1).unwrap();
        assert!(sources.contains(name), "{line}");
    }
    assert!(text.contains("filter bytes   kind 1, temp 2\n"), "{text}");
    assert!(!text.contains("LOST"), "{text}");
}

#[test]
fn a_rate_is_met_by_its_budget_and_missed_by_a_byte_less() {
    for name in ["smrfet", "caesar", "caesar-unicast"] {
        let answer = json(&format!("{NETWORK} --scheme {name} --false-positives 0.02"));
        let estimate = &answer["schemes"][name];
        assert!(worst_rate(estimate) <= 0.02);
        let less = estimate["state_bytes"].as_u64().unwrap() - 1;
        let smaller = json(&format!("{NETWORK} --scheme {name} --state-bytes {less}"));
        assert!(worst_rate(&smaller["schemes"][name]) > 0.02, "{name}");
    }
}

#[test]
fn a_pair_is_planned_as_one_firmware() {
    for (pair, setting) in [
        ("caesar-groups,matrix", "SPRIG_CONF_MATRIX_ENTRIES"),
        ("smrfet,cbfr", "SPRIG_CONF_CBFR_COUNTERS"),
        ("smrfet,caesar-unicast", "SPRIG_CONF_ADDRESS_BYTES"),
    ] {
        for goal in ["--state-bytes 700", "--false-positives 0.02"] {
            let answer = json(&format!("{NETWORK} --scheme {pair} {goal}"));
            assert_eq!(answer["schemes"].as_object().unwrap().len(), 1);
            let estimate = &answer["schemes"][pair];
            assert!(worst_rate(estimate) <= 0.02, "{answer}");
            assert!(estimate["state_bytes"].as_u64().unwrap() <= 700, "{answer}");
            assert!(estimate["settings"][setting].is_u64(), "{answer}");
            assert_eq!(estimate["unicast"]["delivery_rate"], 1.0, "{answer}");
            assert_eq!(estimate["group"]["delivery_rate"], 1.0, "{answer}");
        }
    }
}

#[test]
fn flooding_has_no_settings_and_meets_no_rate() {
    let answer = json("--nodes 40 --fan-out 3 --scheme flooding --state-bytes 512");
    let estimate = &answer["schemes"]["flooding"];
    assert_eq!(estimate["settings"], serde_json::json!({}));
    assert_eq!(estimate["state_bytes"], 128);
    assert_eq!(estimate["unicast"]["delivery_rate"], 1.0);
    for schemes in ["flooding", "smrfet,flooding"] {
        let refusal = plan(&format!(
            "{NETWORK} --scheme {schemes} --false-positives 0.5"
        ));
        assert!(refusal.unwrap_err().contains("the rate is 100.00%"));
    }
}

#[test]
fn cbfr_gets_the_smallest_filter_that_meets_a_rate() {
    let answer = json("--scheme cbfr --nodes 40 --fan-out 3 --false-positives 0.02");
    let estimate = &answer["schemes"]["cbfr"];
    assert!(worst_rate(estimate) <= 0.02);
    assert_eq!(estimate["unicast"]["delivery_rate"], 1.0);
    let less = estimate["state_bytes"].as_u64().unwrap() - 1;
    let smaller = json(&format!(
        "--scheme cbfr --nodes 40 --fan-out 3 --state-bytes {less}"
    ));
    assert!(worst_rate(&smaller["schemes"]["cbfr"]) > 0.02);
}

#[test]
fn matrix_gets_a_table_that_lists_every_child() {
    let answer = json("--scheme matrix --nodes 40 --fan-out 9 --false-positives 0.1");
    let estimate = &answer["schemes"]["matrix"];
    assert_eq!(estimate["settings"]["SPRIG_CONF_MATRIX_ENTRIES"], 11);
    assert_eq!(estimate["unicast"]["extra_tx"], 0.0);
    assert_eq!(estimate["unicast"]["delivery_rate"], 1.0);
    let answer = json("--nodes 40 --fan-out 9 --state-bytes 380");
    let cause = answer["refused"]["matrix"].as_str().unwrap();
    assert!(cause.ends_with("lists 9 children"), "{cause}");
}

#[test]
fn orpl_has_one_size_and_its_anycasts_find_their_way() {
    let answer = json("--scheme orpl --nodes 40 --fan-out 3 --false-positives 0.02");
    let (estimate, cost) = (
        &answer["schemes"]["orpl"],
        &answer["schemes"]["orpl"]["unicast"],
    );
    assert_eq!(estimate["state_bytes"], 472);
    assert_eq!(cost["delivery_rate"], 1.0);
    assert!(cost["extra_tx"].as_f64().unwrap().abs() < 0.1, "{cost}");
    let small = json("--nodes 10 --fan-out 3 --state-bytes 471");
    assert_eq!(
        small["refused"]["orpl"],
        "--state-bytes is 471, but it takes 472"
    );
}

#[test]
fn a_small_budget_costs_transmissions_and_not_delivery() {
    let unicast = |bytes: u16| {
        let answer = json(&format!(
            "--scheme caesar --nodes 40 --fan-out 3 --state-bytes {bytes}"
        ));
        answer["schemes"]["caesar"]["unicast"].clone()
    };
    // The least that it takes, with one feature and one parameter.
    let (small, large) = (unicast(264 + 5 + 10), unicast(1024));
    // Of 39 nodes, 3 are one hop down, 9 two and 27 three.
    assert!((large["needed_tx"].as_f64().unwrap() - 102.0 / 39.0).abs() < 0.05);
    assert_eq!(large["extra_tx"], 0.0);
    assert!(small["extra_tx"].as_f64().unwrap() > 1.0);
    assert_eq!(small["delivery_rate"], 1.0);
}

#[test]
fn a_scheme_that_cannot_serve_says_why_and_the_others_answer() {
    let answer = json("--nodes 10 --fan-out 2 --schema temp=-20..60 --state-bytes 512");
    let cause = answer["refused"]["smrfet"].as_str().unwrap();
    assert!(cause.starts_with("\"temp\" spans -20..60"), "{cause}");
    assert_eq!(answer["schemes"]["caesar"]["filter_bytes"]["temp"], 8);
}

#[test]
fn bad_requests_name_their_fault() {
    let small = "--nodes 10 --fan-out 2";
    let schema = |text: &str| format!("{small} --state-bytes 512 --schema {text}");
    for (arguments, cause) in [
        (small.to_owned(), "--state-bytes"),
        (
            format!("{small} --state-bytes 512 --false-positives 0.1"),
            "cannot be used with",
        ),
        (
            format!("{small} --state-bytes 100"),
            "caesar: --state-bytes is 100, but it takes",
        ),
        (
            format!("{small} --false-positives NaN"),
            "--false-positives is NaN",
        ),
        (format!("{small} --false-positives 1"), "below 1"),
        (
            "--nodes 1 --fan-out 1 --state-bytes 512".to_owned(),
            "--nodes is 1",
        ),
        (
            "--nodes 9 --fan-out 0 --state-bytes 512".to_owned(),
            "--fan-out is 0",
        ),
        (
            "--nodes 99 --fan-out 1 --state-bytes 512".to_owned(),
            "98 hops deep",
        ),
        (
            schema("temp=1..2 --scheme mpl"),
            "mpl is only for comparison",
        ),
        (
            schema("temp=1..2 --scheme smrfet,orpl"),
            "pairs with no other",
        ),
        (schema("temp"), "is not NAME=MIN..MAX"),
        (schema("temp=9..1"), "is an empty range"),
        (schema("temp=0..9/0"), "from 1 to 65535"),
        (schema("temp=0..40000"), "from -32768 to 32767"),
        (schema("temp=0..9:fast"), "neither `dynamic` nor `multi`"),
        (schema("temp=0..9,temp=0..5"), "is defined twice"),
    ] {
        let error = plan(&arguments).unwrap_err();
        assert!(error.contains(cause), "{arguments}: {error}");
    }
}
