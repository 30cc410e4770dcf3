//! Nodes reboot, move, die and are cut off.

use sprig::SECOND;

use crate::trial::{GAP, all_but, layout, square, trials};

/// The seconds in which the manual has a node at this depth forgotten. Sprig's are 1,024 ms.
fn memory(scheme: &str, depth: u64) -> u64 {
    let seconds = match scheme {
        "smrfet" => 3 * 300 + depth,
        "caesar" => 3 * 600 + depth,
        "matrix" => 2 * 0x1_0000,
        "cbfr" => 600 * depth,
        _ => 2 * 2 * 1200,
    };
    seconds * 1024 / 1000
}

#[test]
fn delivery_is_back_three_minutes_after_a_reboot() {
    // The farthest nodes come first, since they are the last to be known again.
    let targets: Vec<usize> = (1..16).rev().collect();
    for node in [0, 1, 5] {
        for mut trial in trials(&square(), &targets, 180, GAP) {
            trial.simulator.reboot(node).unwrap();
            trial.story += &format!(", node {node}");
            trial.assert_complete();
        }
    }
}

#[test]
fn a_branch_with_one_way_in_is_back_three_minutes_after_a_reboot() {
    let text = layout((0..6).map(|n| (f64::from(n * 40), 0.0)));
    for node in 0..4 {
        for mut trial in trials(&text, &[5, 4, 3, 2, 1, 5, 4, 3], 180, GAP) {
            trial.simulator.reboot(node).unwrap();
            trial.story += &format!(", node {node}");
            trial.assert_complete();
        }
    }
}

#[test]
fn a_subtree_that_changes_parent_under_traffic_leaves_its_old_branch() {
    // Nodes 3 and 4 hang from 1, and move to where they hang from 2.
    let text = layout([(0., 0.), (40., 0.), (0., 40.), (80., 0.), (120., 0.)]);
    for mut trial in trials(&text, &[4; 1300], 0, GAP) {
        trial.run(42);
        trial.simulator.move_to(3, 0.0, 80.0);
        trial.simulator.move_to(4, 0.0, 120.0);
        trial.run(400);
        // A loop would spend a hop limit of 64 on each of these hundred packets.
        let sent = trial.simulator.trace().data_tx;
        assert!(sent < 100 * 12, "{}: {sent}", trial.story);

        // Matrix's routes follow a node, and need no forgetting.
        trial.run(memory(trial.scheme, 3).min(4960));
        let old_branch = trial.forwards(1);
        let missing = trial.missing();
        let early = missing.iter().all(|m| (11..100).contains(&m.0));
        assert!(early, "{}: {missing:?}", trial.story);
        assert_eq!(trial.forwards(1), old_branch, "{}", trial.story);
    }
}

#[test]
fn the_siblings_of_a_dead_leaf_lose_nothing() {
    for mut trial in trials(&square(), &all_but(0).repeat(3), 1, GAP) {
        trial.simulator.kill(15);
        trial.owed.retain(|owed| owed.1 != 15);
        trial.assert_complete();
    }
}

#[test]
fn every_ancestor_forgets_a_dead_node_in_the_documented_time() {
    // Nodes 3 and 4 are the children of 2.
    let text = layout([(0., 0.), (40., 0.), (80., 0.), (115., -20.), (115., 20.)]);
    for mut trial in trials(&text, &[3], 0, SECOND) {
        assert!((0..3).all(|node| trial.knows(node, 4)), "{}", trial.story);
        trial.simulator.kill(4);
        trial.run(memory(trial.scheme, 3));
        // Above its parent, a Matrix node was never more than a part of that parent's range.
        let first = if trial.scheme == "matrix" { 2 } else { 0 };
        for node in first..3 {
            let known = (trial.knows(node, 3), trial.knows(node, 4));
            assert_eq!(known, (true, false), "{}, node {node}", trial.story);
        }
    }
}

#[test]
fn the_children_of_a_dead_router_are_found_again() {
    for mut trial in trials(&square(), &all_but(1), 900, GAP) {
        trial.simulator.kill(1);
        trial.assert_complete();
    }
}

#[test]
fn a_network_that_was_split_for_ten_minutes_heals() {
    // RPL Lite is slow to trust a link again: it probes one only every ten minutes.
    for mut trial in trials(&square(), &all_but(0), 3600, GAP) {
        for shift in [500.0, 0.0] {
            for node in 8..16_u8 {
                let (x, y) = (f64::from(node % 4 * 40), f64::from(node / 4 * 40));
                trial.simulator.move_to(node.into(), x, y + shift);
            }
            trial.run(600);
        }
        trial.assert_complete();
    }
}
