//! What can go wrong in a search on a host.

use std::{fmt, io};

use crate::forest::ForestError;
use crate::{InstructionSet, MAX_THREADS, Scheduler, TreeError};

/// The error of an evaluator or a device, which can be downcast to its own type.
pub type Cause = Box<dyn std::error::Error + Send + Sync>;

/// Why a search could not be built or finished.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// A setting cannot work, or the game or the evaluator broke its contract.
    Tree(TreeError),
    /// This number of threads is out of range.
    Threads(usize),
    /// An option was given to a scheduler that has no use for it.
    NotTaken {
        /// `lock`, `tasks`, `tokens`, `blocks` or `block-size`.
        option: &'static str,
        /// The schedulers that take it.
        takers: &'static [Scheduler],
    },
    /// The policy reads traces, which blocks of playouts under this scheduler do not record.
    NoTraces(Scheduler),
    /// The memory cap is more than the machine has.
    MemoryTooLarge {
        /// The bytes asked for.
        bytes: u64,
        /// The most that would do.
        limit: u64,
    },
    /// The system refused the memory.
    Allocation {
        /// The bytes asked for.
        bytes: u64,
        /// The system's error.
        cause: io::Error,
    },
    /// The system refused a thread.
    Spawn(io::Error),
    /// The processor lacks this instruction set.
    InstructionSet(InstructionSet),
    /// This scheduler cannot feed a device.
    NotOnDevice(Scheduler),
    /// Hybrid search was asked for without a device.
    HybridAlone,
    /// A batch evaluator was given with a device, or with another scheduler than the tree's.
    NotInBatches,
    /// Root noise was asked for under a policy without priors.
    NoPriors,
    /// Something is wrong with one rank of a cluster.
    Rank {
        /// Its number.
        rank: usize,
        /// What is wrong, to follow "rank N".
        problem: String,
    },
    /// MPI cannot be used as it was started, for this reason.
    Mpi(&'static str),
    /// A device returned this error.
    Device(Cause),
    /// The evaluator returned this error.
    Evaluator(Cause),
    /// What was asked for cannot be done with this game, position or policy, for this reason.
    Unsuited(&'static str),
    /// A player or the referee of a match, or the caller who hears of its games, returned this error.
    Match(Cause),
    /// A [trainer](crate::learning) cannot learn from an example, for this reason.
    Learning(String),
    /// Something is wrong with one tree of a [forest](crate::Forest), or with the answer for it.
    InForest {
        /// Its number.
        tree: usize,
        /// What is wrong.
        problem: ForestError,
    },
    /// The evaluator of a [forest](crate::Forest) returned an error.
    InBatch {
        /// The tree of each row of the batch.
        trees: Vec<usize>,
        /// The evaluator's error.
        cause: Cause,
    },
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Error::Tree(error) => error.fmt(f),
            Error::Threads(count) => write!(f, "threads must be 1 to {MAX_THREADS}, not {count}"),
            Error::NotTaken { option, takers } => {
                let names: Vec<_> = takers.iter().map(|taker| taker.name()).collect();
                write!(f, "{option} is only for these schedulers: {}", names.join(", "))
            }
            Error::NoTraces(scheduler) => {
                write!(
                    f,
                    "blocks of playouts, here under the {scheduler} scheduler, do not record the moves that RAVE needs: use UCT"
                )
            }
            Error::MemoryTooLarge { bytes, limit } => write!(
                f,
                "{} MiB of memory is too much: this machine has {} MiB",
                bytes.div_ceil(1 << 20),
                limit >> 20
            ),
            Error::Allocation { bytes, cause } => write!(
                f,
                "the system refused {} MiB of memory, so ask for less: {cause}",
                bytes.div_ceil(1 << 20)
            ),
            Error::Spawn(cause) => {
                write!(f, "the system refused another thread, so ask for fewer: {cause}")
            }
            Error::InstructionSet(set) => write!(
                f,
                "this processor lacks {set}: its widest instruction set is {}",
                crate::widest_instruction_set()
            ),
            Error::NotOnDevice(scheduler) => write!(
                f,
                "the {scheduler} scheduler cannot feed a GPU: use tree, root, leaf or block"
            ),
            Error::HybridAlone => f.write_str("hybrid search needs a device, such as a GPU"),
            Error::NotInBatches => {
                f.write_str("a batch evaluator needs the tree scheduler, and no device beside it")
            }
            Error::NoPriors => f.write_str("root noise needs a policy with priors, such as PUCT"),
            Error::Rank { rank, problem } => write!(f, "rank {rank} {problem}"),
            Error::Mpi(reason) | Error::Unsuited(reason) => f.write_str(reason),
            Error::Learning(reason) => f.write_str(reason),
            Error::Device(error) | Error::Match(error) => error.fmt(f),
            Error::Evaluator(error) => write!(f, "the evaluator failed: {error}"),
            Error::InForest { tree, problem } => write!(f, "tree {tree}: {problem}"),
            Error::InBatch { trees, cause } => {
                let named: Vec<_> = trees.iter().take(4).map(usize::to_string).collect();
                let plural = if trees.len() == 1 { "" } else { "s" };
                write!(
                    f,
                    "the evaluator failed on the batch for tree{plural} {}",
                    named.join(", ")
                )?;
                match trees.len() - named.len() {
                    0 => write!(f, ": {cause}"),
                    more => write!(f, " and {more} more: {cause}"),
                }
            }
        }
    }
}

impl std::error::Error for Error {}

impl From<TreeError> for Error {
    fn from(error: TreeError) -> Self {
        Error::Tree(error)
    }
}
