//! `sprig report`: one HTML page that needs no other file, and has no script.

mod chart;
mod tree;

use std::fmt::Write;

use anyhow::Result;
use indexmap::IndexMap;
use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use quick_xml::escape::escape;

use crate::Report;
use crate::compare::pool::{Experiment, Variant};
use crate::compare::summary::{Interval, Table, percent};
use chart::{Chart, Points, Series};

const HEAD: &str = include_str!("head.html");

/// One section for each experiment.
pub fn render(reports: &[Report]) -> Result<String> {
    let mut html = HEAD.to_owned();
    for experiment in Experiment::all(reports) {
        let variants = &experiment.variants;
        writeln!(html, "<h2>{}</h2>", escape(&experiment.title))?;
        table(&mut html, variants)?;
        origin(&mut html, &experiment)?;
        writeln!(html, "<div class=\"figures\">")?;
        for chart in charts(variants) {
            let (
                svg,
                Chart {
                    title, note, file, ..
                },
            ) = (chart.draw()?, &chart);
            let data = utf8_percent_encode(&svg, NON_ALPHANUMERIC);
            let link =
                format!("<a download=\"{file}.svg\" href=\"data:image/svg+xml,{data}\">SVG</a>");
            writeln!(
                html,
                "<figure><figcaption><b>{title}</b> {note} {link}</figcaption>{svg}</figure>"
            )?;
        }
        writeln!(
            html,
            "</div>\n<h3>The tree at the end of a run</h3>\n{}<div class=\"figures\">",
            tree::LEGEND
        )?;
        let runs = Vec::from_iter(variants.iter().map(Variant::first));
        for variant in variants {
            let (run, label, bytes) = (variant.first(), &variant.label, variant.state_bytes());
            let wasted = run.wasted_tx.map_or(
                "Only the model counts wasted forwards.".to_owned(),
                |wasted| format!("{wasted} of {} forwards wasted.", run.data_tx),
            );
            let caption = format!(
                "<b>{}, {bytes} bytes.</b> Seed {}. {wasted}",
                escape(label),
                run.seed
            );
            writeln!(
                html,
                "<figure><figcaption>{caption}</figcaption>{}</figure>",
                tree::draw(run, &runs)?
            )?;
        }
        writeln!(html, "</div>")?;
    }
    Ok(html + "</body>\n</html>")
}

fn table(html: &mut String, variants: &[Variant<'_>]) -> Result<()> {
    writeln!(html, "<div class=\"wide\"><table>")?;
    for (index, row) in Table::new(variants).0.iter().enumerate() {
        let tag = if index == 0 { "th" } else { "td" };
        let cells = row
            .iter()
            .map(|cell| format!("<{tag}>{}</{tag}>", escape(cell)));
        writeln!(html, "<tr>{}</tr>", cells.collect::<String>())?;
    }
    writeln!(
        html,
        "</table></div>\n<p>Means, with 95% confidence intervals where there are several runs.</p>"
    )?;
    let cut_off = &variants[0].first().unreachable;
    if !cut_off.is_empty() {
        let ids = cut_off.join(", ");
        writeln!(
            html,
            "<p class=\"warning\">These nodes cannot reach the root: {}</p>",
            escape(&ids)
        )?;
    }
    Ok(())
}

/// What an experiment read, and what each of its variants ran.
fn origin(html: &mut String, experiment: &Experiment<'_>) -> Result<()> {
    let Some(inputs) = experiment.inputs() else {
        let warning = "These results do not record their inputs or firmware, so they are pooled by the heading alone.";
        return Ok(writeln!(html, "<p class=\"warning\">{warning}</p>")?);
    };
    let files = (inputs.iter()).map(|(role, file)| format!("{role}: {}", file.brief()));
    let builds = experiment.variants.iter().filter_map(|variant| {
        let (label, bytes) = (&variant.label, variant.state_bytes());
        let provenance = variant.first().provenance.as_ref()?;
        Some(format!("{label}, {bytes} bytes: {}", provenance.describe()))
    });
    writeln!(html, "<details><summary>Inputs and builds</summary><ul>")?;
    for line in files.chain(builds) {
        writeln!(html, "<li>{}</li>", escape(line))?;
    }
    Ok(writeln!(html, "</ul></details>")?)
}

fn charts(variants: &[Variant<'_>]) -> [Chart; 3] {
    let mut schemes = IndexMap::<String, Vec<&Variant<'_>>>::new();
    variants.iter().for_each(|variant| {
        schemes
            .entry(variant.label.clone())
            .or_default()
            .push(variant)
    });
    schemes
        .values_mut()
        .for_each(|budgets| budgets.sort_by_key(|variant| variant.state_bytes()));
    let series = |points: fn(&[&Variant<'_>]) -> Points| {
        let line = |(label, budgets): (&String, &Vec<_>)| Series {
            label: label.clone(),
            points: points(budgets),
        };
        schemes.iter().map(line).collect()
    };

    let delivery = series(|budgets| {
        let largest = budgets[budgets.len() - 1];
        let rings = largest
            .runs
            .iter()
            .map(|run| run.by_hops.len())
            .max()
            .unwrap_or(0);
        let share = |run: &Report, hops: usize| {
            run.by_hops
                .get(hops)
                .and_then(|ring| percent(ring.delivered, ring.expected))
        };
        let point = |hops: usize| Some((hops as f64, largest.interval(|run| share(run, hops))?));
        (0..rings).filter_map(point).collect()
    });
    let traffic = series(|budgets| {
        let packets = |run: &Report| Some(run.data_tx as f64 + run.control_tx as f64);
        let point = |variant: &&Variant<'_>| {
            Some((variant.state_bytes() as f64, variant.interval(packets)?))
        };
        budgets.iter().filter_map(point).collect()
    });
    let latency = series(|budgets| {
        let point = |rank: usize| {
            let time = budgets[budgets.len() - 1]
                .interval(|run| run.latency_ms_percentiles.get(rank).copied())?;
            Some((time.mean, Interval::of(&[rank as f64])?))
        };
        // The slowest message would stretch the axis.
        (0..100).filter_map(point).collect()
    });
    [
        Chart {
            title: "Delivery by depth.",
            note: "Each scheme at its largest budget.",
            file: "delivery",
            axes: ["Hops from the root", "Delivered, %"],
            marked: true,
            series: delivery,
        },
        Chart {
            title: "Traffic against memory.",
            note: "Data and control, at every hop.",
            file: "traffic",
            axes: ["Most routing state on a node, bytes", "IP packets"],
            marked: true,
            series: traffic,
        },
        Chart {
            title: "Latency.",
            note: "Each scheme at its largest budget.",
            file: "latency",
            axes: ["Latency, ms", "Percentile of deliveries"],
            marked: false,
            series: latency,
        },
    ]
}
