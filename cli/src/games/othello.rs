//! Othello on the command line.

use std::ops::RangeInclusive;

use pleach_games::othello::{Move, Othello};
use pleach_games::{Colour, TunedPlayouts};

use super::{Board, drawing};
use crate::args::{PolicyName, PositionFlags, Tuning};
use crate::failure::Failure;
use crate::records;

const BAIZE: u8 = 35;

impl Board for Othello {
    const NAME: &'static str = "othello";
    const SIZES: RangeInclusive<usize> = 8..=8;
    const USUAL_SIZE: usize = 8;
    const BENCH_PLAYOUTS: u64 = 1 << 18;
    const USUAL_POLICY: PolicyName = PolicyName::Uct;
    const FOR_RAVE: Tuning = Tuning {
        exploration: 0.25,
        prior_weight: 0.3,
        equivalence: 100.0,
        expand_after: 2,
        packet: 32,
    };
    const FOR_UCT: Tuning = Tuning {
        exploration: 0.5,
        prior_weight: 0.3,
        equivalence: 0.0,
        expand_after: 2,
        packet: 32,
    };
    type Playouts = TunedPlayouts;

    fn start(_: usize, _: &PositionFlags) -> Result<Othello, Failure> {
        Ok(Othello::new())
    }

    fn with_rules(self, _: &PositionFlags) -> Result<Othello, Failure> {
        Ok(self)
    }

    fn split_moves(text: &str) -> Vec<&str> {
        records::moves_in(text).collect()
    }

    fn play_text(&mut self, text: &str) -> Result<(), String> {
        records::play_written(self, text).map_err(|error| error.to_string())
    }

    fn try_move(&mut self, mv: Move) -> Result<(), String> {
        self.try_play(mv).map_err(|error| error.to_string())
    }

    fn set_to_move(&mut self, colour: Colour) {
        Othello::set_to_move(self, colour);
    }

    fn dimensions(&self) -> (usize, usize) {
        (8, 8)
    }

    fn draw(&self, last: Option<Move>) -> String {
        let columns: Vec<_> = ('a'..='h').map(String::from).collect();
        let rows: Vec<_> = (0..8).map(|row| (row, (row + 1).to_string())).collect();
        let board = drawing::grid(&columns, &rows, last.and_then(Move::square), |column, row| {
            let legal = Move::at(column, row).is_some_and(|mv| { *self }.try_play(mv).is_ok());
            drawing::piece(self.disc(column, row), if legal { '+' } else { '.' }, BAIZE)
        });
        let discs = |colour| {
            (0..64).filter(|square| self.disc(square % 8, square / 8) == Some(colour)).count()
        };
        board
            + &format!(
                "X Black has {}; O White has {}; + marks a legal move.\n",
                discs(Colour::Black),
                discs(Colour::White)
            )
    }

    fn gtp_set_up(&self, _: &mut dyn FnMut(&str) -> bool) -> Result<Vec<String>, &'static str> {
        (*self == Othello::new())
            .then(Vec::new)
            .ok_or("GTP can start Othello only from the usual position")
    }

    fn points(&self) -> Option<f32> {
        Some(self.score() as f32)
    }
}
