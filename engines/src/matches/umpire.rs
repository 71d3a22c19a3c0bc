//! The customs of matches in the four games.

use pleach::matches::{self, Finished, Referee};
use pleach::{Cause, Game};
use pleach_games::Colour;
use pleach_records::{Ending, Played};

use crate::kinds::GameKind;
use crate::moves::Move;
use crate::position::Position;
use crate::setup::Setup;

/// A game is counted as it stands after this many moves for each point of its board. Only Go can last so long.
const MOVES_A_POINT: usize = 4;

/// The referee of a match between these sides, unless it is given another. It knows that SameGame has one player, makes forced passes,
/// keeps passes out of openings, and takes dead stones off at the end of a game of Go.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Umpire {
    grids: Option<Setup>,
}

pub(super) const USUAL: &Umpire = &Umpire { grids: None };

impl Umpire {
    /// An umpire whose games all start from the match's position.
    pub fn new() -> Umpire {
        Umpire::default()
    }

    /// In SameGame, gives each game a random grid of this `setup`, of the size of the match's own.
    pub fn random_grids(mut self, setup: Setup) -> Umpire {
        self.grids = Some(setup);
        self
    }
}

impl Referee<Position> for Umpire {
    fn start(&self, usual: &Position, seed: u64) -> Result<Position, Cause> {
        let Some(setup) = self.grids.clone().filter(|_| usual.kind().is_puzzle()) else {
            return Ok(usual.clone());
        };
        let (width, height) = usual.dimensions();
        if width != height {
            return Err(format!("random grids are square, and this one is {width}x{height}").into());
        }
        Ok(setup.seed(seed).start(usual.kind(), width)?)
    }

    fn players(&self, start: &Position) -> usize {
        if start.kind().is_puzzle() { 1 } else { 2 }
    }

    fn suits_an_opening(&self, _: &Position, mv: Move) -> bool {
        !mv.is_pass()
    }

    fn allows(&self, position: &Position, mv: Move) -> bool {
        position.after(&[mv]).is_ok()
    }

    /// Programs differ on whether they may be asked for a forced pass.
    fn unasked_move(&self, position: &Position) -> Option<Move> {
        position.forced_pass()
    }

    fn move_limit(&self, start: &Position) -> usize {
        let (width, height) = start.dimensions();
        MOVES_A_POINT * width * height
    }

    /// In a finished game of Go, each side has its margin.
    fn judge(&self, end: &Position) -> [f32; 2] {
        end.final_margin().map_or_else(|| end.rewards(), |margin| [margin, -margin])
    }
}

/// A `game` that an [`Umpire`] has judged, as a record has it, given the `names` of the first side and the second.
/// [`Position::write`] makes the text.
pub fn record(game: &Finished<Position>, names: [&str; 2]) -> Played<Position> {
    let black = game.seats[0];
    let ending = match (&game.ending, game.rewards) {
        (matches::Ending::Resigned, _) => Ending::Resigned,
        (matches::Ending::Forfeited(reason), _) => Ending::Forfeited(reason.clone()),
        (matches::Ending::TooLong, _) => Ending::TooLong,
        (_, Some(margins)) if game.start.kind() == GameKind::Go => Ending::Agreed(margins[black]),
        _ => Ending::Over,
    };
    let winner = game.winner.map(|side| if side == black { Colour::Black } else { Colour::White });
    let names = [black, 1 - black].map(|side| names[side].into());
    Played::new(game.start.clone(), game.moves.clone()).between(names).ended(winner, ending)
}
