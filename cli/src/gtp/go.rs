//! The commands of Go alone: komi, handicap and dead stones.

use pleach_games::Colour;
use pleach_games::go::{Go, Move};

use super::Dialect;
use super::table::{Reply, Table};
use crate::gtp_command::{Command, Status};
use crate::manners::Count;
use crate::records::points;

impl Dialect for Go {
    const OWN_COMMANDS: &[&str] = &[
        "fixed_handicap",
        "place_free_handicap",
        "set_free_handicap",
        "final_status_list",
        "kgs-genmove_cleanup",
    ];

    fn side_to_move(&self) -> Colour {
        self.to_move()
    }

    /// Lizzie reads only capitals.
    fn spell(mv: Move) -> String {
        if mv == Move::PASS { mv.to_string() } else { mv.to_string().to_ascii_uppercase() }
    }

    /// Players go on after two passes to settle a dispute.
    fn give_turn(&mut self, colour: Colour) {
        self.resume();
        self.set_to_move(colour);
    }

    fn inherit(&mut self, other: &Go) {
        self.set_komi(other.komi()).expect("a board's komi is finite");
    }

    fn about_stones(table: &mut Table<'_, Go>, command: &Command) -> Reply {
        let board = table.board();
        let stones = match command {
            &Command::Komi(komi) => {
                if komi != board.komi() {
                    table.amend(|board| {
                        board.set_komi(komi).expect("a komi that was read is finite")
                    });
                }
                return Ok(String::new());
            }
            &Command::FinalStatusList(status) => return Ok(spelt(&with_status(board, status))),
            _ if !stones(board).is_empty() => return Err("board not empty".into()),
            &Command::FixedHandicap(count) => fixed(board.size(), count).ok_or(WRONG_COUNT)?,
            &Command::PlaceFreeHandicap(count) => free(board.size(), count).ok_or(WRONG_COUNT)?,
            Command::SetFreeHandicap(texts) => {
                let vertices = texts.iter().map(|text| text.parse());
                vertices.collect::<Result<_, _>>().map_err(|_| WRONG_LIST)?
            }
            _ => unreachable!("{command:?} is for every game"),
        };
        table.set(with_handicap(board, &stones).ok_or(WRONG_LIST)?);
        Ok(if let Command::SetFreeHandicap(_) = command { String::new() } else { spelt(&stones) })
    }
}

const WRONG_COUNT: &str = "invalid number of stones";
const WRONG_LIST: &str = "bad vertex list";

fn spelt(vertices: &[Move]) -> String {
    vertices.iter().map(|&vertex| Go::spell(vertex)).collect::<Vec<_>>().join(" ")
}

fn stones(board: &Go) -> Vec<Move> {
    let taken = points(board.size()).filter(|&(column, row)| board.stone(column, row).is_some());
    taken.map(|(column, row)| Move::at(column, row)).collect()
}

fn with_status(board: &Go, status: Status) -> Vec<Move> {
    let Count { dead, seki, .. } = Count::of(board);
    let of = |stone: &Move| match (dead.contains(stone), seki.contains(stone)) {
        (true, _) => Status::Dead,
        (_, true) => Status::Seki,
        _ => Status::Alive,
    };
    stones(board).into_iter().filter(|stone| of(stone) == status).collect()
}

/// `None` unless `handicap` is two or more different vertices that leave one free.
fn with_handicap(empty: &Go, handicap: &[Move]) -> Option<Go> {
    let mut board = empty.clone();
    handicap.iter().try_for_each(|&stone| board.set_stone(stone, Some(Colour::Black))).ok()?;
    board.set_to_move(Colour::White);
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
