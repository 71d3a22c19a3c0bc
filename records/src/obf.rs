//! Othello boards on one line, as in OBF, and the moves that may follow them.

use pleach_games::Colour;
use pleach_games::othello::{Move, Othello};

use super::text::{lines, offset_in};
use super::transcript::{holds_moves, moves_in, play_all, skip_to};
use super::{Problem, Replay};

fn square(mark: char) -> Option<Option<Colour>> {
    match mark.to_ascii_uppercase() {
        'X' | '*' | 'B' => Some(Some(Colour::Black)),
        'O' | 'W' => Some(Some(Colour::White)),
        '-' | '.' => Some(None),
        _ => None,
    }
}

/// A line without the `[8` or the `BO[8` with which the server GGS starts a board.
fn unwrapped(line: &str) -> &str {
    let rest = line.strip_prefix("BO[").or(line.strip_prefix('[')).unwrap_or(line).trim_start();
    rest.strip_prefix("8 ").unwrap_or(rest)
}

/// Whether a line starts like a board, even a damaged one, and is no mere rule of dashes.
pub fn is_board(line: &str) -> bool {
    let marks = unwrapped(line).chars().take_while(|&c| c != ';').filter(|c| !c.is_whitespace());
    let head = || marks.clone().take(64);
    let squares = head().filter_map(square).count();
    squares >= 16 && squares + 3 >= head().count() && head().any(|mark| "XOWxow".contains(mark))
}

/// Reads 64 squares and the side to move, with any spaces between them. Returns what follows too.
pub fn board(text: &str) -> Result<(Othello, &str), String> {
    let head = text.split([';', ']']).next().unwrap_or(text);
    let mut marks = head.char_indices().filter(|(_, mark)| !mark.is_whitespace());
    let miscounted = || {
        let count = head.chars().filter(|mark| !mark.is_whitespace()).count();
        format!(
            "a board is 64 squares and then the side to move, X or O, but this has {count} marks in all"
        )
    };
    let (mut squares, mut alphabets) = ([None; 64], [false; 2]);
    for slot in &mut squares {
        let (_, mark) = marks.next().ok_or_else(miscounted)?;
        *slot = square(mark).ok_or_else(|| {
            format!(
                "'{mark}' is not a square: those are X or * for Black, O for White, and - for none"
            )
        })?;
        alphabets[usize::from("BWbw".contains(mark))] |= slot.is_some();
    }
    if alphabets == [true; 2] {
        return Err("a board is written with X and O, or with B and W, but this has both".into());
    }
    let (start, _) = marks.next().ok_or_else(miscounted)?;
    let word =
        head[start..].split(|c: char| c.is_whitespace() || c == ',').next().unwrap_or_default();
    let is_name = ["black", "white"].iter().any(|name| word.eq_ignore_ascii_case(name));
    let mover =
        word.chars().next().filter(|_| is_name || word.len() == 1).and_then(square).flatten();
    Ok((
        Othello::from_squares(&squares, mover.ok_or_else(miscounted)?),
        &text[start + word.len()..],
    ))
}

/// Each board starts a game. Its moves follow on its line, or on the lines before the next board.
pub fn replay(text: &str, replay: &mut Replay) -> Result<Othello, Problem> {
    skip_to(
        text,
        lines(text).find(|(_, line)| is_board(line)).map_or(0, |(first, _)| first),
        replay,
    );
    let boards = lines(text)
        .filter(|(_, line)| is_board(line))
        .map(|(offset, line)| board(unwrapped(line)).map_err(|cause| Problem::at(offset, cause)));
    let (mut position, rest) = replay.pick(boards)?;
    let later = lines(&text[offset_in(text, rest) + rest.len()..]).map(|(_, line)| line);
    let pieces = [rest].into_iter().chain(later.take_while(|line| !is_board(line)));
    let mut is_after_scores = false;
    for piece in
        pieces.flat_map(|line| line.split(';')).map(|piece| piece.trim_matches([' ', '\t', ']']))
    {
        let is_on_its_line = offset_in(text, piece) <= offset_in(text, rest) + rest.len();
        // A word that is neither a move nor a mistyped one makes it a remark.
        let is_word = |word: &str| {
            word.parse::<Move>().is_err() && !matches!(word.as_bytes(), [_, b'0'..=b'9', ..])
        };
        if is_scored(piece) {
            is_after_scores = true;
        } else if !is_after_scores && !piece.starts_with('%') && !moves_in(piece).any(is_word) {
            play_all(&mut position, text, moves_in(piece), replay)?;
        } else if holds_moves(piece) || !(is_on_its_line || piece.is_empty()) {
            replay.skip(offset_in(text, piece), piece);
        }
    }
    Ok(position)
}

/// OBF lists moves with their scores, as in `G8:+18`. They are choices, and not a game.
fn is_scored(piece: &str) -> bool {
    piece.split_at_checked(2).is_some_and(|(mv, score)| {
        let number = score.trim_start_matches([':', ' ']);
        mv.parse::<Move>().is_ok()
            && (score.starts_with(':') || number.starts_with(['+', '-']))
            && number.parse::<f32>().is_ok()
    })
}
