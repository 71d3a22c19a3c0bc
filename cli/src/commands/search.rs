//! `pleach search`.

use std::fmt::Display;
use std::fs;

use indicatif::{HumanBytes, HumanCount};
use pleach::cluster::Traffic;
use pleach::{FinalMove, Report, StopReason};
use pleach_engines::{Backend, Move, PolicyKind, Position, Tuning, picture};
use serde_json::{Value, json};

use crate::args::{Rule, SearchArgs, SearchFlags, name_of};
use crate::failure::Failure;
use crate::output::{self, counted, mover_name, proof_name, spaced, strings, value_text};
use crate::progress::SearchBar;
use crate::set_up::set_up;
use crate::tree_file::TreeFile;
use crate::{backend, interrupt};

/// Runs a search within the limits of `flags`, with a progress bar, until Ctrl-C at the latest.
pub fn watch(search: &mut dyn Backend, flags: &SearchFlags) -> Result<Report<Move>, Failure> {
    let limits = flags.limits().stop_handle(interrupt::on_ctrl_c()?);
    let bar = SearchBar::new(flags.playouts, flags.time());
    Ok(search.search(limits, (bar.period(), &mut |report| bar.update(report)))?)
}

pub fn run(args: &SearchArgs) -> Result<(), Failure> {
    let (board, tree) = (&set_up(&args.position)?.board, TreeFile::of(&args.tree)?);
    if let Some(path) = &args.picture {
        if !path.extension().is_some_and(|end| end.eq_ignore_ascii_case("svg")) {
            return Err(Failure::Input(format!(
                "a picture is SVG, so end the name {} in .svg",
                path.display()
            )));
        }
        output::check_writable(path)?;
    }
    let mut search = backend::build(&args.search, board, args.position.seed)?;
    let report = watch(&mut *search, &args.search)?;

    // No output is lost because another fails.
    let drawn = args.picture.iter().try_for_each(|path| {
        let written = fs::write(path, picture(board, &report, args.candidates as usize));
        written.map_err(|error| output::not_written(path, &error))
    });
    let saved = drawn.and(tree.iter().try_for_each(|tree| tree.write(search.engine())));
    if tree.is_some_and(|tree| tree.is_standard_output()) {
        saved
    } else {
        saved.and(print(args, board, &report))
    }
}

fn print(args: &SearchArgs, board: &Position, report: &Report<Move>) -> Result<(), Failure> {
    let tuning = args.search.tuning(board.kind())?;
    if args.format.json {
        return output::json(&as_json(board, report, &args.search, &tuning));
    }
    let heading = format!("{}, {}\n", board.title(), board.status());
    output::text(&match report.best_move() {
        None => heading + "There is nothing to search.\n",
        Some(best) => {
            let table = table(report, args.candidates as usize);
            let tries_all = !matches!(tuning.policy, PolicyKind::Rave | PolicyKind::Puct)
                && tuning.prior_weight == 0.0;
            [heading, verdict(best, report, tries_all), table, effort(report, &args.search)]
                .join("\n")
        }
    })
}

/// The name of the reason in JSON, and its phrase for people.
pub fn stop_words(reason: Option<StopReason>) -> (&'static str, &'static str) {
    match reason {
        Some(StopReason::Playouts) => ("playouts", "the playout limit"),
        Some(StopReason::Time) => ("time", "the time limit"),
        Some(StopReason::VisitLimit) => {
            ("visit_limit", "the most visits that a tree can count (see --scheduler root or block)")
        }
        Some(StopReason::GameOver) => ("game_over", "the end of the game"),
        Some(StopReason::Solved) => ("solved", "a proof"),
        _ => ("interrupt", "an interrupt"),
    }
}

fn as_json(board: &Position, report: &Report<Move>, flags: &SearchFlags, tuning: &Tuning) -> Value {
    let rule = match report.final_move {
        FinalMove::Visits => Rule::Visits,
        FinalMove::Mean => Rule::Mean,
        _ => Rule::Lcb,
    };
    let moves = report.moves.iter().map(|row| {
        json!({ "move": row.mv.to_string(), "visits": row.visits, "value": row.value, "proven": row.proof.map(proof_name) })
    });
    let result = json!({
        "game": board.kind().name(),
        "to_move": mover_name(board),
        "best_move": report.best_move().map(|mv| mv.to_string()),
        "value": report.value,
        "proven": report.proof.map(proof_name),
        "pv": strings(&report.main_line),
        "playouts": report.playouts,
        "seconds": report.elapsed.as_secs_f64(),
        "playouts_per_second": report.playouts_per_second(),
        "nodes": report.nodes,
        "memory_bytes": report.memory_bytes,
        "max_depth": report.max_depth,
        "pool_full": report.pool_full,
        "prunings": report.prunings,
        "threads": report.threads,
        "instruction_set": flags.instruction_set().name(),
        "device": if flags.on_gpu() { flags.gpu_api().name() } else { "cpu" },
        "gpus": flags.device.numbers,
        "policy": tuning.policy.name(),
        "final_move": name_of(rule),
        "seed": report.seed,
        "stopped_by": stop_words(report.stopped_by).0,
        "moves": moves.collect::<Vec<_>>(),
    });
    with_ranks(result, report)
}

pub fn with_ranks<M>(result: Value, report: &Report<M>) -> Value {
    with_job(result, report.traffic.map(|traffic| (report.ranks, traffic)))
}

/// Adds the fields of a search under MPI, if there is such a `job`: its ranks, and rank 0's traffic.
pub fn with_job(mut result: Value, job: Option<(usize, Traffic)>) -> Value {
    if let Some((ranks, traffic)) = job {
        result["ranks"] = ranks.into();
        result["exchanges"] = traffic.exchanges.into();
        result["bytes_sent"] = traffic.bytes_sent.into();
        result["bytes_received"] = traffic.bytes_received.into();
    }
    result
}

/// `tries_all` says whether the policy means to try every move.
fn verdict<M: Display>(best: M, report: &Report<M>, tries_all: bool) -> String {
    let untried = report.moves.iter().filter(|row| row.visits == 0).count();
    let note = match (report.moves.len(), report.value) {
        (1, _) => " (the only legal move)",
        (_, None) if report.playouts == 0 => " (a guess: no playout was run)",
        (_, None) => " (untried, since every move that was tried loses)",
        (all, _) if untried > 0 && tries_all && report.proof.is_none() => &format!(
            " ({untried} of {all} moves were never tried: search longer, or with smaller blocks)"
        ),
        _ => "",
    };
    output::fields(&[
        ("Best move", format!("{best}{note}")),
        ("Value", value_text(report.value, report.moves[0].proof)),
        ("Main line", spaced(&report.main_line)),
    ])
}

fn table<M: Display>(report: &Report<M>, rows: usize) -> String {
    let shown = &report.moves[..rows.min(report.moves.len())];
    let width = shown.iter().map(|row| row.mv.to_string().len()).fold(4, usize::max);
    let line = |[mv, visits, share, value]: [&str; 4]| {
        format!("  {mv:width$} {visits:>13} {share:>7} {value:>8}\n")
    };
    let mut text = line(["move", "visits", "share", "value"]);
    for row in shown {
        let share = format!("{:.1}%", 100.0 * row.visits as f64 / report.playouts.max(1) as f64);
        let visits = HumanCount(row.visits).to_string();
        text += &line([&row.mv.to_string(), &visits, &share, &value_text(row.value, row.proof)]);
    }
    if shown.len() < report.moves.len() {
        text += &format!("  and {} more\n", report.moves.len() - shown.len());
    }
    text
}

pub fn effort<M: Copy>(report: &Report<M>, flags: &SearchFlags) -> String {
    let (playouts, seconds) = (counted(report.playouts, "playout"), report.elapsed.as_secs_f64());
    let rate = counted(report.playouts_per_second() as u64, "playout");
    let mut threads = counted(report.threads as u64, "thread");
    if report.traffic.is_some() {
        threads = format!("{}; rank 0 has {threads}", counted(report.ranks as u64, "rank"));
    }
    let (nodes, bytes) = (counted(report.nodes as u64, "node"), report.memory_bytes as u64);
    let gpus: String =
        flags.device.numbers.iter().map(|number| format!(", GPU {number}")).collect();
    let full = match report.prunings {
        0 if report.pool_full => "; full, so it stopped growing (see --memory)".into(),
        0 => String::new(),
        count => format!("; pruned {} to fit (see --memory)", counted(count, "time")),
    };
    output::fields(&[
        (
            "Search",
            format!("{playouts} in {seconds:.3} s, ended by {}", stop_words(report.stopped_by).1),
        ),
        ("Speed", format!("{rate} a second on {threads}, {}{gpus}", flags.instruction_set())),
        ("Tree", format!("{nodes}, {}, depth {}{full}", HumanBytes(bytes), report.max_depth)),
        ("Seed", report.seed.to_string()),
    ])
}
