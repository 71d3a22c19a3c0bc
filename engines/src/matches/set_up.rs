//! Telling another program of a position.

use pleach_games::go::{Go, Rules};
use pleach_games::othello::Othello;
use pleach_games::{Colour, go, hex};
use pleach_records::points;

use crate::error::Error;
use crate::moves::Move;
use crate::position::Position;
use crate::text::colour_name;

/// The GTP commands that lead to `position` after `boardsize` and `clear_board`, for a program that `knows` some
/// optional ones.
pub fn commands(
    position: &Position,
    knows: &mut dyn FnMut(&str) -> bool,
) -> Result<Vec<String>, Error> {
    match position {
        Position::Hex(board) => Ok(plays(board.size(), |column, row| {
            (hex::Move::at(column, row).into(), board.stone(column, row))
        })),
        Position::Othello(board) if *board == Othello::new() => Ok(Vec::new()),
        Position::Othello(_) => {
            Err(Error::invalid("GTP can start Othello only from the usual position"))
        }
        Position::Go(board) => Ok(of_go(board, knows)),
        Position::SameGame(_) => Err(Error::invalid("GTP has no SameGame")),
    }
}

/// The commands that put stones on a square board.
fn plays(size: usize, at: impl Fn(u8, u8) -> (Move, Option<Colour>)) -> Vec<String> {
    let stones = points(size).filter_map(|(column, row)| {
        let (point, stone) = at(column, row);
        Some(format!("play {} {point}", colour_name(stone?)))
    });
    stones.collect()
}

/// What a program cannot be told of the handicap and the prisoners goes into its komi.
fn of_go(board: &Go, knows: &mut dyn FnMut(&str) -> bool) -> Vec<String> {
    let mut stones = plays(board.size(), |column, row| {
        (go::Move::at(column, row).into(), board.stone(column, row))
    });
    let mut told = board.clone();
    [Colour::Black, Colour::White].into_iter().for_each(|side| told.set_prisoners(side, 0));
    let black: Option<Vec<_>> =
        stones.iter().map(|play| play.strip_prefix("play black ")).collect();
    match black.filter(|black| black.len() >= 2 && black.len() == usize::from(board.handicap())) {
        Some(black) if knows("set_free_handicap") => {
            stones = vec![format!("set_free_handicap {}", black.join(" "))];
        }
        _ => told.set_handicap(0),
    }
    let komi = format!("komi {}", board.komi() + (told.score() - board.score()));
    let name = board.rules().to_string().to_lowercase().replace(' ', "_");
    // KGS, whose command it is, has no Tromp-Taylor rules, and so neither have most programs.
    let can_be_named = ![Rules::default(), Rules::TrompTaylor].contains(&board.rules());
    let rules = (can_be_named && knows("kgs-rules")).then(|| format!("kgs-rules {name}"));
    let pass = board
        .follows_a_pass()
        .then(|| format!("play {} pass", colour_name(board.to_move().opponent())));
    rules.into_iter().chain([komi]).chain(stones).chain(pass).collect()
}
