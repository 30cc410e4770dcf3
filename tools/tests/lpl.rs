//! The library's low-power-listening MAC in the model, under ORPL and under RPL Lite.

mod common;

use common::{LINE, error, unicast};
use sprig::sim::{self, Mac, Options, Simulator};
use sprig::{Report, SECOND, Scenario, Schedule, Traffic};

/// Three layers of three nodes, each in range of the whole next layer only.
const LAYERS: &str = "id,x,y\nr,0,0\na1,35,-9\na2,35,0\na3,35,9\nb1,70,-9\nb2,70,0\nb3,70,9\n\
    c1,105,-9\nc2,105,0\nc3,105,9\n";

const LPL: Option<Mac> = Some(Mac::Lpl);

/// The first ten minutes of a workload's traffic.
fn run(scenario: &Scenario, payload_bytes: usize) -> Report {
    let mut schedule = Schedule::new(scenario).unwrap();
    schedule.end = 1230 * SECOND;
    schedule.messages.retain(|m| m.time < 1200 * SECOND);
    let options = Options {
        mac: LPL,
        payload_bytes,
        ..Options::default()
    };
    let simulator = Simulator::with_schedule(scenario, options, schedule);
    let report = simulator.unwrap().finish().unwrap();
    assert!(report.expected > 0);
    assert_eq!(report.delivered, report.expected, "{report}");
    assert_eq!((report.wrong_deliveries, report.duplicates), (0, 0));
    report
}

#[test]
fn anycast_is_quicker_than_unicast_over_the_same_mac() {
    let [orpl, rpl] = ["orpl", "rpl-lite"].map(|s| run(&unicast(s, LAYERS, Traffic::Echo), 16));
    assert!(orpl.latency_ms_mean < rpl.latency_ms_mean, "{orpl}\n{rpl}");
    assert_eq!((orpl.mac.as_str(), rpl.mac.as_str()), ("lpl", "lpl"));
    assert_eq!(orpl.routing_state_bytes_max, 472);
}

#[test]
fn an_idle_radio_takes_two_samples_a_period_and_the_root_stays_awake() {
    let far = format!("{LINE}far,900,0,1\n");
    let scenario = unicast("rpl-lite", &far, Traffic::SlowUp);
    let options = Options {
        mac: LPL,
        ..Options::default()
    };
    let mut schedule = Schedule::new(&scenario).unwrap();
    (schedule.end, schedule.messages) = (600 * SECOND, Vec::new());
    let simulator = Simulator::with_schedule(&scenario, options, schedule);
    let report = simulator.unwrap().finish().unwrap();
    let percent = |id: &str| report.duty_cycle_pct_by_node[id];
    assert_eq!(percent("a"), 100.0);
    // Samples take 0.12%. The lone node also strobes a DIS for 0.5 s, about every 30 s.
    assert!((1.3..2.4).contains(&percent("far")), "{}", percent("far"));
    assert!((0.12..percent("far")).contains(&percent("d")));
}

#[test]
fn orpl_delivers_fragments_and_outlives_a_router() {
    let mut scenario = unicast("orpl", LAYERS, Traffic::SlowAny);
    run(&scenario, 300);
    (scenario.traffic, scenario.kill) = (Traffic::SlowUp, 0.2);
    assert_eq!(run(&scenario, 16).killed.len(), 2);
}

#[test]
fn a_stack_that_no_firmware_has_is_refused() {
    for (scheme, mac, cause) in [
        ("orpl", Some(Mac::Csma), "orpl runs only over --mac lpl"),
        ("cbfr", LPL, "--mac lpl carries orpl and rpl-lite, not cbfr"),
        ("smrfet,orpl", None, "orpl pairs with no other scheme"),
    ] {
        let options = Options {
            mac,
            ..Options::default()
        };
        assert_eq!(
            error(sim::run(&unicast(scheme, LINE, Traffic::Echo), options)),
            cause
        );
    }
}
