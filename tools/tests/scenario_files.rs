//! Scenario files: what they mean, how they are scored, and what the model makes of their events.

mod common;

use common::{LINE, error, scripted};
use sprig::report::{Delivery, Kind, Ring};
use sprig::schedule::Target;
use sprig::script::ScenarioFile;
use sprig::{MILLISECOND, Report, SECOND, Scenario, Schedule, Time, Trace, sim};

/// The root a hears b and c, which both hear d.
const DIAMOND: &str = "id,x,y,kind\na,0,0,1\nb,30,30,1\nc,30,-30,1\nd,60,0,1\n";
const DOWN: &str = "[[traffic]]\nfrom = 'root'\nto = 'others'\ninterval = 1\nlength = 300\n";

fn event(time: u32, action: &str, rest: &str) -> String {
    format!("[[event]]\ntime = {time}\naction = '{action}'\n{rest}\n")
}

fn run(scheme: &str, layout: &str, text: &str) -> Report {
    sim::run(
        &scripted(scheme, layout, text).unwrap(),
        sim::Options::default(),
    )
    .unwrap()
}

/// Scores a trace in which `fate` tells who gets the message of each second, and after how long.
fn score(scenario: &Scenario, fate: impl Fn(u64, Target) -> Vec<(usize, Time)>) -> Report {
    let schedule = Schedule::new(scenario).unwrap();
    let mut trace = Trace::default();
    for (message, sent) in schedule.messages.iter().enumerate() {
        for (node, delay) in fate(sent.time / SECOND, sent.to) {
            let (time, kind) = (sent.time + delay, Kind::Message);
            trace.deliveries.push(Delivery {
                time,
                node,
                message,
                kind,
            });
        }
    }
    trace.deliveries.sort_by_key(|delivery| delivery.time);
    Report::new("test", scenario, &schedule, &trace)
}

fn ring(expected: u64, delivered: u64) -> Ring {
    Ring {
        expected,
        delivered,
    }
}

#[test]
fn a_flow_has_its_own_senders_receivers_and_times() {
    let text = "[[traffic]]\nfrom = 'b'\nto = 'all'\ninterval = 0.5\nstart = 20\nlength = 2\n\
        [[traffic]]\nfrom = 'others'\nto = 'others'\norder = 'random'\necho = true\ninterval = 10\nlength = 200\n";
    let schedule = Schedule::new(&scripted("cbfr", LINE, text).unwrap()).unwrap();
    let (first, rest) = schedule.messages.split_at(4);
    assert_eq!(
        Vec::from_iter(first.iter().map(|m| (m.time / MILLISECOND, m.from, m.to))),
        [(20_000, 0), (20_500, 2), (21_000, 3), (21_500, 0)].map(|(ms, to)| (
            ms,
            1,
            Target::Node(to)
        ))
    );
    for node in 1..4 {
        let own = Vec::from_iter(rest.iter().filter(|m| m.from == node));
        assert_eq!((own.len(), own[19].time - own[0].time), (20, 190 * SECOND));
        for other in 0..4 {
            let asked = own.iter().any(|m| m.to == Target::Echo(other));
            assert_eq!(asked, other != 0 && other != node);
        }
    }
    assert_eq!(rest.len(), 60);
    assert_ne!(rest[0].time, rest[1].time);
}

#[test]
fn the_outage_runs_to_the_last_loss_and_a_late_message_is_lost() {
    let events = [
        event(700, "die", "nodes = 'b'"),
        event(800, "reboot", "nodes = 'b'"),
    ];
    let scenario = scripted("cbfr", DIAMOND, &format!("{DOWN}{}", events.concat())).unwrap();
    let report = score(&scenario, |second, target| match (second, target) {
        // The second is too close to the next event to be put down to the first.
        (704 | 797, _) | (850.., Target::Node(1)) => vec![],
        (731, Target::Node(to)) => vec![(to, 10 * SECOND + 1)],
        (_, Target::Node(to)) => vec![(to, 10 * SECOND)],
        _ => unreachable!(),
    });
    let figures = report.scenario.as_ref().unwrap();
    // The 33 messages to the dead node are not owed, although this trace delivers them.
    assert_eq!(
        (figures.excused, figures.late, report.wrong_deliveries),
        (33, 1, 0)
    );
    assert_eq!((report.expected, report.delivered), (267, 267 - 3 - 16));
    assert_eq!(
        Vec::from_iter(
            figures
                .events
                .iter()
                .map(|e| (e.ring, e.outage_s, e.healed))
        ),
        [
            (ring(60, 58), Some(31.0), Some(true)),
            (ring(100, 84), Some(97.0), Some(false))
        ]
    );
    assert_eq!(
        (figures.longest_outage_s(), figures.unhealed()),
        (Some(97.0), Some(1))
    );
    let timeline = report.timeline.unwrap();
    assert_eq!(
        (timeline.start_s, timeline.step_s, timeline.expected.len()),
        (600, 10, 30)
    );
    assert_eq!(
        (&timeline.expected[9..12], &timeline.delivered[9..12]),
        (&[10, 7, 7][..], &[10, 6, 7][..])
    );
}

#[test]
fn an_event_that_follows_closely_hides_no_outage() {
    let events = event(700, "die", "nodes = 'b'") + &event(709, "leaf", "nodes = 'd'");
    let scenario = scripted("cbfr", DIAMOND, &format!("{DOWN}{events}")).unwrap();
    let report = score(&scenario, |second, target| match (second, target) {
        (700..=707, _) => vec![],
        (_, Target::Node(to)) => vec![(to, SECOND)],
        _ => unreachable!(),
    });
    assert_eq!(report.scenario.unwrap().longest_outage_s(), Some(7.0));
}

#[test]
fn a_reply_from_the_wrong_node_is_no_delivery() {
    let text = DOWN.replace("'others'", "'b'") + "echo = true";
    let scenario = scripted("matrix", LINE, &text).unwrap();
    let schedule = Schedule::new(&scenario).unwrap();
    let mut trace = Trace::default();
    for (message, answerer) in [(0, 1), (1, 2)] {
        let time = schedule.messages[message].time;
        for (node, kind) in [(answerer, Kind::Request), (0, Kind::Reply)] {
            trace.deliveries.push(Delivery {
                time,
                node,
                message,
                kind,
            });
        }
    }
    let report = Report::new("test", &scenario, &schedule, &trace);
    assert_eq!((report.delivered, report.wrong_deliveries), (1, 1));
}

#[test]
fn nothing_is_owed_behind_a_dead_router_a_leaf_or_a_gap() {
    for (action, rest, owed) in [
        ("die", "nodes = 'c'", [300, 150, 150]),
        ("leaf", "nodes = 'c'", [300, 300, 150]),
        ("move", "nodes = ['c', 'd']\nby = [11, 0]", [300, 150, 150]),
        ("move", "nodes = 'd'\nto = [0, 40]", [300, 300, 300]),
    ] {
        let text = DOWN.replace("300", "900") + &event(1050, action, rest);
        let report = score(&scripted("cbfr", LINE, &text).unwrap(), |_, _| vec![]);
        let expected = report.by_node[1..].iter().map(|node| node.expected);
        assert_eq!(Vec::from_iter(expected), owed, "{action} {rest}");
    }
}

const GROUP: &str = "[[traffic]]\nfrom = 'root'\nquery = 'Kind=2'\ninterval = 10\nlength = 300\n";

fn regrouping() -> String {
    let join = event(705, "set", "nodes = 'b'\nfeature = 'kind'\nvalue = 2");
    format!(
        "{GROUP}{join}{}",
        event(805, "unset", "nodes = 'd'\nfeature = 'kind'")
    )
}

#[test]
fn a_group_is_the_nodes_that_match_when_a_message_is_sent() {
    let scenario = scripted("smrfet", LINE, &regrouping()).unwrap();
    let report = score(&scenario, |_, _| {
        Vec::from_iter((1..4).map(|node| (node, 6 * SECOND)))
    });
    assert_eq!(
        Vec::from_iter(report.by_node.iter().map(|node| node.delivered)),
        [0, 19, 30, 21]
    );
    // Node b matches by the time that the message of 700 s arrives, so only ten of its are wrong.
    assert_eq!((report.expected, report.wrong_deliveries), (70, 10 + 9));

    for scheme in ["smrfet", "caesar"] {
        let report = run(scheme, LINE, &regrouping());
        assert!(report.delivered >= 69 && report.expected == 70, "{report}");
        assert_eq!((report.wrong_deliveries, report.changes), (0, Some(2)));
    }
}

#[test]
fn a_row_of_changes_can_undo_an_event() {
    let table = tempfile::NamedTempFile::new().unwrap();
    let rows = "seconds,id,feature,value\n650,c,kind,3\n660,c,kind,3\n755,b,kind,1\n";
    std::fs::write(&table, rows).unwrap();
    let join = event(705, "set", "nodes = 'b'\nfeature = 'kind'\nvalue = 2");
    let text = format!("changes = {:?}\n{GROUP}{join}", table.path());
    let report = score(&scripted("smrfet", LINE, &text).unwrap(), |_, _| vec![]);
    assert_eq!((report.changes, report.by_node[1].expected), (Some(3), 5));
}

#[test]
fn a_power_cut_stops_the_senders_and_the_network_comes_back() {
    let large = "[[traffic]]\nfrom = 'd'\nto = 'root'\ninterval = 10\nsize = 300\nlength = 300\n";
    let cut = event(650, "reboot", "nodes = 'all'\ndown = 50");
    let report = run("cbfr", LINE, &format!("{DOWN}{large}{cut}"));
    let figures = report.scenario.as_ref().unwrap();
    // Nobody sends from 650 s until its application is up, at 706 s.
    assert_eq!(
        (
            figures.flows[0].ring.expected,
            figures.flows[1].ring.expected
        ),
        (244, 24)
    );
    assert_eq!(
        (figures.events[0].outage_s, figures.events[1].time_s),
        (None, 700.0)
    );
    assert!(
        figures.events[1].outage_s > Some(6.0) && figures.events[1].healed == Some(true),
        "{report}"
    );
    assert_eq!((report.wrong_deliveries, report.duplicates), (0, 0));

    let frames = |text: &str| run("cbfr", LINE, text).frames.unwrap();
    // Each of the 30 messages crosses three hops in at least two more fragments, each with its ack.
    assert!(frames(large) >= frames(&large.replace("size = 300", "")) + 30 * 3 * 2 * 2);
}

#[test]
fn a_leaf_from_the_start_gets_no_children() {
    for (leaf, router) in [("b", 2), ("c", 1)] {
        let text = DOWN.to_owned()
            + &event(10, "reboot", "nodes = 'others'")
            + &event(10, "leaf", &format!("nodes = '{leaf}'"));
        let report = run("rpl-lite", DIAMOND, &text);
        assert_eq!(
            (report.delivered, report.by_node[3].parent),
            (300, Some(router))
        );
    }
}

#[test]
fn stock_nodes_find_a_new_root_when_their_routes_expire() {
    let slow = DOWN
        .replace("300", "3000")
        .replace("interval = 1", "interval = 5");
    let old = "[[traffic]]\nfrom = 'root'\nto = 'b'\ninterval = 1\nstart = 3500\nlength = 10\naddresses_at = 600\n";
    for (events, root, old_arrive) in [
        (
            event(700, "root", "nodes = 'a'\nprefix = 'fd01::/64'"),
            0,
            0,
        ),
        (
            event(700, "die", "nodes = 'a'") + &event(700, "root", "nodes = 'd'"),
            3,
            10,
        ),
    ] {
        let report = run("rpl-lite", DIAMOND, &format!("{slow}{old}{events}"));
        let figures = report.scenario.as_ref().unwrap();
        assert_eq!(figures.unhealed(), Some(0), "{report}");
        assert!(
            (300.0..1800.0).contains(&figures.longest_outage_s().unwrap()),
            "{report}"
        );
        assert_eq!(
            (report.by_node[1].parent, report.by_node[root].parent),
            (Some(root), None)
        );
        assert_eq!(figures.flows[1].ring, ring(10, old_arrive));
        assert_eq!(report.expected, figures.flows[0].ring.expected);
    }
}

#[test]
fn a_share_is_drawn_by_the_seed_from_the_running_nodes() {
    let text =
        DOWN.to_owned() + &event(800, "die", "share = 0.5") + &event(700, "die", "share = 0.1");
    let scenario = scripted("cbfr", common::GRID, &text).unwrap();
    let [first, second] = scenario.events() else {
        panic!("two events")
    };
    assert_eq!((first.nodes.len(), second.nodes.len()), (10, 45));
    assert!(
        second
            .nodes
            .iter()
            .all(|node| *node != 0 && !first.nodes.contains(node))
    );
}

#[test]
fn a_bad_file_gets_its_line_and_cause() {
    // Line 1 names the layout, and lines 2 to 6 are the traffic.
    let on = |action: &str, rest: &str| DOWN.to_owned() + &event(700, action, rest);
    for (text, expected) in [
        (String::new(), "1: the file has no [[traffic]]"),
        (
            format!("root = 'z'\n{DOWN}"),
            "2: net.csv:1: there is no node \"z\"",
        ),
        (
            format!("root = 'b'\nchannel = 11\n{DOWN}"),
            "3: --channel is for a k7 trace",
        ),
        (
            format!("mobility = 'gone'\n{DOWN}"),
            "2: cannot read \"gone\"",
        ),
        (DOWN.replace("interval", "rate"), "5: unknown field `rate`"),
        (
            DOWN.replace("length = 300\n", ""),
            "2: missing field `length`",
        ),
        (
            DOWN.replace("'root'", "root"),
            "3: string values must be quoted",
        ),
        (DOWN.replace("= 1", "= '1 s'"), "5: invalid type: string"),
        (DOWN.replace("= 1", "= nan"), "5: `interval` is NaN"),
        (
            DOWN.replace("= 300", "= 3e7"),
            "2: the traffic comes to more than",
        ),
        (
            DOWN.replace("'others'", "['b', 7]"),
            "4: net.csv has no node \"7\"",
        ),
        (
            DOWN.replace("'others'", "['b', 'b']"),
            "4: node \"b\" is listed twice",
        ),
        (
            DOWN.replace("'others'", "'root'"),
            "4: the only receiver is the sender",
        ),
        (format!("{DOWN}query = 'kind=1'"), "2: traffic needs either"),
        (
            format!("{DOWN}size = 2000"),
            "7: `size` is 2000, but must be from 5 to 1024",
        ),
        (
            format!("{DOWN}addresses_at = 601"),
            "7: `addresses_at` is after",
        ),
        (GROUP.replace("Kind", "heat"), "4: unknown feature \"heat\""),
        (GROUP.to_owned(), "2: cbfr cannot carry group traffic"),
        (format!("{DOWN}[radio]\nedge_rx = 30"), "8: `edge_rx` is 30"),
        (
            format!("{DOWN}[radio]\ninterference_range = 2"),
            "8: `interference_range` is 2, but must be from 50",
        ),
        (on("explode", "nodes = 'b'"), "9: unknown variant `explode`"),
        (on("die", ""), "7: an event needs either"),
        (
            on("die", "share = 0.1"),
            "10: that share of the 3 running nodes",
        ),
        (
            on("die", "nodes = 'b'\ndown = 5"),
            "11: `down` does not go with the action \"die\"",
        ),
        (
            on("die", "nodes = 'b'").replace("700", "2"),
            "8: `time` is 2",
        ),
        (on("move", "nodes = 'b'\nby = [1]"), "11: expected [x, y]"),
        (
            on("move", "nodes = 'all'\nto = [1, 2]"),
            "11: `to` is for one node",
        ),
        (
            on("set", "nodes = 'b'\nfeature = 'kind'"),
            "7: the event needs a `value`",
        ),
        (
            on("set", "nodes = 'b'\nfeature = 'kind'\nvalue = 256"),
            "12: `value` is 256",
        ),
        (on("leaf", "nodes = 'a'"), "7: the root cannot be a leaf"),
        (on("root", "nodes = 'others'"), "7: only one node"),
        (
            on("root", "nodes = 'b'\nprefix = 'fd00::1'"),
            "11: \"fd00::1\" is not a global prefix",
        ),
        (
            on("reboot", "nodes = 'b'") + &event(705, "die", "nodes = 'b'"),
            "11: node \"b\" is still starting from the event on line 7",
        ),
    ] {
        let message = error(scripted("cbfr", LINE, &text).and_then(|s| Schedule::new(&s)));
        // Files are cited with their folder, which is a temporary one here.
        let folder = &message[..message.find("test.toml:").expect(&message)];
        let message = message.replace(folder, "");
        assert!(
            message.starts_with(&format!("test.toml:{expected}")),
            "{message}"
        );
    }
}

#[test]
fn the_command_finds_the_layout_beside_the_file() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("sub")).unwrap();
    let text = format!("topology = 'net.csv'\nroot = 'd'\n{DOWN}[radio]\nrange = 90\n");
    for (name, text) in [("sub/net.csv", LINE), ("sub/a.toml", &text)] {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    let run = |more: &str| {
        common::sprig(
            folder.path(),
            &common::words(&format!("sim --scheme cbfr --scenario sub/a.toml {more}")),
        )
    };
    let report: Report = serde_json::from_str(&run("--json").unwrap()).unwrap();
    assert_eq!(
        (report.setting.as_str(), report.delivered),
        ("a.toml: 4 nodes, root d, range 90 m, edge 1", 300)
    );
    assert_eq!(
        Vec::from_iter(report.provenance.unwrap().inputs.into_keys()),
        ["scenario", "topology"]
    );
    assert!(
        run("--edge-rx 0.5")
            .unwrap_err()
            .contains("cannot be used with")
    );
}

const HARD: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../scenarios/hard");

#[test]
fn each_hard_scenario_suits_its_schemes_and_has_a_stock_rival() {
    let paths = sprig::folder::files(HARD.as_ref(), &["toml"]).unwrap();
    assert!(paths.len() > 20);
    for path in paths {
        let file = ScenarioFile::read(&path).unwrap();
        let stacks = file.schemes().unwrap();
        assert!(
            stacks.iter().any(|stack| stack.bits() == 0),
            "{}",
            path.display()
        );
        for stack in stacks {
            let schedule = Schedule::new(&file.load(stack, 1).unwrap()).unwrap();
            assert!(schedule.messages.len() >= 100, "{}", path.display());
        }
    }
}

mod soak {
    use super::*;

    #[test]
    fn the_hard_scenarios_run_in_the_model() {
        let folder = tempfile::tempdir().unwrap();
        common::sprig(
            folder.path(),
            &[
                "compare",
                "--scenario",
                HARD,
                "--seeds",
                "3",
                "--out",
                "out",
            ],
        )
        .unwrap();
        let (reports, _) = sprig::compare::files::read(&[folder.path().join("out")]).unwrap();
        let files = sprig::folder::files(HARD.as_ref(), &["toml"]).unwrap();
        assert_eq!(
            sprig::compare::pool::Experiment::all(&reports).len(),
            files.len()
        );
        for report in reports {
            let story = format!("{}, seed {}: {report}", report.setting, report.seed);
            let flows = &report.scenario.as_ref().unwrap().flows;
            assert!(
                flows.iter().all(|flow| flow.ring.expected > 0) && report.delivered > 0,
                "{story}"
            );
            // A Matrix root that starts afresh gives old addresses to other nodes.
            let afresh = ["power-cut", "new-root"]
                .iter()
                .any(|name| report.setting.starts_with(name));
            let excused = report.scheme == "matrix" && afresh;
            assert!(report.wrong_deliveries == 0 || excused, "{story}");
        }
    }
}
