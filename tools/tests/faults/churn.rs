//! Thirty days in which nodes are replaced and rebooted. Every clock, sequence number and epoch on a
//! node wraps in that time.

use std::collections::HashSet;

use sprig::{SECOND, Time};

use crate::trial::{layout, simulator};

const HOUR: Time = 3600 * SECOND;
/// Every shift, a new node replaces the oldest. Two hours on, another node or the root reboots.
const SHIFT: Time = 4 * HOUR;
const SHIFTS: usize = 30 * 6;
/// The figures of each five days are compared.
const SPAN: usize = SHIFTS / 6;
/// Two rows of three, the root's place among them.
const PLACES: usize = 6;
/// From a shift's second hour to its end: 8,100 in all, and so twice round 12 bits.
const MESSAGES: usize = 45;

/// Node `n` is the `n`th to be switched on, and takes the place of node `n - 5`.
fn position(node: usize) -> (f64, f64) {
    let place = node.checked_sub(1).map_or(0, |n| 1 + n % (PLACES - 1));
    ((place / 2 * 40) as f64, (place % 2 * 40) as f64)
}

/// The nodes other than the root that are on in a shift.
fn crew(shift: usize) -> std::ops::Range<usize> {
    shift + 1..shift + PLACES
}

#[derive(Debug)]
struct Figures {
    lost: usize,
    control_tx: u64,
    data_tx: u64,
    /// Nodes that the root has a way down for, though they have been dead for two days.
    ghosts: usize,
}

fn month(scheme: &str) -> Vec<Figures> {
    let nodes = PLACES + SHIFTS;
    let send = |number: usize| {
        let (shift, step) = (number / MESSAGES, number % MESSAGES);
        let time = shift as Time * SHIFT + HOUR + step as Time * 233 * SECOND;
        (time, crew(shift).start + step % (PLACES - 1))
    };
    let sends: Vec<_> = (0..SHIFTS * MESSAGES).map(send).collect();
    let mut simulator = simulator(scheme, &layout((0..nodes).map(position)), 1, &sends);
    (PLACES..nodes).for_each(|node| simulator.kill(node));

    let (mut spans, mut before) = (Vec::new(), (0, 0));
    for shift in 0..SHIFTS {
        let (start, crew) = (shift as Time * SHIFT, crew(shift));
        if shift > 0 {
            simulator.kill(crew.start - 1);
            simulator.reboot(crew.end - 1).unwrap();
        }
        // Between two messages, and three minutes before the next.
        simulator
            .run_until(start + HOUR + (15 * 233 + 50) * SECOND)
            .unwrap();
        // The root lives for ten days at a time, so that its own numbers come round.
        let node = if shift % 60 == 59 {
            0
        } else {
            crew.start + shift % 4
        };
        simulator.reboot(node).unwrap();
        simulator.run_until(start + SHIFT).unwrap();
        if shift % SPAN != SPAN - 1 {
            continue;
        }

        let is_ghost = |&node: &usize| match scheme {
            "smrfet" => {
                let query = format!("place={node}").parse().unwrap();
                simulator.admits_query(0, &query).unwrap()
            }
            // It gives their addresses to others.
            "matrix" => false,
            _ => simulator.admits(0, node).unwrap(),
        };
        let ghosts = (1..crew.start - 12).filter(is_ghost).count();
        let trace = simulator.trace();
        let arrived: HashSet<_> = trace
            .deliveries
            .iter()
            .map(|d| (d.message, d.node))
            .collect();
        assert_eq!(arrived.len(), trace.deliveries.len(), "duplicates");
        let astray = |&(message, node): &(usize, usize)| sends[message].1 != node;
        assert!(scheme == "smrfet" || !arrived.iter().any(astray));
        let numbers = (shift + 1 - SPAN) * MESSAGES..(shift + 1) * MESSAGES;
        spans.push(Figures {
            lost: (numbers.filter(|&n| !arrived.contains(&(n, sends[n].1)))).count(),
            control_tx: trace.control_tx - before.0,
            data_tx: trace.data_tx - before.1,
            ghosts,
        });
        before = (trace.control_tx, trace.data_tx);
    }
    spans
}

fn assert_flat(scheme: &str) {
    let spans = month(scheme);
    println!("{scheme}: {spans:#?}");
    let first = &spans[0];
    for span in &spans {
        assert!(span.lost * 200 <= SPAN * MESSAGES, "{span:?}");
        assert!(span.control_tx * 10 <= first.control_tx * 11, "{span:?}");
        assert!(span.data_tx * 10 <= first.data_tx * 11, "{span:?}");
        assert!(span.ghosts <= 2, "{span:?}");
    }
}

#[test]
fn smrfet_stays_flat() {
    assert_flat("smrfet");
}

#[test]
fn caesar_stays_flat() {
    assert_flat("caesar");
}

#[test]
fn matrix_stays_flat() {
    assert_flat("matrix");
}

#[test]
fn cbfr_stays_flat() {
    assert_flat("cbfr");
}

#[test]
fn orpl_stays_flat() {
    assert_flat("orpl");
}
