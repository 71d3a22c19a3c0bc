//! What the player types, and the answer to a slip.

use pleach_engines::{Move, Position, tame};
use pleach_records::excerpt;

use crate::failure::Failure;

pub const HELP: &str = "\
Type a move, or one of these:
  hint         ask the engine what it would play
  undo         take back your last move
  moves        list the legal moves
  board        draw the board again
  save [FILE]  save the game; --position FILE goes on with it
  resign       give the game up
  quit         leave
Ctrl-C makes the engine move at once.
";

const WORDS: [&str; 8] = ["hint", "undo", "moves", "board", "save", "resign", "quit", "help"];

pub enum Typed {
    Move(Move),
    Hint,
    Undo,
    Moves,
    Board,
    Save(Option<String>),
    Resign,
    Quit,
    Help,
    Nothing,
    /// Something else, with this answer.
    Slip(String),
}

pub fn read(text: &str, board: &Position) -> Typed {
    let text = text.trim();
    let (word, rest) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
    match (word.to_lowercase().as_str(), rest.trim()) {
        ("", _) => Typed::Nothing,
        ("hint", "") => Typed::Hint,
        ("undo" | "u", "") => Typed::Undo,
        ("moves", "") => Typed::Moves,
        ("board" | "show", "") => Typed::Board,
        ("save", file) => Typed::Save((!file.is_empty()).then(|| file.into())),
        ("resign", "") => Typed::Resign,
        ("quit" | "exit", "") => Typed::Quit,
        ("help" | "?", _) => Typed::Help,
        _ => read_move(text, board).map_or_else(Typed::Slip, Typed::Move),
    }
}

fn read_move(text: &str, board: &Position) -> Result<Move, String> {
    // As in "f 6", and "3 0" or "3, 0" for 3,0.
    let parts: Vec<_> = text.split([' ', ',']).filter(|part| !part.is_empty()).collect();
    let (shown, lower) = (tame(&excerpt(text)), text.to_lowercase());
    let cause = match Move::parse(
        board.kind(),
        &parts.join(if board.kind().is_puzzle() { "," } else { "" }),
    ) {
        Ok(mv) => {
            let refusal =
                |cause| format!("{mv} cannot be played: {cause}. 'moves' lists those that can.");
            return board.clone().try_play(mv).map(|()| mv).map_err(Failure::from).map_err(refusal);
        }
        Err(cause) => cause,
    };
    // A word or a legal move that is one slip away, if there is just one.
    let moves = board.list_moves().into_iter().map(|mv| mv.to_string());
    let near = WORDS
        .into_iter()
        .map(String::from)
        .chain(moves)
        .filter(|meant| lower.len() < 16 && strsim::damerau_levenshtein(meant, &lower) == 1);
    let reversed: String = lower.chars().rev().collect();
    let near: Vec<_> = near.collect();
    Err(match (near.iter().find(|&meant| *meant == reversed), &near[..]) {
        (Some(meant), _) | (_, [meant]) => {
            format!("I do not know '{shown}'. Did you mean {meant}?")
        }
        _ if board.is_over() => {
            format!("I do not know '{shown}'. 'help' lists the commands.")
        }
        _ => format!("I do not know '{shown}': {cause}. 'help' lists the commands."),
    })
}
