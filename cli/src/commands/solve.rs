//! `pleach solve`.

use pleach::Game;
use pleach_games::samegame::SameGame;
use serde_json::json;

use super::search::{effort, stop_words, watch, with_ranks};
use crate::args::{GameName, SolveArgs};
use crate::failure::Failure;
use crate::games::{Board, set_up};
use crate::job;
use crate::output::{self, spaced, strings};

pub fn run(args: &SolveArgs) -> Result<(), Failure> {
    if args.position.game != GameName::Samegame {
        return Err(Failure::input("only samegame can be solved; for the other games, use search"));
    }
    let start = set_up::<SameGame>(&args.position)?.board;
    let mut search = job::build(&args.search, start.clone(), args.position.seed, 0)?;
    let report = watch(&mut *search, &args.search)?;
    let (moves, mut end) = (&search.solution(report.seed)?, start.clone());
    moves.iter().for_each(|&mv| end.play(mv));

    if args.format.json {
        return output::json(&with_ranks(
            json!({
                "score": end.score(),
                "moves": strings(moves),
                "cleared": end.is_cleared(),
                "playouts": report.playouts,
                "seconds": report.elapsed.as_secs_f64(),
                "seed": report.seed,
                "stopped_by": stop_words(&report).0,
            }),
            &report,
        ));
    }
    let cleared = if end.is_cleared() { "the board is cleared" } else { "blocks are left" };
    let answer = output::fields(&[
        ("Score", format!("{}, and {cleared}", end.score())),
        ("Moves", spaced(moves)),
    ]);
    output::text(&format!("{}\n\n{answer}\n{}", start.title(), effort(&report, &args.search)))
}
