//! `sprig cooja` up to Cooja's door, and back from it. A shell script stands in for Cooja and
//! leaves a prepared log.

mod common;

use std::fs;

use common::{LINE, error, group, scripted, unicast};
use sprig::compare::pool::Experiment;
use sprig::cooja::csc::{Csc, Platform};
use sprig::cooja::{self, Options};
use sprig::mobility::Move;
use sprig::{Report, SECOND, Scenario, Traffic};
use tempfile::TempDir;

const ENDING: &str = "\
9 0 bench stats data_tx=1 control_tx=10 state_bytes=512
9 1 bench stats data_tx=2 control_tx=20 state_bytes=600
9 2 bench stats data_tx=3 control_tx=30 state_bytes=512
9 3 bench stats data_tx=4 control_tx=40 state_bytes=512
frames 77
";

struct Bench {
    folder: TempDir,
    options: Options,
}

impl Bench {
    fn new(firmware: &str, schemes: &str, log: &str) -> Self {
        let folder = TempDir::new().unwrap();
        let path = |name: &str| folder.path().join(name);
        let image = format!("\x7fELF\0bench firmware version=1 rpl=lite {schemes}\0scheme=junk");
        fs::write(path(firmware), image).unwrap();
        fs::write(path("log"), log).unwrap();
        let script = r#"test "$1" = --no-gui && test -f "$3" &&
            cp "${0%/*}/log" "${2#--logdir=}/COOJA.testlog"; echo 'out of heap'"#;
        fs::write(path("cooja.sh"), script).unwrap();
        let options = Options {
            firmware: path(firmware),
            command: format!("sh '{}'", path("cooja.sh").display()),
            keep: Some(path("it's a $run")),
        };
        Self { folder, options }
    }

    fn smrfet(log: &str) -> Self {
        Self::new("my mote.cooja", "scheme=smrfet", log)
    }

    fn run(&self, scenario: &Scenario) -> anyhow::Result<Report> {
        cooja::run(scenario, &self.options)
    }

    fn kept(&self, name: &str) -> String {
        fs::read_to_string(self.folder.path().join("it's a $run").join(name)).unwrap()
    }
}

fn texts(xml: &str, tag: &str) -> Vec<String> {
    let document = roxmltree::Document::parse(xml).unwrap();
    let elements = document.descendants().filter(|node| node.has_tag_name(tag));
    elements.map(|e| e.text().unwrap().to_owned()).collect()
}

#[test]
fn a_log_becomes_a_report() {
    let events = "Random seed: 1\n5 0 [INFO: Main] hello\n600002000 0 bench sent 0\n\
        600032000 2 bench recv 0 16\n600040000 3 bench corrupt 16\n";
    let bench = Bench::smrfet(&format!("{events}{ENDING}"));
    let report = bench.run(&group("smrfet", LINE, "kind=2")).unwrap();
    assert_eq!((report.delivered, report.wrong_deliveries), (1, 1));
    assert_eq!(report.latency_ms_mean, Some(30.0));
    assert_eq!(
        (report.data_tx, report.control_tx, report.frames),
        (10, 100, Some(77))
    );
    assert_eq!(report.routing_state_bytes_max, 600);
}

#[test]
fn other_firmware_is_never_pooled() {
    let run = |name: &str, words: &str, seed: u32| {
        let log = format!("1 0 bench settings neighbours=16 queue_buffers=8\n{ENDING}");
        let bench = Bench::new(name, "", &log);
        let image = format!("bench firmware version=1 mac=csma scheme=cbfr {words}");
        fs::write(&bench.options.firmware, image).unwrap();
        let mut scenario = unicast("cbfr", LINE, Traffic::Command);
        scenario.seed = seed;
        bench.run(&scenario).unwrap()
    };
    let reports = [
        run("a.cooja", "rpl=lite", 1),
        run("renamed.cooja", "rpl=lite", 2),
        run("a.cooja", "rpl=classic", 3),
        run("b.cooja", "rpl=lite other=1", 4),
    ];
    let variants = &Experiment::all(&reports)[0].variants;
    assert_eq!(
        Vec::from_iter(variants.iter().map(|v| (v.label.as_str(), v.runs.len()))),
        [
            ("cbfr (cooja) [a.cooja]", 2),
            ("cbfr (rpl-classic, cooja)", 1),
            ("cbfr (cooja) [b.cooja]", 1)
        ]
    );
    let described = reports[2].provenance.as_ref().unwrap().describe();
    assert!(
        described.ends_with("rpl-classic, neighbours 16, queue_buffers 8"),
        "{described}"
    );
}

#[test]
fn matrix_tables_and_shared_addresses_are_reported() {
    let events = "\
1 1 bench address fd00::ff:fe00:7
2 1 bench address fd00::ff:fe00:9
3 1 bench address fd00::ff:fe00:7
4 2 bench address fd00::ff:fe00:9
9 0 bench matrix state=1 entries=1 peak_entries=3 overflows=0 searches=2
9 1 bench matrix state=3 entries=1 peak_entries=5 overflows=1 searches=4
9 2 bench matrix state=1 entries=0 peak_entries=4 overflows=0 searches=0
";
    let bench = Bench::new("m.cooja", "scheme=matrix", &format!("{events}{ENDING}"));
    let report = bench.run(&unicast("matrix", LINE, Traffic::Command));
    let expected = sprig::report::MatrixFigures {
        peak_entries_root: 3,
        peak_entries_others: 5,
        overflows: 1,
        searches: 6,
        addresses_assigned_twice: 1,
    };
    assert_eq!(report.unwrap().matrix, Some(expected));
}

#[test]
fn an_incomplete_run_is_never_scored() {
    let silent = ENDING.replace("9 2 bench stats", "9 2 nothing");
    let deaf = format!("1 0 typed root\n2 0 bench ok root\n3 1 typed set kind 1\n{ENDING}");
    for (log, cause) in [
        (deaf.as_str(), "node \"b\" missed 1 of its serial commands"),
        ("", "out of heap"),
        (silent.as_str(), "node \"c\" did not answer"),
        (
            "1 1 bench error set argument\n",
            "net.csv:3: the mote refused `set`: argument",
        ),
        ("1 4 bench recv 0 16\n", "cannot read this line"),
    ] {
        let message = error(Bench::smrfet(log).run(&group("smrfet", LINE, "kind=2")));
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn the_firmware_must_match_the_schemes() {
    let accepts = |schemes: &str, scenario: Scenario| {
        let result = Bench::new("a.cooja", schemes, ENDING).run(&scenario);
        let refusal = result.err().map(|error| format!("{error:#}"));
        if let Some(refusal) = &refusal {
            assert!(refusal.contains("does not match --scheme"), "{refusal}");
        }
        refusal.is_none()
    };
    let multicast = |scheme| group(scheme, LINE, "kind=2");
    let command = |scheme| unicast(scheme, LINE, Traffic::Command);
    assert!(accepts(
        "scheme=smrf scheme=rpl-classic",
        multicast("smrf-all")
    ));
    assert!(accepts(
        "scheme=smrfet scheme=rpl-lite",
        command("smrfet,rpl-lite")
    ));
    for described in [
        "scheme=caesar-groups scheme=cbfr",
        "scheme=caesar-groups+cbfr",
    ] {
        assert!(accepts(described, command("cbfr,caesar-groups")));
        assert!(!accepts(described, multicast("caesar-groups")));
    }
    let halves = command("caesar-groups,caesar-unicast");
    assert!(accepts("scheme=caesar", halves));
    assert!(!accepts("scheme=caesar", command("caesar-unicast")));
    assert!(!accepts("scheme=flooding", command("flood")));
    assert!(!accepts("scheme=smrf", multicast("smrfet")));
    assert!(!accepts("scheme=smrfet", command("smrfet,rpl-lite")));
    assert!(!accepts("scheme=rpl-classic", command("rpl-lite")));
    assert!(!accepts(
        "scheme=smrfet scheme=rpl-lite",
        command("rpl-lite")
    ));
}

#[test]
fn other_files_are_not_taken_for_the_firmware() {
    let scenario = group("smrfet", LINE, "kind=2");
    let bench = Bench::new("a.hex", "scheme=smrfet", ENDING);
    assert!(error(bench.run(&scenario)).ends_with("ends in .cooja, .sky or .z1"));
    let bench = Bench::smrfet(ENDING);
    fs::write(&bench.options.firmware, "hello-world").unwrap();
    assert!(error(bench.run(&scenario)).ends_with("not a build of examples/bench"));
    fs::write(&bench.options.firmware, "bench firmware version=2").unwrap();
    assert!(error(bench.run(&scenario)).contains("speaks version 2"));
}

#[test]
fn a_used_folder_is_left_alone() {
    let bench = Bench::smrfet(ENDING);
    let scenario = group("smrfet", LINE, "kind=2");
    bench.run(&scenario).unwrap();
    assert!(error(bench.run(&scenario)).ends_with("--keep needs a new or empty folder"));
    assert_eq!(bench.kept("COOJA.testlog"), ENDING);
}

#[test]
fn column_names_stay_text() {
    let name = "<a> \"//*\n%é";
    let table = LINE.replace("kind", &format!("\"{}\"", name.replace('"', "\"\"")));
    let bench = Bench::smrfet(ENDING);
    bench
        .run(&group("smrfet", &table, &format!("{name}=2")))
        .unwrap();

    let word = "%3Ca%3E%20%22%2F%2F%2A%0A%25%C3%A9";
    let commands = bench.kept("commands.tsv");
    assert!(commands.starts_with(&format!("2000\t0\t-\tset {word} 2\n")));
    assert!(commands.contains(&format!("\n600000\t0\t-\trange 0 {word} 2 2\n")));

    let plain = Bench::smrfet(ENDING);
    plain.run(&group("smrfet", LINE, "kind=2")).unwrap();
    assert_eq!(bench.kept("simulation.csc"), plain.kept("simulation.csc"));
}

#[test]
fn a_name_that_a_mote_would_cut_short_is_refused() {
    let name = "n".repeat(120);
    let scenario = group("smrfet", &LINE.replace("kind", &name), &format!("{name}=2"));
    let message = error(Bench::smrfet(ENDING).run(&scenario));
    assert!(message.starts_with("net.csv:1: feature names are too long"));
}

#[test]
fn stock_groups_are_joined_by_members_or_by_all() {
    for (scheme, expected) in [("smrf", vec!["2", "3"]), ("smrf-all", vec!["1", "2", "3"])] {
        let bench = Bench::new("a.cooja", "scheme=smrf", ENDING);
        bench.run(&group(scheme, LINE, "kind=2")).unwrap();
        let commands = bench.kept("commands.tsv");
        let joins = commands.lines().filter(|line| line.contains("join"));
        let nodes: Vec<_> = joins.map(|line| line.split('\t').nth(1).unwrap()).collect();
        assert_eq!(nodes, expected);
    }
}

#[test]
fn emulated_motes_load_the_firmware_with_no_command() {
    let bench = Bench::new("a.z1", "scheme=rpl-lite", ENDING);
    let mut scenario = unicast("rpl-lite", LINE, Traffic::Command);
    let (time, node, x, y) = (SECOND / 2, 3, 1.5, 2.0);
    scenario.moves = vec![Move { time, node, x, y }];
    bench.run(&scenario).unwrap();

    let xml = bench.kept("simulation.csc");
    assert_eq!(texts(&xml, "firmware"), ["[CONFIG_DIR]/bench.z1"]);
    assert!(texts(&xml, "commands").is_empty());
    assert_eq!(texts(&xml, "x"), ["0", "40", "80", "120"]);
    assert_eq!(texts(&xml, "positions"), ["[CONFIG_DIR]/positions.dat"]);
    assert_eq!(bench.kept("positions.dat"), "3 0.5 1.5 2\n0 1348.5 0 0\n");
    assert!(
        bench
            .kept("commands.tsv")
            .contains("\n600750\t0\t2\tsend 1\n")
    );
}

#[test]
fn the_writer_escapes_text_and_refuses_a_name_that_breaks_its_command() {
    let mut csc = Csc {
        title: "</title> & ]]>".to_owned(),
        seed: 1,
        range: 50.0,
        edge_rx: 1.0,
        medium: Default::default(),
        platform: Platform::Cooja,
        firmware: "../firmware/bench.cooja".to_owned(),
        motes: Vec::new(),
        positions: None,
        script: "if (a < b && c > \"d\") {}".to_owned(),
    };
    let mut xml = Vec::new();
    csc.write(&mut xml).unwrap();
    let xml = String::from_utf8(xml).unwrap();
    assert_eq!(texts(&xml, "title"), [csc.title.as_str()]);
    assert_eq!(texts(&xml, "script"), [csc.script.as_str()]);
    assert!(texts(&xml, "commands")[0].ends_with("' bench.cooja"));

    csc.firmware = "it's.cooja".to_owned();
    assert!(csc.write(Vec::new()).is_err());
}

#[test]
fn listed_links_and_a_wider_disturbance_survive_the_trip_through_a_file() {
    let mut scenario = unicast("rpl-lite", LINE, Traffic::Command);
    (
        scenario.topology.medium.interference,
        scenario.topology.medium.tx_chance,
    ) = (2.0, 0.5);
    for links in [
        None,
        Some([((0, 3), 0.25), ((3, 0), 1.0)].into_iter().collect()),
    ] {
        scenario.topology.medium.links = links;
        let bench = Bench::new("a.cooja", "scheme=rpl-lite", ENDING);
        bench.run(&scenario).unwrap();
        let source = sprig::source::Source::new("a.csc", &bench.kept("simulation.csc"));
        let medium = sprig::Topology::parse(&source).unwrap().medium;
        assert_eq!(medium.links, scenario.topology.medium.links);
        assert!(medium.links.is_some() || (medium.interference, medium.tx_chance) == (2.0, 0.5));
    }
}

#[test]
fn a_victim_gives_its_counters_and_is_then_left_alone() {
    let log = ENDING.replace("=600", "=600 radio_ms=25 uptime_ms=1000 link=7 parent=9");
    let bench = Bench::new(
        "a.cooja",
        "mac=lpl scheme=orpl",
        &log.replace("=30 ", "=30 link=9 "),
    );
    let mut scenario = unicast("orpl", LINE, Traffic::SlowUp);
    scenario.kill = 0.3;
    let report = bench.run(&scenario).unwrap();
    assert_eq!(
        (
            report.mac.as_str(),
            report.duty_cycle_pct,
            report.by_node[1].parent
        ),
        ("lpl", Some(2.5), Some(2))
    );
    let victim = scenario.topology.find(&report.killed[0]).unwrap();
    let commands = bench.kept("commands.tsv");
    let own = commands
        .lines()
        .filter(|line| line.split('\t').nth(1) == Some(&victim.to_string()));
    let last = [
        format!("2699000\t{victim}\t-\tstats"),
        format!("2700000\t{victim}\t-\tkill"),
    ];
    assert!(Vec::from_iter(own).ends_with(&[&last[0], &last[1]]));
}

const EVENTFUL: &str = "\
[[traffic]]\nfrom = 'root'\nto = 'c'\ninterval = 100\nlength = 201\nsize = 40\naddresses_at = 500\n\
[[event]]\ntime = 610\naction = 'leaf'\nnodes = 'd'\n\
[[event]]\ntime = 620\naction = 'reboot'\nnodes = 'd'\ndown = 30\n\
[[event]]\ntime = 630\naction = 'set'\nnodes = 'd'\nfeature = 'kind'\nvalue = 9\n\
[[event]]\ntime = 640\naction = 'move'\nnodes = 'd'\nby = [-1.5, 2]\n\
[[event]]\ntime = 651\naction = 'unset'\nnodes = 'd'\nfeature = 'kind'\n\
[[event]]\ntime = 750\naction = 'root'\nnodes = 'a'\nprefix = 'fd01::'\n";

#[test]
fn a_restarted_mote_is_set_up_again_and_its_counters_add_up() {
    let stats = |seconds: u32, node: u8, count: u8| {
        format!(
            "{seconds}000000 {node} bench stats data_tx={count} control_tx=0 state_bytes=9 update_tx={count}\n"
        )
    };
    let log = [
        stats(619, 3, 1),
        "620000000 3 killed\n".to_owned(),
        stats(629, 0, 2),
        stats(749, 0, 10),
        "750000000 0 killed\n".to_owned(),
        [(0, 20), (1, 0), (2, 0), (3, 100)]
            .map(|(node, count)| stats(830, node, count))
            .concat(),
        "frames 1\n".to_owned(),
    ];
    let bench = Bench::new("a.cooja", "scheme=smrfet+cbfr", &log.concat());
    let report = bench
        .run(&scripted("smrfet,cbfr", LINE, EVENTFUL).unwrap())
        .unwrap();
    assert_eq!((report.data_tx, report.update_tx), (131, Some(128)));

    let commands = bench.kept("commands.tsv");
    let of = |node: &str| {
        let rows = commands
            .lines()
            .map(|line| Vec::from_iter(line.split('\t')));
        let own = rows
            .filter(|row| row[1] == node)
            .map(|row| format!("{} {} {}", row[0], row[3], row[2]));
        Vec::from_iter(own).join(", ").replace(" -", "")
    };
    assert_eq!(
        of("3"),
        "2000 set kind 2, 610000 leaf, 619800 stats, 620000 kill, 640000 move 118.5 2, 650000 boot, \
         652000 leaf, 652050 set kind 9, 652100 unset kind, 830000 stats"
    );
    assert_eq!(
        of("0"),
        "2000 set kind 2, 2050 root fd00::, 600000 size 40, 600050 send 0 2@500000, 629950 stats, \
         700000 send 1 2@500000, 749800 stats, 750000 kill, 750050 boot, 752000 set kind 2, \
         752050 root fd01::, 800000 size 40, 800050 send 2 2@500000, 830000 stats"
    );
    assert!(texts(&bench.kept("simulation.csc"), "positions").is_empty());
}

#[test]
fn a_stock_group_follows_the_features() {
    let text = "[[traffic]]\nfrom = 'root'\nquery = 'kind=1'\ninterval = 1\nlength = 1\n\
        [[event]]\ntime = 20\naction = 'set'\nnodes = ['b', 'c']\nfeature = 'kind'\nvalue = 0\n\
        [[event]]\ntime = 30\naction = 'set'\nnodes = 'd'\nfeature = 'kind'\nvalue = 1\n";
    let bench = Bench::new(
        "a.cooja",
        "scheme=smrf",
        &ENDING.replace(" state", " update_tx=0 state"),
    );
    bench.run(&scripted("smrf", LINE, text).unwrap()).unwrap();
    let commands = bench.kept("commands.tsv");
    let groups = commands
        .lines()
        .filter_map(|line| line.strip_suffix(" ff1e::89:abcd"));
    assert_eq!(
        Vec::from_iter(groups),
        [
            "2000\t1\t-\tjoin",
            "20000\t1\t-\tleave",
            "30000\t3\t-\tjoin",
            "600000\t0\t-\tsend 0"
        ]
    );
}

#[test]
fn what_a_mote_cannot_do_is_refused() {
    let scenario = scripted("cbfr", LINE, EVENTFUL).unwrap();
    let bench = Bench::new("a.cooja", "scheme=cbfr", "1 3 bench error ? command\n");
    assert!(error(bench.run(&scenario)).starts_with("the firmware is too old"));
    fs::write(
        &bench.options.firmware,
        "bench firmware version=1 rpl=classic scheme=cbfr",
    )
    .unwrap();
    assert!(error(bench.run(&scenario)).contains("test.toml:9: a node of RPL Classic cannot"));

    let fast = "[[traffic]]\nfrom = 'root'\nto = 'c'\ninterval = 0.05\nlength = 10\n".repeat(2);
    let bench = Bench::new("a.cooja", "scheme=cbfr", ENDING);
    let message = error(bench.run(&scripted("cbfr", LINE, &fast).unwrap()));
    assert!(message.contains("node \"a\" has more to do"), "{message}");
}
