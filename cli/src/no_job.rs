//! What stands in for `job/` in a build without the `mpi` feature.

use crate::args::{ClusterFlags, Command, SearchFlags};
use crate::engine::Engine;
use crate::failure::Failure;
use crate::games::Board;

/// No position is sent anywhere.
pub trait Portable {}

impl<B> Portable for B {}

pub fn run(program: impl FnOnce() -> Result<(), Failure>) -> Result<(), Failure> {
    program()
}

pub fn check(command: &Command) -> Result<(), Failure> {
    command.on_cluster().map_or(Ok(()), |(_, _, flags)| flags.sharing(false).map(drop))
}

pub fn is_running() -> bool {
    false
}

pub fn build<B: Board>(
    flags: &SearchFlags,
    position: B,
    seed: u64,
    side_lines: usize,
) -> Result<Box<dyn Engine<B>>, Failure> {
    flags.build_with_lines(position, seed, side_lines)
}

pub fn library() -> Result<String, &'static str> {
    Err(ClusterFlags::NO_MPI)
}
