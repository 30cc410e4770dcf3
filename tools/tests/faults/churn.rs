//! Thirty days in which nodes are replaced and rebooted. Every clock, sequence number and epoch on a
//! node wraps in that time.

use sprig::sim::Simulator;
use sprig::{SECOND, Time};

use crate::trial::{Audience, arrivals, knows, layout, simulator};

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
    /// Messages that missed any of their receivers.
    lost: usize,
    control_tx: u64,
    data_tx: u64,
    /// Nodes that are remembered, though they have been dead for two days.
    ghosts: Vec<usize>,
}

fn is_remembered(simulator: &mut Simulator, scheme: &str, shift: usize, node: usize) -> bool {
    if scheme != "matrix" {
        return knows(simulator, scheme, 0, node);
    }
    // Matrix gives a dead node's address to another, so the root has a way down for it by rights.
    // What must go is the entry that names the dead node itself, on whichever router has it.
    (crew(shift).chain([0])).any(|router| simulator.lists(router, node).unwrap())
}

fn month(scheme: &str, audience: Audience) -> Vec<Figures> {
    let nodes = PLACES + SHIFTS;
    let send = |number: usize| {
        let (shift, step) = (number / MESSAGES, number % MESSAGES);
        let time = shift as Time * SHIFT + HOUR + step as Time * 233 * SECOND;
        (time, crew(shift).start + step % (PLACES - 1))
    };
    let sends: Vec<_> = (0..SHIFTS * MESSAGES).map(send).collect();
    let text = layout((0..nodes).map(position));
    let mut simulator = simulator(scheme, audience, &text, 1, &sends);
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

        let mut is_remembered = |&node: &usize| is_remembered(&mut simulator, scheme, shift, node);
        // If the living were not found in this way, then no ghost would be.
        assert!(crew.clone().all(|node| is_remembered(&node)), "{shift}");
        let ghosts = (1..crew.start - 12).filter(is_remembered).collect();
        let arrived = arrivals(&simulator, audience, &sends, scheme);
        let is_lost = |&number: &usize| match audience {
            Audience::Target => !arrived.contains(&(number, sends[number].1)),
            Audience::Everyone => {
                self::crew(number / MESSAGES).any(|node| !arrived.contains(&(number, node)))
            }
        };
        let numbers = (shift + 1 - SPAN) * MESSAGES..(shift + 1) * MESSAGES;
        let trace = simulator.trace();
        spans.push(Figures {
            lost: numbers.filter(is_lost).count(),
            control_tx: trace.control_tx - before.0,
            data_tx: trace.data_tx - before.1,
            ghosts,
        });
        before = (trace.control_tx, trace.data_tx);
    }
    spans
}

fn assert_flat(scheme: &str, audience: Audience) {
    let spans = month(scheme, audience);
    println!("{scheme}: {spans:#?}");
    let first = &spans[0];
    for span in &spans {
        assert!(span.lost <= 1, "{span:?}");
        assert!(span.control_tx * 10 <= first.control_tx * 11, "{span:?}");
        assert!(span.data_tx * 10 <= first.data_tx * 11, "{span:?}");
        assert!(span.ghosts.is_empty(), "{span:?}");
    }
}

mod soak {
    use super::{Audience, assert_flat};

    #[test]
    fn smrfet_stays_flat() {
        assert_flat("smrfet", Audience::Target);
    }

    #[test]
    fn smrfet_stays_flat_with_messages_for_everyone() {
        assert_flat("smrfet", Audience::Everyone);
    }

    #[test]
    fn caesar_stays_flat() {
        assert_flat("caesar", Audience::Target);
    }

    #[test]
    fn matrix_stays_flat() {
        assert_flat("matrix", Audience::Target);
    }

    #[test]
    fn cbfr_stays_flat() {
        assert_flat("cbfr", Audience::Target);
    }

    #[test]
    fn orpl_stays_flat() {
        assert_flat("orpl", Audience::Target);
    }
}
