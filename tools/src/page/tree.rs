//! Draws a run's nodes at their places, with their parents, deliveries and wasted forwards.

use std::fmt::Write;

use anyhow::Result;
use quick_xml::escape::escape;

use crate::Report;
use crate::report::NodeFigures;
use crate::topology::ROOT;

const SIZE: f64 = 400.0;
const MARGIN: f64 = 18.0;

pub const LEGEND: &str = "<p><span class=\"key root\"></span>Root\
    <span class=\"key served\"></span>Receiver that got everything\
    <span class=\"key short\"></span>Receiver that missed some\
    <span class=\"key other\"></span>Not addressed\
    <span class=\"key waste\"></span>Wasted forwards, by area. Point at a node for its figures.</p>\n";

/// Waste is drawn to one scale in all `peers`.
pub fn draw(run: &Report, peers: &[&Report]) -> Result<String> {
    let nodes = &run.by_node;
    let span = |of: fn(&NodeFigures) -> f64| {
        let low = nodes.iter().map(of).fold(f64::MAX, f64::min);
        (
            low,
            nodes.iter().map(|node| of(node) - low).fold(0.0, f64::max),
        )
    };
    let ((left, width), (bottom, height)) = (span(|node| node.x), span(|node| node.y));
    let scale = (SIZE - 2.0 * MARGIN) / width.max(height).max(1e-9);
    let place = |node: &NodeFigures| {
        (
            MARGIN + (node.x - left) * scale,
            MARGIN + (height - (node.y - bottom)) * scale,
        )
    };
    let radius = (45.0 / (nodes.len() as f64).sqrt()).clamp(0.8, 6.0);
    let wasted = peers
        .iter()
        .flat_map(|peer| &peer.by_node)
        .filter_map(|node| node.wasted_tx);
    let most = wasted.max().unwrap_or(0).max(1) as f64;

    let (mut halos, mut links, mut dots) = (String::new(), String::new(), String::new());
    for (index, node) in nodes.iter().enumerate() {
        let (x, y) = place(node);
        let at = format!("cx=\"{x:.1}\" cy=\"{y:.1}\"");
        if let Some((x2, y2)) = node.parent.and_then(|parent| nodes.get(parent)).map(place) {
            writeln!(
                links,
                "<line class=\"link\" x1=\"{x:.1}\" y1=\"{y:.1}\" x2=\"{x2:.1}\" y2=\"{y2:.1}\"/>"
            )?;
        }
        let mut facts = format!(
            "{} of {} received, {} forwards",
            node.delivered, node.expected, node.data_tx
        );
        if let Some(wasted @ 1..) = node.wasted_tx {
            let outer = radius * (1.5 + 8.0 * wasted as f64 / most).sqrt();
            writeln!(halos, "<circle class=\"waste\" {at} r=\"{outer:.1}\"/>")?;
            write!(facts, ", {wasted} wasted")?;
        }
        let class = match node.expected {
            _ if index == ROOT => "root",
            0 => "other",
            all if node.delivered == all => "served",
            _ => "short",
        };
        let id = escape(&node.id);
        writeln!(
            dots,
            "<circle class=\"{class}\" {at} r=\"{radius:.1}\"><title>{id}: {facts}</title></circle>"
        )?;
    }
    let height = 2.0 * MARGIN + height * scale;
    Ok(format!(
        "<svg viewBox=\"0 0 {SIZE} {height:.0}\" role=\"img\">\n{halos}{links}{dots}</svg>"
    ))
}
