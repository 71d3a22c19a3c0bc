//! From a search to a move that people would accept: passing, finishing a won game, and resigning.

mod go;
mod hex;

use std::time::Duration;

use pleach::{Game, Report};
use pleach_games::othello::Othello;
use pleach_games::samegame::SameGame;

use crate::engine::Progress;
use crate::failure::Failure;
use crate::games::Board;
use crate::line::Line;
use crate::records::points;
use crate::thinker::{Budget, Thinker};
pub use go::{PLAYOUTS, vertices};

/// A value from fewer playouts is no reason to give up.
const LEAST_PLAYOUTS: u64 = 500;

/// The searches that the choice of one move may ask for.
pub trait Consult<B: Game> {
    /// Searches the position in hand, or an `other` form of it, for this `share` of the time that is left.
    fn search(&mut self, other: Option<B>, share: f32) -> Result<Report<B::Move>, Failure>;

    /// The value of a later position for its mover, by a search that nobody is told of.
    fn probe(&mut self, later: B) -> Result<Option<f64>, Failure>;
}

struct Deliberation<'a, 'f, B: Board> {
    thinker: &'a mut Thinker<'f, B>,
    line: &'a Line<B>,
    budget: &'a Budget,
    progress: Progress<'a, B::Move>,
    /// The latest search of the position in hand.
    report: Option<Report<B::Move>>,
}

impl<B: Board> Consult<B> for Deliberation<'_, '_, B> {
    fn search(&mut self, other: Option<B>, share: f32) -> Result<Report<B::Move>, Failure> {
        let (other, (period, progress)) = (other.map(Line::new), &mut self.progress);
        let line = other.as_ref().unwrap_or(self.line);
        let found = self.thinker.think(line, &self.budget.share(share), (*period, *progress))?;
        Ok(self.report.insert(found).clone())
    }

    fn probe(&mut self, later: B) -> Result<Option<f64>, Failure> {
        let unheard = &mut |_: &_| ();
        Ok(self.thinker.think(&Line::new(later), self.budget, (Duration::MAX, unheard))?.value)
    }
}

pub trait Manners: Game {
    /// The value under which the engine resigns, unless it is told otherwise.
    const RESIGN: f32 = 0.0;

    /// Whether the players agree on a count that the search's own rewards may not match.
    const IS_COUNTED_BY_AGREEMENT: bool = false;

    /// About how many more moves the mover will make.
    fn moves_left(&self) -> u32;

    /// The move to play in a game that is not over. `clean_up` is for Go.
    fn choose(
        &self,
        _clean_up: bool,
        search: &mut dyn Consult<Self>,
    ) -> Result<Self::Move, Failure> {
        Ok(search.search(None, 1.0)?.moves[0].mv)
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
    let mut search =
        Deliberation { thinker, line, budget, progress: (period, progress), report: None };
    let (mv, report) = (line.board().choose(clean_up, &mut search)?, search.report);
    let hopeless = report.as_ref().is_some_and(|report| is_worth_under(report, resign.into()));
    Ok(Decision { mv, report, resigns: hopeless && !line.board().must_play_on() })
}

fn is_worth_under<M>(report: &Report<M>, bound: f64) -> bool {
    let playouts: u64 = report.moves.iter().map(|row| row.visits).sum();
    (playouts >= LEAST_PLAYOUTS || report.proof.is_some())
        && report.value.is_some_and(|value| value < bound)
}
