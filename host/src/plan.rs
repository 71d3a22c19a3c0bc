//! A scheduler with its numbers settled.

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::run::THREAD_NAME;
use crate::{Error, MAX_THREADS, Scheduler, TreeError, available_threads};

/// The most tasks, tokens or blocks that one search may have.
pub const MAX_PARTS: usize = 4096;

/// The most playouts in a block.
pub const MAX_BLOCK_SIZE: usize = 1 << 16;

/// What the playouts in flight may take together, beside the trees' own memory.
const SCRATCH_BYTES: usize = 13 << 20;

/// The numbers as they were asked for.
#[derive(Clone, Debug, Default)]
pub(crate) struct Wishes {
    pub scheduler: Scheduler,
    pub threads: Option<usize>,
    pub tasks: Option<usize>,
    pub tokens: Option<usize>,
    pub blocks: Option<usize>,
    pub block_size: Option<usize>,
}

pub(crate) struct Plan {
    pub scheduler: Scheduler,
    pub threads: usize,
    pub trees: usize,
    pub tasks: usize,
    pub tokens: usize,
    pub blocks: usize,
    pub block_size: u32,
    /// The most positions that one packet, or one call of an evaluator, has room for.
    pub room: usize,
    pool: Option<ThreadPool>,
}

impl Plan {
    /// The threads of a scheduler that runs on rayon. They sleep between runs.
    pub fn pool(&self) -> &ThreadPool {
        self.pool.as_ref().expect("this scheduler has a pool")
    }
}

impl Wishes {
    /// Fills in the defaults, for a game whose positions take `position_bytes`.
    pub fn settle(&self, position_bytes: usize) -> Result<Plan, Error> {
        use Scheduler::*;
        let (scheduler, threads) = (self.scheduler, self.threads.unwrap_or_else(available_threads));
        if !(1..=MAX_THREADS).contains(&threads) {
            return Err(Error::Threads(threads));
        }
        let number = |option, wish: Option<usize>, takers: &'static [Scheduler], usual| {
            let (most, allowed) = match option {
                "block-size" => (MAX_BLOCK_SIZE, "1 to 65536"),
                _ => (MAX_PARTS, "1 to 4096"),
            };
            if wish.is_some() && !takers.contains(&scheduler) {
                return Err(Error::NotTaken { option, takers });
            }
            let value = wish.unwrap_or(most.min(usual));
            TreeError::require((1..=most).contains(&value), option, allowed, value as f64)?;
            Ok(value)
        };
        let tasks = if scheduler == TaskThreads { threads } else { 16 * threads };
        let tasks = number("tasks", self.tasks, Scheduler::WITH_TASKS, tasks)?;
        let tokens = number("tokens", self.tokens, Scheduler::WITH_TOKENS, 2 * threads)?;
        let blocks = if scheduler == Leaf { threads } else { 2 * threads };
        let blocks = number("blocks", self.blocks, Scheduler::WITH_BLOCKS, blocks)?;
        let block_size = number("block-size", self.block_size, Scheduler::WITH_BLOCKS, 32)? as u32;

        let (threads, trees, packets) = match scheduler {
            Tree | CoarseLock | FineLock | TaskFifo | TaskStealing | TaskSplit => {
                (threads, 1, threads)
            }
            TaskThreads => (tasks, 1, tasks),
            Pipeline | Interleaved => (threads.min(tokens), 1, tokens),
            Root => (threads, threads, threads),
            Leaf => (threads.min(blocks), 1, threads),
            Block => (threads.min(blocks), blocks, threads),
        };
        // A playout in flight has its position, and about 100 bytes of rewards and steps.
        let room = (SCRATCH_BYTES / packets / (position_bytes + 100)).max(1);
        let pool = matches!(scheduler, Leaf | TaskFifo | TaskStealing | TaskSplit).then(|| {
            let builder = ThreadPoolBuilder::new().num_threads(threads);
            builder.thread_name(|_| THREAD_NAME.into()).build()
        });
        let pool = pool.transpose().map_err(|error| Error::Spawn(std::io::Error::other(error)))?;
        Ok(Plan { scheduler, threads, trees, tasks, tokens, blocks, block_size, room, pool })
    }
}

/// The part numbered `index` when `total` is cut into `parts` that differ by at most 1.
pub(crate) fn share(total: u64, parts: usize, index: usize) -> u64 {
    total / parts as u64 + u64::from((index as u64) < total % parts as u64)
}

/// Cuts `items` into `parts` runs whose lengths differ by at most 1.
pub(crate) fn deal<T>(mut items: &[T], parts: usize) -> impl Iterator<Item = &[T]> {
    let total = items.len() as u64;
    (0..parts).filter_map(move |index| items.split_off(..share(total, parts, index) as usize))
}
