//! Searching a tree: gathering leaves, evaluating them, and backing their rewards up.

#[cfg(feature = "std")]
#[doc(hidden)]
#[allow(missing_docs)]
pub mod alone;
mod batch;
mod device;
mod distinct;
mod estimate;
mod evaluator;
mod growing;
#[cfg(feature = "std")]
mod heap;
mod iteration;
mod packet;
#[cfg(feature = "std")]
#[doc(hidden)]
#[allow(missing_docs)]
pub mod routes;
mod scratch;
#[cfg(feature = "std")]
#[doc(hidden)]
#[allow(missing_docs)]
pub mod singles;
mod solver;
mod stages;
#[cfg(feature = "std")]
mod trail;
mod waypoints;

pub use batch::{Batch, Gathered};
pub use device::{BlockEvaluator, Device, LaunchSize};
pub use estimate::Estimate;
pub use evaluator::{Evaluator, Leaves, Playouts};
#[cfg(feature = "std")]
pub use heap::Heap;
pub use iteration::Descent;
pub use scratch::{Buffer, Inline, Scratch};
pub use stages::Stages;
pub use waypoints::{Waypoint, Waypoints};

pub use crate::error::SearchError;
pub use crate::instruction_set::InstructionSet;
pub use crate::stop::StopReason;
