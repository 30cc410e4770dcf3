//! One node has other firmware than the rest. docs/security.md says what follows.

use sprig::sim::{Build, Options};
use sprig_sys as sys;

use crate::trial::{GAP, Trial, layout, trials};

/// The odd node, a leaf below node 1. Node 3 is its sibling, and 4 is on another branch.
const ODD: usize = 2;

fn with(build: impl Fn(&str) -> Option<Build>) -> Vec<Trial> {
    let text = layout([(0., 0.), (40., 0.), (75., 30.), (75., -30.), (-40., 0.)]);
    // By then, what the node said in its earlier life is forgotten.
    let mut trials = trials(&text, &[1, 2, 3, 4], 5000, GAP);
    trials.retain_mut(|trial| {
        let install = |build| trial.simulator.install(ODD, build).unwrap();
        build(trial.scheme).map(install).is_some()
    });
    trials
}

#[test]
fn a_node_of_another_version_is_counted_and_harms_nobody() {
    for mut trial in with(|_| Some(Build::NextVersion)) {
        assert_eq!(trial.missing(), [(1, ODD)], "{}", trial.story);
        let rejected = trial.count([1], sys::SPRIG_COUNTER_REJECTED);
        assert!(rejected > 0, "{}", trial.story);
        assert_eq!(trial.count([0, 3, 4], sys::SPRIG_COUNTER_REJECTED), 0);
    }
}

#[test]
fn a_stock_leaf_harms_nobody() {
    for mut trial in with(|_| Some(Build::Stock)) {
        trial.owed.retain(|owed| owed.1 != ODD);
        trial.assert_complete();
    }
}

#[test]
fn tables_may_differ_in_size_and_filters_that_do_are_counted() {
    let state_bytes = |scheme: &str| Some(if scheme == "cbfr" { 250 } else { 400 });
    let sized = |scheme: &str| {
        Build::Sized(Options {
            state_bytes: state_bytes(scheme),
            ..Options::default()
        })
    };
    // ORPL's filter has one size.
    for mut trial in with(|scheme| (scheme != "orpl").then(|| sized(scheme))) {
        let missing = trial.missing();
        let rejected = trial.count([1], sys::SPRIG_COUNTER_REJECTED);
        if trial.scheme == "cbfr" {
            assert!(missing == [(1, ODD)] && rejected > 0, "{}", trial.story);
            assert_eq!(trial.count([0], sys::SPRIG_COUNTER_NO_ROUTE), 1);
        } else {
            assert_eq!((missing, rejected), (vec![], 0), "{}", trial.story);
        }
    }
}
