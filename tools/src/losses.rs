//! Sorts the lost packets of a network that moves by what was happening when each was sent.

use serde::{Deserialize, Serialize};

use crate::schedule::{Message, Target};
use crate::{SECOND, Scenario, Time};

/// A node counts as on the move for this long after a step: about what it takes to notice.
const AFTERMATH: Time = 65 * SECOND;

/// Lost unicast messages. Each counts under the first cause that holds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize)]
pub struct Losses {
    /// No chain of radio links joined the two ends.
    pub out_of_reach: u64,
    /// One of the ends was on the move.
    pub end_moving: u64,
    /// Both ends were at rest.
    pub ends_at_rest: u64,
}

impl Losses {
    /// `lost` is sorted by time.
    pub fn sort<'a>(scenario: &Scenario, lost: impl Iterator<Item = &'a Message>) -> Self {
        let mut losses = Self::default();
        let mut grid = scenario.topology.grid(scenario.range);
        let mut moved = vec![None; scenario.topology.nodes.len()];
        let mut moves = scenario.moves.iter().peekable();
        for message in lost {
            while let Some(step) = moves.next_if(|step| step.time <= message.time) {
                grid.place(step.node, step.x, step.y);
                moved[step.node] = Some(step.time);
            }
            let (Target::Node(to) | Target::Echo(to)) = message.to else {
                continue;
            };
            let moving = |node: usize| moved[node].is_some_and(|at| message.time - at < AFTERMATH);
            if grid.hops(message.from)[to].is_none() {
                losses.out_of_reach += 1;
            } else if moving(message.from) || moving(to) {
                losses.end_moving += 1;
            } else {
                losses.ends_at_rest += 1;
            }
        }
        losses
    }
}
