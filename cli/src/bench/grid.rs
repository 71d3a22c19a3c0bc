//! Speed and strength by the threads of a GPU's grid, as in section 4.1.2 of Rocki's thesis.

use pleach::Scheduler;

use super::finding::Finding;
use super::lab::{Lab, Usual, limits};
use super::strength::scores;
use crate::args::{Rule, SearchFlags};
use crate::failure::Failure;
use crate::output::strings;

const TITLE: &str = "Grids against one thread";
const X_LABEL: &str = "threads of the grid";

pub fn run(lab: &Lab<'_>) -> Result<Vec<Finding>, Failure> {
    if lab.args.search.on_gpu() { on_gpu(lab) } else { on_cpu(lab) }
}

/// The scheduler of a series, with a grid of about so many threads.
fn grid(flags: &SearchFlags, series: usize, threads: usize, usual_size: usize) -> SearchFlags {
    let scheduler = [Scheduler::Leaf, Scheduler::Block, Scheduler::Block, Scheduler::Tree][series];
    let size =
        flags.block_size.unwrap_or(usual_size).clamp(threads.div_ceil(pleach::MAX_PARTS), threads);
    let (blocks, hybrid) = (Some(threads / size), series == 2);
    SearchFlags { blocks, block_size: Some(size), hybrid, ..flags.under(scheduler) }
}

fn on_gpu(lab: &Lab<'_>) -> Result<Vec<Finding>, Failure> {
    let (series, xs) =
        (["leaf", "block", "hybrid", "tree"], [128, 512, 2048, 8192, 32_768, 131_072]);
    let flags = lab.equal(Usual::Milliseconds(20))?;
    let cases =
        (0..series.len()).flat_map(|series| xs.map(|threads| grid(&flags, series, threads, 128)));
    let rate = |flags: &_, round| Ok(lab.search(flags, round)?.playouts_per_second());
    let speed = Finding {
        title: "Speed by grid".into(),
        method: format!("Searches of {}. {}", limits(&flags), lab.range()),
        x_label: X_LABEL,
        y_label: "playouts a second",
        xs: strings(&xs),
        series: strings(&series),
        cells: lab.medians(&cases.collect::<Vec<_>>(), rate),
        ..Finding::default()
    };
    let method = format!("The GPU and one thread of the CPU both have {} a move.", limits(&flags));
    let pair = |series, threads| [grid(&flags, series, threads, 128), flags.alone()];
    Ok(vec![speed, scores(lab, [TITLE, &method], &series, (X_LABEL, &xs), pair)?])
}

/// A GPU takes about as long over a larger grid until it is full, so launches stand for time.
fn on_cpu(lab: &Lab<'_>) -> Result<Vec<Finding>, Failure> {
    let launches = (4 * lab.board.list_moves().len() as u64).max(128);
    let flags = lab.equal(Usual::Playouts(16 * launches))?.alone();
    let pair = |series, threads: usize| {
        let (playouts, final_move) =
            (Some(launches * threads as u64), flags.final_move.or(Some(Rule::Lcb)));
        let flags = SearchFlags { block_size: lab.args.search.block_size, ..flags.clone() };
        [SearchFlags { playouts, final_move, ..grid(&flags, series, threads, 32) }, flags.alone()]
    };
    let method = format!(
        "On the CPU, the grid has {launches} launches a move, and one thread {}.",
        limits(&flags)
    );
    Ok(vec![scores(
        lab,
        [TITLE, &method],
        &["leaf", "block"],
        (X_LABEL, &[32, 128, 512, 2048]),
        pair,
    )?])
}
