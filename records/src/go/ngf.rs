//! WBaduk's NGF.
//!
//! Twelve lines hold the title, the size, White, Black, the site, the handicap, a 0, the komi, the date,
//! the time allowed, the result and the number of moves. Each line after them is a move:
//!
//! ```text
//! PMABBQEEQ      PM, the move's number (AB is 1), B or W, the column and the row, and those two again
//! ```
//!
//! Columns and rows are letters from `B` at the top left. `AA` is a pass.

use pleach_games::Colour;
use pleach_games::go::Move;

use super::{GoGame, korean_start, vertex};
use crate::text::offset_in;
use crate::{Problem, Replay, excerpt, sgf};

const HEADER: usize = 12;

fn is_move(line: &str) -> bool {
    let letters = line.bytes().all(|byte| byte.is_ascii_alphabetic());
    letters && matches!(line.len(), 7 | 9) && line[..2].eq_ignore_ascii_case("PM")
}

fn number(line: &str) -> Option<f32> {
    Some(line)
        .filter(|line| line.len() < 16)?
        .replace(',', ".")
        .parse()
        .ok()
        .filter(|number: &f32| number.is_finite())
}

/// Whether these lines have numbers where a header has its size, its handicap and its komi.
fn fit(lines: &[&str]) -> bool {
    let has_number = |index: usize| lines.get(index).is_some_and(|line| number(line).is_some());
    [0, 4, 5, 6].into_iter().all(has_number) && !has_number(3)
}

/// The lines of the header from the size on. Fields may be empty, and a file may have been given empty
/// lines, or a longer title.
fn header(text: &str) -> Option<Vec<&str>> {
    let lines = text.lines().map(str::trim).take(10 * HEADER).take_while(|line| !is_move(line));
    let all: Vec<_> = lines.collect();
    let filled: Vec<_> = all.iter().copied().filter(|line| !line.is_empty()).collect();
    [all, filled].into_iter().find_map(|lines| {
        let start = (0..lines.len()).find(|&start| fit(&lines[start..]))?;
        Some(lines[start..].iter().copied().take(HEADER - 1).collect())
    })
}

pub fn is_present(text: &str) -> bool {
    let has_moves =
        || text.lines().take(10 * HEADER).map(str::trim).filter(|line| is_move(line)).count() > 1;
    !sgf::is_present(text) && (header(text).is_some() || has_moves())
}

pub fn replay(text: &str, replay: &mut Replay) -> Result<GoGame, Problem> {
    replay.pick([Ok(())])?;
    let header = header(text).ok_or(Problem::new(
        "it has the moves of NGF, but not its header, with the size in line 2, the handicap in line 6 and the komi in line 8",
    ))?;
    let at = |line: &str| offset_in(text, line);
    let whole = |line: &str, what| {
        line.parse::<usize>()
            .map_err(|_| Problem::at(at(line), format!("{what} is a whole number")))
    };
    let (size, handicap) = (whole(header[0], "a size")?, whole(header[4], "a handicap")?);
    let mut board = korean_start(size, handicap, replay).map_err(|error| {
        let is_size = matches!(error, pleach_games::go::Error::Size(_));
        Problem::at(at(header[if is_size { 0 } else { 4 }]), error)
    })?;
    // The half point of an even game is left out.
    let written = number(header[6]).unwrap_or_default();
    let half = if handicap == 0 && written.fract() == 0.0 { 0.5 } else { 0.0 };
    board.set_komi(written + half).map_err(Problem::new)?;
    let name = |line: &str| {
        let words = line.split_whitespace().take(16).map(excerpt);
        Some(words.collect::<Vec<_>>().join(" ")).filter(|name| !name.is_empty())
    };
    replay.names = [name(header[2]), name(header[1])];

    let (mut game, last) = (GoGame::new(board), header[header.len() - 1]);
    let lines = text[at(last) + last.len()..].lines().map(str::trim);
    for line in lines.filter(|line| !line.is_empty()) {
        if !line.get(..2).is_some_and(|start| start.eq_ignore_ascii_case("PM")) {
            replay.skip(at(line), line);
            continue;
        }
        let (number, colour, point) = read_move(line).ok_or_else(|| {
            Problem::at(at(line), format!("'{}' is not a move, such as PMABBQEEQ", excerpt(line)))
        })?;
        let is_done = replay.is_done();
        if !is_done && number != (replay.played + 1) % (26 * 26) {
            let cause =
                format!("this is move {number}, where move {} should be", replay.played + 1);
            return Err(Problem::at(at(line), cause));
        }
        let mv = point.map_or(Ok(Move::PASS), |point| vertex(&game.board, point));
        game.play((at(line), line), colour, mv, replay)?;
        if is_done {
            return Ok(game);
        }
    }
    match header.get(HEADER - 2).and_then(|line| line.parse::<u32>().ok()) {
        None if replay.played == 0 => {
            return Err(Problem::at(text.len(), "the header is cut short"));
        }
        None => replay.note_on_all("its header does not say how many moves it has"),
        Some(stated) if stated != replay.played && !replay.is_done() => replay.note(
            at(last),
            format!("the header says {stated} moves, but there are {}", replay.played),
        ),
        Some(_) => (),
    }
    Ok(game)
}

/// A move's number, its colour and its point, which is `None` for a pass.
type Written = (u32, Colour, Option<(u8, u8)>);

fn read_move(line: &str) -> Option<Written> {
    let letters: Vec<_> =
        is_move(line).then(|| line.bytes().map(|byte| byte.to_ascii_uppercase() - b'A'))?.collect();
    let [_, _, high, low, side, column, row, ref again @ ..] = letters[..] else { return None };
    let colour = match b'A' + side {
        b'B' => Colour::Black,
        b'W' => Colour::White,
        _ => return None,
    };
    let point = column.checked_sub(1).zip(row.checked_sub(1));
    let agrees = again.is_empty() || again == [row, column] || again == [column, row];
    let is_whole = point.is_some() || column == row;
    (agrees && is_whole).then_some((26 * u32::from(high) + u32::from(low), colour, point))
}
