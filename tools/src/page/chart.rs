//! Line charts with error bars, each an SVG that can stand alone.

use anyhow::Result;
use plotters::prelude::*;

use crate::compare::summary::Interval;

/// Okabe and Ito's colours, which stay apart for colour-blind readers.
const COLOURS: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(0, 0, 0),
];
const WIDTH: u32 = 420;
const PLOT_HEIGHT: u32 = 260;
const LEGEND_ROW: u32 = 17;
const FONT: (&str, u32) = ("sans-serif", 15);
/// No run gives more, and a damaged file should not upset the axes.
const LARGEST: f64 = 1e15;

pub type Points = Vec<(f64, Interval)>;

pub struct Series {
    pub label: String,
    pub points: Points,
}

pub struct Chart {
    pub title: &'static str,
    pub note: &'static str,
    pub file: &'static str,
    pub axes: [&'static str; 2],
    /// Whether each point gets a mark.
    pub marked: bool,
    pub series: Vec<Series>,
}

impl Chart {
    pub fn draw(&self) -> Result<String> {
        let points = || self.series.iter().flat_map(|series| &series.points);
        let end = |most: f64| most.min(LARGEST) * 1.05;
        let right = end(points().map(|point| point.0).fold(1.0, f64::max));
        let top = end(points()
            .map(|(_, y)| y.mean + y.ci95.unwrap_or(0.0))
            .fold(1.0, f64::max));
        let tick = |value: &f64| {
            if value.fract() == 0.0 {
                value.to_string()
            } else {
                String::new()
            }
        };

        let mut svg = String::new();
        let height = PLOT_HEIGHT + LEGEND_ROW * self.series.len().div_ceil(2) as u32;
        {
            let area = SVGBackend::with_string(&mut svg, (WIDTH, height)).into_drawing_area();
            let (plot, legend) = area.split_vertically(PLOT_HEIGHT);
            let mut builder = ChartBuilder::on(&plot);
            builder
                .margin(8)
                .margin_right(18)
                .x_label_area_size(38)
                .y_label_area_size(64);
            let mut chart = builder.build_cartesian_2d(0.0..right, 0.0..top)?;
            (chart
                .configure_mesh()
                .x_desc(self.axes[0])
                .y_desc(self.axes[1]))
            .x_labels(8)
            .y_labels(7)
            .x_label_formatter(&tick)
            .y_label_formatter(&tick)
            .max_light_lines(0)
            .bold_line_style(RGBColor(230, 230, 230))
            .label_style(FONT)
            .draw()?;

            for ((series, colour), index) in self.series.iter().zip(COLOURS.iter().cycle()).zip(0..)
            {
                let (x_of, y_of) = (|x: f64| x.clamp(0.0, right), |y: f64| y.clamp(0.0, top));
                let line = series.points.iter().map(|&(x, y)| (x_of(x), y_of(y.mean)));
                // Later marks are smaller, so that equal results do not hide each other.
                let radius = if self.marked { (5 - index).max(2) } else { 0 };
                chart.draw_series(
                    LineSeries::new(line, colour.filled().stroke_width(2))
                        .point_size(radius as u32),
                )?;
                chart.draw_series(series.points.iter().filter_map(
                    |&(x, Interval { mean, ci95 })| {
                        let [low, mean, high] = [mean - ci95?, mean, mean + ci95?].map(y_of);
                        Some(ErrorBar::new_vertical(
                            x_of(x),
                            low,
                            mean,
                            high,
                            colour.filled(),
                            5,
                        ))
                    },
                ))?;
                let (x, y) = (72 + index % 2 * 170, index / 2 * LEGEND_ROW as i32);
                legend.draw(&Circle::new((x, y + 6), 4, colour.filled()))?;
                legend.draw(&Text::new(series.label.as_str(), (x + 9, y + 1), FONT))?;
            }
            area.present()?;
        }
        Ok(svg)
    }
}
