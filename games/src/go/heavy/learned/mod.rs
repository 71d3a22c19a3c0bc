//! Priors that are learned from a teacher's policy, after Rémi Coulom, *Computing Elo Ratings of Move Patterns in the Game
//! of Go*. A move's prior is `exp` of the sum of its features' weights. At a well-visited node, a network improves on that.

mod expert;
mod features;
mod ladder;
pub mod network;
mod patterns;
mod tables;
#[cfg(test)]
mod tests;

pub use expert::Expert;
pub use features::{Feature, Seen, Sink, features};
pub(in crate::go) use tables::priors;
pub use tables::{BUCKETS, FORMAT, UNITS, WAYS, bucket_and_check};
