//! Types an experiment's commands into `serial_aggregator`, on time, and keeps what comes back.

use std::fs::{self, File};
use std::io::{BufRead, BufReader, Write};
use std::net::Ipv6Addr;
use std::process::{ChildStdin, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};

use super::{Experiment, LOG};
use crate::bench::firmware::Firmware;
use crate::bench::output::refusal;
use crate::topology::ROOT;
use crate::{SECOND, Time};

/// Nodes that have not answered are called again this often, this many times.
const CALL_PERIOD: Time = 2 * SECOND;
const CALLS: usize = 30;
/// For the last answers to arrive.
const LINGER: Time = 5 * SECOND;

/// The passing of time. Tests have a quicker one than the wall's.
pub type Pace = fn(Time) -> Duration;

struct Session<'a> {
    experiment: &'a Experiment,
    input: ChildStdin,
    output: Receiver<Vec<u8>>,
    log: File,
    answered: Vec<bool>,
    addresses: Vec<Option<Ipv6Addr>>,
}

impl Experiment {
    /// Runs the workload through `aggregator`, a shell command, and writes the folder's log.
    /// `progress` gets the run's time now and then.
    pub fn drive(&self, aggregator: &str, pace: Pace, progress: impl FnMut(Time)) -> Result<()> {
        let path = self.folder.join(LOG);
        let log = File::create_new(&path).with_context(|| {
            format!(
                "{}: cannot start a new log; move any old one away",
                path.display()
            )
        })?;
        let mut shell = Command::new("sh");
        shell
            .args(["-c", aggregator])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped());
        let mut child = shell
            .spawn()
            .context("cannot start a shell for the aggregator")?;
        let (input, stdout) = child
            .stdin
            .take()
            .zip(child.stdout.take())
            .context("the aggregator has no pipes")?;
        let (sender, output) = mpsc::channel();
        std::thread::spawn(move || {
            let mut lines = BufReader::new(stdout).split(b'\n').map_while(Result::ok);
            lines.try_for_each(|line| sender.send(line))
        });

        let nodes = self.scenario.topology.nodes.len();
        let (answered, addresses) = (vec![false; nodes], vec![None; nodes]);
        let session = Session {
            experiment: self,
            input,
            output,
            log,
            answered,
            addresses,
        };
        let result = session.run(pace, progress);
        // The end of its input stops the aggregator, even behind ssh. This is for one that stays.
        child
            .kill()
            .and_then(|()| child.wait())
            .context("cannot stop the aggregator")?;
        if path.metadata()?.len() == 0 {
            fs::remove_file(&path)?;
        }
        result
    }
}

impl Session<'_> {
    fn run(mut self, pace: Pace, mut progress: impl FnMut(Time)) -> Result<()> {
        let experiment = self.experiment;
        for _ in 0..CALLS {
            let silent =
                Vec::from_iter((0..self.answered.len()).filter(|&node| !self.answered[node]));
            if silent.is_empty() {
                break;
            }
            silent
                .into_iter()
                .try_for_each(|node| self.send(node, "info"))?;
            self.listen(Instant::now() + pace(CALL_PERIOD))?;
        }
        ensure!(
            self.answered[ROOT],
            "the root, {}, does not answer",
            experiment.hosts.name(ROOT)
        );

        let (start, mut now) = (Instant::now(), 0);
        for command in &experiment.commands {
            while now < command.time {
                now = command.time.min(now + SECOND);
                self.listen(start + pace(now))?;
                progress(now);
            }
            match command.address_of.map(|node| self.addresses[node]) {
                None => self.send(command.node, &command.text)?,
                Some(Some(address)) => {
                    self.send(command.node, &format!("{} {address}", command.text))?
                }
                // The receiver has never joined, so the message is lost.
                Some(None) => {}
            }
        }
        // A node is asked for its counters last. Time to answer is the wall's at any pace.
        self.listen(Instant::now() + pace(LINGER).max(Duration::from_secs(1)))
    }

    fn send(&mut self, node: usize, text: &str) -> Result<()> {
        let line = format!("{};{text}\n", self.experiment.hosts.name(node));
        (self.input.write_all(line.as_bytes())).context("the aggregator ended before the run did")
    }

    fn listen(&mut self, until: Instant) -> Result<()> {
        loop {
            let mut line = match self
                .output
                .recv_timeout(until.saturating_duration_since(Instant::now()))
            {
                Ok(line) => line,
                Err(RecvTimeoutError::Timeout) => return Ok(()),
                Err(RecvTimeoutError::Disconnected) => {
                    bail!("the aggregator ended before the run did")
                }
            };
            line.push(b'\n');
            self.log.write_all(&line).context("cannot write the log")?;
            let Experiment {
                hosts, scenario, ..
            } = self.experiment;
            let line = String::from_utf8_lossy(&line);
            let Some((_, node, words)) = hosts.read(&line) else {
                continue;
            };
            match words[..] {
                ["firmware", ..] => {
                    let description = format!("bench {}", words.join(" "));
                    Firmware::new(hosts.name(node), description.into_bytes())?
                        .check(&scenario.stack)?;
                    self.answered[node] = true;
                }
                ["address", address] => {
                    self.addresses[node] = address.parse().ok().or(self.addresses[node])
                }
                // Other errors can come from a garbled line, and cost only that line.
                [
                    "error",
                    command @ ("root" | "set" | "schema"),
                    ref cause @ ..,
                ] if cause != ["argument"] => {
                    return Err(refusal(&scenario.topology, node, command, cause));
                }
                _ => {}
            }
        }
    }
}
