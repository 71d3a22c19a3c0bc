//! `pleach show`.

use pleach::Turn;
use serde_json::json;

use crate::args::ShowArgs;
use crate::failure::Failure;
use crate::games::{Board, OnPosition, colour_name, legal_moves};
use crate::output::{self, counted, strings};
use crate::records::Position;

impl OnPosition for ShowArgs {
    fn run<B: Board>(&self, Position { board, moves_played }: Position<B>) -> Result<(), Failure> {
        let (over, legal) = (board.turn() == Turn::Over, strings(&legal_moves(&board)));
        let ((width, height), random) =
            (board.dimensions(), board.is_puzzle() && self.position.position.is_none());
        if self.format.json {
            return output::json(&json!({
                "game": B::NAME,
                "size": width.max(height),
                "width": width,
                "height": height,
                "to_move": board.mover_name(),
                "moves_played": moves_played,
                "legal_moves": legal,
                "over": over,
                "winner": (over && !board.is_puzzle()).then(|| board.leader().map_or("draw", colour_name)),
                "score": board.points().map(number),
                "seed": random.then_some(self.position.seed),
            }));
        }
        let played = counted(moves_played.into(), "move");
        let mut text = format!("{} after {played}, {}\n\n", board.title(), board.status());
        text += &board.draw();
        if random {
            text += &format!("The grid is that of --seed {}.\n", self.position.seed);
        }
        if !over {
            text += &format!("\n{}:\n", counted(legal.len() as u64, "legal move"));
            text.extend(legal.chunks(15).map(|line| format!("  {}\n", line.join(" "))));
        }
        output::text(&text)
    }
}

/// A score in JSON: whole if it is, and without the noise of widening it.
fn number(score: f32) -> serde_json::Value {
    score.to_string().parse().unwrap_or_default()
}
