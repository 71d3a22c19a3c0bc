//! Toy games and known answers that the tests compare searches with.

pub mod data;
mod exact;
mod ledger;
#[cfg(not(loom))]
pub mod only_move;
#[cfg(not(loom))]
mod playouts;
mod policy;
mod proofs;
mod task;
mod toy;
mod trees;

#[cfg(not(loom))]
pub use exact::best_score;
pub use exact::{Solver, legal_moves};
pub use ledger::{Ledger, Traced};
#[cfg(not(loom))]
pub use playouts::{after_random_moves, assert_playouts_agree, hex_after_random_moves};
pub use policy::{ByPrior, made_up_priors};
pub use proofs::assert_proofs_hold;
pub use task::Task;
pub use toy::{Generated, Line, Table};
pub use trees::{ConstantRng, Counts, counts, memory, rng};
