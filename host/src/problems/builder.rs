//! Setting up the search of an adapter.

use super::{Adapter, AnyGame, AnySearch, Dealt, Estimated, Hidden, Listed, Sampled, Simulator};
use crate::{
    Builder, Cache, Cause, Error, Evaluator, FinalMove, InstructionSet, Normalised, Playouts,
    Policy, Puct, Request, Scheduler, Search, Settings, Uct, random_seed,
};

/// The options of an [`AnySearch`]. Most are those of a [`Builder`].
#[derive(Clone)]
#[must_use]
pub struct AnyBuilder<A, P = Uct, E = Playouts>(pub(super) Builder<A, P, E>);

impl<G: AnyGame> AnySearch<Listed<G>> {
    /// Starts setting up a search of a game whose moves have any type, by UCT and the game's own playouts.
    ///
    /// It can do all that a [`Search`] can, but for [`Rave`](crate::Rave), devices and clusters.
    pub fn builder(position: G) -> AnyBuilder<Listed<G>> {
        AnyBuilder(Search::builder(Listed::new(position)))
    }
}

impl<G: Hidden> AnySearch<Dealt<G>> {
    /// Starts setting up a search for the player to move, who cannot see all of the `position`. Whatever is hidden in it is
    /// never used. A report's lines have one move, since what follows depends on that.
    ///
    /// The policy is `Uct::new(0.7)`, and the settings are `Settings::default().expand_after(1)`. The policy may read only visits, means and priors, as
    /// [`Uct`] and [`Puct`] do. The solver is refused.
    pub fn hidden(position: G) -> AnyBuilder<Dealt<G>> {
        let builder = Search::builder(Dealt::new(position)).policy(Uct::new(0.7));
        AnyBuilder(builder.settings(Settings::default().expand_after(1)))
    }
}

impl<S: Simulator> AnySearch<Sampled<S>, Normalised<Puct>> {
    /// Starts setting up a search of a simulator. A report has the actions that were tried. Its lines end at the first step that is random,
    /// and it has no [best sequence](crate::Report::best_sequence) that holds one.
    ///
    /// The policy is `Normalised::new(Puct::default())`, and the settings are `Settings::default().expand_after(1)`. Any other must be
    /// [`Normalised`] too. All actions have equal priors. The solver is refused.
    pub fn sampled(state: S) -> AnyBuilder<Sampled<S>, Normalised<Puct>> {
        let builder = Search::builder(Sampled::new(state)).policy(Normalised::new(Puct::default()));
        AnyBuilder(builder.settings(Settings::default().expand_after(1)))
    }
}

/// Options that pass to the [`Builder`] as they are.
macro_rules! as_for_a_search {
    ($($option:ident($($name:ident: $kind:ty),*);)*) => {$(
        #[doc = concat!("See [`Builder::", stringify!($option), "`].")]
        pub fn $option(self, $($name: $kind),*) -> Self {
            AnyBuilder(self.0.$option($($name),*))
        }
    )*};
}

impl<A: Adapter, P: Policy, E: Evaluator<A> + Clone> AnyBuilder<A, P, E> {
    /// The rule for choosing among siblings.
    pub fn policy<Q: Policy>(self, policy: Q) -> AnyBuilder<A, Q, E> {
        AnyBuilder(self.0.policy(policy))
    }

    /// Values each leaf by a function of your own position, in place of playouts. It is never asked about a finished game. Each
    /// thread gets a clone. For a [`Simulator`] it gives the return from that state on.
    pub fn estimate<F>(self, estimate: F) -> AnyBuilder<A, P, Estimated<F>>
    where
        F: FnMut(&A::Problem) -> A::Rewards + Clone,
    {
        AnyBuilder(self.0.evaluator(Estimated(estimate)))
    }

    as_for_a_search! {
        settings(settings: Settings);
        final_move(rule: FinalMove);
        threads(threads: usize);
        scheduler(scheduler: Scheduler);
        lock(lock: crate::Lock);
        tasks(tasks: usize);
        tokens(tokens: usize);
        blocks(blocks: usize);
        block_size(playouts: usize);
        memory(bytes: u64);
        prune(on: bool);
        side_lines(lines: usize);
        seed(seed: u64);
        instruction_set(set: InstructionSet);
    }

    /// Checks the options, reserves the memory, and gives the root its moves.
    pub fn build(self) -> Result<AnySearch<A, P, E>, Error> {
        self.prepared()?.build().map(AnySearch)
    }

    fn prepared(self) -> Result<Builder<A, P, E>, Error> {
        let mut builder = self.0;
        builder.position.prepare(*builder.options.seed.get_or_insert_with(random_seed))?;
        Ok(builder)
    }
}

/// These need a position whose moves are all known.
impl<G: AnyGame, P: Policy, E: Evaluator<Listed<G>> + Clone> AnyBuilder<Listed<G>, P, E> {
    /// See [`Builder::evaluator`]. Each of its leaves is a [`Listed`], whose method `game` gives your position.
    pub fn evaluator<F: Evaluator<Listed<G>> + Clone>(
        self,
        evaluator: F,
    ) -> AnyBuilder<Listed<G>, P, F> {
        AnyBuilder(self.0.evaluator(evaluator))
    }

    as_for_a_search! {
        lookahead(on: bool);
        root_noise(alpha: f32, fraction: f32);
        batch_size(leaves: usize);
        cache(cache: Cache);
    }

    /// See [`Builder::build_with_batches`]. In a request, `request.position().game()` is your position, and
    /// `request.position()[nth]` is your move.
    pub fn build_with_batches(
        self,
        size: usize,
        evaluate: impl FnMut(&mut [Request<Listed<G>>]) -> Result<(), Cause> + Send + 'static,
    ) -> Result<AnySearch<Listed<G>, P, E>, Error>
    where
        G: AnyGame<Move: Send + Sync> + Send + Sync,
        P: Sync,
    {
        self.prepared()?.build_with_batches(size, evaluate).map(AnySearch)
    }
}
