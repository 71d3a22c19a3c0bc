//! Othello: telling its formats apart, and the two that have properties, GGF and SGF.

use pleach_games::Colour;
use pleach_games::othello::{Error, Move, Othello};

use super::sgf::{self, MainLine, Property};
use super::sgf_replay::{self, SgfBoard, two_letters};
use super::{Ending, Played, Problem, Recorded, Replay, obf, pgn, points, text, transcript};

impl Recorded for Othello {
    const TITLE: &'static str = "Othello";

    fn replay(text: &str, replay: &mut Replay) -> Result<Othello, Problem> {
        if sgf::is_present(text) && !text::lines(text).any(|(_, line)| pgn::is_tag(line)) {
            let line = sgf_replay::main_line(text, replay)?;
            return replay_properties(&line, replay);
        }
        // A comment may be a game with a number before it, as in `#1 f5d6`.
        if let Some((offset, line)) =
            text::comments(text).find(|(_, line)| transcript::holds_moves(line))
        {
            replay.skip(offset, line);
        }
        if text::lines(text).any(|(_, line)| pgn::is_tag(line)) {
            pgn::replay(text, replay)
        } else if text::lines(text).any(|(_, line)| obf::is_board(line)) {
            obf::replay(text, replay)
        } else {
            transcript::replay(text, replay)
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
            (Ending::Over | Ending::Agreed(_) | Ending::TooLong, _) | (_, None) => {
                format!("{:+}", game.end().score())
            }
            (_, Some(Colour::Black)) => "+64:r".into(),
            (_, Some(Colour::White)) => "-64:r".into(),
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

fn replay_properties(line: &MainLine<'_>, replay: &mut Replay) -> Result<Othello, Problem> {
    let is_othello = |game: &Property<'_>| {
        game.value == "2" || game.mentions("othello") || game.mentions("reversi")
    };
    if !line.get("GM").is_some_and(is_othello) {
        return Err(Problem::new("it lacks the GM[Othello] of a GGF record, or the GM[2] of SGF"));
    } else if let Some(kind) = line.get("TY").filter(|kind| kind.mentions("a")) {
        return Err(kind.problem("this is anti-Othello, in which the fewer discs win"));
    }
    const ONLY_8: &str = "only the 8x8 board is supported";
    let mut position =
        line.board(8, |size| if size == 8 { Ok(Othello::new()) } else { Err(ONLY_8) })?;
    if let Some(start) = line.get("BO") {
        let Some(("8", squares)) = start.value.split_once(char::is_whitespace) else {
            return Err(start.problem(ONLY_8));
        };
        position = match obf::board(squares) {
            Ok((board, "")) => board,
            Ok(_) => return Err(start.problem("a board ends with the side to move")),
            Err(cause) => return Err(start.problem(cause)),
        };
    } else if line.get("AB").or(line.get("AW")).is_some() && line.first_tag() == Some("W") {
        position.set_to_move(Colour::White);
    }
    sgf_replay::run(&mut position, line, Colour::Black, replay)?;
    Ok(position)
}

/// Discs are set up over the usual four, whose squares are never empty.
impl SgfBoard for Othello {
    fn point(&self, value: &str) -> Option<(u8, u8)> {
        value.parse().ok().and_then(Move::square).or_else(|| two_letters(value))
    }

    fn put(&mut self, (column, row): (u8, u8), disc: Option<Colour>) -> Result<(), String> {
        if column.max(row) >= 8 {
            return Err("it is off the board".into());
        }
        let mut squares: [_; 64] =
            std::array::from_fn(|index| self.disc(index as u8 % 8, index as u8 / 8));
        squares[usize::from(8 * row + column)] = disc;
        *self = Othello::from_squares(&squares, self.to_move());
        Ok(())
    }

    fn give_turn(&mut self, colour: Colour) {
        self.set_to_move(colour);
    }

    fn await_move(&mut self, colour: Colour) {
        if self.to_move() != colour {
            pass_if_forced(self);
        }
    }

    fn play(
        &mut self,
        colour: Colour,
        property: &Property<'_>,
        _: bool,
        replay: &mut Replay,
    ) -> Result<(), Problem> {
        // In GGF an evaluation and a time may follow the square.
        let text = property.value.split('/').next().unwrap_or_default().trim();
        let mv = match two_letters(text).and_then(|(column, row)| Move::at(column, row)) {
            _ if text.is_empty() || text.eq_ignore_ascii_case("tt") => Ok(Move::PASS),
            square => square.map_or_else(|| text.parse(), Ok),
        };
        let outcome = if self.to_move() == colour {
            mv.and_then(|mv| self.try_play(mv)).map_err(|error| error.to_string())
        } else {
            Err(format!("it is not {colour}'s turn"))
        };
        replay.count(property.offset, text, outcome)
    }
}
