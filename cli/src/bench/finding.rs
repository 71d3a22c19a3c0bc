//! What an experiment found: a grid of figures, as a table and as JSON.

use indicatif::HumanCount;
use serde_json::{Value, json};

/// A figure and its spread.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Estimate {
    pub value: f64,
    pub low: f64,
    pub high: f64,
    /// The rounds or the games that it rests on.
    pub samples: usize,
}

impl Estimate {
    /// The median and the range; `None` without samples.
    pub fn median(samples: &[f64]) -> Option<Estimate> {
        let mut sorted: Vec<_> =
            samples.iter().copied().filter(|sample| sample.is_finite()).collect();
        sorted.sort_by(f64::total_cmp);
        let (&low, &high, samples) = (sorted.first()?, sorted.last()?, sorted.len());
        let value = sorted[(samples - 1) / 2].midpoint(sorted[samples / 2]);
        Some(Estimate { value, low, high, samples })
    }

    /// The mean and its 95% interval; `None` without samples.
    pub fn mean(samples: &[f64]) -> Option<Estimate> {
        let count = samples.len() as f64;
        let value = (count > 0.0).then(|| samples.iter().sum::<f64>() / count)?;
        let variance = samples.iter().map(|sample| (sample - value).powi(2)).sum::<f64>()
            / (count - 1.0).max(1.0);
        let spread = 1.96 * (variance / count).sqrt();
        Some(Estimate { value, low: value - spread, high: value + spread, samples: samples.len() })
    }

    /// The median and the range of each round's own ratio.
    pub fn ratio(samples: &[f64], baseline: &[f64]) -> Option<Estimate> {
        Estimate::median(&samples.iter().zip(baseline).map(|(a, b)| a / b).collect::<Vec<_>>())
    }

    fn text(self) -> String {
        let [value, low, high] = [self.value, self.low, self.high].map(figure);
        if low == high { value } else { format!("{value} ({low} to {high})") }
    }
}

/// A number with three digits or more.
fn figure(value: f64) -> String {
    match value.abs() {
        1000.0.. => format!(
            "{}{}",
            if value < 0.0 { "-" } else { "" },
            HumanCount(value.abs().round() as u64)
        ),
        size if size >= 100.0 || size.fract() == 0.0 => format!("{value:.0}"),
        10.0.. => format!("{value:.1}"),
        _ => format!("{value:.2}"),
    }
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Shape {
    /// The xs are numbers in order.
    #[default]
    Lines,
    /// The xs are names.
    Bars,
}

#[derive(Clone, Default)]
pub struct Finding {
    pub title: String,
    /// How it was measured, and what the spread is.
    pub method: String,
    pub x_label: &'static str,
    pub y_label: &'static str,
    pub xs: Vec<String>,
    pub series: Vec<String>,
    /// A figure for each x of the first series, then of the second, and so on. Those that were not
    /// reached are `None`.
    pub cells: Vec<Option<Estimate>>,
    pub shape: Shape,
    /// The value that means no difference.
    pub level: Option<f64>,
}

impl Finding {
    pub fn cell(&self, series: usize, x: usize) -> Option<Estimate> {
        *self.cells.get(series * self.xs.len() + x)?
    }

    /// The heading and then the rows, turned so that there are few columns.
    pub fn rows(&self) -> Vec<Vec<String>> {
        let text = |series, x| self.cell(series, x).map_or("-".into(), Estimate::text);
        let turned = self.series.len() > self.xs.len().max(3);
        let (down, across) =
            if turned { (&self.series, &self.xs) } else { (&self.xs, &self.series) };
        let row = |(row, name): (usize, &String)| {
            let cells = (0..across.len())
                .map(|column| if turned { text(row, column) } else { text(column, row) });
            [name.clone()].into_iter().chain(cells).collect()
        };
        let corner = format!("{}{}", self.x_label, if turned { ":" } else { "" });
        let heading = [corner].into_iter().chain(across.iter().cloned()).collect();
        [heading].into_iter().chain(down.iter().enumerate().map(row)).collect()
    }

    pub fn table(&self) -> String {
        let rows = self.rows();
        let width = |column: usize| rows.iter().map(|row| row[column].len()).max().unwrap_or(0);
        let line = |row: &Vec<String>| {
            let cells =
                row.iter().enumerate().map(|(column, cell)| format!("  {cell:0$}", width(column)));
            format!("{}\n", cells.collect::<String>().trim_end())
        };
        let body: String = rows.iter().map(line).collect();
        format!("{}: {}\n{}\n\n{body}", self.title, self.y_label, self.method)
    }

    pub fn json(&self) -> Value {
        let series = self.series.iter().enumerate().map(|(series, name)| {
            let points = self.xs.iter().enumerate().filter_map(|(index, x)| {
                let Estimate { value, low, high, samples } = self.cell(series, index)?;
                let x = x.parse::<serde_json::Number>().map_or(json!(x), Value::Number);
                Some(
                    json!({ "x": x, "value": value, "low": low, "high": high, "samples": samples }),
                )
            });
            json!({ "name": name, "points": points.collect::<Vec<_>>() })
        });
        json!({
            "title": self.title,
            "method": self.method,
            "x": self.x_label,
            "y": self.y_label,
            "series": series.collect::<Vec<_>>(),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_ratio_is_the_median_of_each_rounds_own() {
        let estimate = |value, low, high, samples| Some(Estimate { value, low, high, samples });
        assert_eq!(Estimate::median(&[9.0, 1.0, 2.0]), estimate(2.0, 1.0, 9.0, 3));
        assert_eq!(Estimate::median(&[9.0, 1.0, 2.0, 3.0]), estimate(2.5, 1.0, 9.0, 4));
        assert_eq!(
            (Estimate::mean(&[1.0, 3.0]), Estimate::mean(&[])),
            (estimate(2.0, 2.0 - 1.96, 2.0 + 1.96, 2), None)
        );
        let ratio = Estimate::ratio(&[2.0, 30.0, 8.0, 1.0, 7.0], &[1.0, 10.0, 1.0, 0.0]);
        assert_eq!((ratio, Estimate::median(&[])), (estimate(3.0, 2.0, 8.0, 3), None));
    }
}
