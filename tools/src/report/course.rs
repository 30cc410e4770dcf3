//! How delivery went over the course of a run: by period, by flow, and after each event.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};

use super::Ring;
use super::ledger::{Due, Ledger};
use crate::schedule::Target;
use crate::script::{Action, Event, Script};
use crate::{SECOND, Scenario, Schedule, Time};

/// In seconds. A run takes the first that gives it no more than [`MAX_PERIODS`].
const STEPS: [u64; 4] = [10, 60, 600, 3600];
const LONGEST_STEP: u64 = 24 * 3600;
const MAX_PERIODS: u64 = 500;

/// The dues by their time of sending, in periods of equal length.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize, Serialize)]
pub struct Timeline {
    pub start_s: u64,
    pub step_s: u64,
    pub expected: Vec<u64>,
    pub delivered: Vec<u64>,
}

impl Timeline {
    pub(super) fn new(dues: &[Due], end: Time) -> Self {
        let fits = |step: &u64| end / SECOND / step <= MAX_PERIODS;
        let step_s = STEPS.into_iter().find(fits).unwrap_or(LONGEST_STEP);
        let period = |due: &Due| (due.message.time / SECOND / step_s) as usize;
        let first = dues.iter().map(period).min().unwrap_or(0);
        let periods = dues
            .iter()
            .map(period)
            .max()
            .map_or(0, |last| last + 1 - first);
        let mut rings = vec![Ring::default(); periods];
        (dues.iter()).for_each(|due| rings[period(due) - first].count(due));
        Self {
            start_s: first as u64 * step_s,
            step_s,
            expected: rings.iter().map(|ring| ring.expected).collect(),
            delivered: rings.iter().map(|ring| ring.delivered).collect(),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Deserialize, Serialize)]
pub struct FlowFigures {
    pub name: String,
    #[serde(flatten)]
    pub ring: Ring,
    /// Its messages need not arrive, and so are in no total.
    pub optional: bool,
}

/// What became of the messages between an event and the next.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
pub struct EventFigures {
    pub time_s: f64,
    pub action: Action,
    pub nodes: Vec<String>,
    #[serde(flatten)]
    pub ring: Ring,
    /// From the event to the sending of the last message that was lost. `None` if none was owed.
    pub outage_s: Option<f64>,
    /// Whether, in each flow, the last message from each sender and to each receiver arrived.
    pub healed: Option<bool>,
}

/// The figures that only a scenario file has.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
pub struct ScriptFigures {
    pub deadline_s: f64,
    pub late: u64,
    pub excused: u64,
    pub flows: Vec<FlowFigures>,
    pub events: Vec<EventFigures>,
}

impl ScriptFigures {
    pub(super) fn new(
        scenario: &Scenario,
        script: &Script,
        schedule: &Schedule,
        ledger: &Ledger,
    ) -> Self {
        let flows = script.flows.iter().map(|flow| FlowFigures {
            name: flow.name.clone(),
            ring: Ring::default(),
            optional: flow.addresses_at().is_some(),
        });
        let mut flows = Vec::from_iter(flows);
        for due in ledger.dues.iter().chain(&ledger.optional) {
            if let Some(index) = schedule.flow_index(due.number) {
                flows[index].ring.count(due);
            }
        }
        let figures = |event: &Event| {
            let dues = aftermath(script, event, &ledger.dues);
            let last_loss = dues.iter().rfind(|due| due.latency.is_none());
            let outage = last_loss.map_or(0, |due| due.message.time - event.time);
            let id = |&node: &usize| scenario.topology.nodes[node].id.clone();
            EventFigures {
                time_s: seconds(event.time),
                action: event.action,
                nodes: event.nodes.iter().map(id).collect(),
                ring: dues.iter().collect(),
                outage_s: (!dues.is_empty()).then(|| seconds(outage)),
                healed: (!dues.is_empty()).then(|| ends_well(schedule, dues)),
            }
        };
        Self {
            deadline_s: seconds(script.deadline),
            late: ledger.late,
            excused: ledger.excused,
            flows,
            events: script.events.iter().map(figures).collect(),
        }
    }

    pub fn longest_outage_s(&self) -> Option<f64> {
        (self.events.iter().filter_map(|event| event.outage_s)).reduce(f64::max)
    }

    /// The number of times at which events began an outage that was not seen to end.
    pub fn unhealed(&self) -> Option<usize> {
        let open = self
            .events
            .iter()
            .filter(|event| event.healed == Some(false));
        let mut times = Vec::from_iter(open.map(|event| event.time_s));
        times.dedup();
        self.longest_outage_s().map(|_| times.len())
    }
}

fn seconds(time: Time) -> f64 {
    time as f64 / SECOND as f64
}

/// The dues from an event on, short of those that could still be on their way at the next event.
/// One that follows within a deadline would leave none, and so does not count as the next.
fn aftermath<'a>(script: &Script, event: &Event, dues: &'a [Due]) -> &'a [Due] {
    let mut ends = (script.events.iter()).map(|next| next.time.saturating_sub(script.deadline));
    let end = ends.find(|&end| end > event.time).unwrap_or(Time::MAX);
    let before = |time: Time| dues.partition_point(|due| due.message.time < time);
    &dues[before(event.time)..before(end)]
}

fn ends_well(schedule: &Schedule, dues: &[Due]) -> bool {
    let (mut senders, mut receivers) = (HashMap::new(), HashMap::new());
    for due in dues {
        let to = match due.message.to {
            Target::Echo(to) => to,
            _ => due.node,
        };
        let (flow, arrived) = (schedule.flow_index(due.number), due.latency.is_some());
        senders.insert((flow, due.message.from), arrived);
        receivers.insert((flow, to), arrived);
    }
    (senders.values().chain(receivers.values())).all(|&arrived| arrived)
}
