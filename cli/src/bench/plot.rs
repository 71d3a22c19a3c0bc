//! A finding as an SVG plot.

use std::ops::Range;

use plotters::coord::Shift;
use plotters::prelude::*;

use super::finding::{Finding, Shape};

/// Masataka Okabe and Kei Ito's colours, which colour-blind readers can tell apart.
pub const COLOURS: [RGBColor; 6] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
];
const GRID: RGBColor = RGBColor(228, 228, 228);
const INK: RGBColor = RGBColor(70, 70, 70);
const FONT: (&str, u32) = ("sans-serif", 16);

/// The xs lie this far apart on their axis, whatever their values.
const PITCH: i32 = 1000;

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = Result<(), Box<dyn std::error::Error>>;

/// `None` if there is nothing to draw.
pub fn svg(finding: &Finding) -> Option<String> {
    let ends = finding.cells.iter().flatten().flat_map(|cell| [cell.low, cell.high]);
    let (low, high) = ends.map(|end| (end, end)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))?;
    let (low, high) = (low.min(0.0), high.max(finding.level.unwrap_or(0.0)));
    let values = low..if high > low { high + (high - low) * 0.06 } else { low + 1.0 };
    let height = if finding.shape == Shape::Bars { 60 + 26 * finding.xs.len() as u32 } else { 360 };
    let mut text = String::new();
    let area = SVGBackend::with_string(&mut text, (760, height)).into_drawing_area();
    let draw = if finding.shape == Shape::Bars { bars } else { lines };
    draw(&area, finding, values).and_then(|()| Ok(area.present()?)).ok()?;
    drop(area);
    Some(text)
}

fn places(finding: &Finding) -> (Range<i32>, Vec<i32>) {
    let count = finding.xs.len() as i32;
    (-PITCH / 2..count * PITCH - PITCH / 2, (0..count).map(|x| x * PITCH).collect())
}

fn tick(value: &f64) -> String {
    let (value, unit) = if value.abs() >= 1e6 { (value / 1e6, "M") } else { (*value, "") };
    format!("{}{unit}", (value * 1e6).round() / 1e6)
}

fn lines(area: &Area<'_>, finding: &Finding, values: Range<f64>) -> Drawn {
    let (span, ticks) = places(finding);
    let mut chart = ChartBuilder::on(area)
        .margin(10)
        .x_label_area_size(48)
        .y_label_area_size(72)
        .build_cartesian_2d(span.clone().with_key_points(ticks), values)?;
    chart
        .configure_mesh()
        .disable_x_mesh()
        .max_light_lines(0)
        .bold_line_style(GRID)
        .label_style(FONT)
        .y_labels(8)
        .x_desc(finding.x_label)
        .y_desc(finding.y_label)
        .x_label_formatter(&|x| finding.xs[(x / PITCH) as usize].clone())
        .y_label_formatter(&tick)
        .draw()?;
    if let Some(level) = finding.level {
        chart.draw_series(DashedLineSeries::new(
            [(span.start, level), (span.end, level)],
            6,
            5,
            INK.into(),
        ))?;
    }
    for (series, colour) in COLOURS.iter().cycle().enumerate().take(finding.series.len()) {
        // The series are staggered by a few pixels, so that their spreads do not hide each other.
        let shift =
            (2 * series as i32 + 1 - finding.series.len() as i32) * 5 * finding.xs.len() as i32;
        let cells = || {
            (0..finding.xs.len())
                .filter_map(|x| Some((x as i32 * PITCH + shift, finding.cell(series, x)?)))
        };
        let spread = colour.mix(0.45).stroke_width(2);
        chart.draw_series(
            cells().map(|(x, cell)| PathElement::new([(x, cell.low), (x, cell.high)], spread)),
        )?;
        chart.draw_series(LineSeries::new(
            cells().map(|(x, cell)| (x, cell.value)),
            colour.stroke_width(2),
        ))?;
        chart.draw_series(
            cells().map(|(x, cell)| Circle::new((x, cell.value), 4, colour.filled())),
        )?;
    }
    Ok(())
}

fn bars(area: &Area<'_>, finding: &Finding, values: Range<f64>) -> Drawn {
    let ((span, ticks), last) = (places(finding), finding.xs.len() - 1);
    let mut chart = ChartBuilder::on(area)
        .margin(6)
        .margin_right(24)
        .x_label_area_size(48)
        .y_label_area_size(170)
        .build_cartesian_2d(values, span.clone().with_key_points(ticks))?;
    chart
        .configure_mesh()
        .disable_y_mesh()
        .max_light_lines(0)
        .bold_line_style(GRID)
        .label_style(FONT)
        .x_labels(8)
        .x_desc(finding.y_label)
        .y_label_formatter(&|y| finding.xs[last - (y / PITCH) as usize].clone())
        .x_label_formatter(&tick)
        .draw()?;
    let cells =
        || (0..=last).filter_map(|x| Some(((last - x) as i32 * PITCH, finding.cell(0, x)?)));
    let (half, fill) = (PITCH / 3, COLOURS[5].filled());
    chart.draw_series(
        cells().map(|(y, cell)| Rectangle::new([(0.0, y - half), (cell.value, y + half)], fill)),
    )?;
    chart.draw_series(
        cells().map(|(y, cell)| {
            PathElement::new([(cell.low, y), (cell.high, y)], INK.stroke_width(2))
        }),
    )?;
    if let Some(level) = finding.level {
        chart.draw_series(DashedLineSeries::new(
            [(level, span.start), (level, span.end)],
            6,
            5,
            INK.into(),
        ))?;
    }
    Ok(())
}
