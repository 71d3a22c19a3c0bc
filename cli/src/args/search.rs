//! The flags that say how to search, and their meaning for the library.

use std::time::Duration;

use clap::ValueEnum;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use pleach::{
    Builder, FinalMove, InstructionSet, Limits, MAX_BLOCK_SIZE, MAX_PARTS, MAX_THREADS, Scheduler,
    Search, Sem, Settings, SpMcts, Uct,
};

use super::{non_negative, whole};
use crate::engine::{Engine, Rank};
use crate::failure::Failure;
use crate::games::Board;
use crate::simulation::Simulation;
use crate::{cuda, quantity};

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
    /// How siblings are scored [default: uct; for SameGame, sem]
    #[arg(long, value_name = "NAME")]
    pub policy: Option<PolicyName>,
    /// Uniformly random playouts, or with the game's knowledge [default: light; for SameGame, heavy]
    #[arg(long, value_name = "KIND")]
    pub playout: Option<PlayoutKind>,
    /// Whether wins and losses are proved
    #[arg(long, value_name = "SWITCH", default_value = "off")]
    pub solver: Solver,
    /// C in mean + C * sqrt(ln N / n)
    #[arg(long, value_name = "C", default_value_t = 0.5)]
    #[arg(value_parser = non_negative, allow_hyphen_values = true)]
    pub exploration: f32,
    /// The visits that a node has before it gets children
    #[arg(long, value_name = "N", default_value_t = 8)]
    #[arg(value_parser = whole(0..=u32::MAX), allow_hyphen_values = true)]
    pub expand_after: u32,
    /// The most playouts that go down the tree together; 1 is textbook UCT
    #[arg(long, value_name = "N", default_value_t = 64)]
    #[arg(value_parser = whole(1..=u32::from(u16::MAX)), allow_hyphen_values = true)]
    pub packet: u32,
    /// Whether a pending playout counts as a loss
    #[arg(long, value_name = "SWITCH", default_value = "on")]
    pub virtual_loss: Switch,
    /// What ranks the moves: visits, mean or lower confidence bound [default: visits; with a GPU, lcb]
    #[arg(long, value_name = "RULE")]
    pub final_move: Option<Rule>,
    /// The width of sem and of the lower confidence bound, in standard errors
    #[arg(long, value_name = "S", default_value_t = 3.0)]
    #[arg(value_parser = non_negative, allow_hyphen_values = true)]
    pub sigma: f32,
    /// For sem: the playouts that each child gets before its score counts
    #[arg(long, value_name = "N", default_value_t = 3)]
    #[arg(value_parser = whole(1..=1_000_000u32), allow_hyphen_values = true)]
    pub first_playouts: u32,
    /// For sp-mcts: D in sqrt(variance + D / n), in the units of the score squared
    #[arg(long, value_name = "D", default_value_t = 10_000.0)]
    #[arg(value_parser = non_negative, allow_hyphen_values = true)]
    pub sp_d: f32,
    /// The instruction set; results are the same with each [default: the widest present]
    #[arg(long, value_name = "SET", value_parser = named(InstructionSet::ALL, InstructionSet::name))]
    pub simd: Option<InstructionSet>,
    /// For benchmarks: so many ranks in one process.
    #[arg(skip)]
    pub simulated: Option<Simulation>,
}

/// The numbers of the GPUs, none for the CPU, and whether the user gave them.
#[derive(Clone, Default)]
pub struct Gpus(pub Vec<usize>, #[cfg_attr(not(feature = "mpi"), expect(dead_code))] pub bool);

pub type SearchBuilder<B> = Builder<B, Uct, <B as Board>::Playouts>;

#[derive(Clone, Copy, ValueEnum)]
pub enum PolicyName {
    Uct,
    SpMcts,
    Sem,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum PlayoutKind {
    Light,
    Heavy,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Solver {
    Off,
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

    fn playout_kind<B: Board>(&self) -> Result<PlayoutKind, Failure> {
        let kind = self.playout.unwrap_or(B::PLAYOUTS[0]);
        if !B::PLAYOUTS.contains(&kind) {
            return Err(Failure::Input(format!("{} has only light playouts", B::NAME)));
        }
        Ok(kind)
    }

    pub fn playouts_of<B: Board>(&self) -> Result<B::Playouts, Failure> {
        Ok(B::playouts_of(self.playout_kind::<B>()?, self.instruction_set()))
    }

    pub fn instruction_set(&self) -> InstructionSet {
        self.simd.unwrap_or_else(pleach::widest_instruction_set)
    }

    pub fn settings(&self) -> Settings {
        Settings::default()
            .packet(self.packet)
            .expand_after(self.expand_after)
            .virtual_loss(self.virtual_loss == Switch::On)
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
        let (Solver::Off, kind) = (self.solver, self.playout_kind::<B>()?);
        let builder = Search::builder(position)
            .evaluator(self.playouts_of::<B>()?)
            .instruction_set(self.instruction_set())
            .settings(self.settings())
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
            .try_fold(builder, |builder, &number| cuda::attach(builder, number, kind))
    }

    pub fn finish<B: Board>(&self, builder: SearchBuilder<B>) -> Result<Box<dyn Rank<B>>, Failure> {
        Ok(match self.policy.unwrap_or(B::USUAL_POLICY) {
            PolicyName::Uct => Box::new(builder.policy(Uct::new(self.exploration)).build()?),
            PolicyName::SpMcts => {
                Box::new(builder.policy(SpMcts::new(self.exploration, self.sp_d)).build()?)
            }
            PolicyName::Sem => {
                Box::new(builder.policy(Sem::new(self.sigma, self.first_playouts)).build()?)
            }
        })
    }
}

#[cfg(test)]
mod tests {
    use clap::Parser;

    use super::*;
    use crate::args::{Args, Command};

    /// No output of one thread shows virtual loss, so the flag is checked here.
    #[test]
    fn the_defaults_are_those_of_the_library_and_virtual_loss_can_be_turned_off() {
        let flags = |line: &str| match Args::parse_from(line.split(' ')).command {
            Command::Search(args) => args.search,
            _ => panic!("not a search"),
        };
        let usual = flags("pleach search hex");
        assert_eq!((usual.settings(), Uct::new(usual.exploration)), Default::default());
        assert_eq!(Sem::new(usual.sigma, usual.first_playouts), Sem::default());
        assert_eq!(SpMcts::new(usual.exploration, usual.sp_d), SpMcts::default());
        let off = flags("pleach search hex --virtual-loss off");
        assert_eq!(off.settings(), Settings::default().virtual_loss(false));
    }
}
