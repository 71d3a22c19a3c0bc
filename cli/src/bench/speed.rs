//! Playouts a second, by scheduler, threads, tasks and tokens.

use pleach::Scheduler;

use super::finding::{Estimate, Finding, Shape};
use super::lab::{Lab, Usual, limits};
use super::lab::{chosen, doubling_to};
use crate::args::SearchFlags;
use crate::failure::Failure;
use crate::output::{counted, strings};

fn rates(lab: &Lab<'_>, cases: &[SearchFlags]) -> Vec<Vec<f64>> {
    lab.rounds(cases, |flags, round| {
        lab.bar.set_message(flags.scheduler.name());
        Ok(lab.search(flags, round)?.playouts_per_second())
    })
}

pub fn by_scheduler(lab: &Lab<'_>) -> Result<Vec<Finding>, Failure> {
    let flags = lab.flags(Usual::Milliseconds(300));
    let schedulers = chosen(&flags, Scheduler::ALL);
    let cases: Vec<_> =
        schedulers.iter().map(|&each| flags.under(each)).chain([flags.alone()]).collect();
    let rates = rates(lab, &cases);
    let threads = counted(flags.threads() as u64, "thread");
    let finding = |title: &str, y_label, cells| Finding {
        title: title.into(),
        method: format!("Searches of {} on {threads}. {}", limits(&flags), lab.range()),
        x_label: "scheduler",
        y_label,
        xs: [strings(&schedulers), vec!["tree, one thread".into()]].concat(),
        series: vec![y_label.into()],
        cells,
        shape: Shape::Bars,
        level: None,
    };
    let ratios = rates.iter().map(|rate| Estimate::ratio(rate, &rates[0])).collect();
    Ok(vec![
        finding(
            "Speed",
            "playouts a second",
            rates.iter().map(|rate| Estimate::median(rate)).collect(),
        ),
        Finding {
            level: Some(1.0),
            ..finding("Speed beside tree", "ratio in the same round", ratios)
        },
    ])
}

/// The speedup of each scheduler at each of `xs`, over `tree` on one thread.
fn speedups(
    lab: &Lab<'_>,
    flags: &SearchFlags,
    schedulers: &[Scheduler],
    (x_label, xs): (&'static str, Vec<usize>),
    vary: impl Fn(SearchFlags, usize) -> SearchFlags,
) -> Result<Finding, Failure> {
    let vary = &vary;
    let cases =
        schedulers.iter().flat_map(|&each| xs.iter().map(move |&x| vary(flags.under(each), x)));
    let rates = rates(lab, &[flags.alone()].into_iter().chain(cases).collect::<Vec<_>>());
    let threads = if x_label == "threads" {
        String::new()
    } else {
        format!(" on {}", counted(flags.threads() as u64, "thread"))
    };
    Ok(Finding {
        title: format!("Speedup by {x_label}"),
        method: format!("Searches of {}{threads}. {}", limits(flags), lab.range()),
        x_label,
        y_label: "times the speed of tree on one thread",
        xs: strings(&xs),
        series: strings(schedulers),
        cells: rates[1..].iter().map(|rate| Estimate::ratio(rate, &rates[0])).collect(),
        shape: Shape::Lines,
        level: Some(1.0),
    })
}

pub fn by_threads(lab: &Lab<'_>) -> Result<Vec<Finding>, Failure> {
    use Scheduler::*;
    let flags = lab.flags(Usual::Milliseconds(300));
    // Twelve lines are too many for one plot.
    let groups: [(_, &[_]); 3] = [
        ("one tree", &[Tree, CoarseLock, FineLock, Pipeline, Interleaved]),
        ("several trees, and blocks", &[Tree, Root, Leaf, Block]),
        ("tasks", &[Tree, TaskThreads, TaskFifo, TaskStealing, TaskSplit]),
    ];
    let groups = groups.map(|(name, group)| (name, chosen(&flags, group)));
    let measure = |(name, group): &(_, Vec<_>)| {
        let xs = ("threads", doubling_to(flags.threads()));
        let finding = speedups(lab, &flags, group, xs, |flags, x| flags.on_threads(x))?;
        Ok(Finding { title: format!("{}, with {name}", finding.title), ..finding })
    };
    groups.iter().filter(|(_, group)| group.len() > 1).map(measure).collect()
}

pub fn by_tasks(lab: &Lab<'_>) -> Result<Vec<Finding>, Failure> {
    let flags = lab.flags(Usual::Playouts(lab.playouts()));
    let schedulers =
        Some(chosen(&flags, Scheduler::WITH_TASKS)).filter(|chosen| !chosen.is_empty());
    let schedulers =
        schedulers.ok_or_else(|| Failure::input("grain is for the task schedulers"))?;
    let vary = |flags, x| SearchFlags { tasks: Some(x), ..flags };
    Ok(vec![speedups(lab, &flags, &schedulers, ("tasks", doubling_to(4096)), vary)?])
}

pub fn by_tokens(lab: &Lab<'_>) -> Result<Vec<Finding>, Failure> {
    let flags = lab.flags(Usual::Milliseconds(300));
    let xs = ("tokens", doubling_to((4 * flags.threads()).max(64)));
    let vary = |flags, x| SearchFlags { tokens: Some(x), ..flags };
    Ok(vec![speedups(lab, &flags, &[Scheduler::Pipeline], xs, vary)?])
}
