//! What users bring: moves of any type, hidden information, simulators, puzzles and tactics.

mod hidden;
mod lending;
mod listed;
mod lookahead;
mod panics;
mod sampled;
mod sequence;
mod stuck;

use pleach::{Limits, Scheduler};

fn playouts(count: u64) -> Limits {
    Limits::new().playouts(count)
}

/// A builder with each scheduler in turn, on three threads and with small blocks.
macro_rules! each_scheduler {
    ($builder:expr) => {
        pleach::Scheduler::ALL.iter().map(|&scheduler| {
            let builder = $builder.scheduler(scheduler).threads(3).memory(8 << 20).seed(1);
            (scheduler, if super::has_blocks(scheduler) { builder.block_size(2) } else { builder })
        })
    };
}

use each_scheduler;

fn has_blocks(scheduler: Scheduler) -> bool {
    Scheduler::WITH_BLOCKS.contains(&scheduler)
}

/// Asserts that a result is an error whose message has these `words`.
#[track_caller]
fn assert_refused<T>(result: Result<T, pleach::Error>, words: &str) {
    let message = result.err().expect("it should be refused").to_string();
    assert!(message.contains(words), "{message}");
}
