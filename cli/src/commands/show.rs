//! `pleach show`.

use pleach::Turn;
use serde_json::json;

use crate::args::ShowArgs;
use crate::failure::Failure;
use crate::games::{Board, OnPosition, colour_name, legal_moves};
use crate::output::{self, counted, strings};
use crate::records::Position;

impl OnPosition for ShowArgs {
    fn run<B: Board>(&self, position: Position<B>) -> Result<(), Failure> {
        let Position { board, moves_played, names, .. } = position;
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
                "players": names,
                "seed": random.then_some(self.position.seed),
            }));
        }
        let played = counted(moves_played.into(), "move");
        let mut text = format!("{} after {played}, {}\n\n", board.title(), board.status());
        text += &board.draw(None);
        let roles = if board.is_puzzle() { ["The player", ""] } else { ["Black", "White"] };
        for (role, name) in roles.iter().zip(&names) {
            text.extend(name.iter().map(|name| format!("{role} is {}.\n", output::tame(name))));
        }
        if random {
            text += &format!("The grid is that of --seed {}.\n", self.position.seed);
        }
        if !over {
            text += &format!("\n{}", list_of_moves(&board));
        }
        output::text(&text)
    }
}

pub fn list_of_moves<B: Board>(board: &B) -> String {
    let legal = strings(&legal_moves(board));
    let lines = legal.chunks(15).map(|line| format!("  {}\n", line.join(" ")));
    format!("{}:\n{}", counted(legal.len() as u64, "legal move"), lines.collect::<String>())
}

/// A score in JSON: whole if it is, and without the noise of widening it.
fn number(score: f32) -> serde_json::Value {
    score.to_string().parse().unwrap_or_default()
}
