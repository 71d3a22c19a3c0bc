//! From a builder's options to a search.

use pleach_core::{Columns, Streams};

use crate::builder::Options;
use crate::dispatch::Available;
use crate::noise::Noise;
use crate::plan::Plan;
use crate::report::LOWER_BOUND;
use crate::schedulers::{BatchTerms, Feed};
use crate::search::Root;
use crate::sequence::Best;
use crate::worker::{OnSet, Worker};
use crate::{
    Builder, Cache, Cause, Error, Evaluator, FinalMove, Game, Pages, Policy, Request, Search, Tree,
    TreeError, default_memory, random_seed, widest_instruction_set,
};

impl<G: Game, P: Policy, E: Evaluator<G> + Clone> Builder<G, P, E> {
    /// [Builds](Builder::build) a search whose leaves go to `evaluate`, up to `size` at a time, in place
    /// of playouts or any other [evaluator](Builder::evaluator). It must [answer](Request::answer) each request. This is how a neural network is used,
    /// most often with [`Puct`](crate::Puct).
    ///
    /// All the [threads](Builder::threads) fill the next batch while one more evaluates the last: the one
    /// that called [`run`](Search::run), unless it has progress or a decision to watch for. The leaves are
    /// [distinct](crate::Batch::gather_distinct), and each gets its children when it is answered. A new root
    /// is sent alone, for its priors. A run ends only between calls. If `evaluate` fails, the run returns
    /// its error, and the batches in flight are cancelled.
    ///
    /// The search owns `evaluate`. For a function that borrows, see [`Search::run_with_batches`].
    ///
    /// ```
    /// use pleach::{Limits, Puct, Search};
    /// use pleach_games::hex::Hex;
    ///
    /// let builder = Search::builder(Hex::new(11)?).policy(Puct::default());
    /// let mut search = builder.build_with_batches(256, |requests| {
    ///     requests.iter_mut().for_each(|request| request.answer([0.5, 0.5], |_| 1.0));
    ///     Ok(())
    /// })?;
    /// assert_eq!(search.run(Limits::new().playouts(800))?.playouts, 800);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn build_with_batches(
        self,
        size: usize,
        evaluate: impl FnMut(&mut [Request<G>]) -> Result<(), Cause> + Send + 'static,
    ) -> Result<Search<G, P, E>, Error>
    where
        G: Game<Move: Send> + Send + Sync,
        P: Sync,
    {
        let search = self.batch_size(size).build()?;
        let evaluator = BatchTerms::new(search.cache.clone()).own(Box::new(evaluate));
        Ok(Search { batch_evaluator: Some(evaluator), ..search })
    }

    /// Checks the options, reserves the memory, and gives the root its moves.
    #[inline(never)]
    pub fn build(self) -> Result<Search<G, P, E>, Error> {
        let Builder { position, policy, evaluator, devices, options } = self;
        if options.wishes.batch_size.is_some() {
            options.settings.check_distinct(policy.columns())?;
            if options.cache.is_some() && position.cache_key().is_none() {
                return Err(Cache::NO_KEY);
            }
        }
        let usual_blocks: Vec<_> = devices.iter().map(|device| device.usual_blocks).collect();
        let (plan, final_move, noise) =
            options.check(policy.columns(), size_of::<G>(), &usual_blocks)?;
        if policy.gumbel().is_some() && (plan.trees > 1 || plan.in_blocks) {
            return Err(Error::Unsuited(
                "Gumbel counts single playouts in one tree: use no device, and none of the schedulers root, leaf and block",
            ));
        }
        let mut feeds = Vec::new();
        if let Some(device) = devices.first() {
            feeds = (device.open_feeds)(&plan, &devices, &position)?;
        }
        let settings =
            options.settings.packet(feeds.iter().map(Feed::packet).fold(plan.packet, u32::max));
        let instruction_set = options.instruction_set()?;
        let seed = options.seed.unwrap_or_else(random_seed);

        let mut streams = Streams::new(seed).of_rank(options.rank);
        let mut workers = Vec::with_capacity(plan.threads);
        for _ in 0..plan.threads {
            let evaluator = OnSet(evaluator.clone(), instruction_set);
            workers.push(Worker { rng: streams.take_one(), evaluator });
        }
        let bytes = options.memory.unwrap_or_else(default_memory);
        let mut trees = Vec::with_capacity(plan.trees);
        for pages in Pages::shares(bytes, plan.trees, policy.columns().slot_words::<G>())? {
            let tree = Tree::new(pages, position.clone(), policy, settings, &mut workers[0].rng);
            trees.push(tree.map_err(|error| match error {
                TreeError::PoolTooSmall { needed, .. } => {
                    TreeError::PoolTooSmall { bytes: bytes as usize, needed: needed * plan.trees }
                }
                _ => error,
            })?);
        }
        Ok(Search {
            trees,
            workers,
            feeds,
            plan,
            final_move,
            instruction_set,
            seed,
            prune: options.prune.unwrap_or(true),
            side_lines: options.side_lines,
            rank: options.rank,
            merger: Default::default(),
            batch_evaluator: None,
            cache: options.cache,
            best: Best::new(),
            noise,
            root: Root::New,
        })
    }
}

impl Options {
    /// Settles them for a policy that reads these `columns`, and for devices that want these `blocks`.
    fn check(
        &self,
        columns: Columns,
        position_bytes: usize,
        blocks: &[usize],
    ) -> Result<(Plan, Option<FinalMove>, Option<Noise>), Error> {
        // The visits of these policies tell more than the means, in a cluster too.
        let by_visits = columns.moments || columns.minimax || columns.estimates;
        let usual = if blocks.is_empty() {
            by_visits.then_some(FinalMove::Visits)
        } else {
            Some(LOWER_BOUND)
        };
        let final_move = self.final_move.or(usual);
        final_move.map(FinalMove::check).transpose()?;
        self.settings.check()?;
        let noise = self.noise.map(|(alpha, fraction)| Noise::new(alpha, fraction)).transpose()?;
        if noise.is_some() && !columns.priors {
            return Err(Error::NoPriors);
        } else if self.cache.is_some() && self.wishes.batch_size.is_none() {
            return Err(Error::Unsuited(
                "a cache is for a batch evaluator: use build_with_batches",
            ));
        }
        let plan = self.wishes.settle(position_bytes, self.settings.packet_size(), blocks)?;
        if plan.in_blocks && columns.amaf {
            return Err(Error::NoTraces(plan.scheduler));
        }
        Ok((plan, final_move, noise))
    }

    fn instruction_set(&self) -> Result<Available, Error> {
        let wanted = self.instruction_set.unwrap_or_else(widest_instruction_set);
        if Available::up_to(wanted).get() != wanted {
            return Err(Error::InstructionSet(wanted));
        }
        Ok(Available::up_to(wanted))
    }
}
