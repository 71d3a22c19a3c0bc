//! `pleach search`.

use std::fmt::Display;

use indicatif::{HumanBytes, HumanCount};
use pleach::{Report, StopReason};
use serde_json::{Value, json};

use crate::args::{PolicyName, SearchArgs, SearchFlags, name_of};
use crate::engine::Engine;
use crate::failure::Failure;
use crate::games::{Board, OnPosition};
use crate::output::{self, counted, proof_name, spaced, strings, value_text};
use crate::progress::SearchBar;
use crate::records::Position;
use crate::tree_file::TreeFile;
use crate::{interrupt, job};

/// Runs a search within the limits of `flags`, with a progress bar, until Ctrl-C at the latest.
pub fn watch<B: Board>(
    search: &mut dyn Engine<B>,
    flags: &SearchFlags,
) -> Result<Report<B::Move>, Failure> {
    let limits = flags.limits().stop_handle(interrupt::on_ctrl_c()?);
    let bar = SearchBar::new(flags.playouts, flags.time());
    search.run_with_progress(limits, (bar.period(), &mut |report| bar.update(report)))
}

impl OnPosition for SearchArgs {
    fn run<B: Board>(&self, position: Position<B>) -> Result<(), Failure> {
        let (board, tree) = (&position.board, TreeFile::of(&self.tree)?);
        let mut search = job::build(&self.search, board.clone(), self.position.seed, 0)?;
        let report = watch(&mut *search, &self.search)?;
        if let Some(tree) = tree.as_ref().filter(|tree| tree.is_standard_output()) {
            return tree.write(&*search);
        }
        // Neither output is lost because the other fails.
        let saved = tree.iter().try_for_each(|tree| tree.write(&*search));
        saved.and(self.print(board, &report))
    }
}

impl SearchArgs {
    fn print<B: Board>(&self, board: &B, report: &Report<B::Move>) -> Result<(), Failure> {
        if self.format.json {
            return output::json(&as_json(board, report, &self.search));
        }
        let heading = format!("{}, {}\n", board.title(), board.status());
        output::text(&match report.best_move() {
            None => heading + "There is nothing to search.\n",
            Some(best) => {
                let table = table(report, self.candidates as usize);
                let tries_all =
                    !matches!(self.search.policy::<B>(), PolicyName::Rave | PolicyName::Puct)
                        && self.search.tuning::<B>()?.prior_weight == 0.0;
                [heading, verdict(best, report, tries_all), table, effort(report, &self.search)]
                    .join("\n")
            }
        })
    }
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

fn as_json<B: Board>(board: &B, report: &Report<B::Move>, flags: &SearchFlags) -> Value {
    let moves = report.moves.iter().map(|row| {
        json!({ "move": row.mv.to_string(), "visits": row.visits, "value": row.value, "proven": row.proof.map(proof_name) })
    });
    let result = json!({
        "game": B::NAME,
        "to_move": board.mover_name(),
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
        "gpus": flags.device.0,
        "policy": name_of(flags.policy::<B>()),
        "final_move": name_of(flags.final_move()),
        "seed": report.seed,
        "stopped_by": stop_words(report.stopped_by).0,
        "moves": moves.collect::<Vec<_>>(),
    });
    with_ranks(result, report)
}

/// Adds the fields of a search under MPI.
pub fn with_ranks<M>(mut result: Value, report: &Report<M>) -> Value {
    if let Some(traffic) = report.traffic {
        result["ranks"] = report.ranks.into();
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
    let gpus: String = flags.device.0.iter().map(|number| format!(", GPU {number}")).collect();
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
