//! What the machine can do, apart from any search.

use pleach_engines::probes::{
    arithmetic_rate, lone_transfer, memory_rate, transfer_in_a_run, unshared_addition,
};

use super::finding::{Finding, Shape};
use super::lab::{Lab, doubling_to};
use crate::failure::Failure;
use crate::output::strings;

/// The three arrays of all threads take this together, which is more than caches hold.
const ARRAY_BYTES: u64 = 768 << 20;

pub fn run(lab: &Lab<'_>) -> Result<Vec<Finding>, Failure> {
    let (flags, range) = (&lab.args.search, lab.range());
    let (threads, set) = (doubling_to(flags.threads()), flags.instruction_set());
    let bytes = ARRAY_BYTES.min(flags.memory.unwrap_or_else(pleach::default_memory));
    let by_threads = |title: &str, method: String, y_label, measure: &dyn Fn(usize) -> f64| {
        Ok::<_, Failure>(Finding {
            title: title.into(),
            method: format!("{method} {range}"),
            x_label: "threads",
            y_label,
            xs: strings(&threads),
            series: strings(&[y_label]),
            cells: lab.medians(&threads, |&threads, _| Ok(measure(threads))),
            ..Finding::default()
        })
    };
    let mut findings = vec![
        by_threads(
            "Arithmetic",
            format!("Multiplying and adding f64 in registers, with {set}."),
            "GFLOP/s",
            &|threads| arithmetic_rate(threads, set) / 1e9,
        )?,
        by_threads(
            "Memory",
            format!("c = a * b + c over {} MiB: three reads and a write.", bytes >> 20),
            "GB/s",
            &|threads| memory_rate(threads, bytes as usize, set) / 1e9,
        )?,
    ];
    if pleach::available_threads() > 1 {
        let cases: [fn() -> f64; 3] = [lone_transfer, transfer_in_a_run, unshared_addition];
        findings.push(Finding {
            title: "Cache lines".into(),
            method: format!("Two threads take turns, on cores that the system chooses. {range}"),
            x_label: "cost of",
            y_label: "nanoseconds",
            xs: strings(&["one transfer", "a transfer among many", "an unshared atomic add"]),
            series: strings(&["nanoseconds"]),
            cells: lab.medians(&cases, |case, _| Ok(case() * 1e9)),
            shape: Shape::Bars,
            level: None,
        });
    }
    Ok(findings)
}
