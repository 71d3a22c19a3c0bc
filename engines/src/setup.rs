//! The start of a game, and the rules that it is played by.

use pleach::{Streams, random_seed};
use pleach_games::go::{Go, KoRule, Rules};
use pleach_games::hex::Hex;
use pleach_games::othello::Othello;
use pleach_games::samegame::SameGame;

use crate::error::Error;
use crate::kinds::GameKind;
use crate::position::Position;
use crate::setters::with_setters;

with_setters! {
    /// How games start, and by which rules. Each option is for one game, and the others pass it by.
    ///
    /// ```
    /// use pleach_engines::{GameKind, Setup};
    ///
    /// let position = Setup::new().komi(6.5).start(GameKind::Go, 9)?;
    /// assert_eq!((position.title(), position.score()), ("Go 9x9".into(), Some(-6.5)));
    /// # Ok::<(), pleach_engines::Error>(())
    /// ```
    pub struct Setup {
        /// Hex: whether White may answer the first move with the swap; not by default.
        swap: bool,
        /// Go: the points that White is given; 7.5 by default.
        komi: f32,
        /// Go: the rules; Chinese by default.
        rules: Rules,
        /// Go: which repetitions are forbidden; by default, as the rules say.
        ko_rule: KoRule,
        /// Go: the black stones on the star points at the start.
        handicap: usize,
        /// SameGame: the colours of a random grid; 5 by default.
        colours: u8,
        /// SameGame: whether points are deducted for the blocks that are left, as by default.
        penalty: bool,
        /// SameGame: the seed of a random grid; random by default.
        seed: u64,
    }
}

impl Setup {
    /// The position before any move, on a board whose side is `size`.
    pub fn start(&self, game: GameKind, size: usize) -> Result<Position, Error> {
        self.apply(match game {
            GameKind::Hex => Hex::new(size).map_err(Error::invalid)?.into(),
            GameKind::Othello if size == 8 => Othello::new().into(),
            GameKind::Othello => {
                return Err(Error::Invalid(format!("Othello's size is 8, not {size}")));
            }
            GameKind::Go => {
                let mut board = Go::new(size).map_err(Error::invalid)?;
                self.handicap
                    .map_or(Ok(()), |stones| board.place_handicap(stones))
                    .map_err(Error::invalid)?;
                board.into()
            }
            GameKind::SameGame => {
                // Not the stream that a search of the same seed starts with.
                let rng = &mut Streams::new(!self.seed.unwrap_or_else(random_seed)).take_one();
                SameGame::random(size, size, self.colours.unwrap_or(5), rng)
                    .map_err(Error::invalid)?
                    .into()
            }
        })
    }

    /// Gives `position` the rules that are set here, in place of its own.
    pub fn apply(&self, position: Position) -> Result<Position, Error> {
        Ok(match position {
            Position::Hex(board) => self.swap.into_iter().fold(board, Hex::with_swap_rule).into(),
            Position::Othello(_) => position,
            Position::Go(mut board) => {
                self.rules.inspect(|&rules| board.set_rules(rules));
                board.set_ko_rule(self.ko_rule.unwrap_or(board.ko_rule()));
                board.set_komi(self.komi.unwrap_or(board.komi())).map_err(Error::invalid)?;
                board.into()
            }
            Position::SameGame(board) => {
                self.penalty.into_iter().fold(board, SameGame::with_penalty).into()
            }
        })
    }
}
