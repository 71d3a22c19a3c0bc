//! Hex in SGF, as HexGui and Little Golem write it.

use pleach_games::Colour;
use pleach_games::hex::{Error, Hex, Move};

use super::sgf::Property;
use super::sgf_replay::{self, SgfBoard, two_letters};
use super::{Played, Problem, Recorded, Replay, points};

impl Recorded for Hex {
    const TITLE: &'static str = "Hex";

    fn replay(text: &str, replay: &mut Replay) -> Result<Hex, Problem> {
        let line = sgf_replay::main_line(text, replay)?;
        let little_golem = line.little_golem_game().is_some_and(|game| game == "hex");
        match line.get("GM") {
            Some(game) if game.value != "11" => {
                return Err(game.problem("this is a record of another game, since Hex is GM[11]"));
            }
            None if !little_golem => {
                return Err(Problem::new("it lacks the GM[11] that marks a record of Hex"));
            }
            _ => (),
        }
        let mut board =
            line.board(if little_golem { 13 } else { 11 }, Hex::new)?.with_swap_rule(true);
        // Little Golem tags the first player's moves W.
        let tagged_b = if little_golem && line.first_tag() == Some("W") {
            Colour::White
        } else {
            Colour::Black
        };
        sgf_replay::run(&mut board, &line, tagged_b, replay)?;
        Ok(board.with_swap_rule(false))
    }

    const EXTENSION: &'static str = "sgf";

    fn write(game: &Played<Hex>) -> String {
        let (start, size) = (&game.start, game.start.size());
        let stones = points(size)
            .map(|(column, row)| (Move::at(column, row).to_string(), start.stone(column, row)));
        game.sgf(
            &format!("GM[11]SZ[{size}]"),
            stones,
            "",
            &game.move_properties(|mv| mv.to_string()),
        )
    }
}

impl SgfBoard for Hex {
    fn point(&self, value: &str) -> Option<(u8, u8)> {
        value.parse().ok().and_then(Move::cell).or_else(|| two_letters(value))
    }

    fn put(&mut self, (column, row): (u8, u8), stone: Option<Colour>) -> Result<(), String> {
        self.set_stone(Move::at(column, row), stone).map_err(|error| error.to_string())
    }

    fn give_turn(&mut self, colour: Colour) {
        self.set_to_move(colour);
    }

    fn play(
        &mut self,
        _: Colour,
        property: &Property<'_>,
        again: bool,
        replay: &mut Replay,
    ) -> Result<(), Problem> {
        let (value, swap) = (property.value, property.value.parse() == Ok(Move::SWAP));
        // Old records write a swap of pieces for a swap of sides; then White moves again.
        let outcome = if value.eq_ignore_ascii_case("swap-sides") || (swap && again) {
            let mut unchanged = *self;
            unchanged.try_play(Move::SWAP)
        } else if value.is_empty() || value.eq_ignore_ascii_case("pass") {
            // No rule of Hex has a pass, but some servers do.
            self.set_to_move(self.to_move().opponent());
            Ok(())
        } else {
            let cell = self.point(value).map(|(column, row)| Move::at(column, row));
            cell.or(swap.then_some(Move::SWAP))
                .ok_or(Error::Spelling)
                .and_then(|mv| self.try_play(mv))
        };
        replay.count(property.offset, &property.to_string(), outcome)
    }
}
