//! What parallel search does to strength, by matches.

use pleach::Scheduler;

use super::finding::{Finding, Shape};
use super::lab::{Lab, Usual, limits};
use super::lab::{chosen, doubling_to};
use pleach_engines::PolicyKind;

use crate::args::{SearchFlags, Switch};
use crate::failure::Failure;
use crate::output::{counted, strings};

const SCORE: &str = "score in per cent";
const WORKERS: [usize; 6] = [2, 4, 8, 16, 32, 64];

/// One shared tree as so many workers would search it, whatever the cores of this machine.
fn shared(flags: &SearchFlags, workers: usize) -> SearchFlags {
    SearchFlags { threads: Some(1), tokens: Some(workers), ..flags.under(Scheduler::Interleaved) }
}

fn trees(flags: &SearchFlags, count: usize) -> SearchFlags {
    SearchFlags { threads: Some(count), ..flags.under(Scheduler::Root) }
}

/// Few enough for many games, and enough to tell the moves apart.
fn usual_playouts(lab: &Lab<'_>) -> Usual {
    Usual::Playouts((lab.playouts() / 64).max(50 * lab.board.list_moves().len() as u64))
}

/// Plays `pair(series, x)` for each of the `series` and `xs`.
pub fn scores(
    lab: &Lab<'_>,
    [title, method]: [&str; 2],
    series: &[impl ToString],
    (x_label, xs): (&'static str, &[usize]),
    pair: impl Fn(usize, usize) -> [SearchFlags; 2],
) -> Result<Finding, Failure> {
    let pairs = (0..series.len()).flat_map(|series| xs.iter().map(move |&x| (series, x)));
    lab.bar.set_message(title.to_string());
    Ok(Finding {
        title: title.into(),
        method: format!("{method} {}", lab.interval()),
        x_label,
        y_label: SCORE,
        xs: strings(xs),
        series: strings(series),
        cells: lab.matches(pairs.map(|(series, x)| pair(series, x)).collect()),
        shape: Shape::Lines,
        level: Some(50.0),
    })
}

pub fn effect(lab: &Lab<'_>) -> Result<Vec<Finding>, Failure> {
    let flags = lab.equal(usual_playouts(lab))?;
    let method = format!(
        "Both have {} a move. Each worker keeps a packet of up to {} pending, interleaved on one thread.",
        limits(&flags),
        flags.tuning(lab.board.kind())?.settings.packet_size()
    );
    let pair = |series: usize, workers| {
        let virtual_loss = [Switch::On, Switch::Off][series];
        [SearchFlags { virtual_loss, ..shared(&flags, workers) }, flags.alone()]
    };
    let (words, series) = (["Workers against one", &method], ["virtual loss", "no virtual loss"]);
    Ok(vec![scores(lab, words, &series, ("workers", &WORKERS), pair)?])
}

pub fn at_equal_time(lab: &Lab<'_>) -> Result<Vec<Finding>, Failure> {
    let flags = lab.equal(Usual::Milliseconds(5))?;
    let method = format!("One thread has {} a move.", limits(&flags));
    let pair = |series, threads: usize| {
        let longer = flags.time.map(|time| time.saturating_mul(threads as u32));
        let first = match series {
            0 => flags.on_threads(threads),
            _ => SearchFlags { time: longer, ..flags.alone() },
        };
        [first, flags.alone()]
    };
    let series =
        [format!("{} on N threads", flags.scheduler), "ideal: one thread, N times the time".into()];
    let xs = doubling_to(flags.threads().max(2));
    let against_one =
        scores(lab, ["Threads against one", &method], &series, ("N", &xs[1..]), pair)?;

    let rivals = &chosen(&flags, Scheduler::ALL)[1..];
    let pairs = rivals.iter().map(|&rival| [flags.under(rival), flags.under(Scheduler::Tree)]);
    let threads = counted(flags.threads() as u64, "thread");
    let against_tree = Finding {
        title: "Schedulers against tree".into(),
        method: format!("Both have {} a move on {threads}. {}", limits(&flags), lab.interval()),
        x_label: "scheduler",
        y_label: SCORE,
        xs: strings(rivals),
        series: strings(&[SCORE]),
        cells: lab.matches(pairs.collect()),
        shape: Shape::Bars,
        level: Some(50.0),
    };
    Ok(vec![against_one, against_tree])
}

pub fn root(lab: &Lab<'_>) -> Result<Vec<Finding>, Failure> {
    let flags = lab.equal(usual_playouts(lab))?;
    let (xs, all) = ([2, 8, 32], flags.playouts.unwrap_or_default());
    if all < 32 {
        return Err(Failure::input("root needs at least 32 playouts, one for each tree"));
    }
    let each = SearchFlags { playouts: Some(all / 8), ..flags.clone() };
    let method = format!("One tree has {} a move, and the other side N times that.", limits(&each));
    let more = |series, count: usize| {
        let more =
            SearchFlags { playouts: Some((all / 8).saturating_mul(count as u64)), ..flags.clone() };
        [if series == 0 { trees(&more, count) } else { more.alone() }, each.alone()]
    };
    let series = ["N trees", "ideal: one tree, N times the playouts"];
    let against_one = scores(lab, ["Trees against one", &method], &series, ("N", &xs), more)?;

    let explorations = [0.0, 0.141, 0.5, 1.414];
    let method = format!("Both have {} a move in all, under uct.", limits(&flags));
    let pair = |series: usize, count| {
        let flags = SearchFlags {
            exploration: Some(explorations[series]),
            policy: Some(PolicyKind::Uct),
            ..flags.clone()
        };
        [shared(&flags, count), trees(&flags, count)]
    };
    let (words, series) = (
        ["N workers on one tree against N trees", &method],
        explorations.map(|c| format!("C = {c}")),
    );
    Ok(vec![against_one, scores(lab, words, &series, ("N", &xs), pair)?])
}
