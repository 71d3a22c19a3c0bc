//! A lock-free Monte Carlo search tree that needs neither `std` nor an allocator.
//!
//! A [`Tree`] lives in memory that the caller supplies. Any number of threads or interrupts search
//! it at once, each through a [`Batch`] of its own, in three steps:
//!
//! ```text
//! gather (select, expand)  ->  evaluate the leaves  ->  back up, or cancel
//! ```
//!
//! A [`Game`] gives the rules, a [`Policy`] scores siblings, and an [`Evaluator`] turns leaves into
//! rewards. On a host, the `pleach` crate adds the memory, the threads and the clock.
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

mod amaf;
mod backup;
mod batch;
mod block;
mod budget;
mod check;
mod clamping;
mod compact;
mod conformance;
mod counts;
mod device;
mod distinct;
mod error;
mod estimate;
mod evaluator;
mod expand;
mod final_move;
mod game;
mod gather;
#[cfg(feature = "std")]
mod heap;
mod import;
mod instruction_set;
mod keep;
mod knowledge;
mod link;
mod math;
mod moments;
mod moves;
mod node;
mod playout;
mod policy;
mod pool;
mod priors;
mod proof;
mod puct;
mod random;
mod reward;
mod score;
mod scratch;
mod search;
mod select;
mod settings;
mod single_player;
mod solver;
mod stats;
mod sync;
mod temperature;
mod tournament;
mod traces;
mod tree;

pub use batch::{Batch, Gathered, StopReason};
pub use block::Total;
pub use check::Fault;
pub use conformance::{Violation, check_game};
pub use counts::Counts;
pub use device::{BlockEvaluator, Device, LaunchSize};
pub use error::{SearchError, TreeError};
pub use estimate::Estimate;
pub use evaluator::{Evaluator, Leaves, Playouts};
pub use final_move::FinalMove;
pub use game::{Game, Turn};
pub use gather::Descent;
#[cfg(feature = "std")]
pub use heap::Heap;
pub use instruction_set::InstructionSet;
pub use knowledge::{Guided, Rave};
pub use link::MAX_MOVES;
pub use moves::Move;
pub use node::{Node, NodeId};
pub use playout::random_playout;
pub use policy::{Child, Parent, Policy, Uct};
pub use pool::slot_words;
pub use proof::Proof;
pub use puct::Puct;
pub use rand_core::Rng;
pub use random::{Stream, Streams, random_below};
pub use reward::{RewardRange, Rewards};
pub use scratch::{Buffer, Inline, Scratch};
pub use search::Stages;
pub use settings::Settings;
pub use single_player::{Sem, SpMcts};
pub use sync::AtomicU64;
pub use temperature::Temperature;
pub use traces::Traces;
pub use tree::Tree;
