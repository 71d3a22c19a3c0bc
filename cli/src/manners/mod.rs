//! From a search to a move that people would accept: passing, finishing a won game, and resigning.

mod go;
mod hex;
mod seki;

use pleach::{Game, Report};
use pleach_games::othello::Othello;
use pleach_games::samegame::SameGame;

use crate::engine::Progress;
use crate::failure::Failure;
use crate::games::Board;
use crate::line::Line;
use crate::records::points;
use crate::thinker::{Budget, Thinker};
pub use go::Count;

/// A value from fewer playouts is no reason to give up.
const LEAST_PLAYOUTS: u64 = 500;

/// Searches the position in hand, or the one that is given in its place.
pub type Consult<'a, B> =
    &'a mut dyn FnMut(Option<B>) -> Result<Report<<B as Game>::Move>, Failure>;

pub trait Manners: Game {
    /// The value under which the engine resigns, unless it is told otherwise.
    const RESIGN: f32 = 0.0;

    /// About how many more moves the mover will make.
    fn moves_left(&self) -> u32;

    /// The move to play in a game that is not over. `clean_up` is for Go.
    fn choose(&self, _clean_up: bool, search: Consult<'_, Self>) -> Result<Self::Move, Failure> {
        Ok(search(None)?.moves[0].mv)
    }

    /// Whether it is too early for the mover to resign, however bad things look.
    fn must_play_on(&self) -> bool {
        false
    }

    /// The stones that players would take off before counting, and Black's margin then.
    fn agreed_count(&self) -> Option<(Vec<Self::Move>, f32)> {
        None
    }
}

impl Manners for Othello {
    fn moves_left(&self) -> u32 {
        points(8).filter(|&(column, row)| self.disc(column, row).is_none()).count() as u32 / 2 + 1
    }
}

impl Manners for SameGame {
    fn moves_left(&self) -> u32 {
        let (width, height) = self.size();
        (width * height / 4) as u32
    }
}

pub struct Decision<M> {
    pub mv: M,
    /// The search behind it, if it needed one.
    pub report: Option<Report<M>>,
    pub resigns: bool,
}

/// Chooses the move in a game that is not over, and says whether its value is under `resign`.
pub fn decide<B: Board>(
    thinker: &mut Thinker<'_, B>,
    line: &Line<B>,
    budget: &Budget,
    (resign, clean_up): (f32, bool),
    (period, progress): Progress<'_, B::Move>,
) -> Result<Decision<B::Move>, Failure> {
    let mut report = None;
    let mv = line.board().choose(clean_up, &mut |other| {
        let other = other.map(Line::new);
        let found = thinker.think(other.as_ref().unwrap_or(line), budget, (period, progress))?;
        Ok(report.insert(found).clone())
    })?;
    let hopeless = report.as_ref().is_some_and(|report| is_worth_under(report, resign.into()));
    Ok(Decision { mv, report, resigns: hopeless && !line.board().must_play_on() })
}

fn is_worth_under<M>(report: &Report<M>, bound: f64) -> bool {
    let playouts: u64 = report.moves.iter().map(|row| row.visits).sum();
    (playouts >= LEAST_PLAYOUTS || report.proof.is_some())
        && report.value.is_some_and(|value| value < bound)
}
