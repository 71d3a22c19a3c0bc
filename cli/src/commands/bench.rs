//! `pleach bench`.

use std::fs;

use pleach_engines::tame;
use serde_json::json;

use crate::args::{BenchArgs, name_of};
use crate::bench::{self, Finding, Lab};
use crate::failure::Failure;
use crate::output::{self, counted};
use crate::set_up::set_up;
use crate::{backend, interrupt, progress};

pub fn run(args: &BenchArgs) -> Result<(), Failure> {
    let board = set_up(&args.position)?.board;
    if board.is_over() {
        return Err(Failure::input(
            "the game is over in this position, so there is nothing to measure",
        ));
    }
    // Bad flags and a bad path are found now, and not after minutes of work.
    backend::build(&args.search.plain(board.kind()), &board, 0)?;
    args.report.iter().try_for_each(|path| output::check_writable(path))?;

    let lab = Lab {
        args,
        board: &board,
        stop: interrupt::on_ctrl_c()?,
        bar: progress::bar(0),
        failure: Default::default(),
    };
    let (findings, interrupted) = (bench::run(&lab)?, lab.stop.is_stopped());
    lab.bar.finish_and_clear();
    let outcome = lab.failure.into_inner().map_or(Ok(()), Err);
    if outcome.is_err() && findings.iter().all(|finding| finding.cells.iter().all(Option::is_none))
    {
        return outcome;
    }

    let name = name_of(args.experiment);
    let (cores, set) = (pleach::available_threads(), args.search.instruction_set());
    let words: Vec<_> =
        std::env::args_os().skip(1).map(|word| word.to_string_lossy().into_owned()).collect();
    let mut facts = vec![
        ("Command", tame(&format!("pleach {}", shell_words::join(words)))),
        ("Game", board.title()),
        ("Machine", format!("{}, {set}", counted(cores as u64, "core"))),
        ("Seed", args.position.seed.to_string()),
    ];
    facts.extend(
        interrupted.then(|| ("Cut short", "some figures rest on fewer samples than stated".into())),
    );

    // Neither output is lost because the other fails.
    let saved = args.report.iter().try_for_each(|path| {
        fs::write(path, bench::page(&format!("Pleach: {name}"), &facts, &findings))
            .map_err(|error| output::not_written(path, &error))
    });
    let printed = if args.format.json {
        output::json(&json!({
            "experiment": name,
            "game": board.kind().name(),
            "cores": cores,
            "instruction_set": set.name(),
            "seed": args.position.seed,
            "interrupted": interrupted,
            "findings": findings.iter().map(Finding::json).collect::<Vec<_>>(),
        }))
    } else {
        let parts = [output::fields(&facts)].into_iter().chain(findings.iter().map(Finding::table));
        output::text(&parts.collect::<Vec<_>>().join("\n"))
    };
    outcome.and(saved).and(printed)
}
