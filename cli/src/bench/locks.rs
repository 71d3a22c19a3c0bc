//! The main experiment of S. Ali Mirsoleimani and others, *A Lock-free Algorithm for Parallel MCTS*: textbook UCT in
//! tasks, by lock and by exploration.

use pleach::{Lock, Scheduler};
use pleach_engines::PolicyKind;

use super::finding::{Estimate, Finding};
use super::lab::{Lab, Usual, chosen, limits};
use crate::args::SearchFlags;
use crate::failure::Failure;
use crate::output::{counted, strings};

const TASKS: [usize; 8] = [1, 2, 4, 16, 64, 256, 1024, 4096];
const CP: [f32; 3] = [0.0, 0.1, 1.0];

/// For each case, the seconds and the depth of each round.
fn measure(lab: &Lab<'_>, cases: &[SearchFlags]) -> [Vec<Vec<f64>>; 2] {
    let mut depths = vec![vec![f64::NAN; lab.args.repeats]; cases.len()];
    let numbered: Vec<_> = cases.iter().enumerate().collect();
    let seconds = lab.rounds(&numbered, |&(case, flags), round| {
        let report = lab.search(flags, round)?;
        depths[case][round] = report.max_depth.into();
        Ok(report.elapsed.as_secs_f64())
    });
    depths.iter_mut().zip(&seconds).for_each(|(depths, finished)| depths.truncate(finished.len()));
    [seconds, depths]
}

fn medians(samples: &[Vec<f64>]) -> Vec<Option<Estimate>> {
    samples.iter().map(|samples| Estimate::median(samples)).collect()
}

/// For groups of `size` cases, of which the first is serial: the others' speedups over that.
fn speedups(seconds: &[Vec<f64>], size: usize) -> Vec<Option<Estimate>> {
    let groups = seconds.chunks(size);
    groups.flat_map(|group| group[1..].iter().map(|own| Estimate::ratio(&group[0], own))).collect()
}

pub fn run(lab: &Lab<'_>) -> Result<Vec<Finding>, Failure> {
    let flags = lab.equal(Usual::Playouts(lab.playouts()))?.textbook();
    let schedulers = chosen(&flags, Scheduler::WITH_TASKS);
    let &usual = (schedulers.iter().find(|&&each| each == Scheduler::TaskFifo))
        .or(schedulers.first())
        .ok_or_else(|| {
            Failure::input("locks tries each lock itself: name one of the task schedulers, or none")
        })?;
    let given = &lab.args.search;
    if given.packet.or(given.expand_after).is_some() || flags.policy != Some(PolicyKind::Uct) {
        return Err(Failure::input(
            "locks runs textbook UCT, so it takes no --packet, --expand-after or other --policy",
        ));
    }
    // The authors' program has this C, though their formula has twice as much.
    let at = |cp: f32| SearchFlags { exploration: Some(cp * 2f32.sqrt()), ..flags.clone() };
    let in_tasks = |cp, scheduler, lock| {
        TASKS.map(|tasks| SearchFlags {
            tasks: Some(tasks),
            lock: Some(lock),
            ..at(cp).under(scheduler)
        })
    };
    let threads = counted(flags.threads() as u64, "thread");
    let table = |title: &str, method: &str, y_label, series, cells| Finding {
        title: title.into(),
        method: format!(
            "Textbook UCT, with {} on {threads}. {method} {}",
            limits(&flags),
            lab.range()
        ),
        x_label: "tasks",
        y_label,
        xs: strings(&TASKS),
        series,
        cells,
        ..Finding::default()
    };
    let speedup = "times the speed of one thread with no tasks";

    let mut findings = Vec::new();
    for &scheduler in &schedulers {
        lab.bar.set_message(scheduler.name());
        let cases = Lock::ALL.iter().flat_map(|&lock| in_tasks(1.0, scheduler, lock));
        let cases: Vec<_> = [at(1.0).alone()].into_iter().chain(cases).collect();
        let cells = speedups(&measure(lab, &cases)[0], cases.len());
        let title = format!("Speedup by lock, under {scheduler}");
        findings.push(table(&title, "Cp is 1.", speedup, strings(Lock::ALL), cells));
    }

    lab.bar.set_message("by Cp");
    let group = |cp| [at(cp).alone()].into_iter().chain(in_tasks(cp, usual, Lock::None));
    let [seconds, depths] = measure(lab, &CP.into_iter().flat_map(group).collect::<Vec<_>>());
    let size = TASKS.len() + 1;
    let serial = |all: &[Vec<f64>]| medians(all).into_iter().step_by(size).collect::<Vec<_>>();
    let parallel =
        |all: &[Vec<f64>]| all.chunks(size).flat_map(|group| medians(&group[1..])).collect();
    findings.push(Finding {
        method: format!("Textbook UCT, with {}. {}", limits(&flags), lab.range()),
        x_label: "Cp",
        xs: strings(&CP),
        ..table("Time on one thread", "", "seconds", strings(&["seconds"]), serial(&seconds))
    });
    let method = format!("The scheduler is {usual}, with no lock.");
    let by_cp = |title, y_label, cells| {
        table(title, &method, y_label, CP.map(|cp| format!("Cp = {cp}")).into(), cells)
    };
    findings.extend([
        by_cp("Time by Cp", "seconds", parallel(&seconds)),
        by_cp("Speedup by Cp", speedup, speedups(&seconds, size)),
        by_cp("Depth by Cp", "moves to the deepest leaf", parallel(&depths)),
    ]);
    Ok(findings)
}
