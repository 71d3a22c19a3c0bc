//! How an engine is to differ from its game's defaults.

use pleach::matches::Needs;
use pleach::{FinalMove, InstructionSet, Lock, Scheduler};

use crate::kinds::{Api, Method, PlayoutKind, PolicyKind};
use crate::setters::with_setters;

with_setters! {
    /// How an [`Engine`](crate::Engine) is to differ from its game's defaults. Each option is one of the
    /// program's flags, and `None` asks for the default.
    ///
    /// ```
    /// use pleach_engines::games::hex::Hex;
    /// use pleach_engines::{Engine, Limits, Options};
    ///
    /// let options = Options::new().threads(1).seed(7);
    /// let mut engine = Engine::with_options(Hex::new(7)?, &options)?;
    /// assert_eq!(engine.run(Limits::new().playouts(1000))?.playouts, 1000);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub struct Options {
        /// The [threads](pleach::Builder::threads); one for each core by default.
        threads: usize,
        /// The [cap on the tree](pleach::Builder::memory), in bytes.
        memory: u64,
        /// The [seed](pleach::Builder::seed); random by default.
        seed: u64,
        /// Whether a tree that reaches its cap is [pruned](pleach::Builder::prune), as by default.
        prune: bool,
        /// How many [side lines](pleach::Builder::side_lines) a report has.
        side_lines: usize,
        /// The rule that ranks the moves; by default the most visits, or a lower bound with a GPU or [once ranks have shared](pleach::Builder::final_move).
        final_move: FinalMove,

        /// The policy. By default it is RAVE for Hex and Go, PUCT for Othello's learned value, UCT for Othello's playouts and
        /// wherever playouts run in blocks, and SEM for SameGame.
        policy: PolicyKind,
        /// The playouts. By default they are learned, or heavy in SameGame and in blocks, or light where a GPU has no others.
        playout: PlayoutKind,
        /// Whether the [solver](pleach::Settings::solver) is on. By default it is, wherever it can be.
        solver: bool,
        /// The policy's exploration constant.
        exploration: f32,
        /// For UCT and RAVE: how much the game's [priors](pleach::Guided) count.
        prior_weight: f32,
        /// For RAVE: its [equivalence](pleach::Rave).
        rave_equivalence: f32,
        /// For RAVE: how much more the [likeliest moves](pleach::Guided::with_bias) are favoured.
        prior_bias: f32,
        /// For RAVE: how slowly moves are [let in](pleach::Widening) by their priors; at 0 all are in from the start.
        widening: f32,
        /// For PUCT: the weight of the [minimax value](pleach::Minimax), from 0 to 1.
        minimax: f32,
        /// The [visits](pleach::Settings::expand_after) that a node has before it gets children.
        expand_after: u32,
        /// The most playouts in a [packet](pleach::Settings::packet).
        packet: u32,
        /// Whether there is [virtual loss](pleach::Settings::virtual_loss), as by default.
        virtual_loss: bool,
        /// The width of SEM and of a GPU's lower bound, in standard errors; 3 by default.
        sigma: f32,
        /// For SEM: the playouts that each child gets before its score counts; 3 by default.
        first_playouts: u32,
        /// For SP-MCTS: its [D](pleach::SpMcts); 10,000 by default.
        sp_d: f32,

        /// For [`solve`](crate::solve): the method; [by the grid](crate::solving_method) by default.
        method: Method,

        /// How the threads [share](pleach::Builder::scheduler) the search.
        scheduler: Scheduler,
        /// See [`Builder::lock`](pleach::Builder::lock).
        lock: Lock,
        /// See [`Builder::tasks`](pleach::Builder::tasks).
        tasks: usize,
        /// See [`Builder::tokens`](pleach::Builder::tokens).
        tokens: usize,
        /// See [`Builder::blocks`](pleach::Builder::blocks).
        blocks: usize,
        /// See [`Builder::block_size`](pleach::Builder::block_size).
        block_size: usize,
        /// The [GPUs](crate::gpus) that run the playouts, by their numbers.
        gpus: Vec<usize>,
        /// How those are reached; by default through CUDA. It needs the cargo feature of that name.
        gpu_api: Api,
        /// Whether the threads [search too](pleach::Builder::hybrid) while the GPUs work.
        hybrid: bool,
        /// The instruction set; the widest that the processor has by default.
        instruction_set: InstructionSet,
        /// The engine's [number](pleach::Builder::rank) in a cluster.
        rank: usize,
        /// For the experiments: whether a plain search keeps the library's packets and expansion in every game.
        #[doc(hidden)]
        untuned: bool,
    }
}

impl Options {
    /// The seed, if one is set.
    #[doc(hidden)]
    pub fn given_seed(&self) -> Option<u64> {
        self.seed
    }

    pub(crate) fn gpu_numbers(&self) -> &[usize] {
        self.gpus.as_deref().unwrap_or_default()
    }

    /// What an engine takes of this machine. What a GPU can bear is not known.
    pub(crate) fn needs(&self) -> Option<Needs> {
        let threads = self.tasks.filter(|_| self.scheduler == Some(Scheduler::TaskThreads));
        self.gpu_numbers().is_empty().then(|| {
            let threads = threads.or(self.threads).unwrap_or_else(pleach::available_threads);
            Needs::new(threads, self.memory.unwrap_or_else(pleach::default_memory))
        })
    }
}
