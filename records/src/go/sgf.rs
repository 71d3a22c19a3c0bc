//! Go in SGF.

use pleach_games::Colour;
use pleach_games::go::{Go, Move};

use super::{GoGame, terms, vertex};
use crate::sgf::Property;
use crate::sgf_replay::{self, SgfBoard, two_letters};
use crate::{Problem, Replay, excerpt};

pub fn replay(text: &str, replay: &mut Replay) -> Result<GoGame, Problem> {
    let line = sgf_replay::main_line(text, replay)?;
    if let Some(game) = line.get("GM").filter(|game| game.value != "1") {
        return Err(game.problem("this is a record of another game, since Go is GM[1]"));
    } else if let Some(game) = line.little_golem_game().filter(|game| game != "go") {
        let cause = format!("it is Little Golem's record of {}, not of Go", excerpt(&game));
        return Err(Problem::new(cause));
    }
    let mut board = line.board(19, Go::new)?;
    terms::set(&mut board, &line, replay)?;
    let mut game = GoGame::new(board);
    sgf_replay::run(&mut game, &line, Colour::Black, replay)?;
    if game.moves.is_empty() {
        game.start.clone_from(&game.board);
    }
    Ok(game)
}

impl SgfBoard for GoGame {
    fn point(&self, value: &str) -> Option<(u8, u8)> {
        two_letters(value)
    }

    fn put(&mut self, point: (u8, u8), stone: Option<Colour>) -> Result<(), String> {
        self.moves.clear();
        self.board.set_stone(vertex(&self.board, point)?, stone).map_err(|error| error.to_string())
    }

    fn give_turn(&mut self, colour: Colour) {
        self.board.set_to_move(colour);
    }

    fn play(
        &mut self,
        colour: Colour,
        property: &Property<'_>,
        _: bool,
        replay: &mut Replay,
    ) -> Result<(), Problem> {
        let value = property.value;
        let mv = if ["", "tt", "pass"].iter().any(|pass| value.eq_ignore_ascii_case(pass)) {
            Ok(Move::PASS)
        } else {
            let point = two_letters(value).ok_or("a point is two letters, as in dd".into());
            point.and_then(|point| vertex(&self.board, point))
        };
        GoGame::play(self, (property.offset, &property.to_string()), colour, mv, replay)
    }
}
