//! A lock-free Monte Carlo search tree that needs neither `std` nor an allocator.
//!
//! Start with these ten names. On a host, the `pleach` crate adds the memory, the threads and the clock.
//!
//! | Name | Is |
//! |---|---|
//! | [`Game`], [`Turn`] | The rules of your game, and whose turn it is |
//! | [`Tree`], [`Settings`] | The tree, in memory that you supply, and how it grows |
//! | [`Uct`] | The usual rule for choosing which move to look at |
//! | [`Batch`], [`Inline`] | One thread's way into the tree, and its working memory |
//! | [`Playouts`] | The usual way to value a leaf: play it out at random |
//! | [`Node`] | What the search has found |
//! | [`Streams`] | Random numbers from a seed |
//!
//! The rest is in four modules, each of which builds on those before it: [`game`], [`tree`], [`policy`] and
//! [`search`]. Every name can also be imported from the root of the crate.
//!
//! Any number of threads or interrupts search one tree at once. Each repeats three stages:
//!
//! ```text
//! gather (select, expand)  ->  evaluate the leaves  ->  back up, or cancel
//! ```
//!
//! ```
//! use pleach_core::{AtomicU64, FinalMove, Game, Inline, Playouts, Settings, Streams, Tree, Turn, Uct};
//!
//! /// Take one to three sticks; whoever takes the last one wins.
//! #[derive(Clone)]
//! struct Nim { sticks: u8, mover: u8 }
//!
//! impl Game for Nim {
//!     type Move = u8;
//!     type Rewards = [f32; 2];
//!
//!     fn turn(&self) -> Turn {
//!         if self.sticks == 0 { Turn::Over } else { Turn::Player(self.mover) }
//!     }
//!     fn legal_moves(&self, each: impl FnMut(u8)) {
//!         (1..=self.sticks.min(3)).for_each(each)
//!     }
//!     fn play(&mut self, take: u8) {
//!         *self = Nim { sticks: self.sticks - take, mover: 1 - self.mover };
//!     }
//!     fn rewards(&self) -> [f32; 2] {
//!         if self.mover == 1 { [1.0, 0.0] } else { [0.0, 1.0] }
//!     }
//! }
//!
//! static POOL: [AtomicU64; 2048] = [const { AtomicU64::new(0) }; 2048];
//!
//! let mut rng = Streams::new(1).take_one();
//! let game = Nim { sticks: 10, mover: 0 };
//! let mut tree = Tree::new(&POOL, game, Uct::default(), Settings::default(), &mut rng)?;
//! tree.limit_playouts(20_000);
//! tree.batch(Inline::<8, 64, 16>).search(&mut Playouts, &mut rng, || None)?;
//!
//! let best = tree.root().best_child(FinalMove::Visits);
//! assert_eq!(best.and_then(|child| child.last_move()), Some(2));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#![no_std]
#![forbid(unsafe_code)]

#[cfg(any(feature = "std", test))]
extern crate std;

mod error;
pub mod game;
mod instruction_set;
mod math;
pub mod policy;
mod random;
pub mod search;
mod stop;
mod sync;
pub mod tree;

#[doc(inline)]
pub use {
    game::{Game, Turn},
    policy::Uct,
    random::Streams,
    search::{Batch, Inline, Playouts},
    tree::{Node, Settings, Tree},
};

#[doc(no_inline)]
pub use game::{
    MAX_MOVES, Move, Observe, RewardRange, Rewards, Rng, Stream, Total, Traces, Violation,
    check_game, random_below, random_fraction, random_outcome, random_playout,
};
pub use policy::{
    Child, Guided, Gumbel, Minimax, Normalised, Parent, Policy, Puct, Rave, Sem, Shortlist, SpMcts,
    Widening,
};
#[cfg(feature = "std")]
pub use search::Heap;
#[doc(no_inline)]
pub use search::{
    BlockEvaluator, Device, Estimate, Evaluator, Gathered, InstructionSet, LaunchSize, Leaves,
    Scratch, SearchError, Stages, StopReason, Waypoint, Waypoints,
};
#[doc(no_inline)]
pub use tree::{AtomicU64, Counts, Fault, FinalMove, Proof, Temperature, TreeError, slot_words};
#[doc(hidden)]
pub use {
    game::Families,
    math::exp,
    search::{Buffer, Descent},
    tree::{Columns, NodeId},
};
