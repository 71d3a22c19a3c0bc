//! The findings as one HTML page that needs nothing else.

use html_escape::encode_safe as escape;
use plotters::style::RGBColor;

use super::finding::Finding;
use super::plot;

const STYLE: &str = "\
body { font: 16px/1.45 system-ui, sans-serif; color: #222; background: #fff; max-width: 780px; margin: 2em auto; padding: 0 1em }
h2 { margin: 2em 0 0 }
p { color: #555; margin: .3em 0 .8em }
dl { display: grid; grid-template-columns: auto 1fr; gap: 0 1em }
dt { color: #555 }
dd { margin: 0; overflow-wrap: anywhere }
svg { max-width: 100%; height: auto }
.key span { margin-right: 1.2em; white-space: nowrap; display: inline-block; color: #222 }
.figures { overflow-x: auto }
table { border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums }
th, td { text-align: left; padding: .15em 1.2em .15em 0; white-space: nowrap }
th { border-bottom: 1px solid #bbb }";

/// `facts` are the labels and values that head the page.
pub fn page(title: &str, facts: &[(&str, String)], findings: &[Finding]) -> String {
    let fact =
        |(label, value): &(_, String)| format!("<dt>{label}</dt><dd>{}</dd>\n", escape(value));
    format!(
        "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>{title}</title>\n<style>\n{STYLE}\n</style>\n<h1>{title}</h1>\n<dl>\n{}</dl>\n{}</html>\n",
        facts.iter().map(fact).collect::<String>(),
        findings.iter().map(section).collect::<String>(),
        title = escape(title),
    )
}

fn section(finding: &Finding) -> String {
    let key = |(name, RGBColor(red, green, blue)): (&String, &RGBColor)| {
        format!(
            "<span><b style=\"color: rgb({red}, {green}, {blue})\">&#9679;</b> {}</span>",
            escape(name)
        )
    };
    let keys = finding
        .series
        .iter()
        .zip(plot::COLOURS.iter().cycle())
        .filter(|_| finding.series.len() > 1);
    let row = |(index, row): (usize, &Vec<String>)| {
        let tag = if index == 0 { "th" } else { "td" };
        let cells: String =
            row.iter().map(|cell| format!("<{tag}>{}</{tag}>", escape(cell))).collect();
        format!("<tr>{cells}</tr>\n")
    };
    format!(
        "<h2>{}</h2>\n<p>{}</p>\n<p class=\"key\">{}</p>\n{}\n<div class=\"figures\"><table>\n{}</table></div>\n",
        escape(&finding.title),
        escape(&finding.method),
        keys.map(key).collect::<String>(),
        plot::svg(finding).unwrap_or("<p>Nothing was measured.</p>".into()),
        finding.rows().iter().enumerate().map(row).collect::<String>(),
    )
}
