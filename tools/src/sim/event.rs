//! Carries out the events of a scenario file.

use super::Simulator;
use super::agenda::Timer;
use super::tree::Dodag;
use crate::script::{Action, Event};
use crate::{SECOND, Time};

/// RPL Lite renews its route this often. If the root does not answer, the node repairs locally.
const DAO_REFRESH: Time = 1710 * SECOND;
/// With no DAOs, only this makes a node leave a DODAG whose root is gone.
const DODAG_LIFETIME: Time = 8 * 3600 * SECOND;

impl Simulator {
    pub(super) fn perform(&mut self, event: &Event) {
        for &node in &event.nodes {
            match event.action {
                Action::Leaf => self.tree.make_leaf(node),
                Action::Root => self.crown(Dodag {
                    root: node,
                    prefix: event.prefix,
                }),
                _ => {}
            }
            if event.action.stops() {
                self.kill(node);
            }
            if event.action.starts() {
                self.agenda.set_between(node, Timer::Boot, 0, SECOND);
            }
        }
    }

    /// Nobody tells the other nodes, so they stay in the old DODAG until RPL gives up on it.
    fn crown(&mut self, dodag: Dodag) {
        self.tree.replace(dodag);
        self.link.keep_awake(dodag.root);
        for node in 0..self.motes.len() {
            let delay = match self.source_routes {
                Some(_) => {
                    DAO_REFRESH - (self.agenda.now - self.motes[node].registered) % DAO_REFRESH
                }
                None => DODAG_LIFETIME,
            };
            self.agenda.set(node, Timer::Expire, delay);
        }
    }
}
