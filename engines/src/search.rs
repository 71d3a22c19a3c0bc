//! Each game's search, behind one pointer. This is where they are compiled.

use std::convert::Infallible;
use std::sync::Arc;
use std::time::Duration;

use pleach::cluster::{Cluster, Gains, Sharing};
use pleach::{
    Branch, Builder, Evaluator, FinalMove, Game, Limits, Pages, Report, Search, Streams,
    default_memory,
};
use pleach_games::TunedPlayouts;
use pleach_games::go::{self, Go};
use pleach_games::hex::{self, Hex};
use pleach_games::othello::{self, Othello};
use pleach_games::samegame::{self, SameGame};

use crate::any_policy::AnyPolicy;
use crate::board::Board;
use crate::error::Error;
use crate::evaluators::{Judge, table};
use crate::gpus::OnGpu;
use crate::manners;
use crate::moves::Move;
use crate::options::Options;
use crate::position::Position;
use crate::tuning::Tuning;

/// [`Engine`](crate::Engine) says what each method does.
pub trait BoardSearch: Send {
    fn run(
        &mut self,
        cluster: Option<(&mut Cluster<'_>, Sharing)>,
        limits: Limits,
        period: Duration,
        progress: &mut dyn FnMut(&Report<Move>),
    ) -> Result<Report<Move>, Error>;
    fn restart(&mut self, position: Position) -> Result<(), Error>;
    fn advance(&mut self, moves: &[Move]) -> Result<(), Error>;
    fn advance_time(&self) -> Duration;
    fn position(&self) -> Position;
    fn walk(
        &self,
        max_depth: u32,
        min_visits: u64,
    ) -> Box<dyn Iterator<Item = Branch<Position>> + '_>;
    fn solution(&self, seed: u64) -> Vec<Move>;
    fn gains(&mut self, sharing: Sharing) -> Gains;
    fn absorb(&mut self, all: &Gains, sharing: Sharing);
}

type Tuned<B> = Search<B, AnyPolicy, <B as Searched>::Evaluator>;

/// How one game is searched.
pub trait Searched: Board + OnGpu {
    type Evaluator: Evaluator<Self, Error = Infallible> + Clone + Send;

    /// It may take some of the `memory` from the tree.
    fn evaluator(memory: &mut u64, tuning: &Tuning) -> Result<Self::Evaluator, Error>;

    /// [`finish`]. This is not generic, so a caller in another crate does not compile the search again.
    fn build(
        builder: Builder<Self>,
        options: &Options,
        tuning: &Tuning,
    ) -> Result<Box<dyn BoardSearch>, Error>;

    /// The form of the position that a search is given.
    fn for_search(self) -> Self {
        self
    }

    /// The same `moves` from here, as the tree names them.
    fn as_listed(&self, moves: Vec<Self::Move>) -> Vec<Self::Move> {
        moves
    }

    /// Corrects what the search alone would get wrong.
    fn amend(_: &mut Report<Move>) {}

    fn solution(_: &Tuned<Self>, _seed: u64) -> Vec<Self::Move> {
        Vec::new()
    }
}

macro_rules! evaluated_by {
    ($evaluator:ty) => {
        type Evaluator = $evaluator;

        fn build(
            builder: Builder<Self>,
            options: &Options,
            tuning: &Tuning,
        ) -> Result<Box<dyn BoardSearch>, Error> {
            finish(builder, options, tuning)
        }
    };
}

impl Searched for Hex {
    evaluated_by!(Judge<hex::Expert<Arc<Pages>>>);

    fn evaluator(memory: &mut u64, tuning: &Tuning) -> Result<Self::Evaluator, Error> {
        Judge::of(tuning, || {
            Ok(hex::Expert::new(table(memory, 4 << 20)?).up_to(tuning.instruction_set))
        })
    }

    fn amend(report: &mut Report<Move>) {
        manners::decide_the_swap(report);
    }
}

impl Searched for Othello {
    evaluated_by!(Judge<othello::Expert<Arc<Pages>>>);

    fn evaluator(memory: &mut u64, tuning: &Tuning) -> Result<Self::Evaluator, Error> {
        Judge::of(tuning, || {
            Ok(othello::Expert::new(table(memory, 32 << 20)?).up_to(tuning.instruction_set))
        })
    }
}

impl Searched for Go {
    evaluated_by!(Judge<go::Expert>);

    fn evaluator(_: &mut u64, tuning: &Tuning) -> Result<Self::Evaluator, Error> {
        Judge::of(tuning, || Ok(go::Expert::new().up_to(tuning.instruction_set)))
    }

    fn for_search(self) -> Go {
        self.with_encore()
    }
}

impl Searched for SameGame {
    evaluated_by!(TunedPlayouts);

    fn evaluator(_: &mut u64, tuning: &Tuning) -> Result<TunedPlayouts, Error> {
        Ok(tuning.playouts)
    }

    /// Any block stands for its group.
    fn as_listed(&self, blocks: Vec<samegame::Move>) -> Vec<samegame::Move> {
        let mut board = self.clone();
        let listed = |block| {
            board.try_play(block).ok().and_then(|_| board.moves().last().copied()).unwrap_or(block)
        };
        blocks.into_iter().map(listed).collect()
    }

    fn solution(search: &Tuned<SameGame>, seed: u64) -> Vec<samegame::Move> {
        let root = search.tree().position();
        let own = search.best_sequence().map(|best| {
            let mut end = root.clone();
            best.moves.into_iter().for_each(|mv| end.play(mv));
            end
        });
        let found = own.into_iter().chain(search.best_games());
        let end = found.max_by_key(SameGame::score).unwrap_or_else(|| {
            let (mut end, rng) = (root.clone(), &mut Streams::new(seed).take_one());
            search.evaluators().take(1).for_each(|playouts| _ = playouts.run_one(&mut end, rng));
            end
        });
        end.moves()[root.moves().len()..].to_vec()
    }
}

fn finish<B: Searched>(
    builder: Builder<B>,
    options: &Options,
    tuning: &Tuning,
) -> Result<Box<dyn BoardSearch>, Error> {
    let attach = |builder, &number| {
        B::attach(builder, (options.gpu_api.unwrap_or_default(), number), tuning.playouts)
    };
    let builder = options.gpu_numbers().iter().try_fold(builder, attach)?;
    let builder = builder
        .instruction_set(tuning.instruction_set)
        .settings(tuning.settings)
        // These games are seldom won within a few moves, and their experts make the proofs that pay.
        .lookahead(false)
        .scheduler(options.scheduler.unwrap_or_default())
        .hybrid(options.hybrid.unwrap_or(false))
        .prune(options.prune.unwrap_or(true))
        .side_lines(options.side_lines.unwrap_or(0))
        .rank(options.rank.unwrap_or(0));
    // Otherwise the search chooses, by whether ranks have shared.
    let is_settled = options.final_move.is_some() || tuning.final_move != FinalMove::Visits;
    let builder = if is_settled { builder.final_move(tuning.final_move) } else { builder };
    let builder = options.seed.into_iter().fold(builder, Builder::seed);
    let builder = options.threads.into_iter().fold(builder, Builder::threads);
    let builder = options.lock.into_iter().fold(builder, Builder::lock);
    let builder = options.tasks.into_iter().fold(builder, Builder::tasks);
    let builder = options.tokens.into_iter().fold(builder, Builder::tokens);
    let builder = options.blocks.into_iter().fold(builder, Builder::blocks);
    let builder = options.block_size.into_iter().fold(builder, Builder::block_size);
    let mut memory = options.memory.unwrap_or_else(default_memory);
    let evaluator = B::evaluator(&mut memory, tuning)?;
    Ok(Box::new(
        builder.memory(memory).policy(AnyPolicy::new(tuning)).evaluator(evaluator).build()?,
    ))
}

impl<B: Searched> BoardSearch for Tuned<B> {
    fn run(
        &mut self,
        cluster: Option<(&mut Cluster<'_>, Sharing)>,
        limits: Limits,
        period: Duration,
        progress: &mut dyn FnMut(&Report<Move>),
    ) -> Result<Report<Move>, Error> {
        let amended = |report: &Report<B::Move>| {
            let mut report = report.map_moves(Into::into);
            B::amend(&mut report);
            report
        };
        let progress = |report: &Report<B::Move>| progress(&amended(report));
        let report = match cluster {
            Some((cluster, sharing)) => {
                cluster.run_with_progress(self, sharing, limits, period, progress)
            }
            None => self.run_with_progress(limits, period, progress),
        };
        Ok(amended(&report?))
    }

    fn restart(&mut self, position: Position) -> Result<(), Error> {
        Ok(Search::restart(self, B::try_from(position)?.for_search())?)
    }

    fn advance(&mut self, moves: &[Move]) -> Result<(), Error> {
        let moves: Vec<_> = moves.iter().map(|&mv| mv.try_into()).collect::<Result<_, _>>()?;
        let moves = self.tree().position().as_listed(moves);
        Ok(Search::advance(self, &moves)?)
    }

    fn advance_time(&self) -> Duration {
        Search::advance_time(self)
    }

    fn position(&self) -> Position {
        self.tree().position().clone().into()
    }

    fn walk(
        &self,
        max_depth: u32,
        min_visits: u64,
    ) -> Box<dyn Iterator<Item = Branch<Position>> + '_> {
        Box::new(
            Search::walk(self).max_depth(max_depth).min_visits(min_visits).map(Branch::wrapped),
        )
    }

    fn solution(&self, seed: u64) -> Vec<Move> {
        B::solution(self, seed).into_iter().map(Into::into).collect()
    }

    fn gains(&mut self, sharing: Sharing) -> Gains {
        Search::gains(self, sharing)
    }

    fn absorb(&mut self, all: &Gains, sharing: Sharing) {
        Search::absorb(self, all, sharing);
    }
}
