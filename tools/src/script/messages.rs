//! Lays out the messages of a scenario file's traffic.

use super::{Flow, Receivers, Script, Who, World};
use crate::schedule::{Message, Target};
use crate::{MILLISECOND, Scenario, Time};

/// One sender's part in a flow.
struct Sender<'a> {
    flow: &'a Flow,
    /// The flow's place in the script.
    index: usize,
    /// `None` is whichever node is the root.
    node: Option<usize>,
    /// How far it has come in the list of receivers.
    turn: usize,
}

/// The messages in order of time, each with the index of its flow. A node that is off sends nothing.
pub fn messages(
    scenario: &Scenario,
    script: &Script,
    random: &mut fastrand::Rng,
) -> Vec<(Message, usize)> {
    let everyone = Vec::from_iter(0..scenario.topology.nodes.len());
    let (mut senders, mut sends) = (Vec::new(), Vec::<(Time, usize)>::new());
    for (index, flow) in script.flows.iter().enumerate() {
        let nodes = match &flow.from {
            Who::Root => vec![None],
            Who::Others => everyone.iter().copied().map(Some).collect(),
            Who::Nodes(nodes) => nodes.iter().copied().map(Some).collect(),
        };
        // Several senders are not in step.
        let phases = if nodes.len() > 1 {
            flow.interval / MILLISECOND
        } else {
            1
        };
        for node in nodes {
            let first = flow.start + random.u64(..phases) * MILLISECOND;
            let times = (first..flow.start + flow.length).step_by(flow.interval as usize);
            sends.extend(times.map(|time| (time, senders.len())));
            senders.push(Sender {
                flow,
                index,
                node,
                turn: 0,
            });
        }
    }
    sends.sort_unstable();

    let mut world = World::new(scenario);
    let message = |(time, sender): (Time, usize)| {
        world.advance(time);
        let sender = &mut senders[sender];
        let from = sender.node.unwrap_or(world.root);
        if !world.is_up(from) || sender.flow.from == Who::Others && from == world.root {
            return None;
        }
        let to = sender.target(from, world.root, &everyone, random)?;
        Some((Message { time, from, to }, sender.index))
    };
    sends.into_iter().filter_map(message).collect()
}

impl Sender<'_> {
    /// `None` if the only receiver would be the sender.
    fn target(
        &mut self,
        from: usize,
        root: usize,
        everyone: &[usize],
        random: &mut fastrand::Rng,
    ) -> Option<Target> {
        let Receivers::Unicast {
            who,
            random: at_random,
            echo,
            ..
        } = &self.flow.to
        else {
            return Some(Target::Group);
        };
        let candidates = match who {
            Who::Root => &[root],
            Who::Others => everyone,
            Who::Nodes(nodes) => nodes.as_slice(),
        };
        let eligible = |node: &usize| *node != from && (*who != Who::Others || *node != root);
        if !candidates.iter().any(eligible) {
            return None;
        }
        let next = || {
            self.turn += 1;
            match at_random {
                true => candidates[random.u32(..candidates.len() as u32) as usize],
                false => candidates[(self.turn - 1) % candidates.len()],
            }
        };
        let to = std::iter::repeat_with(next).find(eligible)?;
        Some(if *echo {
            Target::Echo(to)
        } else {
            Target::Node(to)
        })
    }
}
