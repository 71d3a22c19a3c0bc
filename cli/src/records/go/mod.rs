//! Go in SGF.

use pleach_games::Colour;
use pleach_games::go::{Error, Go, KoRule, Move};

use super::sgf::MainLine;
use super::sgf_replay::{self, SgfBoard, two_letters};
use super::{Played, Problem, Recorded, Replay, excerpt, points};

impl Recorded for Go {
    const TITLE: &'static str = "Go";

    fn replay(text: &str, replay: &mut Replay) -> Result<Go, Problem> {
        let line = sgf_replay::main_line(text, replay)?;
        if let Some(game) = line.get("GM").filter(|game| game.value != "1") {
            return Err(game.problem("this is a record of another game, since Go is GM[1]"));
        } else if let Some(game) = line.little_golem_game().filter(|game| game != "go") {
            return Err(Problem::new(format!(
                "it is Little Golem's record of {}, not of Go",
                excerpt(&game)
            )));
        }
        let mut board = line.board(19, Go::new)?;
        set_komi(&mut board, &line)?;
        set_handicap(&mut board, &line)?;
        // The game may have been played under rules that let a position repeat.
        board.set_ko_rule(KoRule::Simple);
        sgf_replay::run(&mut board, &line, Colour::Black, replay)?;
        board.set_ko_rule(KoRule::default());
        Ok(board)
    }

    const EXTENSION: &'static str = "sgf";

    fn write(game: &Played<Go>) -> String {
        let mut game = game.clone();
        // A set-up cannot say that the last move was a pass, so that becomes the first move.
        if game.start.follows_a_pass() {
            game.start.forget_passes();
            game.start.set_to_move(game.start.to_move().opponent());
            game.moves.insert(0, Move::PASS);
        }
        let (start, size) = (&game.start, game.start.size());
        let letters = |(column, row): (u8, u8)| {
            [column, size as u8 - 1 - row]
                .map(|index| char::from(b'a' + index))
                .iter()
                .collect::<String>()
        };
        let stones = points(size).map(|point| (letters(point), start.stone(point.0, point.1)));
        let own = format!("GM[1]SZ[{size}]KM[{}]RU[Chinese]", start.komi());
        let margin = game.end().score().abs().to_string();
        game.sgf(&own, stones, &margin, |mv| mv.cell().map(letters).unwrap_or_default())
    }
}

fn set_komi(board: &mut Go, line: &MainLine<'_>) -> Result<(), Problem> {
    let Some(property) = line.get("KM") else { return Ok(()) };
    let written: f32 = property.value.replace(',', ".").parse().unwrap_or(f32::NAN);
    // Fox writes hundredths: of points, as in 650, or under Chinese rules of stones, as in 375.
    let from_fox =
        line.0.iter().any(|property| property.name == "AP" && property.mentions("foxwq"));
    let least = if from_fox { 50.0 } else { 200.0 };
    let komi = match written.abs() {
        size if size < least || size % 25.0 != 0.0 => written,
        200.0..500.0 => written / 50.0,
        _ => written / 100.0,
    };
    board.set_komi(komi).map_err(|error| property.problem(error))
}

/// The stones are usually given, by `AB` or as Black's first moves. If not, they are the fixed ones.
fn set_handicap(board: &mut Go, line: &MainLine<'_>) -> Result<(), Problem> {
    let Some(property) = line.get("HA") else { return Ok(()) };
    let stones: usize =
        property.value.parse().map_err(|_| property.problem("a handicap is a whole number"))?;
    if stones >= 2 {
        board.set_to_move(Colour::White);
        let first = line.0.iter().find(|property| matches!(property.name, "AB" | "B" | "W"));
        if first.is_none_or(|first| first.name == "W") {
            board.place_handicap(stones).map_err(|error| property.problem(error))?;
        }
    }
    Ok(())
}

/// SGF counts rows from the top, and Go from the bottom.
fn vertex(board: &Go, (column, row): (u8, u8)) -> Result<Move, Error> {
    let size = board.size();
    Ok(Move::at(column, (size as u8 - 1).checked_sub(row).ok_or(Error::OffBoard { size })?))
}

impl SgfBoard for Go {
    fn point(&self, value: &str) -> Option<(u8, u8)> {
        two_letters(value)
    }

    fn put(&mut self, point: (u8, u8), stone: Option<Colour>) -> Result<(), String> {
        vertex(self, point)
            .and_then(|vertex| self.set_stone(vertex, stone))
            .map_err(|error| error.to_string())
    }

    fn give_turn(&mut self, colour: Colour) {
        self.set_to_move(colour);
    }

    fn play(&mut self, value: &str, _: bool) -> Result<(), String> {
        // Players go on after two passes to settle a dispute, and may pass any number of times.
        self.resume();
        let passes = ["", "tt", "pass"].iter().any(|pass| value.eq_ignore_ascii_case(pass));
        let point = || two_letters(value).ok_or("a point is two letters, as in dd");
        let mv = if passes { Ok(Move::PASS) } else { vertex(self, point()?) };
        mv.and_then(|mv| self.try_play(mv)).map_err(|error| error.to_string())
    }
}
