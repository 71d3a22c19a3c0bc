//! Playing the main line of an SGF game on a board of stones, for every game that has SGF.

use pleach_games::Colour;

use super::sgf::{self, MainLine, Property};
use super::{Problem, Replay};

/// A board on which SGF can be played.
pub trait SgfBoard {
    /// The column and the row that a value names, as SGF counts them from the top left.
    fn point(&self, value: &str) -> Option<(u8, u8)>;
    fn put(&mut self, point: (u8, u8), stone: Option<Colour>) -> Result<(), String>;
    fn give_turn(&mut self, colour: Colour);
    /// Plays and counts a move of `colour`. `again` says that the next move is by the same colour.
    fn play(
        &mut self,
        colour: Colour,
        property: &Property<'_>,
        again: bool,
        replay: &mut Replay,
    ) -> Result<(), Problem>;
    /// Makes ready for a move of `colour`.
    fn await_move(&mut self, colour: Colour) {
        self.give_turn(colour);
    }
}

/// The wanted game of a file that must be SGF.
pub fn main_line<'a>(text: &'a str, replay: &mut Replay) -> Result<MainLine<'a>, Problem> {
    let mut games = sgf::games(text).peekable();
    match games.peek() {
        Some(_) => {
            let (line, notes) = replay.pick(games)?;
            replay.notes.append(notes);
            Ok(line)
        }
        None => Err(Problem::new("it is not SGF, in which a game starts with '(;'")),
    }
}

/// A point written as two letters, from `aa`. No board here reaches the capitals' own range.
pub fn two_letters(value: &str) -> Option<(u8, u8)> {
    let index =
        |letter: u8| letter.is_ascii_alphabetic().then(|| letter.to_ascii_lowercase() - b'a');
    let &[column, row] = value.as_bytes() else { return None };
    index(column).zip(index(row))
}

/// Sets up stones and plays moves. The moves tagged `B` are those of `tagged_b`.
pub fn run(
    board: &mut impl SgfBoard,
    line: &MainLine<'_>,
    tagged_b: Colour,
    replay: &mut Replay,
) -> Result<(), Problem> {
    replay.names = line.names();
    let is_move = |property: &&Property<'_>| matches!(property.name, "B" | "W");
    for (index, property) in line.0.iter().enumerate() {
        let Property { name, value, .. } = *property;
        match name {
            "B" | "W"
                if ["resign", "forfeit"].iter().any(|word| value.eq_ignore_ascii_case(word)) => {}
            "B" | "W" => {
                let colour = if name == "B" { tagged_b } else { tagged_b.opponent() };
                board.await_move(colour);
                if replay.is_done() {
                    break;
                }
                let again =
                    line.0[index + 1..].iter().find(is_move).is_some_and(|next| next.name == name);
                board.play(colour, property, again, replay)?;
            }
            "AB" => set_up(board, property, Some(Colour::Black))?,
            "AW" => set_up(board, property, Some(Colour::White))?,
            "AE" => set_up(board, property, None)?,
            "PL" => match value.to_ascii_lowercase().as_str() {
                "b" | "black" | "1" => board.give_turn(Colour::Black),
                "w" | "white" | "2" => board.give_turn(Colour::White),
                "" => (),
                _ => property.note(replay, "skipped, since the player is B or W"),
            },
            _ => (),
        }
    }
    Ok(())
}

/// Sets one point, or a rectangle written as `dd:ef`.
fn set_up(
    board: &mut impl SgfBoard,
    property: &Property<'_>,
    stone: Option<Colour>,
) -> Result<(), Problem> {
    if property.value.is_empty() {
        return Ok(());
    }
    let (first, last) = property.value.split_once(':').unwrap_or((property.value, property.value));
    let corners = board.point(first).zip(board.point(last));
    let (first, last) = corners.ok_or_else(|| property.problem("that is not a point"))?;
    for column in first.0.min(last.0)..=first.0.max(last.0) {
        for row in first.1.min(last.1)..=first.1.max(last.1) {
            board.put((column, row), stone).map_err(|cause| property.problem(cause))?;
        }
    }
    Ok(())
}
