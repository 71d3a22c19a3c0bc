//! Parallel Monte Carlo tree search on one lock-free tree.
//!
//! Implement [`Game`] for your position, or take one from `pleach-games`, and search it on every
//! core:
//!
//! ```
//! use pleach::{Limits, Search};
//! use pleach_games::hex::Hex;
//!
//! let mut search = Search::builder(Hex::new(11)?).build()?;
//! let report = search.run(Limits::new().playouts(100_000))?;
//! println!("{:?} is worth {:?}", report.best_move(), report.value);
//! # assert_eq!(report.playouts, 100_000);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Rewards are taken to lie between 0 and 1. If yours do not, as -1, 0 and 1 do not, say so in
//! [`Game::reward_range`]: others are clamped, and only [`Report::clamped_rewards`] tells.
//!
//! To value positions by a function of your own in place of random playouts, use [`Builder::estimate`].
//!
//! This crate adds memory, threads and a clock to [`pleach_core`], which holds the tree.

mod builder;
mod clock;
pub mod cluster;
mod devices;
mod dispatch;
mod driver;
mod error;
mod limits;
mod memory_limits;
mod merged;
mod noise;
mod pages;
mod plan;
mod repeat;
mod report;
mod request;
mod run;
mod schedulers;
mod search;
mod stages;
mod walk;
mod watcher;
mod worker;

// The locks of the conveyor, which its loom models replace.
use parking_lot as sync;

pub use builder::{Builder, MAX_THREADS, available_threads, default_memory, random_seed};
pub use clock::{Allowance, Clock, TimeControl};
pub use devices::ThreadDevice;
pub use dispatch::{dispatch, widest_instruction_set};
pub use error::{Cause, Error};
pub use limits::{Limits, StopHandle};
#[cfg(feature = "mpi")]
pub use mpi;
pub use pages::Pages;
pub use plan::{MAX_BLOCK_SIZE, MAX_PARTS};
#[doc(hidden)]
pub use pleach_core::Descent;
pub use pleach_core::{
    Batch, BlockEvaluator, Child, Counts, Device, Estimate, Evaluator, Fault, FinalMove, Game,
    Gathered, Guided, Heap, InstructionSet, LaunchSize, Leaves, MAX_MOVES, Move, Node, Parent,
    Playouts, Policy, Proof, Puct, Rave, RewardRange, Rewards, Rng, SearchError, Sem, Settings,
    SpMcts, StopReason, Stream, Streams, Temperature, Total, Traces, Tree, TreeError, Turn, Uct,
    Violation, check_game, random_below, random_playout,
};
#[cfg(feature = "cuda")]
pub use pleach_gpu as gpu;
pub use report::{Candidate, Report};
pub use request::Request;
pub use schedulers::Scheduler;
pub use search::Search;
pub use walk::{Branch, Walk};
pub use worker::ThreadEvaluator;
