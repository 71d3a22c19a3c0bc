//! The flags that say how to search.

use std::time::Duration;

use clap::ValueEnum;
use pleach::cluster::Sharing;
use pleach::{
    FinalMove, InstructionSet, Limits, Lock, MAX_BLOCK_SIZE, MAX_PARTS, MAX_THREADS, Scheduler,
};
use pleach_engines::gpus::Api;
use pleach_engines::{GameKind, Options, PlayoutKind, PolicyKind, Tuning};

use super::values::{Switch, fraction, named, non_negative, whole};
use crate::failure::Failure;
use crate::quantity::{self, Gpus};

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
    /// For tree and the task schedulers: a lock round the tree, to measure what one costs [default: none]
    #[arg(long, value_name = "KIND", value_parser = named(Lock::ALL, Lock::name))]
    pub lock: Option<Lock>,
    /// For the task schedulers: the parts of the budget [default: 16 a thread; for task-threads, 1 a thread]
    #[arg(long, value_name = "N", value_parser = whole(1..=MAX_PARTS), allow_hyphen_values = true)]
    pub tasks: Option<usize>,
    /// For pipeline and interleaved: the most packets in flight [default: 2 a thread]
    #[arg(long, value_name = "N", value_parser = whole(1..=MAX_PARTS), allow_hyphen_values = true)]
    pub tokens: Option<usize>,
    /// For block: the trees [default: 2 a thread]. For leaf: the blocks from a leaf [default: 1 a thread].
    /// With a GPU: the blocks in flight [default: by the GPU's size]
    #[arg(long, value_name = "N", value_parser = whole(1..=MAX_PARTS), allow_hyphen_values = true)]
    pub blocks: Option<usize>,
    /// The playouts in a block [default: 32; with a GPU, 128]
    #[arg(long, value_name = "N", value_parser = whole(1..=MAX_BLOCK_SIZE), allow_hyphen_values = true)]
    pub block_size: Option<usize>,
    /// Where playouts run: cpu, wgpu (the best GPU of any maker), cuda (NVIDIA's first), or GPUs by number, as in wgpu:0,1
    #[arg(long, value_name = "DEVICE", default_value = "cpu", value_parser = quantity::gpus)]
    pub device: Gpus,
    /// With a GPU: let the threads deepen the same trees while it works
    #[arg(long)]
    pub hybrid: bool,
    /// How siblings are scored [default: rave; puct for Othello; uct for its light and heavy playouts, blocks and GPUs; sem for SameGame]
    #[arg(long, value_name = "NAME", value_parser = named(PolicyKind::ALL, PolicyKind::name))]
    pub policy: Option<PolicyKind>,
    /// Playouts at random, by rules of thumb, or with all the game's knowledge [default: learned; heavy for SameGame and blocks; light on a GPU]
    #[arg(long, value_name = "KIND", value_parser = named(PlayoutKind::ALL, PlayoutKind::name))]
    pub playout: Option<PlayoutKind>,
    /// Whether wins, losses and draws are proved [default: on, for two players under uct, rave or puct]
    #[arg(long, value_name = "SWITCH")]
    pub solver: Option<Switch>,
    /// The policy's C, as in uct's mean + C * sqrt(ln N / n) [default: tuned for the game; for light uct, 0.5; for puct with playouts, 1.25]
    #[arg(long, value_name = "C", value_parser = non_negative, allow_hyphen_values = true)]
    pub exploration: Option<f32>,
    /// For uct and rave: how much the game's priors count [default: tuned for the game; for light uct, 0]
    #[arg(long, value_name = "W", value_parser = non_negative, allow_hyphen_values = true)]
    pub prior_weight: Option<f32>,
    /// For rave: the most playouts that a move's all-moves-as-first counts are worth [default: tuned for the game]
    #[arg(long, value_name = "K", value_parser = non_negative, allow_hyphen_values = true)]
    pub rave_equivalence: Option<f32>,
    /// For rave: a move also gains B * prior / sqrt(n + 1) [default: tuned for --playout learned, or 0]
    #[arg(long, value_name = "B", value_parser = non_negative, allow_hyphen_values = true)]
    pub prior_bias: Option<f32>,
    /// For rave: a move is let in once its prior times its node's visits is this much [default: tuned for --playout learned, or 0]
    #[arg(long, value_name = "V", value_parser = non_negative, allow_hyphen_values = true)]
    pub widening: Option<f32>,
    /// For puct: the share of a move's value that is its minimax value, not its mean [default: 0.6 for Othello's learned value, or 0]
    #[arg(long, value_name = "W", value_parser = fraction, allow_hyphen_values = true)]
    pub minimax: Option<f32>,
    /// The visits that a node has before it gets children [default: tuned for the game; for Hex in blocks, 8 blocks]
    #[arg(long, value_name = "N", value_parser = whole(0..=u32::MAX), allow_hyphen_values = true)]
    pub expand_after: Option<u32>,
    /// The most playouts that go down the tree together; 1 is textbook UCT [default: tuned for the game]
    #[arg(long, value_name = "N")]
    #[arg(value_parser = whole(1..=u32::from(u16::MAX)), allow_hyphen_values = true)]
    pub packet: Option<u32>,
    /// Whether a pending playout counts as a loss
    #[arg(long, value_name = "SWITCH", default_value = "on")]
    pub virtual_loss: Switch,
    /// What ranks the moves: visits, mean or lower confidence bound [default: visits; with a GPU or ranks that share, mostly lcb]
    #[arg(long, value_name = "RULE")]
    pub final_move: Option<Rule>,
    /// The width of sem and of the lower confidence bound, in standard errors
    #[arg(long, value_name = "S", default_value_t = usual().sigma)]
    #[arg(value_parser = non_negative, allow_hyphen_values = true)]
    pub sigma: f32,
    /// For sem: the playouts that each child gets before its score counts
    #[arg(long, value_name = "N", default_value_t = usual().first_playouts)]
    #[arg(value_parser = whole(1..=1_000_000u32), allow_hyphen_values = true)]
    pub first_playouts: u32,
    /// For sp-mcts: D in sqrt(variance + D / n), in the units of the score squared
    #[arg(long, value_name = "D", default_value_t = usual().sp_d)]
    #[arg(value_parser = non_negative, allow_hyphen_values = true)]
    pub sp_d: f32,
    /// The instruction set; results are the same with each [default: the widest present]
    #[arg(long, value_name = "SET", value_parser = named(InstructionSet::ALL, InstructionSet::name))]
    pub instruction_set: Option<InstructionSet>,
    /// For benchmarks and matches: so many ranks in one process.
    #[arg(skip)]
    pub simulated: Option<Simulation>,
    /// For the experiments, whose results should not move with a game's tuning.
    #[arg(skip)]
    pub untuned: bool,
    /// For benchmarks: the CPU plays the part of a GPU, and a hybrid search makes so many steps during each launch.
    #[arg(skip)]
    pub pretended: Option<u64>,
}

/// A cluster in one process.
#[derive(Clone, Copy)]
pub struct Simulation {
    pub ranks: usize,
    /// The exchanges in each search, the last included. One is as under reduce.
    pub exchanges: u64,
}

impl Simulation {
    /// As in a move of two seconds at the usual period.
    pub const EXCHANGES: u64 = 2000 / Sharing::USUAL_PERIOD.as_millis() as u64;
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Rule {
    Visits,
    Mean,
    Lcb,
}

/// For the defaults that all games share.
fn usual() -> Tuning {
    Tuning::of(GameKind::SameGame, &Options::new()).expect("the defaults can be used")
}

impl SearchFlags {
    /// The flags as the library takes them.
    pub fn options(&self) -> Options {
        let final_move = self.final_move.map(|rule| match rule {
            Rule::Visits => FinalMove::Visits,
            Rule::Mean => FinalMove::Mean,
            Rule::Lcb => FinalMove::LowerBound { sigma: self.sigma },
        });
        Options::new()
            .threads(self.threads)
            .memory(self.memory)
            .prune(self.prune.is_on())
            .scheduler(self.scheduler)
            .lock(self.lock)
            .tasks(self.tasks)
            .tokens(self.tokens)
            .blocks(self.blocks)
            .block_size(self.block_size)
            .gpus(self.device.numbers.clone())
            .gpu_api(self.gpu_api())
            .hybrid(self.hybrid)
            .policy(self.policy)
            .playout(self.playout)
            .solver(self.solver.map(Switch::is_on))
            .exploration(self.exploration)
            .prior_weight(self.prior_weight)
            .rave_equivalence(self.rave_equivalence)
            .prior_bias(self.prior_bias)
            .widening(self.widening)
            .minimax(self.minimax)
            .expand_after(self.expand_after)
            .packet(self.packet)
            .virtual_loss(self.virtual_loss.is_on())
            .final_move(final_move)
            .sigma(self.sigma)
            .first_playouts(self.first_playouts)
            .sp_d(self.sp_d)
            .instruction_set(self.instruction_set)
            .untuned(self.untuned)
    }

    /// What they come to in `game`.
    pub fn tuning(&self, game: GameKind) -> Result<Tuning, Failure> {
        Ok(Tuning::of(game, &self.options())?)
    }

    /// The same flags, but with light UCT and no solver wherever a game for two has not been given others.
    pub fn plain(&self, game: GameKind) -> SearchFlags {
        let is_for_two = !game.is_puzzle();
        SearchFlags {
            policy: self.policy.or(is_for_two.then_some(PolicyKind::Uct)),
            playout: self.playout.or(is_for_two.then_some(PlayoutKind::Light)),
            solver: self.solver.or(Some(Switch::Off)),
            untuned: true,
            ..self.clone()
        }
    }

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

    pub fn gpu_api(&self) -> Api {
        if self.device.of_wgpu { Api::Wgpu } else { Api::Cuda }
    }

    pub fn on_gpu(&self) -> bool {
        !self.device.numbers.is_empty()
    }

    /// Whether any of them means something only to a tree search.
    pub fn shape_a_tree(&self) -> bool {
        self.on_gpu()
            || (self.scheduler != Scheduler::Tree || self.lock.is_some())
            || (self.policy.is_some() || self.final_move.is_some() || self.exploration.is_some())
            || self.expand_after.or(self.packet).is_some()
            || [self.virtual_loss, self.prune].contains(&Switch::Off)
            || (self.sigma, self.first_playouts, self.sp_d)
                != (usual().sigma, usual().first_playouts, usual().sp_d)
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
            // `tree` is what the others are compared with.
            lock: self.lock.filter(|_| Scheduler::WITH_TASKS.contains(&scheduler)),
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

    /// The same flags for UCT as the textbook has it: single playouts, children after one visit, and no virtual loss.
    pub fn textbook(&self) -> SearchFlags {
        SearchFlags {
            policy: self.policy.or(Some(PolicyKind::Uct)),
            packet: Some(1),
            expand_after: Some(1),
            virtual_loss: Switch::Off,
            ..self.clone()
        }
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

#[cfg(test)]
mod tests {
    use clap::Parser;
    use pleach::{Sem, Settings, SpMcts, Uct};

    use super::*;

    #[derive(Parser)]
    struct Line {
        #[command(flatten)]
        flags: SearchFlags,
    }

    fn flags(line: &str) -> SearchFlags {
        Line::parse_from(format!("pleach {line}").split_whitespace()).flags
    }

    /// No output of one thread shows virtual loss, so the flag is checked here.
    #[test]
    fn the_plain_search_is_the_librarys_and_virtual_loss_can_be_turned_off() {
        for (game, plain) in [
            (GameKind::Go, flags("--policy uct --playout light --solver off")),
            (GameKind::Hex, flags("").plain(GameKind::Hex)),
        ] {
            let tuning = plain.tuning(game).unwrap();
            assert_eq!((Uct::new(tuning.exploration), tuning.prior_weight), Default::default());
            assert_eq!(tuning.settings, Settings::default());
            assert_eq!(Sem::new(tuning.sigma, tuning.first_playouts), Sem::default());
            assert_eq!(SpMcts::new(tuning.exploration, tuning.sp_d), SpMcts::default());
        }
        let off = flags("--virtual-loss off").tuning(GameKind::SameGame).unwrap();
        assert_eq!(off.settings, Settings::default().virtual_loss(false));
    }

    #[test]
    fn what_is_not_given_suits_the_scheduler_and_the_device() {
        for (line, policy, is_heavy) in [
            ("", PolicyKind::Rave, true),
            ("--scheduler block", PolicyKind::Uct, true),
            ("--device cuda", PolicyKind::Uct, false),
        ] {
            let tuning = flags(line).tuning(GameKind::Hex).unwrap();
            assert_eq!((tuning.policy, tuning.playouts.is_heavy()), (policy, is_heavy), "{line}");
        }
        assert!(flags("--device cuda --playout heavy").tuning(GameKind::Hex).is_err());
    }
}
