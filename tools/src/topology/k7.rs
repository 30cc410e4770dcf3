//! k7 connectivity traces: a line of JSON, then a table of measured delivery between pairs.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use anyhow::Result;

use super::{Links, Node, Position, Topology};
use crate::source::{Row, Sheet, Source};

fn column(header: &Row, name: &str) -> Option<usize> {
    (header.cells.iter()).position(|title| title.eq_ignore_ascii_case(name))
}

pub(super) fn recognises(source: &Source) -> bool {
    let mut top = source.text.lines().take(3).map(str::to_ascii_lowercase);
    source.has_extension(".k7")
        || top.any(|line| ["src", "dst", "pdr"].iter().all(|name| line.contains(name)))
}

/// Each link gets its mean over the whole trace: on `channel`, or else on all of them.
pub(super) fn parse(source: &Source, channel: Option<u8>) -> Result<Topology> {
    // The table says all that the line of JSON does.
    let start = if source.text.starts_with('{') {
        source.text.find('\n')
    } else {
        None
    };
    let mut sheet = Sheet::of(&Source::new(
        &source.name,
        &source.text[start.unwrap_or(0)..],
    ))?;
    let columns = |row: &Row| {
        Some([
            column(row, "src")?,
            column(row, "dst")?,
            column(row, "pdr")?,
        ])
    };
    let header = sheet.take_header(|row| columns(row).is_some());
    let Some(([src, dst, pdr], header)) =
        header.as_ref().and_then(|row| Some((columns(row)?, row)))
    else {
        return Err(source.fault(
            sheet.rows[0].line,
            "expected a header with src, dst and pdr",
        ));
    };
    let channel_column = column(header, "channel");

    let mut first_lines = BTreeMap::new();
    let mut channels = BTreeSet::new();
    // By sender, channel and receiver: the measurements, and their sum.
    let mut sums = BTreeMap::<_, (u32, f64)>::new();
    let mut lists_silence = false;
    for row in &sheet.rows {
        let here = |cause: String| source.fault(row.line, cause);
        let cell = |column: usize| row.cells.get(column).unwrap_or_default();
        let chance = sheet
            .number(cell(pdr))
            .ok()
            .filter(|chance| (0.0..=1.0).contains(chance));
        let chance =
            chance.ok_or_else(|| here(format!("the pdr {:?} is not from 0 to 1", cell(pdr))))?;
        if cell(src).is_empty() || cell(dst).is_empty() {
            return Err(here("src and dst must both name a node".to_owned()));
        }
        // Numbers come first, by value.
        let [from, to] =
            [src, dst].map(|column| (cell(column).parse().unwrap_or(u64::MAX), cell(column)));
        for node in [from, to] {
            first_lines.entry(node).or_insert(row.line);
        }
        // A blank channel stands for all of them.
        let own = match channel_column.map_or("", cell) {
            "" => None,
            text => Some(
                text.parse::<u8>()
                    .map_err(|_| here(format!("{text:?} is not a channel")))?,
            ),
        };
        channels.extend(own);
        if own.zip(channel).is_none_or(|(own, wanted)| own == wanted) {
            let (count, sum) = sums.entry((from, own, to)).or_default();
            (*count, *sum) = (*count + 1, *sum + chance);
            lists_silence |= chance == 0.0;
        }
    }
    if let (Some(channel), true) = (channel, sums.is_empty()) {
        let cause = format!("nothing was measured on channel {channel}, only on {channels:?}");
        return Err(source.fault(header.line, cause));
    }

    // Most traces have no row for a round in which nothing arrived. The sender's most often
    // measured link then tells how many rounds there were.
    let mut rounds = HashMap::new();
    for (&(from, own, _), &(count, _)) in &sums {
        let most = rounds.entry((from, own)).or_insert(0);
        *most = count.max(*most);
    }
    let mut sent = HashMap::new();
    (rounds.iter()).for_each(|(&(from, _), count)| *sent.entry(from).or_insert(0) += count);
    let index: HashMap<_, usize> = first_lines.keys().copied().zip(0..).collect();
    let mut totals = BTreeMap::<_, (u32, f64)>::new();
    for ((from, _, to), (count, sum)) in sums {
        let total = totals.entry((index[&from], index[&to])).or_default();
        *total = (
            if lists_silence {
                total.0 + count
            } else {
                sent[&from]
            },
            total.1 + sum,
        );
    }
    let means = totals
        .into_iter()
        .map(|(pair, (count, sum))| (pair, sum / f64::from(count)));

    let nodes =
        (first_lines.into_iter()).map(|((_, id), line)| Node::new(id, Position::default(), line));
    let mut topology = Topology::new(source, header.line, nodes.collect())?;
    topology.medium.links = Some(Links::from_iter(means));
    topology.draw_rings();
    Ok(topology)
}
