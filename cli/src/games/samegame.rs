//! SameGame on the command line.

use std::convert::Infallible;
use std::ops::RangeInclusive;
use std::task::Poll;

use anstyle::Style;
use pleach::{Evaluator, Game, Leaves, Rng, Streams};
use pleach_games::samegame::{self, Move, SameGame};
use pleach_games::{Colour, TunedPlayouts};

use super::{Board, drawing};
use crate::args::{PolicyName, PositionFlags};
use crate::failure::Failure;

const BLOCK_COLOURS: [u8; samegame::MAX_COLOURS as usize] =
    [203, 77, 75, 221, 177, 87, 215, 252, 218];

/// Playouts that keep the best whole game of their thread.
#[derive(Clone)]
pub struct Keeper {
    playouts: TunedPlayouts,
    best: Option<SameGame>,
}

impl From<TunedPlayouts> for Keeper {
    fn from(playouts: TunedPlayouts) -> Keeper {
        Keeper { playouts, best: None }
    }
}

impl Evaluator<SameGame> for Keeper {
    type Error = Infallible;

    fn submit(
        &mut self,
        leaves: Leaves<'_, SameGame>,
        rng: &mut impl Rng,
    ) -> Result<Poll<()>, Infallible> {
        let (positions, rewards) = leaves.into_parts();
        self.playouts.run(positions, rewards, None, rng);
        let mut record = self.best.as_ref().map_or(f32::MIN, |best| best.rewards()[0]);
        for (end, &[score]) in positions.iter().zip(&*rewards) {
            if score > record {
                (record, self.best) = (score, Some(end.clone()));
            }
        }
        Ok(Poll::Ready(()))
    }
}

impl Board for SameGame {
    const NAME: &'static str = "samegame";
    const SIZES: RangeInclusive<usize> = 1..=samegame::MAX_SIZE;
    const USUAL_SIZE: usize = 15;
    const USUAL_POLICY: PolicyName = PolicyName::Sem;
    const BENCH_PLAYOUTS: u64 = 1 << 14;
    type Playouts = Keeper;

    fn start(size: usize, flags: &PositionFlags) -> Result<SameGame, Failure> {
        // Not the stream that the search starts with.
        let rng = &mut Streams::new(!flags.seed).take_one();
        SameGame::random(size, size, flags.colours.unwrap_or(5), rng).map_err(Failure::input)
    }

    fn with_rules(self, flags: &PositionFlags) -> Result<SameGame, Failure> {
        Ok(self.with_penalty(!flags.no_penalty))
    }

    fn split_moves(text: &str) -> Vec<&str> {
        text.split_whitespace().collect()
    }

    /// Published solutions add the size of each group, as in `3,0:4`.
    fn play_text(&mut self, text: &str) -> Result<(), String> {
        let (block, stated) =
            text.split_once(':').map_or((text, None), |(block, size)| (block, Some(size)));
        match (block.parse().and_then(|block| self.try_play(block)), stated) {
            (Ok(size), Some(stated)) if stated.parse() != Ok(size) => {
                Err(format!("that group has {size} blocks"))
            }
            (outcome, _) => outcome.map(drop).map_err(|error| error.to_string()),
        }
    }

    fn try_move(&mut self, block: Move) -> Result<(), String> {
        self.try_play(block).map(drop).map_err(|error| error.to_string())
    }

    /// There is one player, and the flag is refused before it gets here.
    fn set_to_move(&mut self, _: Colour) {}

    fn dimensions(&self) -> (usize, usize) {
        self.size()
    }

    fn draw(&self, _: Option<Move>) -> String {
        let (width, height) = self.size();
        let columns: Vec<_> = (0..width).map(|column| column.to_string()).collect();
        let rows: Vec<_> = (0..height as u8).rev().map(|row| (row, row.to_string())).collect();
        let board = drawing::grid(&columns, &rows, None, |column, row| {
            match self.colour(Move { column, row }) {
                Some(colour) => (
                    char::from(b'A' + colour - 1),
                    drawing::ink_on(16, BLOCK_COLOURS[usize::from(colour) - 1]),
                ),
                None => ('.', Style::new().dimmed()),
            }
        });
        board + "A move is column,row. Each letter is a colour.\n"
    }

    fn gtp_set_up(&self, _: &mut dyn FnMut(&str) -> bool) -> Result<Vec<String>, &'static str> {
        Err("GTP has no SameGame")
    }

    fn solution(&self, keepers: &[&Keeper], ends: &[SameGame], seed: u64) -> Vec<Move> {
        let found = keepers.iter().filter_map(|keeper| keeper.best.as_ref()).chain(ends);
        let end = found.max_by_key(|end| end.score()).cloned().unwrap_or_else(|| {
            let mut end = self.clone();
            keepers[0].playouts.run_one(&mut end, &mut Streams::new(seed).take_one());
            end
        });
        end.moves()[self.moves().len()..].to_vec()
    }

    fn points(&self) -> Option<f32> {
        Some(self.score() as f32)
    }
}
