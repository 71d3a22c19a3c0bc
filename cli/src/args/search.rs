//! The flags that say how to search.

use std::time::Duration;

use clap::ValueEnum;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use pleach::{InstructionSet, Limits, MAX_BLOCK_SIZE, MAX_PARTS, MAX_THREADS, Scheduler};

use super::{non_negative, whole};
use crate::quantity;
use crate::simulation::Simulation;

const SIGMA: f32 = 3.0;
const FIRST_PLAYOUTS: u32 = 3;
const SP_D: f32 = 10_000.0;

#[derive(Clone, clap::Args)]
#[command(next_help_heading = "Search")]
pub struct SearchFlags {
    /// Stop after this many playouts, such as 1000000, 1e6 or 1M
    #[arg(long, value_name = "N", value_parser = quantity::count, allow_hyphen_values = true)]
    pub playouts: Option<u64>,
    /// Stop after this long, such as 500ms or 2s [default: 1s, without --playouts]
    #[arg(long, value_name = "T", value_parser = quantity::time, allow_hyphen_values = true)]
    pub time: Option<Duration>,
    /// The threads [default: the cores available]
    #[arg(long, value_name = "N", value_parser = whole(1..=MAX_THREADS), allow_hyphen_values = true)]
    pub threads: Option<usize>,
    /// The cap on the tree, such as 256M or 4G [default: 1G, or half the machine's]
    #[arg(long, value_name = "SIZE", value_parser = quantity::bytes, allow_hyphen_values = true)]
    pub memory: Option<u64>,
    /// Whether a tree that reaches the cap is pruned, or stops growing
    #[arg(long, value_name = "SWITCH", default_value = "on")]
    pub prune: Switch,

    /// How threads share the work
    #[arg(long, value_name = "NAME", default_value = "tree")]
    #[arg(value_parser = named(Scheduler::ALL, Scheduler::name))]
    pub scheduler: Scheduler,
    /// For the task schedulers: the parts of the budget [default: 16 a thread; for task-threads, 1 a thread]
    #[arg(long, value_name = "N", value_parser = whole(1..=MAX_PARTS), allow_hyphen_values = true)]
    pub tasks: Option<usize>,
    /// For pipeline and interleaved: the most packets in flight [default: 2 a thread]
    #[arg(long, value_name = "N", value_parser = whole(1..=MAX_PARTS), allow_hyphen_values = true)]
    pub tokens: Option<usize>,
    /// For block: the trees [default: 2 a thread]. For leaf: the blocks from a leaf [default: 1 a thread].
    /// With a GPU: the blocks in flight [default: 8 a multiprocessor]
    #[arg(long, value_name = "N", value_parser = whole(1..=MAX_PARTS), allow_hyphen_values = true)]
    pub blocks: Option<usize>,
    /// The playouts in a block [default: 32; with a GPU, 128]
    #[arg(long, value_name = "N", value_parser = whole(1..=MAX_BLOCK_SIZE), allow_hyphen_values = true)]
    pub block_size: Option<usize>,
    /// Where playouts run: cpu, cuda (the first GPU), or GPUs by number, as in cuda:0,1
    #[arg(long, value_name = "DEVICE", default_value = "cpu")]
    #[arg(value_parser = |text: &str| quantity::gpus(text).map(|numbers| Gpus(numbers, text.contains(':'))))]
    pub device: Gpus,
    /// With a GPU: let the threads deepen the same trees while it works
    #[arg(long)]
    pub hybrid: bool,
    /// How siblings are scored [default: rave; uct for Othello, blocks and GPUs; sem for SameGame]
    #[arg(long, value_name = "NAME")]
    pub policy: Option<PolicyName>,
    /// Uniformly random playouts, or with the game's knowledge [default: heavy, if the device has them]
    #[arg(long, value_name = "KIND")]
    pub playout: Option<PlayoutKind>,
    /// Whether wins, losses and draws are proved [default: on, for two players under uct, rave or puct]
    #[arg(long, value_name = "SWITCH")]
    pub solver: Option<Switch>,
    /// The policy's C, as in uct's mean + C * sqrt(ln N / n) [default: tuned for the game; for light uct, 0.5; for puct, 1.25]
    #[arg(long, value_name = "C", value_parser = non_negative, allow_hyphen_values = true)]
    pub exploration: Option<f32>,
    /// For uct and rave: how much the game's priors count [default: tuned for the game; for light uct, 0]
    #[arg(long, value_name = "W", value_parser = non_negative, allow_hyphen_values = true)]
    pub prior_weight: Option<f32>,
    /// For rave: the most playouts that a move's all-moves-as-first counts are worth [default: tuned for the game]
    #[arg(long, value_name = "K", value_parser = non_negative, allow_hyphen_values = true)]
    pub rave_equivalence: Option<f32>,
    /// The visits that a node has before it gets children [default: tuned for the game; for light uct, 8]
    #[arg(long, value_name = "N", value_parser = whole(0..=u32::MAX), allow_hyphen_values = true)]
    pub expand_after: Option<u32>,
    /// The most playouts that go down the tree together; 1 is textbook UCT [default: tuned for the game; for light uct, 64]
    #[arg(long, value_name = "N")]
    #[arg(value_parser = whole(1..=u32::from(u16::MAX)), allow_hyphen_values = true)]
    pub packet: Option<u32>,
    /// Whether a pending playout counts as a loss
    #[arg(long, value_name = "SWITCH", default_value = "on")]
    pub virtual_loss: Switch,
    /// What ranks the moves: visits, mean or lower confidence bound [default: visits; with a GPU, lcb]
    #[arg(long, value_name = "RULE")]
    pub final_move: Option<Rule>,
    /// The width of sem and of the lower confidence bound, in standard errors
    #[arg(long, value_name = "S", default_value_t = SIGMA)]
    #[arg(value_parser = non_negative, allow_hyphen_values = true)]
    pub sigma: f32,
    /// For sem: the playouts that each child gets before its score counts
    #[arg(long, value_name = "N", default_value_t = FIRST_PLAYOUTS)]
    #[arg(value_parser = whole(1..=1_000_000u32), allow_hyphen_values = true)]
    pub first_playouts: u32,
    /// For sp-mcts: D in sqrt(variance + D / n), in the units of the score squared
    #[arg(long, value_name = "D", default_value_t = SP_D)]
    #[arg(value_parser = non_negative, allow_hyphen_values = true)]
    pub sp_d: f32,
    /// The instruction set; results are the same with each [default: the widest present]
    #[arg(long, value_name = "SET", value_parser = named(InstructionSet::ALL, InstructionSet::name))]
    pub instruction_set: Option<InstructionSet>,
    /// For benchmarks: so many ranks in one process.
    #[arg(skip)]
    pub simulated: Option<Simulation>,
}

/// The numbers of the GPUs, none for the CPU, and whether the user gave them.
#[derive(Clone, Default)]
pub struct Gpus(pub Vec<usize>, #[cfg_attr(not(feature = "mpi"), expect(dead_code))] pub bool);

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum PolicyName {
    Uct,
    Rave,
    Puct,
    SpMcts,
    Sem,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum PlayoutKind {
    Light,
    Heavy,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Switch {
    On,
    Off,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Rule {
    Visits,
    Mean,
    Lcb,
}

/// A reader of the library's own names for `values`.
fn named<T: Copy + Send + Sync>(
    values: &'static [T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    let values = || values.iter().copied();
    PossibleValuesParser::new(values().map(name))
        .try_map(move |text| values().find(|&value| name(value) == text).ok_or("no such name"))
}

impl SearchFlags {
    /// The time limit, which is one second unless some limit is given.
    pub fn time(&self) -> Option<Duration> {
        self.time.or(self.playouts.is_none().then_some(Duration::from_secs(1)))
    }

    pub fn limits(&self) -> Limits {
        let limits = self.playouts.into_iter().fold(Limits::new(), Limits::playouts);
        self.time().into_iter().fold(limits, Limits::time)
    }

    pub fn threads(&self) -> usize {
        self.threads.unwrap_or_else(pleach::available_threads)
    }

    pub fn on_gpu(&self) -> bool {
        !self.device.0.is_empty()
    }

    pub fn final_move(&self) -> Rule {
        self.final_move.unwrap_or(if self.on_gpu() { Rule::Lcb } else { Rule::Visits })
    }

    /// Whether any of them means something only to a tree search.
    pub fn shape_a_tree(&self) -> bool {
        self.on_gpu()
            || self.scheduler != Scheduler::Tree
            || (self.policy.is_some() || self.final_move.is_some() || self.exploration.is_some())
            || self.expand_after.or(self.packet).is_some()
            || [self.virtual_loss, self.prune].contains(&Switch::Off)
            || (self.sigma, self.first_playouts, self.sp_d) != (SIGMA, FIRST_PLAYOUTS, SP_D)
    }

    /// The same flags under another scheduler, without those that it does not take.
    pub fn under(&self, scheduler: Scheduler) -> SearchFlags {
        let keep = |value: Option<usize>, takers: &[Scheduler]| {
            value.filter(|_| takers.contains(&scheduler))
        };
        let with_blocks =
            if self.on_gpu() { Scheduler::ON_DEVICES } else { Scheduler::WITH_BLOCKS };
        SearchFlags {
            scheduler,
            tasks: keep(self.tasks, Scheduler::WITH_TASKS),
            tokens: keep(self.tokens, Scheduler::WITH_TOKENS),
            blocks: keep(self.blocks, with_blocks),
            block_size: keep(self.block_size, with_blocks).filter(|_| scheduler != Scheduler::Root),
            ..self.clone()
        }
    }

    /// The same flags for the plain search on one thread of the CPU.
    pub fn alone(&self) -> SearchFlags {
        SearchFlags { threads: Some(1), device: Gpus::default(), hybrid: false, ..self.clone() }
            .under(Scheduler::Tree)
    }

    /// The same flags on so many threads.
    pub fn on_threads(&self, threads: usize) -> SearchFlags {
        let tasks = self.tasks.filter(|_| self.scheduler != Scheduler::TaskThreads);
        SearchFlags { threads: Some(threads), tasks, ..self.clone() }
    }

    pub fn instruction_set(&self) -> InstructionSet {
        self.instruction_set.unwrap_or_else(pleach::widest_instruction_set)
    }
}
