//! What the commands need to know of a game, beyond its rules.

mod drawing;
mod go;
mod hex;
mod othello;
mod samegame;
mod set_up;

use std::convert::Infallible;
use std::fmt::Display;
use std::ops::RangeInclusive;
use std::str::FromStr;

use pleach::{Evaluator, Rng, Turn, random_below};
use pleach_games::{Colour, TunedPlayouts};

use crate::args::{PolicyName, PositionFlags, Tuning};
use crate::cuda::OnGpu;
use crate::failure::Failure;
use crate::job::Portable;
use crate::manners::Manners;
use crate::records::{self, Recorded};

pub use set_up::{OnPosition, load, reseeded, run_on, set_up};

/// A game as the program presents it.
pub trait Board:
    Recorded<Move: Display + FromStr<Err: Display> + Send>
    + OnGpu
    + Portable
    + Manners
    + Send
    + Sync
    + 'static
{
    /// Its name on the command line.
    const NAME: &'static str;
    const SIZES: RangeInclusive<usize>;
    const USUAL_SIZE: usize;
    const USUAL_POLICY: PolicyName;
    /// The numbers of RAVE, and those of UCT with heavy playouts.
    const FOR_RAVE: Tuning = Tuning::PLAIN;
    const FOR_UCT: Tuning = Tuning::PLAIN;
    /// The budget of a benchmark: a fraction of a second on one thread.
    const BENCH_PLAYOUTS: u64;
    type Playouts: Evaluator<Self, Error = Infallible> + From<TunedPlayouts> + Clone + Send;

    /// The position before any move, where no record is given.
    fn start(size: usize, flags: &PositionFlags) -> Result<Self, Failure>;
    /// Applies the flags that set the rules, which outrank a record's.
    fn with_rules(self, flags: &PositionFlags) -> Result<Self, Failure>;
    /// The form of the position that a search is given.
    fn for_search(self) -> Self {
        self
    }
    /// The moves of `--moves`.
    fn split_moves(text: &str) -> Vec<&str> {
        text.split(|c: char| c.is_whitespace() || c == ',')
            .filter(|text| !text.is_empty())
            .collect()
    }
    /// Plays a move as a user spells it, or says why it cannot be played.
    fn play_text(&mut self, text: &str) -> Result<(), String> {
        self.try_move(text.parse::<Self::Move>().map_err(|error| error.to_string())?)
    }
    /// Plays a move, or says why it cannot be played.
    fn try_move(&mut self, mv: Self::Move) -> Result<(), String>;
    fn set_to_move(&mut self, colour: Colour);
    /// The columns and the rows.
    fn dimensions(&self) -> (usize, usize);
    /// The board, with a mark on the `last` move.
    fn draw(&self, last: Option<Self::Move>) -> String;
    /// The GTP commands that lead to this position, after `boardsize` and `clear_board`, for a
    /// program that `knows` some optional ones.
    fn gtp_set_up(&self, knows: &mut dyn FnMut(&str) -> bool) -> Result<Vec<String>, &'static str>;
    /// For a puzzle: the moves of the best game that `playouts` found from here or that `ends`
    /// holds, or of a new one.
    fn solution(
        &self,
        _playouts: &[&Self::Playouts],
        _ends: &[Self],
        _seed: u64,
    ) -> Vec<Self::Move> {
        Vec::new()
    }
    /// Black's margin, or the one player's points, if the game keeps a score.
    fn points(&self) -> Option<f32>;

    /// The game and its size, for a heading.
    fn title(&self) -> String {
        let (width, height) = self.dimensions();
        format!("{} {width}x{height}", Self::TITLE)
    }

    /// Who is to move in a game for two.
    fn mover(&self) -> Option<Colour> {
        let Turn::Player(player) = self.turn() else { return None };
        (!self.is_puzzle()).then(|| [Colour::Black, Colour::White][usize::from(player)])
    }

    /// Who is to move, as JSON has it.
    fn mover_name(&self) -> Option<&'static str> {
        (self.turn() != Turn::Over).then(|| self.mover().map_or("player", colour_name))
    }

    /// Who would win a game for two if it ended as it stands; `None` for a draw.
    fn leader(&self) -> Option<Colour> {
        let [black, white] = *self.rewards().as_ref() else { return None };
        ahead_by(black - white)
    }

    fn is_puzzle(&self) -> bool {
        <Self::Rewards as pleach::Rewards>::PLAYERS == 1
    }

    /// Whose turn it is, or how the game ended.
    fn status(&self) -> String {
        let points = self.points().unwrap_or_default();
        match (self.turn(), self.mover(), self.leader()) {
            (Turn::Over, ..) if self.is_puzzle() => format!("game over: {points} points"),
            (Turn::Over, _, None) => "game over: a draw".into(),
            (Turn::Over, _, Some(winner)) if points == 0.0 => {
                format!("game over: {winner} has won")
            }
            (Turn::Over, _, Some(winner)) => {
                format!("game over: {winner} has won by {}", points.abs())
            }
            (_, Some(mover), _) => format!("{mover} to move"),
            (_, None, _) => format!("{points} points so far"),
        }
    }
}

/// The commands that put stones on a square board.
fn gtp_stones<M: Display>(size: usize, at: impl Fn(u8, u8) -> (M, Option<Colour>)) -> Vec<String> {
    let stones = records::points(size).filter_map(|(column, row)| {
        let (point, stone) = at(column, row);
        Some(format!("play {} {point}", colour_name(stone?)))
    });
    stones.collect()
}

/// Who is ahead if Black has this margin; `None` if they are level.
pub fn ahead_by(margin: f32) -> Option<Colour> {
    (margin != 0.0).then_some(if margin > 0.0 { Colour::Black } else { Colour::White })
}

/// As GTP and JSON have it.
pub fn colour_name(colour: Colour) -> &'static str {
    if colour == Colour::Black { "black" } else { "white" }
}

pub fn legal_moves<B: Board>(board: &B) -> Vec<B::Move> {
    let mut moves = Vec::new();
    if board.turn() != Turn::Over {
        board.legal_moves(|mv| moves.push(mv));
    }
    moves
}

/// The pass, if the mover can do nothing else.
pub fn forced_pass<B: Board>(board: &B) -> Option<B::Move> {
    let [only] = legal_moves(board)[..] else { return None };
    (only.to_string() == "pass").then_some(only)
}

/// Each position of a random game from `root`, the first and the last too.
pub fn random_game<B: Board>(root: &B, rng: &mut impl Rng) -> Vec<B> {
    let next = |position: &B| {
        let (moves, mut next) = (legal_moves(position), position.clone());
        next.play(*moves.get(random_below(moves.len() as u32, rng) as usize)?);
        Some(next)
    };
    std::iter::successors(Some(root.clone()), next).take(root.playout_limit() as usize).collect()
}
