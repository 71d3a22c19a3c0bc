//! Setting a search up.

use crate::devices::AnyDevice;
use crate::plan::Wishes;
use crate::{
    Cache, Estimate, Evaluator, FinalMove, Game, InstructionSet, Playouts, Policy, Scheduler,
    Search, Settings, ThreadDevice, Uct,
};

/// The options of a [`Search`], from [`Search::builder`]. [`build`](Builder::build) checks them.
#[derive(Clone, Debug)]
#[must_use]
pub struct Builder<G, P = Uct, E = Playouts> {
    pub(crate) position: G,
    pub(crate) policy: P,
    pub(crate) evaluator: E,
    pub(crate) devices: Vec<AnyDevice<G>>,
    pub(crate) options: Options,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Options {
    pub(crate) settings: Settings,
    pub(crate) final_move: Option<FinalMove>,
    pub(crate) wishes: Wishes,
    pub(crate) memory: Option<u64>,
    pub(crate) seed: Option<u64>,
    pub(crate) instruction_set: Option<InstructionSet>,
    pub(crate) prune: Option<bool>,
    pub(crate) side_lines: usize,
    pub(crate) rank: usize,
    pub(crate) noise: Option<(f32, f32)>,
    pub(crate) cache: Option<Cache>,
}

impl<G: Game> Search<G> {
    /// Starts setting up a search of `position`, by UCT and the game's own playouts.
    pub fn builder(position: G) -> Builder<G> {
        Builder {
            position,
            policy: Uct::default(),
            evaluator: Playouts,
            devices: Vec::new(),
            options: Options::default(),
        }
    }
}

impl<G: Game, P: Policy, E: Evaluator<G> + Clone> Builder<G, P, E> {
    /// The rule for choosing among siblings.
    pub fn policy<Q: Policy>(self, policy: Q) -> Builder<G, Q, E> {
        Builder {
            position: self.position,
            policy,
            evaluator: self.evaluator,
            devices: self.devices,
            options: self.options,
        }
    }

    /// Values each leaf by `estimate`, in place of playouts. It gives each player's reward, in the game's
    /// [range](Game::reward_range). It is never asked about a finished game, which gets its own rewards. Each
    /// thread gets a clone.
    ///
    /// ```
    /// use pleach::{Limits, Search};
    /// use pleach_games::othello::Othello;
    ///
    /// let by_discs = |board: &Othello| {
    ///     let black = 0.5 + board.score() as f32 / 128.0;
    ///     [black, 1.0 - black]
    /// };
    /// let mut search = Search::builder(Othello::new()).estimate(by_discs).build()?;
    /// assert!(search.run(Limits::new().playouts(1000))?.best_move().is_some());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn estimate<F>(self, estimate: F) -> Builder<G, P, Estimate<F>>
    where
        F: FnMut(&G) -> G::Rewards + Clone,
    {
        self.evaluator(Estimate(estimate))
    }

    /// What turns leaves into rewards. Each thread gets a clone. It is handed finished games too, and must
    /// give those their own [rewards](Game::rewards); [`estimate`](Builder::estimate) sees to that.
    pub fn evaluator<F: Evaluator<G> + Clone>(self, evaluator: F) -> Builder<G, P, F> {
        Builder {
            position: self.position,
            policy: self.policy,
            evaluator,
            devices: self.devices,
            options: self.options,
        }
    }

    /// The packet size, the expansion threshold, virtual loss and the solver. Packets are cut down if those of
    /// all threads together would take more than 13 MiB.
    pub fn settings(mut self, settings: Settings) -> Self {
        self.options.settings = settings;
        self
    }

    /// Whether the [solver](Settings::solver), if it is on, looks ahead for wins; it does by default.
    ///
    /// When a node gets its children, it tries each move for a win, and follows replies that are forced. Well-visited nodes near the
    /// root are searched more deeply, for up to four positions a playout. So it finds a sacrifice that the evaluator
    /// dislikes. Turn it off if your games are seldom won by a few moves, or your evaluator makes its own proofs.
    pub fn lookahead(mut self, on: bool) -> Self {
        self.options.wishes.lookahead = Some(on);
        self
    }

    /// The rule that ranks the moves in a report. The default is the most visits. It is a lower bound of 3 sigma with a
    /// [device](Builder::device), whose blocks make visits coarse, and once ranks have [shared](crate::cluster::Sharing::every) their
    /// playouts, unless the policy has raw rewards or minimax values. Under
    /// [`Gumbel`](crate::Gumbel), the winner of its halving comes first, whatever the rule.
    pub fn final_move(mut self, rule: FinalMove) -> Self {
        self.options.final_move = Some(rule);
        self
    }

    /// The number of threads, from 1 to [`MAX_THREADS`](crate::MAX_THREADS); [`available_threads`](crate::available_threads) by default.
    pub fn threads(mut self, threads: usize) -> Self {
        self.options.wishes.threads = Some(threads);
        self
    }

    /// How the threads share the search; one lock-free tree by default.
    pub fn scheduler(mut self, scheduler: Scheduler) -> Self {
        self.options.wishes.scheduler = scheduler;
        self
    }

    /// For [`Scheduler::Tree`] and the task schedulers: a lock round the tree, to measure what one costs. There is none by default.
    pub fn lock(mut self, lock: crate::Lock) -> Self {
        self.options.wishes.lock = Some(lock);
        self
    }

    /// For the [task schedulers](Scheduler::WITH_TASKS): the parts that the budget is cut into, up
    /// to [`MAX_PARTS`](crate::MAX_PARTS). The default is 16 for each thread of a pool.
    /// [`Scheduler::TaskThreads`] has a thread for each task, and by default as many as
    /// [`threads`](Builder::threads).
    pub fn tasks(mut self, tasks: usize) -> Self {
        self.options.wishes.tasks = Some(tasks);
        self
    }

    /// For [`Scheduler::Pipeline`] and [`Scheduler::Interleaved`]: the most packets in flight, up to
    /// [`MAX_PARTS`](crate::MAX_PARTS). The default is two for each thread.
    pub fn tokens(mut self, tokens: usize) -> Self {
        self.options.wishes.tokens = Some(tokens);
        self
    }

    /// The blocks of playouts in flight, up to [`MAX_PARTS`](crate::MAX_PARTS). Under
    /// [`Scheduler::Leaf`] all are from one leaf, and the default is one for each thread. Under
    /// [`Scheduler::Block`] each has a tree, and the default is two for each thread.
    pub fn blocks(mut self, blocks: usize) -> Self {
        self.options.wishes.blocks = Some(blocks);
        self
    }

    /// The playouts in each of the [`blocks`](Builder::blocks), up to
    /// [`MAX_BLOCK_SIZE`](crate::MAX_BLOCK_SIZE); 32 by default.
    pub fn block_size(mut self, playouts: usize) -> Self {
        self.options.wishes.block_size = Some(playouts);
        self
    }

    /// Runs the playouts on this device, such as a GPU. Call it once for each device.
    ///
    /// [`blocks`](Builder::blocks) are then in flight over all devices, by default as many as keep
    /// them busy, and have 128 playouts by default. [`Scheduler::Tree`] gives each block a leaf of
    /// one shared tree, [`Scheduler::Block`] a tree of its own, and [`Scheduler::Leaf`] gives all of
    /// a device's blocks one leaf. [`Scheduler::Root`] is `Block` with blocks of one playout. Up to
    /// four threads feed each device.
    ///
    /// Where a tree gives one leaf at a time, up to a [packet](crate::Settings::packet) of its leaves follow one choice at a
    /// node. In a wide game, a few blocks' worth of [visits before expansion](crate::Settings::expand_after) save much time and memory.
    pub fn device(mut self, device: impl ThreadDevice<G>) -> Self {
        self.devices.push(AnyDevice::new(device));
        self
    }

    /// Whether the threads search the same trees with their own [evaluator](Builder::evaluator)
    /// while the [devices](Builder::device) work.
    pub fn hybrid(mut self, on: bool) -> Self {
        self.options.wishes.hybrid = on;
        self
    }

    /// The cap on the tree, in bytes; [`default_memory`](crate::default_memory) by default. Several trees share it equally.
    pub fn memory(mut self, bytes: u64) -> Self {
        self.options.memory = Some(bytes);
        self
    }

    /// Whether a tree that reaches its [cap](Builder::memory) is [pruned](crate::Tree::prune) to half its
    /// size, as by default, or stops growing. Either way the search goes on. Pruning is left out when
    /// it might overrun the time limit.
    pub fn prune(mut self, on: bool) -> Self {
        self.options.prune = Some(on);
        self
    }

    /// For self-play: mixes this `fraction` of Dirichlet noise into the priors of each new root, before it
    /// is first searched. The smaller `alpha` is, the fewer moves get the noise. AlphaZero has a fraction
    /// of 0.25, and an alpha of about 10 over the number of legal moves. The policy must have
    /// [priors](Policy::PRIORS).
    pub fn root_noise(mut self, alpha: f32, fraction: f32) -> Self {
        self.options.noise = Some((alpha, fraction));
        self
    }

    /// For [`Search::run_with_batches`]: the most leaves in a batch, from 1 to 65,535.
    pub fn batch_size(mut self, leaves: usize) -> Self {
        self.options.wishes.batch_size = Some(leaves);
        self
    }

    /// For a search [in batches](Builder::build_with_batches): its function is not asked about a position that this
    /// cache holds, nor twice about one in a batch. The game must give a [key](Game::cache_key).
    pub fn cache(mut self, cache: Cache) -> Self {
        self.options.cache = Some(cache);
        self
    }

    /// How many [side lines](crate::Report::side_lines) a report has at most; none by default.
    pub fn side_lines(mut self, lines: usize) -> Self {
        self.options.side_lines = lines;
        self
    }

    /// The seed of all random choices; random by default, and reported.
    ///
    /// One thread, one seed and a playout limit give the same tree every time. More threads on
    /// one tree do not.
    pub fn seed(mut self, seed: u64) -> Self {
        self.options.seed = Some(seed);
        self
    }

    /// The search's number in a [cluster](crate::cluster), which gives it other random streams of the
    /// same seed; 0 by default.
    pub fn rank(mut self, rank: usize) -> Self {
        self.options.rank = rank;
        self
    }

    /// The instruction set of the tree's code; [`widest_instruction_set`](crate::widest_instruction_set) by default. An evaluator
    /// with SIMD code of its own makes its own choice.
    pub fn instruction_set(mut self, set: InstructionSet) -> Self {
        self.options.instruction_set = Some(set);
        self
    }
}
