//! The workloads, and the scoring of traces written by hand.

mod common;

use common::{GRID, LINE, QUERY, group, unicast};
use sprig::report::{Delivery, Kind};
use sprig::schedule::{Message, Target};
use sprig::{MILLISECOND, Report, SECOND, Scenario, Schedule, Trace, Traffic};

fn schedule(traffic: Traffic) -> Schedule {
    Schedule::new(&unicast("rpl-lite", GRID, traffic)).unwrap()
}

/// Scores deliveries given as (message, node, kind, milliseconds after the send).
fn score(scenario: &Scenario, deliveries: &[(usize, usize, Kind, u64)]) -> Report {
    let schedule = Schedule::new(scenario).unwrap();
    let delivery = |&(message, node, kind, ms): &(usize, usize, Kind, u64)| Delivery {
        time: schedule.messages.get(message).map_or(0, |m| m.time) + ms * MILLISECOND,
        node,
        message,
        kind,
    };
    let trace = Trace {
        deliveries: deliveries.iter().map(delivery).collect(),
        ..Trace::default()
    };
    Report::new("test", scenario, &schedule, &trace)
}

#[test]
fn command_visits_each_node_in_turn() {
    let schedule = schedule(Traffic::Command);
    assert_eq!(schedule.messages.len(), 2000);
    let second_round = Message {
        time: 675 * SECOND,
        from: 0,
        to: Target::Node(1),
    };
    assert_eq!(schedule.messages[100], second_round);
    assert_eq!(
        schedule.end,
        600 * SECOND + 1999 * 750 * MILLISECOND + 30 * SECOND
    );
}

#[test]
fn group_sends_every_ten_seconds() {
    let schedule = Schedule::new(&group("smrfet", GRID, QUERY)).unwrap();
    let times: Vec<u64> = schedule.messages.iter().map(|m| m.time / SECOND).collect();
    assert_eq!(times, (600..1600).step_by(10).collect::<Vec<_>>());
    assert_eq!(schedule.end, 1620 * SECOND);
}

#[test]
fn echo_and_any_send_once_a_minute_from_a_random_start() {
    for traffic in [Traffic::Echo, Traffic::Any] {
        let schedule = schedule(traffic);
        assert!(schedule.messages.is_sorted_by_key(|m| m.time));
        for node in 1..101 {
            let own: Vec<_> = schedule
                .messages
                .iter()
                .filter(|m| m.from == node)
                .collect();
            assert_eq!(own.len(), 20);
            assert!((600 * SECOND..1200 * SECOND).contains(&own[0].time));
            assert!(own.windows(2).all(|m| m[1].time - m[0].time == 60 * SECOND));
            assert!(own.iter().all(|m| match m.to {
                Target::Node(to) => traffic == Traffic::Any && to != node && (1..101).contains(&to),
                to => traffic == Traffic::Echo && to == Target::Echo(0),
            }));
        }
    }
}

#[test]
fn the_seed_decides_the_plan() {
    let mut scenario = unicast("rpl-lite", GRID, Traffic::Any);
    assert_eq!(Schedule::new(&scenario).unwrap(), schedule(Traffic::Any));
    scenario.seed = 2;
    assert_ne!(Schedule::new(&scenario).unwrap(), schedule(Traffic::Any));
}

#[test]
fn each_delivery_is_right_wrong_or_repeated() {
    let deliveries = [
        (0, 2, Kind::Message, 10),
        (0, 3, Kind::Message, 20),
        (1, 3, Kind::Message, 60),
        (0, 3, Kind::Message, 900), // again
        (0, 1, Kind::Message, 5),   // does not match
        (0, 0, Kind::Message, 5),   // matches, but is the sender
        (100, 2, Kind::Message, 5), // never sent
    ];
    let report = score(&group("smrfet", LINE, "kind=2"), &deliveries);
    assert_eq!((report.expected, report.delivered), (200, 3));
    assert_eq!((report.wrong_deliveries, report.duplicates), (3, 1));
    assert_eq!(report.latency_ms_mean, Some(30.0));
    assert_eq!(
        serde_json::to_string(&report.receivers).unwrap(),
        r#"{"c":1,"d":2}"#
    );
}

#[test]
fn only_all_join_schemes_may_reach_nodes_that_do_not_match() {
    for (scheme, wrong) in [("mpl", 0), ("smrf-all", 0), ("smrf", 1), ("smrfet", 1)] {
        let report = score(&group(scheme, LINE, "kind=2"), &[(0, 1, Kind::Message, 5)]);
        assert_eq!((report.delivered, report.wrong_deliveries), (0, wrong));
        assert_eq!(report.latency_ms_mean, None);
    }
}

#[test]
fn an_echo_counts_when_its_reply_arrives() {
    let scenario = unicast("rpl-lite", "id,x,y\n1,0,0\n2,9,0\n", Traffic::Echo);
    let deliveries = [
        (0, 0, Kind::Request, 10),
        (0, 1, Kind::Reply, 25),
        (1, 0, Kind::Request, 10),
        (1, 0, Kind::Request, 15),
        (2, 0, Kind::Reply, 10),
    ];
    let report = score(&scenario, &deliveries);
    assert_eq!((report.expected, report.delivered), (20, 1));
    assert_eq!((report.wrong_deliveries, report.duplicates), (1, 1));
    assert_eq!(report.latency_ms_mean, Some(25.0));
}

#[test]
fn slow_workloads_last_eighty_minutes() {
    let down = schedule(Traffic::SlowDown);
    let times: Vec<u64> = down.messages.iter().map(|m| m.time / SECOND).collect();
    assert_eq!(times, (600..=4770).step_by(4).collect::<Vec<_>>());
    assert_eq!(down.messages[101].to, Target::Node(2));
    assert_eq!(down.end, 4800 * SECOND);

    for traffic in [Traffic::SlowUp, Traffic::SlowAny] {
        let schedule = schedule(traffic);
        assert_eq!(schedule.end, 4800 * SECOND);
        for node in 1..101 {
            let own: Vec<_> = schedule
                .messages
                .iter()
                .filter(|m| m.from == node)
                .collect();
            assert!((8..=9).contains(&own.len()));
            assert!((600 * SECOND..1080 * SECOND).contains(&own[0].time));
            assert!(
                own.windows(2)
                    .all(|m| m[1].time - m[0].time == 480 * SECOND)
            );
            let upward = |m: &&Message| m.to == Target::Node(0);
            assert!(
                own.iter()
                    .all(|m| upward(m) == (traffic == Traffic::SlowUp))
            );
            assert!(own.iter().all(|m| m.to != Target::Node(node)));
        }
    }
}

#[test]
fn only_survivors_are_scored() {
    let mut scenario = unicast("rpl-lite", LINE, Traffic::Command);
    scenario.kill = 0.3;
    let schedule = Schedule::new(&scenario).unwrap();
    assert_eq!(schedule.messages.len(), 60);
    let [victim] = schedule.victims[..] else {
        panic!("one of three should die");
    };
    let everything: Vec<_> = (0..60).map(|n| (n, n % 3 + 1, Kind::Message, 1)).collect();
    let report = score(&scenario, &everything);
    assert_eq!((report.expected, report.delivered), (40, 40));
    assert_eq!(report.wrong_deliveries, 0);
    assert_eq!(report.killed, [scenario.topology.nodes[victim].id.clone()]);
    let after = report.after_kill.unwrap();
    assert!((6..=7).contains(&after.expected) && after.delivered == after.expected);

    for (share, cause) in [
        (0.1, "0 of the 3"),
        (0.9, "3 of the 3"),
        (1.0, "less than 1"),
    ] {
        scenario.kill = share;
        assert!(common::error(Schedule::new(&scenario)).contains(cause));
    }
}

#[test]
fn the_mean_duty_cycle_leaves_out_the_root() {
    let scenario = unicast("rpl-lite", LINE, Traffic::SlowUp);
    let trace = Trace {
        duty_cycles: [(0, 1.0), (1, 0.03), (2, 0.02), (3, 0.01)].into(),
        ..Trace::default()
    };
    let schedule = Schedule::new(&scenario).unwrap();
    let report = Report::new("test", &scenario, &schedule, &trace);
    assert_eq!(report.duty_cycle_pct, Some(2.0));
    assert_eq!(report.duty_cycle_pct_by_node["a"], 100.0);
}
