//! `sprig iotlab` with a mock of the testbed's API on loopback, and a script for its aggregator.
//! `make test` installs the official client and runs the test that needs it.

mod common;

use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpListener;
use std::process::Command;
use std::time::Duration;

use common::{error, sprig, words};
use serde_json::{Value, json};
use sprig::iotlab::Experiment;
use tempfile::TempDir;

const FIRMWARE: &str = "\x7fELF\x01\0bench firmware version=1 rpl=lite mac=csma scheme=caesar\0";
const WRITE: &str = "iotlab write --scheme caesar --topology nodes.json --root m3-7 --traffic command --firmware a.iotlab --out run";

/// Plays nodes m3-1, m3-2 and m3-7 in a line from m3-7, with a hop of 10 ms. Node m3-3 is dead.
const AGGREGATOR: &str = r#"
clock=1700000000
say() { echo "$clock.$1;m3-$2;bench $3"; }
while IFS=';' read -r host text; do
  node=${host#m3-}; clock=$((clock + 1)); set -- $text
  case $node,$1 in
    3,*) continue ;;
    *,info) say 000 "$node" "firmware version=1 rpl=lite mac=csma scheme=$SCHEME"; say 000 "$node" "address fd00::$node" ;;
    *,send) say 000 "$node" "sent $2"; say "0${3#fd00::}0" "${3#fd00::}" "recv $2 16" ;;
    *,stats) say 000 "$node" "stats data_tx=$node control_tx=10 state_bytes=512 link=$node parent=$((node == 1 ? 7 : node == 2))" ;;
  esac
  say 000 "$node" "ok $1"
done"#;

fn node_list() -> String {
    let node = |n: u8| json!({"network_address": format!("m3-{n}.grenoble.iot-lab.info"), "x": n.to_string(), "y": "0", "z": "0"});
    json!({"items": ([1, 2, 3, 7].map(node))}).to_string()
}

fn prepare(nodes: &str, firmware: &str) -> (TempDir, Result<String, String>) {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("nodes.json"), nodes).unwrap();
    fs::write(folder.path().join("a.iotlab"), firmware).unwrap();
    let result = sprig(folder.path(), &words(WRITE));
    (folder, result)
}

fn drive(folder: &TempDir, aggregator: &str) -> anyhow::Result<()> {
    let pace = |time| Duration::from_micros(time / 500);
    Experiment::open(&folder.path().join("run"))?.drive(aggregator, pace, |_| {})
}

#[test]
fn what_the_testbed_could_not_run_is_refused_before_anything_is_written() {
    for (nodes, firmware, cause) in [
        (
            node_list().replace("m3-2.", "$(reboot)-2."),
            FIRMWARE.to_owned(),
            "is not a name such as",
        ),
        (
            node_list().replace("m3-2.", "a8-2."),
            FIRMWARE.to_owned(),
            "differs from the root",
        ),
        (
            node_list(),
            FIRMWARE.replace("caesar", "cbfr"),
            "does not match --scheme",
        ),
        (
            node_list(),
            FIRMWARE.replace('\x01', "\x02"),
            "IoT-LAB cannot flash it",
        ),
    ] {
        let (folder, result) = prepare(&nodes, &firmware);
        assert!(result.unwrap_err().contains(cause), "{cause}");
        assert!(!folder.path().join("run").exists());
    }
}

#[test]
fn a_driven_run_is_scored_and_a_dead_node_counts_as_loss() {
    let (folder, _) = prepare(&node_list(), FIRMWARE);
    fs::remove_file(folder.path().join("nodes.json")).unwrap();
    drive(&folder, &format!("SCHEME=caesar{AGGREGATOR}")).unwrap();
    let score = |options: &str| {
        sprig(
            folder.path(),
            &words(&format!("iotlab score run --json{options}")),
        )
    };
    let text = score("").unwrap();
    let report: Value = serde_json::from_str(&text).unwrap();
    assert_eq!(
        (&report["expected"], &report["delivered"]),
        (&json!(60), &json!(40))
    );
    assert_eq!(
        (
            &report["latency_ms_mean"],
            &report["data_tx"],
            &report["frames"]
        ),
        (&json!(15.0), &json!(10), &Value::Null)
    );
    assert_eq!(report["unreachable"], json!(["m3-3.grenoble.iot-lab.info"]));
    assert_eq!(
        report["by_hops"][2],
        json!({"expected": 20, "delivered": 20})
    );
    fs::write(folder.path().join("run.json"), &text).unwrap();
    assert!(
        sprig(folder.path(), &["report", "run.json"])
            .unwrap()
            .contains("caesar (iotlab)")
    );

    let log = fs::read_to_string(folder.path().join("run/serial.log")).unwrap();
    let rescore = |bytes: &[u8]| {
        fs::write(folder.path().join("other.log"), bytes).unwrap();
        score(" --log other.log")
    };
    let noise = b"1.0;Aggregator started\n2.0;m3-9;bench recv 0 16\n3.0;m3-1;\xff\0\r\n4.0;m3-1;bench recv x\n";
    assert_eq!(
        rescore(&[noise, log.replace('\n', "\r\n").as_bytes()].concat()).unwrap(),
        text.replace(r#""--json"]"#, r#""--json","--log","other.log"]"#)
    );
    assert!(
        rescore(log.repeat(2).as_bytes())
            .unwrap_err()
            .contains("a second run starts here")
    );
    assert!(
        rescore(&log.as_bytes()[..log.len() / 2])
            .unwrap_err()
            .contains("ends before the run does")
    );
    assert!(
        rescore(noise)
            .unwrap_err()
            .contains("this is not the run's log")
    );
    assert!(error(drive(&folder, "true")).contains("move any old one away"));
}

#[test]
fn a_run_that_cannot_work_stops_at_once() {
    for (aggregator, cause) in [
        (
            format!("SCHEME=cbfr{AGGREGATOR}"),
            "does not match --scheme caesar",
        ),
        (
            "while read -r line; do :; done".to_owned(),
            "the root, m3-7, does not answer",
        ),
        ("true".to_owned(), "the aggregator ended before the run did"),
    ] {
        let message = error(drive(&prepare(&node_list(), FIRMWARE).0, &aggregator));
        assert!(message.contains(cause), "{message}");
    }
}

/// Answers the client until it has submitted an experiment, and returns that request's body.
fn serve(listener: &TcpListener) -> String {
    loop {
        let mut stream = BufReader::new(listener.accept().unwrap().0);
        let lines = stream.by_ref().lines().map(Result::unwrap);
        let head: Vec<String> = lines.take_while(|line| !line.is_empty()).collect();
        let length = head
            .iter()
            .find_map(|line| line.strip_prefix("Content-Length: "));
        let mut body = vec![0; length.map_or(0, |length| length.parse().unwrap())];
        stream.read_exact(&mut body).unwrap();
        let answer = match head[0].as_str() {
            "GET /api/sites HTTP/1.1" => r#"{"items": [{"site": "grenoble"}]}"#,
            "POST /api/experiments HTTP/1.1" => r#"{"id": 42}"#,
            other => panic!("unexpected request: {other}"),
        };
        let length = answer.len();
        write!(
            stream.get_mut(),
            "HTTP/1.1 200 OK\r\nConnection: close\r\nContent-Length: {length}\r\n\r\n{answer}"
        )
        .unwrap();
        if !body.is_empty() {
            return String::from_utf8(body).unwrap();
        }
    }
}

#[test]
#[ignore = "needs iotlab-experiment"]
fn the_official_client_submits_the_nodes_and_the_firmware() {
    let (folder, result) = prepare(&node_list(), FIRMWARE);
    assert!(
        result
            .unwrap()
            .starts_with("To reserve 4 nodes for 22 minutes")
    );
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let mock = format!("http://{}", listener.local_addr().unwrap());
    let server = std::thread::spawn(move || serve(&listener));

    // An empty home has no file that overrides the address. The proxy would catch the default one.
    let mut shell = Command::new("sh");
    shell
        .env_clear()
        .env("PATH", std::env::var_os("PATH").unwrap())
        .env("HOME", folder.path());
    shell
        .env("IOTLAB_API_URL", format!("{mock}/api/"))
        .env("https_proxy", &mock);
    let output = shell
        .current_dir(&folder)
        .args(words("run/submit.sh --user test --password test"))
        .output()
        .unwrap();
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    assert_eq!(
        serde_json::from_slice::<Value>(&output.stdout).unwrap(),
        json!({"id": 42})
    );

    let body = server.join().unwrap();
    assert!(body.contains(FIRMWARE));
    let mut values = serde_json::Deserializer::from_str(&body[body.find("\r\n\r\n{").unwrap()..])
        .into_iter::<Value>();
    let experiment = values.next().unwrap().unwrap();
    let nodes = json!([1, 2, 3, 7].map(|n| format!("m3-{n}.grenoble.iot-lab.info")));
    assert_eq!(
        (&experiment["duration"], &experiment["nodes"]),
        (&json!(22), &nodes)
    );
    assert_eq!(experiment["firmwareassociations"][0]["nodes"], nodes);
}
