//! A scheduler with its numbers settled.

use rayon_core::{ThreadPool, ThreadPoolBuilder};

use crate::platform::HAS_THREADS;
use crate::{Error, Lock, MAX_THREADS, Scheduler, TreeError, available_threads, spawn};

/// The most tasks, tokens or blocks that one search may have.
pub const MAX_PARTS: usize = 4096;

/// The most playouts in a block.
pub const MAX_BLOCK_SIZE: usize = 1 << 16;

/// What the playouts in flight may take together, beside the trees' own memory.
const SCRATCH_BYTES: usize = 13 << 20;

const FEEDERS_A_DEVICE: usize = 4;

/// The numbers as they were asked for.
#[derive(Clone, Debug, Default)]
pub(crate) struct Wishes {
    pub scheduler: Scheduler,
    pub lock: Option<Lock>,
    pub threads: Option<usize>,
    pub tasks: Option<usize>,
    pub tokens: Option<usize>,
    pub blocks: Option<usize>,
    pub block_size: Option<usize>,
    pub hybrid: bool,
    /// For a batch evaluator.
    pub batch_size: Option<usize>,
    pub lookahead: Option<bool>,
}

pub(crate) struct Plan {
    pub scheduler: Scheduler,
    pub lock: Lock,
    pub threads: usize,
    pub trees: usize,
    pub tasks: usize,
    pub tokens: usize,
    pub blocks: usize,
    pub block_size: u32,
    /// Whether leaves stand for blocks of playouts.
    pub in_blocks: bool,
    /// The threads that feed devices, which come first; 0 without a device.
    pub feeders: usize,
    pub hybrid: bool,
    /// The most leaves in a call of the batch evaluator; 0 without one.
    pub batch_size: u32,
    /// The most playouts in a packet for a thread's own evaluator.
    pub packet: u32,
    /// The most leaves for a device that follow one choice, where each tree gives one at a time.
    pub following: u32,
    /// The most positions that one packet, or one call of an evaluator, has room for.
    pub room: usize,
    /// Whether the solver, if it is on, looks ahead.
    pub looks_ahead: bool,
    pool: Option<ThreadPool>,
}

impl Plan {
    /// The threads of a scheduler that runs on rayon. They sleep between runs.
    pub fn pool(&self) -> &ThreadPool {
        self.pool.as_ref().expect("this scheduler has a pool")
    }
}

/// Checks a number that only `takers` take.
fn number(
    (option, wish): (&'static str, Option<usize>),
    scheduler: Scheduler,
    takers: &'static [Scheduler],
    usual: usize,
) -> Result<usize, Error> {
    let (most, allowed) = match option {
        "block-size" => (MAX_BLOCK_SIZE, "1 to 65536"),
        _ => (MAX_PARTS, "1 to 4096"),
    };
    if wish.is_some() && !takers.contains(&scheduler) {
        return Err(Error::NotTaken { option, takers });
    }
    let value = wish.unwrap_or(usual.clamp(1, most));
    TreeError::require((1..=most).contains(&value), option, allowed, value as f64)?;
    Ok(value)
}

impl Wishes {
    /// Two of the schedulers are names for another under a lock.
    fn scheduler_and_lock(&self) -> Result<(Scheduler, Lock), Error> {
        use Scheduler::*;
        let locked = |lock| if lock == Lock::Coarse { CoarseLock } else { FineLock };
        match (self.scheduler, self.lock) {
            (CoarseLock, None | Some(Lock::Coarse)) | (FineLock, None | Some(Lock::Fine)) => {
                let lock = if self.scheduler == CoarseLock { Lock::Coarse } else { Lock::Fine };
                Ok((if self.tasks.is_some() { TaskFifo } else { self.scheduler }, lock))
            }
            (CoarseLock | FineLock, _) => Err(Error::Unsuited(
                "the schedulers coarse-lock and fine-lock name their lock, so they take no other",
            )),
            (scheduler, None | Some(Lock::None)) => Ok((scheduler, Lock::None)),
            (Tree, Some(lock)) => Ok((locked(lock), lock)),
            (scheduler, Some(lock)) if Scheduler::WITH_TASKS.contains(&scheduler) => {
                Ok((scheduler, lock))
            }
            _ => Err(Error::NotTaken { option: "lock", takers: Scheduler::WITH_LOCKS }),
        }
    }

    /// Fills in the defaults, for a game whose positions take `position_bytes`, packets of `packet`,
    /// and devices that want these numbers of blocks.
    pub fn settle(
        &self,
        position_bytes: usize,
        packet: u32,
        devices: &[usize],
    ) -> Result<Plan, Error> {
        use Scheduler::*;
        let (scheduler, lock) = self.scheduler_and_lock()?;
        let threads = self.threads.unwrap_or_else(available_threads);
        let (on_device, hybrid) = (!devices.is_empty(), self.hybrid);
        if !(1..=MAX_THREADS).contains(&threads) {
            return Err(Error::Threads(threads));
        } else if on_device && !Scheduler::ON_DEVICES.contains(&scheduler) {
            return Err(Error::NotOnDevice(scheduler));
        } else if hybrid && !on_device {
            return Err(Error::HybridAlone);
        } else if self.batch_size.is_some() && (on_device || scheduler != Tree) {
            return Err(Error::NotInBatches);
        }
        if let Some(size) = self.batch_size {
            let fits = (1..=u16::MAX.into()).contains(&size);
            TreeError::require(fits, "the batch size", "1 to 65535", size as f64)?;
        }
        let threads = threads.min(self.batch_size.unwrap_or(threads));
        let tasks = if scheduler == TaskThreads { threads } else { 16 * threads };
        let tasks = number(("tasks", self.tasks), scheduler, Scheduler::WITH_TASKS, tasks)?;
        let tokens =
            number(("tokens", self.tokens), scheduler, Scheduler::WITH_TOKENS, 2 * threads)?;
        let (blocks, size) = match scheduler {
            Root if on_device => (devices.iter().sum(), 1),
            _ if on_device => (devices.iter().sum(), 128),
            Leaf => (threads, 32),
            _ => (2 * threads, 32),
        };
        let [with_blocks, with_size] = if on_device {
            [Scheduler::ON_DEVICES, &[Tree, Leaf, Block]]
        } else {
            [Scheduler::WITH_BLOCKS; 2]
        };
        let blocks = number(("blocks", self.blocks), scheduler, with_blocks, blocks)?;
        let block_size =
            number(("block-size", self.block_size), scheduler, with_size, size)? as u32;

        // More than a few threads for each device would only make its launches small.
        let each = if hybrid || scheduler == Leaf { 1 } else { FEEDERS_A_DEVICE };
        let feeders = (threads / devices.len().max(1)).clamp(1, each) * devices.len();
        let feeders = feeders.min(blocks);
        let (threads, trees, packets) = match scheduler {
            _ if on_device => {
                let threads = if hybrid { threads.max(feeders) } else { feeders };
                let trees = if matches!(scheduler, Root | Block) { blocks } else { 1 };
                (threads, trees, threads.max(trees))
            }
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
        let in_blocks = on_device || Scheduler::WITH_BLOCKS.contains(&scheduler);
        let following = packet;
        let packet = if in_blocks && !hybrid { 1 } else { packet.min(room as u32) };
        let packet = self.batch_size.map_or(packet, |size| size.div_ceil(threads) as u32);
        let on_rayon =
            !on_device && matches!(scheduler, Leaf | TaskFifo | TaskStealing | TaskSplit);
        let pool = (on_rayon || (self.batch_size.is_some() && HAS_THREADS)).then(|| {
            let builder = ThreadPoolBuilder::new().num_threads(threads);
            builder.spawn_handler(|work| spawn::detached(|| work.run())).build()
        });
        let pool = pool.transpose().map_err(|error| Error::Spawn(std::io::Error::other(error)))?;
        Ok(Plan {
            scheduler,
            lock,
            threads,
            trees,
            tasks,
            tokens,
            blocks,
            block_size,
            in_blocks,
            feeders,
            hybrid,
            batch_size: self.batch_size.unwrap_or(0) as u32,
            packet,
            following,
            room,
            looks_ahead: self.lookahead.unwrap_or(true),
            pool,
        })
    }
}

/// The part numbered `index` when `total` is cut into `parts` that differ by at most 1.
pub fn share(total: u64, parts: usize, index: usize) -> u64 {
    total / parts as u64 + u64::from((index as u64) < total % parts as u64)
}
