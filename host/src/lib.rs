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
//! Start with these names:
//!
//! | Name | Is |
//! |---|---|
//! | [`Game`], [`Turn`] | The rules of your game, and whose turn it is |
//! | [`Search`], [`Builder`] | A tree with its threads, and the options that it is built with |
//! | [`Limits`] | When a run ends |
//! | [`Report`], [`Candidate`] | What it found, and what it found of one move |
//! | [`Settings`] | How the tree grows |
//! | [`AnySearch`] | The search of an [`AnyGame`], whose moves have any type; of a game with [`Hidden`] information; or of a [`Simulator`] |
//! | [`Request`] | A position for a neural network to value, in one large search |
//! | [`Forest`] | Many small searches round one network or simulator |
//! | [`Error`] | What can go wrong |
//!
//! The modules below group the rest, and all but the names of [`forest`], [`matches`](mod@matches), [`nested`], [`problems`]
//! and [`cluster`] can also be imported from the root.
//!
//! Rewards are taken to lie between 0 and 1. If yours do not, as -1, 0 and 1 do not, say so in
//! [`Game::reward_range`]: others are clamped, and only [`Report::clamped_rewards`] tells.
//!
//! A search is plain UCT with random playouts until you choose otherwise. To value positions by a function
//! of your own, use [`Builder::estimate`]. For Hex, Othello, Go and SameGame, the crate `pleach-engines` has
//! tuned searches that play far better.
//!
//! This crate adds memory, threads and a clock to [`pleach_core`], which holds the tree.

mod builder;
mod building;
mod cache;
mod clock;
pub mod cluster;
mod crew;
mod defaults;
mod devices;
mod dispatch;
mod driver;
mod duty;
mod error;
pub mod forest;
mod helpers;
pub mod learning;
mod limits;
mod lookahead;
pub mod matches;
mod memory_limits;
mod merged;
pub mod nested;
mod noise;
mod pages;
mod plan;
mod platform;
mod pointed;
pub mod problems;
mod recent;
mod repeat;
mod report;
mod request;
mod run;
mod schedulers;
mod scout;
mod search;
mod sequence;
mod spawn;
mod stages;
mod trees;
mod walk;
mod watcher;
mod work;
mod worker;

#[cfg(feature = "mpi")]
pub use mpi;
#[doc(inline)]
pub use pleach_core::{Game, Settings, Turn};
#[cfg(any(feature = "cuda", feature = "wgpu"))]
pub use pleach_gpu as gpu;

pub use crate::builder::Builder;
pub use crate::error::Error;
#[doc(inline)]
pub use crate::forest::Forest;
pub use crate::limits::Limits;
#[doc(inline)]
pub use crate::problems::{AnyGame, AnySearch, Hidden, Simulator};
pub use crate::report::{Candidate, Report};
pub use crate::request::Request;
pub use crate::search::Search;
pub use crate::sequence::Sequence;
#[doc(no_inline)]
pub use crate::{evaluation::*, game::*, parallel::*, policy::*, time::*, tree::*};
#[doc(hidden)]
pub use {
    crate::{dispatch::Available, plan::share, platform::Instant, spawn::scoped as spawn_scoped},
    pleach_core::{Descent, policy::Choice, tree::Columns},
};

/// What the loom models replace, in the files that they compile.
mod sync {
    pub use std::sync::atomic::AtomicU64;

    pub use parking_lot::{Condvar, Mutex};
}

/// Moves, rewards and random numbers, and a check of your [`Game`].
pub mod game {
    #[doc(inline)]
    pub use pleach_core::{
        MAX_MOVES, Move, Observe, RewardRange, Rewards, Rng, Stream, Streams, Traces, Violation,
        check_game, random_below, random_fraction, random_outcome, random_playout,
    };

    pub use crate::defaults::random_seed;
}

/// The rules for choosing which move to search, and which to play.
pub mod policy {
    #[doc(inline)]
    pub use pleach_core::{
        Child, FinalMove, Guided, Gumbel, Minimax, Normalised, Parent, Policy, Puct, Rave, Sem,
        Shortlist, SpMcts, Temperature, Uct, Widening,
    };
}

/// Ways to value a leaf: playouts, a function, an evaluator of your own, or a device.
pub mod evaluation {
    #[doc(inline)]
    pub use pleach_core::{
        BlockEvaluator, Device, Estimate, Evaluator, LaunchSize, Leaves, Playouts, Total, Waypoint,
        Waypoints,
    };

    pub use crate::cache::Cache;
    pub use crate::devices::ThreadDevice;
    pub use crate::error::Cause;
    pub use crate::worker::ThreadEvaluator;
}

/// Reading the whole tree, and searching it in a loop of your own.
pub mod tree {
    #[doc(inline)]
    pub use pleach_core::{
        Batch, Counts, Fault, Gathered, Heap, Node, Proof, SearchError, Tree, TreeError,
    };

    pub use crate::defaults::default_memory;
    pub use crate::pages::Pages;
    pub use crate::walk::{Branch, Walk};
}

/// Threads, the ways in which they share a search, and instruction sets.
pub mod parallel {
    #[doc(inline)]
    pub use pleach_core::InstructionSet;

    pub use crate::defaults::{MAX_THREADS, available_threads};
    pub use crate::dispatch::{dispatch, widest_instruction_set};
    pub use crate::plan::{MAX_BLOCK_SIZE, MAX_PARTS};
    pub use crate::schedulers::{Lock, Scheduler};
    pub use crate::worker::Shareable;
}

/// Game clocks, and stopping a run.
pub mod time {
    #[doc(inline)]
    pub use pleach_core::StopReason;

    pub use crate::clock::{Allowance, Clock, TimeControl};
    pub use crate::limits::StopHandle;
}
