//! `pleach show`.

use pleach_engines::{colour_name, tame};
use pleach_records::Record;
use serde_json::json;

use crate::args::ShowArgs;
use crate::failure::Failure;
use crate::output::{self, counted, list_of_moves, mover_name, strings};
use crate::set_up::set_up;

pub fn run(args: &ShowArgs) -> Result<(), Failure> {
    let Record { board, moves_played, names, .. } = set_up(&args.position)?;
    let (over, legal) = (board.is_over(), strings(&board.list_moves()));
    let ((width, height), random) =
        (board.dimensions(), board.kind().is_puzzle() && args.position.position.is_none());
    if args.format.json {
        return output::json(&json!({
            "game": board.kind().name(),
            "size": width.max(height),
            "width": width,
            "height": height,
            "to_move": mover_name(&board),
            "moves_played": moves_played,
            "legal_moves": legal,
            "over": over,
            "winner": (over && !board.kind().is_puzzle()).then(|| board.leader().map_or("draw", colour_name)),
            "score": board.score().map(number),
            "players": names,
            "seed": random.then_some(args.position.seed),
        }));
    }
    let played = counted(moves_played.into(), "move");
    let mut text = format!("{} after {played}, {}\n\n", board.title(), board.status());
    text += &board.draw(None);
    let roles = if board.kind().is_puzzle() { ["The player", ""] } else { ["Black", "White"] };
    for (role, name) in roles.iter().zip(&names) {
        text.extend(name.iter().map(|name| format!("{role} is {}.\n", tame(name))));
    }
    if random {
        text += &format!("The grid is that of --seed {}.\n", args.position.seed);
    }
    if !over {
        text += &format!("\n{}", list_of_moves(&board));
    }
    output::text(&text)
}

/// A score in JSON: whole if it is, and without the noise of widening it.
fn number(score: f32) -> serde_json::Value {
    score.to_string().parse().unwrap_or_default()
}
