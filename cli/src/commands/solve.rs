//! `pleach solve`.

use pleach_games::samegame::{Move, SameGame};
use serde_json::{Value, json};

use super::search::{effort, stop_words, watch, with_ranks};
use crate::args::{GameName, Method, SolveArgs, name_of};
use crate::failure::Failure;
use crate::games::{Board, set_up};
use crate::nested::Nested;
use crate::output::{self, counted, spaced, strings};
use crate::progress::SearchBar;
use crate::records::Recorded;
use crate::{interrupt, job};

/// The best game, and the work behind it: in JSON, and for people.
type Answer = (Vec<Move>, Value, String);

pub fn run(args: &SolveArgs) -> Result<(), Failure> {
    if args.position.game != GameName::Samegame {
        return Err(Failure::input("only samegame can be solved; for the other games, use search"));
    }
    let (start, flags) = (set_up::<SameGame>(&args.position)?.board, &args.search);
    let needs_tree = flags.shape_a_tree() || job::is_running();
    let method = args.method.unwrap_or(if needs_tree { Method::Tree } else { Method::Nested });
    let (moves, mut result, work) = match method {
        Method::Tree => by_tree(&start, args)?,
        Method::Nested if needs_tree => {
            return Err(Failure::input(
                "nested search takes none of a tree search's flags, and no MPI: use --method tree",
            ));
        }
        Method::Nested => nested(&start, args)?,
    };
    let end = start.after(&moves);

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

fn by_tree(start: &SameGame, args: &SolveArgs) -> Result<Answer, Failure> {
    let mut search = job::build(&args.search, start.clone(), args.position.seed, 0)?;
    let report = watch(&mut *search, &args.search)?;
    let result = json!({
        "playouts": report.playouts,
        "seconds": report.elapsed.as_secs_f64(),
        "seed": report.seed,
        "stopped_by": stop_words(report.stopped_by).0,
    });
    Ok((search.solution(report.seed)?, with_ranks(result, &report), effort(&report, &args.search)))
}

fn nested(start: &SameGame, args: &SolveArgs) -> Result<Answer, Failure> {
    let (flags, seed) = (&args.search, args.position.seed);
    // Flags that no search could take are refused here too.
    flags.build(start.clone(), seed)?;
    let search = Nested {
        start,
        kind: flags.playouts_of::<SameGame>()?,
        playouts: flags.playouts,
        time: flags.time(),
        threads: flags.threads(),
        memory: flags.memory.unwrap_or_else(pleach::default_memory),
        seed,
        stop: interrupt::on_ctrl_c()?,
    };
    let bar = SearchBar::new(flags.playouts, flags.time());
    let found = search.run(|found| {
        bar.show(found.playouts, found.elapsed, &format!(", best {}", found.score()))
    })?;
    let (seconds, (name, phrase)) = (found.elapsed.as_secs_f64(), stop_words(found.stopped_by));
    let (playouts, threads) =
        (counted(found.playouts, "playout"), counted(search.threads as u64, "thread"));
    let work = output::fields(&[
        ("Search", format!("{playouts} in {seconds:.3} s, ended by {phrase}")),
        ("Method", format!("nested, on {threads}")),
        ("Seed", seed.to_string()),
    ]);
    let result =
        json!({ "playouts": found.playouts, "seconds": seconds, "seed": seed, "stopped_by": name });
    Ok((found.moves().to_vec(), result, work))
}
