//! The testbed's names for nodes, and the lines of its `serial_aggregator`.

use std::collections::HashMap;

use anyhow::Result;

use crate::source::finite;
use crate::{SECOND, Time, Topology};

/// Nodes of one kind at one site. Both names are plain words.
pub struct Hosts {
    site: String,
    board: String,
    /// Each node's number.
    numbers: Vec<u32>,
    nodes: HashMap<u32, usize>,
}

/// Splits a name such as `m3-12` or `arduino-zero-3`.
fn split_host(host: &str) -> Option<(&str, u32)> {
    let (board, number) = host.rsplit_once('-')?;
    let plain = |c: char| c.is_ascii_lowercase() || c.is_ascii_digit() || c == '-';
    let valid = board.starts_with(|c: char| c.is_ascii_lowercase()) && board.chars().all(plain);
    Some((board, number.parse().ok().filter(|_| valid)?))
}

fn split_address(id: &str) -> Option<(&str, &str, u32)> {
    let (host, site) = id
        .strip_suffix(".iot-lab.info")
        .unwrap_or(id)
        .split_once('.')?;
    let (board, number) = split_host(host)?;
    (!site.is_empty() && site.chars().all(|c| c.is_ascii_lowercase()))
        .then_some((site, board, number))
}

impl Hosts {
    pub fn of(topology: &Topology) -> Result<Self> {
        let (mut kind, mut numbers, mut nodes) = (None, Vec::new(), HashMap::new());
        for (index, node) in topology.nodes.iter().enumerate() {
            let fault = |cause: &str| topology.node_fault(index, format!("{:?} {cause}", node.id));
            let (site, board, number) = split_address(&node.id)
                .ok_or_else(|| fault("is not a name such as m3-1.grenoble.iot-lab.info"))?;
            if *kind.get_or_insert((site, board)) != (site, board) {
                return Err(fault(
                    "differs from the root in its site or board, and there is one firmware",
                ));
            } else if nodes.insert(number, index).is_some() {
                return Err(fault("is listed twice"));
            }
            numbers.push(number);
        }
        let (site, board) = kind.unwrap_or_default();
        Ok(Self {
            site: site.to_owned(),
            board: board.to_owned(),
            numbers,
            nodes,
        })
    }

    pub fn name(&self, node: usize) -> String {
        format!("{}-{}", self.board, self.numbers[node])
    }

    /// As the client takes them: `grenoble,m3,1-4+7`.
    pub fn list(&self) -> String {
        let mut numbers = self.numbers.clone();
        numbers.sort_unstable();
        let runs = numbers.chunk_by(|a, b| b - a == 1).map(|run| match run {
            [first, .., last] => format!("{first}-{last}"),
            _ => run[0].to_string(),
        });
        format!(
            "{},{},{}",
            self.site,
            self.board,
            runs.collect::<Vec<_>>().join("+")
        )
    }

    /// Reads `seconds;host;text`, if it is a line of the bench application on one of the nodes.
    /// Returns the words after `bench`.
    pub fn read<'a>(&self, line: &'a str) -> Option<(Time, usize, Vec<&'a str>)> {
        let (seconds, rest) = line.split_once(';')?;
        let (host, text) = rest.split_once(';')?;
        // The aggregator can colour its lines, and calls an A8's node `node-a8-1`.
        let host = host
            .strip_prefix('\x1b')
            .and_then(|host| host.split_once('m'))
            .map_or(host, |pair| pair.1);
        let (board, number) = split_host(host.strip_prefix("node-").unwrap_or(host))?;
        let node = *self.nodes.get(&number).filter(|_| board == self.board)?;
        let text = text
            .split('\x1b')
            .next()?
            .trim_start_matches(|c: char| !c.is_ascii_graphic());
        let words = text.strip_prefix("bench ")?.split_whitespace().collect();
        Some((
            (finite(seconds)? * SECOND as f64).round() as Time,
            node,
            words,
        ))
    }
}
