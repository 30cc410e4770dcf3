//! Turns a log of `serial_aggregator` into a report.

use anyhow::{Result, ensure};

use super::{Experiment, FIRMWARE};
use crate::Report;
use crate::bench::firmware::Firmware;
use crate::bench::output::Output;
use crate::source::Source;
use crate::topology::ROOT;

impl Experiment {
    /// Also returns warnings. A testbed loses nodes and garbles lines, and a run is dear, so those
    /// count as losses and do not spoil it.
    pub fn score(&self, log: &Source) -> Result<(Report, Vec<String>)> {
        let numbered = log.text.lines().zip(1..);
        let events = || {
            numbered
                .clone()
                .filter_map(|(text, line)| Some((line, self.hosts.read(text)?)))
        };
        let mut starts =
            events().filter(|(_, (_, node, words))| *node == ROOT && words[..] == ["ok", "root"]);
        let Some((_, (started, ..))) = starts.next() else {
            let root = self.hosts.name(ROOT);
            return Err(log.fault(
                1,
                format!(
                    "no line reads `SECONDS;{root};bench ok root`, so this is not the run's log"
                ),
            ));
        };
        if let Some((line, _)) = starts.next() {
            return Err(log.fault(line, "a second run starts here"));
        }
        let due = self.commands.iter().find(|command| command.text == "root");
        let zero = started.saturating_sub(due.map_or(0, |command| command.time));

        let mut output = Output::new(&self.scenario);
        let (mut garbled, mut mac, mut broadcast) = (Vec::new(), "other", false);
        for (line, (time, node, words)) in events() {
            if let ["sent", number] = words[..] {
                let message = number
                    .parse()
                    .ok()
                    .and_then(|number: usize| self.schedule.messages.get(number));
                if message.is_none_or(|message| message.from != node) {
                    garbled.push(line);
                    continue;
                }
            }
            mac = words
                .iter()
                .find_map(|word| word.strip_prefix("mac="))
                .unwrap_or(mac);
            broadcast |= words.contains(&"broadcast=1");
            if words.first() == Some(&"error")
                || output
                    .record(time.saturating_sub(zero), node, &words)
                    .is_none()
            {
                garbled.push(line);
            }
        }

        let (name, silent) = (&log.name, output.silent());
        ensure!(
            silent.len() < self.scenario.topology.nodes.len(),
            "{name}: the log ends before the run does"
        );
        let mut warnings = Vec::new();
        if let Some(&line) = garbled.first() {
            let cause = format!(
                "{} lines are garbled or report an error, this one first",
                garbled.len()
            );
            warnings.push(log.fault(line, cause).to_string());
        }
        if !silent.is_empty() {
            let hosts =
                Vec::from_iter(silent.into_iter().map(|node| self.hosts.name(node))).join(", ");
            warnings.push(format!(
                "{name}: no final counters from {hosts}, so their transmissions are missing"
            ));
        }
        let mut trace = output.finish()?;
        let (all, sent) = (self.schedule.messages.len(), trace.sent.len());
        if sent < all {
            warnings.push(format!(
                "{name}: {} of {all} messages were never sent, and count as lost",
                all - sent
            ));
        }
        match Firmware::read(&self.folder.join(FIRMWARE)) {
            Ok(firmware) => firmware.sign(&mut trace),
            Err(error) => warnings.push(format!("{error:#}; the result names no firmware")),
        }
        // The nodes' own word counts, since they may have been flashed again.
        (trace.mac, trace.broadcast, trace.testbed) = (mac.to_owned(), broadcast, true);
        Ok((
            Report::new("iotlab", &self.scenario, &self.schedule, &trace),
            warnings,
        ))
    }
}
