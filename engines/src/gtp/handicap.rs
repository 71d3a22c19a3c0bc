//! The commands that give Black a handicap in Go.

use pleach_games::Colour;
use pleach_games::go::{Go, Move};

use super::reading::Command;

const WRONG_COUNT: &str = "invalid number of stones";

/// The board with its handicap, and the stones that the engine has chosen, if it has.
pub fn place(mut board: Go, command: &Command) -> Result<(Go, Vec<Move>), &'static str> {
    let mut chosen = Vec::new();
    match command {
        _ if board.occupied().next().is_some() => return Err("board not empty"),
        &Command::FixedHandicap(count) => {
            board.place_handicap(count).map_err(|_| WRONG_COUNT)?;
            chosen.extend(board.occupied());
        }
        &Command::PlaceFreeHandicap(count) => {
            board
                .place_free_handicap(count, |stone| chosen.push(stone))
                .map_err(|_| WRONG_COUNT)?;
        }
        Command::SetFreeHandicap(texts) => set(&mut board, texts).ok_or("bad vertex list")?,
        _ => unreachable!("{command:?} places no handicap"),
    }
    Ok((board, chosen))
}

/// `None` unless `vertices` are two or more different ones that leave one free.
fn set(board: &mut Go, vertices: &[String]) -> Option<()> {
    for vertex in vertices {
        board.set_stone(vertex.parse().ok()?, Some(Colour::Black)).ok()?;
    }
    board.set_to_move(Colour::White);
    board.set_handicap(vertices.len() as u16);
    let fits = (2..board.size().pow(2)).contains(&vertices.len());
    (fits && board.occupied().count() == vertices.len()).then_some(())
}
