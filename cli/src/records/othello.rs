//! Othello: telling its formats apart, and the two that give a board, GGF and OBF.

use pleach_games::Colour;
use pleach_games::othello::{Error, Move, Othello};

use super::sgf::{self, MainLine};
use super::{Ending, Played, Problem, Recorded, Replay, points, text, transcript};

impl Recorded for Othello {
    const TITLE: &'static str = "Othello";

    fn replay(text: &str, replay: &mut Replay) -> Result<Othello, Problem> {
        if text::lines(text).any(|(_, line)| transcript::is_tag(line)) {
            transcript::replay_pgn(text, replay)
        } else if sgf::is_present(text) {
            let line = replay.pick(sgf::games(text))?;
            replay_ggf(&line, replay)
        } else if text::lines(text).any(|(_, line)| is_obf(line)) {
            let lines = text::lines(text)
                .skip_while(|(_, line)| !is_obf(line))
                .filter(|(_, line)| !line.starts_with('%'));
            replay.pick(lines.map(|(offset, line)| {
                board(line.split(';').next().unwrap_or(line))
                    .map_err(|cause| Problem::at(offset, cause))
            }))
        } else {
            transcript::replay_plain(text, replay)
        }
    }

    const EXTENSION: &'static str = "ggf";

    fn write(game: &Played<Othello>) -> String {
        let mark = |disc: Option<Colour>| {
            disc.map_or('-', |colour| if colour == Colour::Black { '*' } else { 'O' })
        };
        let squares: String =
            points(8).map(|(column, row)| mark(game.start.disc(column, row))).collect();
        let result = match (&game.ending, game.winner) {
            (Ending::Open, _) => "?".into(),
            (Ending::Counted, _) => format!("{:+}", game.end().score()),
            (_, Some(Colour::Black)) => "+64:r".into(),
            _ => "-64:r".into(),
        };
        let spell = |mv: Move| if mv == Move::PASS { "PA".into() } else { mv.to_string() };
        format!(
            "(;GM[Othello]PC[Pleach]{}TY[8]RE[{result}]BO[8 {squares} {}]{};)\n",
            game.players(),
            mark(Some(game.start.to_move())),
            game.move_properties(spell).concat()
        )
    }
}

/// Plays a move as records write it, where a forced pass may be left out before it.
pub fn play_written(board: &mut Othello, text: &str) -> Result<(), Error> {
    let mv = text.parse()?;
    if mv != Move::PASS {
        pass_if_forced(board);
    }
    board.try_play(mv)
}

pub(super) fn pass_if_forced(board: &mut Othello) {
    if board.must_pass() {
        board.set_to_move(board.to_move().opponent());
    }
}

fn square(mark: char) -> Option<Option<Colour>> {
    match mark.to_ascii_uppercase() {
        'X' | '*' => Some(Some(Colour::Black)),
        'O' => Some(Some(Colour::White)),
        '-' | '.' => Some(None),
        _ => None,
    }
}

/// Whether a line starts like a board, even a damaged one, and is no mere rule of dashes.
fn is_obf(line: &str) -> bool {
    let head = || line.chars().take_while(|&c| c != ';').filter(|c| !c.is_whitespace()).take(64);
    let marks = head().filter_map(square).count();
    marks >= 16 && marks + 3 >= head().count() && head().any(|mark| "XOxo".contains(mark))
}

/// 64 squares and the side to move, with any spaces between them.
fn board(text: &str) -> Result<Othello, String> {
    let marks = text.chars().filter(|mark| !mark.is_whitespace());
    let marks: Vec<_> =
        marks.map(|mark| square(mark).ok_or(mark)).collect::<Result<_, _>>().map_err(|mark| {
            format!(
                "'{mark}' is not a square: those are X or * for Black, O for White, and - for none"
            )
        })?;
    match marks.split_first_chunk() {
        Some((squares, &[Some(mover)])) => Ok(Othello::from_squares(squares, mover)),
        _ => Err(format!(
            "a board is 64 squares and then the side to move, X or O, but this has {} marks in all",
            marks.len()
        )),
    }
}

fn replay_ggf(line: &MainLine<'_>, replay: &mut Replay) -> Result<Othello, Problem> {
    if !line.get("GM").is_some_and(|game| game.mentions("othello") || game.mentions("reversi")) {
        return Err(Problem::new("it lacks the GM[Othello] that marks a GGF record"));
    } else if let Some(kind) = line.get("TY").filter(|kind| kind.mentions("a")) {
        return Err(kind.problem("this is anti-Othello, in which the fewer discs win"));
    }
    replay.names = line.names();
    let mut position = match line.get("BO") {
        None => Othello::new(),
        Some(start) => match start.value.split_once(char::is_whitespace) {
            Some(("8", squares)) => board(squares).map_err(|cause| start.problem(cause))?,
            _ => return Err(start.problem("only the 8x8 board is supported")),
        },
    };
    for property in line.0.iter().filter(|property| matches!(property.name, "B" | "W")) {
        let colour = if property.name == "B" { Colour::Black } else { Colour::White };
        if position.to_move() != colour {
            pass_if_forced(&mut position);
        }
        if replay.is_done() {
            break;
        }
        // An evaluation and a time may follow the square.
        let text = property.value.split('/').next().unwrap_or_default().trim();
        let outcome = if position.to_move() == colour {
            text.parse().and_then(|mv| position.try_play(mv)).map_err(|error| error.to_string())
        } else {
            Err(format!("it is not {colour}'s turn"))
        };
        replay.count(property.offset, text, outcome)?;
    }
    Ok(position)
}
