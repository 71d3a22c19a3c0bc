//! From a builder's options to a search.

use pleach_core::Streams;

use crate::builder::Options;
use crate::dispatch::Available;
use crate::noise::Noise;
use crate::schedulers::Feed;
use crate::search::Root;
use crate::worker::{OnSet, Worker};
use crate::{
    Builder, Cause, Error, Evaluator, FinalMove, Game, Pages, Policy, Request, Search, Tree,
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
        mut self,
        size: usize,
        evaluate: impl FnMut(&mut [Request<G>]) -> Result<(), Cause> + Send + 'static,
    ) -> Result<Search<G, P, E>, Error>
    where
        G: Game<Move: Send> + Send + Sync,
        P: Sync,
    {
        self.options.wishes.batch_size = Some(size);
        self.options.settings.check_distinct(self.policy.columns())?;
        Ok(Search { batch_evaluator: Some(Box::new(evaluate)), ..self.build()? })
    }

    /// Checks the options, reserves the memory, and gives the root its moves.
    pub fn build(self) -> Result<Search<G, P, E>, Error> {
        let Options {
            settings,
            final_move,
            wishes,
            memory,
            seed,
            instruction_set,
            prune,
            side_lines,
            rank,
            noise,
        } = self.options;
        let usual = if self.devices.is_empty() {
            FinalMove::Visits
        } else {
            FinalMove::LowerBound { sigma: 3.0 }
        };
        let final_move = final_move.unwrap_or(usual);
        final_move.check()?;
        settings.check()?;
        let noise = noise.map(|(alpha, fraction)| Noise::new(alpha, fraction)).transpose()?;
        if noise.is_some() && !self.policy.columns().priors {
            return Err(Error::NoPriors);
        }
        let devices: Vec<_> = self.devices.iter().map(|device| device.usual_blocks).collect();
        let plan = wishes.settle(size_of::<G>(), settings.packet_size(), &devices)?;
        if plan.in_blocks && self.policy.columns().amaf {
            return Err(Error::NoTraces(plan.scheduler));
        }
        let feeds = Feed::open_all(&plan, &self.devices, &self.position)?;
        let settings = settings.packet(feeds.iter().map(Feed::packet).fold(plan.packet, u32::max));
        let instruction_set = instruction_set.unwrap_or_else(widest_instruction_set);
        if instruction_set > widest_instruction_set() {
            return Err(Error::InstructionSet(instruction_set));
        }
        let instruction_set = Available::up_to(instruction_set);
        let seed = seed.unwrap_or_else(random_seed);

        let mut streams = Streams::new(seed).of_rank(rank);
        let mut workers: Vec<_> = (0..plan.threads)
            .map(|_| Worker {
                rng: streams.take_one(),
                evaluator: OnSet(self.evaluator.clone(), instruction_set),
            })
            .collect();
        let bytes = memory.unwrap_or_else(default_memory);
        let plant = |pages| {
            Tree::new(pages, self.position.clone(), self.policy, settings, &mut workers[0].rng)
        };
        let trees: Result<_, _> =
            Pages::shares(bytes, plan.trees)?.into_iter().map(plant).collect();
        let trees = trees.map_err(|error| match error {
            TreeError::PoolTooSmall { needed, .. } => {
                TreeError::PoolTooSmall { bytes: bytes as usize, needed: needed * plan.trees }
            }
            _ => error,
        })?;
        let prune = prune.unwrap_or(true);
        Ok(Search {
            trees,
            workers,
            feeds,
            plan,
            final_move,
            instruction_set,
            seed,
            prune,
            side_lines,
            rank,
            merger: Default::default(),
            batch_evaluator: None,
            noise,
            root: Root::New,
        })
    }
}
