//! Loom models of the shipped core, through its public API, and of the host's files that share state.
//! `verification/run loom` runs them.
//!
//! A race on an atomic is no error to loom, so each model asserts on what it reads. The messages of
//! those assertions are what `verification/run races` expects of the broken variants.

#![cfg(all(loom, test))]

mod allocation;
mod backup;
mod budget;
mod cache;
mod chains;
#[path = "../../../host/src/schedulers/conveyor.rs"]
mod conveyor;
mod distinct;
mod expansion;
mod forest;
mod helpers;
#[path = "../../../games/src/keys.rs"]
mod keys;
mod knowledge;
mod memo;
mod pipeline;
mod returns;
mod search;
mod sequence;
mod setup;
mod shortlists;
mod sync;
mod trails;
