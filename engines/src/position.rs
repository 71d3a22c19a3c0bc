//! A position of any of the games.

use pleach::matches::legal_moves;
use pleach::{Game, RewardRange, Rng, Turn, random_below};
use pleach_games::Colour;
use pleach_games::go::{Go, Status};
use pleach_games::hex::{self, Hex};
use pleach_games::othello::Othello;
use pleach_games::samegame::SameGame;

use crate::error::Error;
use crate::kinds::GameKind;
use crate::moves::Move;

/// The playouts of a count in Go, which takes about 0.1 s on 19x19.
pub(crate) const COUNT_PLAYOUTS: u8 = 100;

/// A position of any of the games. Each game's own position turns [into](From) one, and it prints as a board.
///
/// It is a [`Game`] for two, in which SameGame's second player never moves and gets nothing. That serves to play
/// and to referee it. To search it, use an [`Engine`](crate::Engine), which works on the game's own type.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
#[expect(
    clippy::large_enum_variant,
    reason = "few are held at once, and a box would burden each match on it"
)]
pub enum Position {
    /// A position of Hex.
    Hex(Hex),
    /// A position of Othello.
    Othello(Othello),
    /// A position of Go.
    Go(Go),
    /// A position of SameGame.
    SameGame(SameGame),
}

/// Evaluates an expression with `$board` bound to the game's own position.
macro_rules! on_board {
    ($position:expr, $board:ident => $body:expr) => {
        match $position {
            Position::Hex($board) => $body,
            Position::Othello($board) => $body,
            Position::Go($board) => $body,
            Position::SameGame($board) => $body,
        }
    };
}

pub(crate) use on_board;

impl Position {
    /// Its game.
    pub fn kind(&self) -> GameKind {
        match self {
            Position::Hex(_) => GameKind::Hex,
            Position::Othello(_) => GameKind::Othello,
            Position::Go(_) => GameKind::Go,
            Position::SameGame(_) => GameKind::SameGame,
        }
    }

    /// The columns and the rows.
    pub fn dimensions(&self) -> (usize, usize) {
        match self {
            Position::Hex(board) => (board.size(), board.size()),
            Position::Othello(_) => (8, 8),
            Position::Go(board) => (board.size(), board.size()),
            Position::SameGame(board) => board.size(),
        }
    }

    /// The game and its size, as in `Hex 11x11`.
    pub fn title(&self) -> String {
        let (width, height) = self.dimensions();
        format!("{} {width}x{height}", self.kind().title())
    }

    /// Whether the game has ended.
    pub fn is_over(&self) -> bool {
        self.turn() == Turn::Over
    }

    /// Who is to move in a game for two that is not over.
    pub fn mover(&self) -> Option<Colour> {
        let Turn::Player(player) = self.turn() else { return None };
        (!self.kind().is_puzzle()).then(|| [Colour::Black, Colour::White][usize::from(player)])
    }

    /// Gives `colour` the turn in a game for two.
    pub fn set_to_move(&mut self, colour: Colour) {
        match self {
            Position::Hex(board) => board.set_to_move(colour),
            Position::Othello(board) => board.set_to_move(colour),
            Position::Go(board) => board.set_to_move(colour),
            Position::SameGame(_) => (),
        }
    }

    /// The legal moves; none if the game is over.
    pub fn list_moves(&self) -> Vec<Move> {
        legal_moves(self)
    }

    /// The pass, if the mover can do nothing else.
    pub fn forced_pass(&self) -> Option<Move> {
        let [only] = self.list_moves()[..] else { return None };
        only.is_pass().then_some(only)
    }

    /// Plays a move, or says why it cannot be played.
    pub fn try_play(&mut self, mv: Move) -> Result<(), Error> {
        match self {
            Position::Hex(board) => board.try_play(mv.try_into()?).map_err(|error| match error {
                hex::Error::NoSwapRule => Error::NoSwapRule,
                _ => Error::illegal(error),
            }),
            Position::Othello(board) => board.try_play(mv.try_into()?).map_err(Error::illegal),
            Position::Go(board) => board.try_play(mv.try_into()?).map_err(Error::illegal),
            Position::SameGame(board) => {
                board.try_play(mv.try_into()?).map(drop).map_err(Error::illegal)
            }
        }
    }

    /// The position that these `moves` lead to, if each can be played.
    pub fn after(&self, moves: &[Move]) -> Result<Position, Error> {
        let mut position = self.clone();
        moves.iter().try_for_each(|&mv| position.try_play(mv)).map(|()| position)
    }

    /// Black's margin, or the one player's points, if the game keeps a score. In Go every stone counts as alive.
    pub fn score(&self) -> Option<f32> {
        match self {
            Position::Hex(_) => None,
            Position::Othello(board) => Some(board.score() as f32),
            Position::Go(board) => Some(board.score()),
            Position::SameGame(board) => Some(board.score() as f32),
        }
    }

    /// Who would win a game for two if it ended as it stands; `None` for a draw. In Go every stone counts as
    /// alive, so ask [`winner`](Position::winner) for the result of a game.
    pub fn leader(&self) -> Option<Colour> {
        let [black, white] = self.rewards();
        Colour::ahead_by(black - white).filter(|_| !self.kind().is_puzzle())
    }

    /// Who has won a game for two, in Go once the dead stones are off. `None` for a draw, or if it is not over.
    pub fn winner(&self) -> Option<Colour> {
        let counted = || self.leader().filter(|_| self.is_over());
        self.final_margin().map_or_else(counted, Colour::ahead_by)
    }

    /// Black's margin in a game of Go that is over, once the dead stones are off.
    pub fn final_margin(&self) -> Option<f32> {
        self.is_over().then(|| self.agreed_count())?.map(|(_, margin)| margin)
    }

    /// In Go: the stones that players would take off before counting, and Black's margin then.
    pub fn agreed_count(&self) -> Option<(Vec<Move>, f32)> {
        let Position::Go(board) = self else { return None };
        let count = board.count(COUNT_PLAYOUTS);
        let dead = board.occupied().filter(|&stone| count.status(stone) == Some(Status::Dead));
        Some((dead.map(Move::Go).collect(), count.margin()))
    }

    /// Whose turn it is, or how the game ended, in words. Like [`leader`](Position::leader), it takes no dead stones off.
    pub fn status(&self) -> String {
        let points = self.score().unwrap_or_default();
        match (self.is_over(), self.mover(), self.leader()) {
            (true, ..) if self.kind().is_puzzle() => format!("game over: {points} points"),
            (true, _, None) => "game over: a draw".into(),
            (true, _, Some(winner)) if points == 0.0 => format!("game over: {winner} has won"),
            (true, _, Some(winner)) => format!("game over: {winner} has won by {}", points.abs()),
            (_, Some(mover), _) => format!("{mover} to move"),
            (_, None, _) => format!("{points} points so far"),
        }
    }

    /// The [sequences of moves](pleach_games::perft) of this length.
    pub fn perft(&self, depth: u32) -> u64 {
        on_board!(self, board => pleach_games::perft(board, depth))
    }

    /// Each position of a random game from here, the first and the last too.
    #[doc(hidden)]
    pub fn random_game(&self, rng: &mut impl Rng) -> Vec<Position> {
        let next = |position: &Position| {
            let (moves, mut next) = (position.list_moves(), position.clone());
            next.play(*moves.get(random_below(moves.len() as u32, rng) as usize)?);
            Some(next)
        };
        std::iter::successors(Some(self.clone()), next)
            .take(self.playout_limit() as usize)
            .collect()
    }
}

impl Game for Position {
    type Move = Move;
    type Rewards = [f32; 2];

    fn turn(&self) -> Turn {
        on_board!(self, board => board.turn())
    }

    fn legal_moves(&self, mut each: impl FnMut(Move)) {
        self.for_each_move(&mut each);
    }

    /// # Panics
    ///
    /// If the move is of another game. [`try_play`](Position::try_play) takes any move.
    fn play(&mut self, mv: Move) {
        on_board!(self, board => board.play(mv.try_into().expect("the move is legal")));
    }

    fn rewards(&self) -> [f32; 2] {
        match self {
            Position::Hex(board) => board.rewards(),
            Position::Othello(board) => board.rewards(),
            Position::Go(board) => board.rewards(),
            Position::SameGame(board) => [board.rewards()[0], 0.0],
        }
    }

    fn reward_range(&self) -> RewardRange {
        let range = on_board!(self, board => board.reward_range());
        RewardRange::new(range.min().min(0.0), range.max().max(0.0))
            .with_resolution(range.resolution())
    }

    fn playout_limit(&self) -> u32 {
        on_board!(self, board => board.playout_limit())
    }
}

impl Position {
    /// Not generic, so that each game's moves are compiled once.
    fn for_each_move(&self, each: &mut dyn FnMut(Move)) {
        on_board!(self, board => board.legal_moves(|mv| each(mv.into())));
    }
}

macro_rules! conversions {
    ($($game:ident)*) => {$(
        impl From<$game> for Position {
            fn from(board: $game) -> Position {
                Position::$game(board)
            }
        }

        impl TryFrom<Position> for $game {
            type Error = Error;

            fn try_from(position: Position) -> Result<Self, Error> {
                let (found, wanted) = (position.kind().title(), GameKind::$game.title());
                let Position::$game(board) = position else {
                    return Err(Error::Invalid(format!("the position is of {found}, not of {wanted}")));
                };
                Ok(board)
            }
        }
    )*};
}

conversions!(Hex Othello Go SameGame);
