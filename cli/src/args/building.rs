//! What the search flags mean for the library.

use pleach::{
    Builder, Child, FinalMove, Guided, Parent, Policy, Puct, Rave, Rewards, Search, Sem, SpMcts,
    TreeError, Uct,
};
use pleach_games::TunedPlayouts;

use super::{PlayoutKind, PolicyName, Rule, SearchFlags, Switch};
use crate::cuda;
use crate::engine::{Engine, Rank};
use crate::failure::Failure;
use crate::games::Board;

pub type SearchBuilder<B> = Builder<B, Uct, <B as Board>::Playouts>;

impl SearchFlags {
    pub fn playouts_of<B: Board>(&self) -> Result<TunedPlayouts, Failure> {
        let heavy = self.playout_kind::<B>()? == PlayoutKind::Heavy;
        Ok(if heavy { TunedPlayouts::HEAVY } else { TunedPlayouts::LIGHT }
            .up_to(self.instruction_set()))
    }

    /// Builds the search that the flags describe, in this process.
    pub fn build<B: Board>(&self, position: B, seed: u64) -> Result<Box<dyn Engine<B>>, Failure> {
        self.build_with_lines(position, seed, 0)
    }

    pub fn build_with_lines<B: Board>(
        &self,
        position: B,
        seed: u64,
        side_lines: usize,
    ) -> Result<Box<dyn Engine<B>>, Failure> {
        match self.simulated {
            Some(simulation) => simulation.build(self, &position, seed),
            None => Ok(self.finish(self.builder(position, seed)?.side_lines(side_lines))?),
        }
    }

    /// All of that but the policy.
    pub fn builder<B: Board>(&self, position: B, seed: u64) -> Result<SearchBuilder<B>, Failure> {
        let playouts = self.playouts_of::<B>()?;
        let builder = Search::builder(position.for_search())
            .evaluator(B::Playouts::from(playouts))
            .instruction_set(self.instruction_set())
            .settings(self.settings::<B>()?)
            .scheduler(self.scheduler)
            .threads(self.threads())
            .hybrid(self.hybrid)
            .prune(self.prune == Switch::On)
            .seed(seed)
            .final_move(match self.final_move() {
                Rule::Visits => FinalMove::Visits,
                Rule::Mean => FinalMove::Mean,
                Rule::Lcb => FinalMove::LowerBound { sigma: self.sigma },
            });
        let builder = self.memory.into_iter().fold(builder, Builder::memory);
        let builder = self.tasks.into_iter().fold(builder, Builder::tasks);
        let builder = self.tokens.into_iter().fold(builder, Builder::tokens);
        let builder = self.blocks.into_iter().fold(builder, Builder::blocks);
        let builder = self.block_size.into_iter().fold(builder, Builder::block_size);
        self.device
            .0
            .iter()
            .try_fold(builder, |builder, &number| cuda::attach(builder, number, playouts))
    }

    pub fn finish<B: Board>(&self, builder: SearchBuilder<B>) -> Result<Box<dyn Rank<B>>, Failure> {
        let tuning = self.tuning::<B>()?;
        let (uct, weight) = (Uct::new(tuning.exploration), tuning.prior_weight);
        let raw = match self.policy::<B>() {
            PolicyName::Uct if weight == 0.0 => return Ok(Box::new(builder.policy(uct).build()?)),
            PolicyName::SpMcts => Either::First(SpMcts::new(tuning.exploration, self.sp_d)),
            PolicyName::Sem => Either::Second(Sem::new(self.sigma, self.first_playouts)),
            // The condition is constant, so that a puzzle gets no copy of these searches.
            name if const { B::Rewards::PLAYERS == 2 } => {
                let led = match name {
                    PolicyName::Rave => {
                        let rave = Rave::new(tuning.exploration, tuning.equivalence);
                        return Ok(Box::new(builder.policy(Guided::new(rave, weight)).build()?));
                    }
                    PolicyName::Puct => Either::First(Puct::new(tuning.exploration)),
                    _ => Either::Second(Guided::new(uct, weight)),
                };
                return Ok(Box::new(builder.policy(led).build()?));
            }
            _ => return Err(Failure::Input(format!("{} has neither RAVE nor priors", B::NAME))),
        };
        Ok(Box::new(builder.policy(raw).build()?))
    }
}

/// Two policies that read the same columns, as one. It saves a copy of the search for each game.
#[derive(Clone, Copy)]
enum Either<A, B> {
    First(A),
    Second(B),
}

const fn same(first: bool, second: bool) -> bool {
    assert!(first == second, "the policies must agree");
    first
}

impl<A: Policy, B: Policy> Policy for Either<A, B> {
    const PRIORS: bool = same(A::PRIORS, B::PRIORS);
    const AMAF: bool = same(A::AMAF, B::AMAF);
    const MOMENTS: bool = same(A::MOMENTS, B::MOMENTS);
    const SIBLING_MEAN: bool = A::SIBLING_MEAN || B::SIBLING_MEAN;
    const TRIES_ALL_FIRST: bool = same(A::TRIES_ALL_FIRST, B::TRIES_ALL_FIRST);

    #[inline(always)]
    fn parent_term(&self, parent: Parent) -> f32 {
        match self {
            Either::First(policy) => policy.parent_term(parent),
            Either::Second(policy) => policy.parent_term(parent),
        }
    }

    #[inline(always)]
    fn score(&self, parent_term: f32, child: Child) -> f32 {
        match self {
            Either::First(policy) => policy.score(parent_term, child),
            Either::Second(policy) => policy.score(parent_term, child),
        }
    }

    fn check(&self) -> Result<(), TreeError> {
        match self {
            Either::First(policy) => policy.check(),
            Either::Second(policy) => policy.check(),
        }
    }
}
