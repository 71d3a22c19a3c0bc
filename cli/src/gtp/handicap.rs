//! The commands that give Black a handicap in Go.

use pleach_games::Colour;
use pleach_games::go::{Go, Move};

use super::go::{spelt, stones};
use super::table::{Reply, Table};
use crate::gtp_command::Command;
use crate::records::points;

const WRONG_COUNT: &str = "invalid number of stones";
const WRONG_LIST: &str = "bad vertex list";

pub fn place(table: &mut Table<'_, Go>, command: &Command) -> Reply {
    let board = table.board();
    let stones = match command {
        _ if !stones(board).is_empty() => return Err("board not empty".into()),
        &Command::FixedHandicap(count) => fixed(board.size(), count).ok_or(WRONG_COUNT)?,
        &Command::PlaceFreeHandicap(count) => free(board.size(), count).ok_or(WRONG_COUNT)?,
        Command::SetFreeHandicap(texts) => {
            let vertices = texts.iter().map(|text| text.parse());
            vertices.collect::<Result<_, _>>().map_err(|_| WRONG_LIST)?
        }
        _ => unreachable!("{command:?} places no handicap"),
    };
    table.set(with_handicap(board, &stones).ok_or(WRONG_LIST)?);
    Ok(if let Command::SetFreeHandicap(_) = command { String::new() } else { spelt(&stones) })
}

/// `None` unless `handicap` is two or more different vertices that leave one free.
fn with_handicap(empty: &Go, handicap: &[Move]) -> Option<Go> {
    let mut board = empty.clone();
    handicap.iter().try_for_each(|&stone| board.set_stone(stone, Some(Colour::Black))).ok()?;
    board.set_to_move(Colour::White);
    board.set_handicap(handicap.len() as u16);
    let fits = (2..board.size().pow(2)).contains(&handicap.len());
    (fits && stones(&board).len() == handicap.len()).then_some(board)
}

fn fixed(size: usize, count: usize) -> Option<Vec<Move>> {
    let mut board = Go::new(size).ok()?;
    board.place_handicap(count).ok().map(|()| stones(&board))
}

/// The fixed stones, and then each as far from the others and from the edge as can be.
fn free(size: usize, count: usize) -> Option<Vec<Move>> {
    (2..size * size).contains(&count).then_some(())?;
    let mut placed =
        (2..=count.min(9)).rev().find_map(|count| fixed(size, count)).unwrap_or_default();
    while placed.len() < count {
        let room = |&(column, row): &(u8, u8)| {
            let line = column.min(row).min(size as u8 - 1 - column.max(row)) + 1;
            let others = placed.iter().filter_map(|stone| stone.cell());
            let gaps = others.map(|(x, y)| x.abs_diff(column) + y.abs_diff(row));
            (gaps.fold(2 * line - 1, u8::min), line)
        };
        let (column, row) = points(size).max_by_key(room)?;
        placed.push(Move::at(column, row));
    }
    Some(placed)
}
