//! `pleach perft`.

use serde_json::json;

use crate::args::PerftArgs;
use crate::failure::Failure;
use crate::output;
use crate::set_up::set_up;

pub fn run(args: &PerftArgs) -> Result<(), Failure> {
    let count = set_up(&args.position)?.board.perft(args.depth);
    if args.format.json {
        output::json(
            &json!({ "game": args.position.game.name(), "depth": args.depth, "count": count }),
        )
    } else {
        output::text(&format!("{count}\n"))
    }
}
