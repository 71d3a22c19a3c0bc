//! `pleach solve`.

use pleach::nested::Solution;
use pleach_engines::{Move, Position, solve, solving_method};
use pleach_games::samegame::SameGame;
use serde_json::{Value, json};

use super::search::{effort, stop_words, watch, with_job, with_ranks};
use crate::args::{Method, SolveArgs, name_of};
use crate::failure::Failure;
use crate::output::{self, counted, spaced, strings};
use crate::progress::SearchBar;
use crate::set_up::set_up;
use crate::{backend, interrupt, job};

/// The best game, and the work behind it: in JSON, and for people.
type Answer = (Vec<Move>, Value, String);

pub fn run(args: &SolveArgs) -> Result<(), Failure> {
    if !args.position.game.is_puzzle() {
        return Err(Failure::input("only samegame can be solved; for the other games, use search"));
    }
    let (start, flags) = (set_up(&args.position)?.board, &args.search);
    let needs_tree = flags.shape_a_tree() || args.cluster.tune_sharing();
    let method = args.method.unwrap_or(match solving_method(&start, &flags.options()) {
        _ if needs_tree || args.cluster.name_a_mode() => Method::Tree,
        pleach_engines::Method::Nested => Method::Nested,
        _ => Method::Anneal,
    });
    let (moves, mut result, work) = match method {
        Method::Tree => by_tree(&start, args)?,
        _ if needs_tree => {
            return Err(Failure::Input(format!(
                "--method {} takes none of a tree search's flags: use --method tree",
                name_of(method)
            )));
        }
        _ => by_whole_games(&start, args, method)?,
    };
    let end = SameGame::try_from(start.after(&moves)?)?;

    if args.format.json {
        result["score"] = end.score().into();
        result["moves"] = strings(&moves).into();
        result["cleared"] = end.is_cleared().into();
        result["method"] = name_of(method).into();
        return output::json(&result);
    }
    let cleared = if end.is_cleared() { "the board is cleared" } else { "blocks are left" };
    let answer = output::fields(&[
        ("Score", format!("{}, and {cleared}", end.score())),
        ("Moves", spaced(&moves)),
    ]);
    output::text(&format!("{}\n\n{answer}\n{work}", start.title()))
}

fn by_tree(start: &Position, args: &SolveArgs) -> Result<Answer, Failure> {
    let mut search = backend::build(&args.search, start, args.position.seed)?;
    let report = watch(&mut *search, &args.search)?;
    let result = json!({
        "playouts": report.playouts,
        "seconds": report.elapsed.as_secs_f64(),
        "seed": report.seed,
        "stopped_by": stop_words(report.stopped_by).0,
    });
    Ok((search.solution()?, with_ranks(result, &report), effort(&report, &args.search)))
}

fn by_whole_games(start: &Position, args: &SolveArgs, method: Method) -> Result<Answer, Failure> {
    let (flags, seed) = (&args.search, args.position.seed);
    // Flags that no search could take are refused here too.
    backend::build(flags, start, seed)?;
    let limits = flags.limits().stop_handle(interrupt::on_ctrl_c()?);
    let bar = SearchBar::new(flags.playouts, flags.time());
    let way = match method {
        Method::Nested => pleach_engines::Method::Nested,
        _ => pleach_engines::Method::Anneal,
    };
    let (found, job) = if job::is_running() {
        job::solve(flags, start, way, seed, limits).map(|(found, job)| (found, Some(job)))?
    } else {
        let show = |found: &Solution<_>| {
            bar.show(found.playouts, found.elapsed, &format!(", best {}", found.reward))
        };
        (solve(start, &flags.options().seed(seed).method(way), limits, show)?, None)
    };
    let (seconds, (name, phrase)) = (found.elapsed.as_secs_f64(), stop_words(found.stopped_by));
    let playouts = counted(found.playouts, "playout");
    let workers = match job {
        Some((ranks, _)) => counted(ranks as u64, "rank"),
        None => counted(flags.threads() as u64, "thread"),
    };
    let work = output::fields(&[
        ("Search", format!("{playouts} in {seconds:.3} s, ended by {phrase}")),
        ("Method", format!("{}, on {workers}", name_of(method))),
        ("Seed", seed.to_string()),
    ]);
    let result =
        json!({ "playouts": found.playouts, "seconds": seconds, "seed": seed, "stopped_by": name });
    Ok((found.moves, with_job(result, job), work))
}
