//! Time on links where a frame takes none, and arrives unless its link is cut.

use sprig_ffi::SPRIG_SCHEME_ORPL;

use crate::net::Net;
use crate::wire::iid;

/// The time between two packets of one node.
const STEP_MS: u16 = 16;

impl Net {
    pub(crate) fn run_instantly(&mut self, ms: u32) {
        let (end, running) = (self.now_ms + u64::from(ms), self.running());
        while self.now_ms < end {
            let wait = if self.carry_among(&running) {
                STEP_MS
            } else {
                // Sleeping to the deadline also shows that no timer is left out of it.
                self.deadline_ms(&running)
            };
            self.now_ms = end.min(self.now_ms + u64::from(wait));
        }
    }

    /// Lets each node send one packet while no time passes, and tells whether any did.
    pub fn carry(&mut self) -> bool {
        self.carry_among(&self.running())
    }

    /// Moves on to the first deadline.
    pub fn sleep(&mut self) {
        self.now_ms += u64::from(self.deadline_ms(&self.running()));
    }

    /// The living nodes that run Sprig.
    fn running(&self) -> Vec<usize> {
        let mut nodes = self.alive();
        nodes.retain(|node| !self.stock.contains(node));
        nodes
    }

    fn deadline_ms(&self, running: &[usize]) -> u16 {
        let deadlines = running.iter().map(|&node| self.nodes[node].deadline_ms());
        deadlines.min().unwrap_or(u16::MAX)
    }

    fn carry_among(&mut self, running: &[usize]) -> bool {
        for &node in running {
            self.update(node);
        }
        running.iter().filter(|&&node| self.transmit(node)).count() > 0
    }

    fn transmit(&mut self, from: usize) -> bool {
        let Some(polled) = self.poll(from) else {
            return false;
        };
        let mut ok = polled.peer == [0xff; 8];
        for to in 0..self.nodes.len() {
            let addressed = to != from && (polled.broadcast || polled.peer == iid(to));
            if !addressed || self.dead.contains(&to) || self.cut.contains(&(from, to)) {
                continue;
            }
            // Refusals show in the receiver's counters.
            let _ = self.receive(from, to, &polled.packet, polled.broadcast);
            if !self.cut.contains(&(to, from)) {
                ok = true;
                if self.nodes[from].settings.has(SPRIG_SCHEME_ORPL) {
                    self.nodes[from].handle_ack(iid(to)).unwrap();
                }
            }
        }
        self.nodes[from].handle_sent(ok);
        true
    }
}
