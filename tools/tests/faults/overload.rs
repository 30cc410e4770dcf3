//! More children, features and packets than there is room for.

use sprig::{MILLISECOND, Time};
use sprig_sys as sys;

use crate::trial::{FAULT, GAP, layout, trials};

#[test]
fn forty_children_of_the_root_are_all_reached() {
    let ring = (0..40).map(|n| (f64::from(n) * 0.157).sin_cos());
    let ring = ring.map(|(x, y)| (20.0 * x, 20.0 * y));
    let text = layout([(0.0, 0.0)].into_iter().chain(ring));
    for mut trial in trials(&text, &Vec::from_iter(1..=40), 0, GAP) {
        trial.assert_complete();
    }
}

#[test]
fn forty_children_of_a_router_are_all_reached() {
    let crowd = (0..40).map(|n| (f64::from(60 + n % 8 * 3), f64::from(n / 8 * 8 - 16)));
    let text = layout([(0.0, 0.0), (40.0, 0.0)].into_iter().chain(crowd));
    for mut trial in trials(&text, &Vec::from_iter(1..=41), 0, GAP) {
        trial.assert_complete();
    }
}

#[test]
fn a_feature_that_does_not_fit_is_refused_and_the_others_still_count() {
    let text = layout([(0.0, 0.0), (40.0, 0.0), (80.0, 0.0)]);
    let mut trials = trials(&text, &[2], 60, GAP);
    trials.retain(|trial| matches!(trial.scheme, "smrfet" | "caesar"));
    for mut trial in trials {
        let mut set = |n| (trial.simulator).set_feature(2, &format!("f{n}"), Some(n));
        // With `kind` and `place`, these are the eight that a node has room for.
        (1..=6).try_for_each(&mut set).unwrap();
        assert!(set(7).is_err(), "{}", trial.story);
        trial.assert_complete();
        for query in (1..=6).map(|n| format!("f{n}={n}").parse().unwrap()) {
            let admitted = trial.simulator.admits_query(0, &query).unwrap();
            assert!(admitted, "{}: {query}", trial.story);
        }
    }
}

#[test]
fn a_sender_is_told_beforehand_which_packets_of_a_burst_it_would_drop() {
    let text = layout([(0.0, 0.0), (40.0, 0.0)]);
    for mut trial in trials(&text, &[1; 40], 0, MILLISECOND) {
        let mut refused = Vec::new();
        for message in 0..40 {
            let time = FAULT + message as Time * MILLISECOND;
            trial.simulator.run_until(time - 1).unwrap();
            if !trial.simulator.has_room(0).unwrap() {
                refused.push((message, 1));
            }
        }
        assert!(!refused.is_empty(), "{}", trial.story);
        assert_eq!(trial.missing(), refused, "{}", trial.story);
    }
}

#[test]
fn a_burst_of_twenty_arrives_and_no_packet_of_a_longer_one_is_lost_uncounted() {
    let text = layout((0..4).map(|n| (f64::from(n * 40), 0.0)));
    for mut trial in trials(&text, &[3; 40], 0, MILLISECOND) {
        let missing = trial.missing();
        let counted = trial.count(0..4, sys::SPRIG_COUNTER_DROPPED);
        assert_eq!(missing.len(), usize::from(counted), "{}", trial.story);
        let late = missing.iter().all(|m| m.0 >= 20);
        assert!(late, "{}: {missing:?}", trial.story);
    }
}
