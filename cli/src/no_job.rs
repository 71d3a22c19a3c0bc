//! What stands in for `job/` in a build without the `mpi` feature.

use pleach::Limits;
use pleach::cluster::Traffic;
use pleach::nested::Solution;
use pleach_engines::{Backend, Error, Method, Move, Options, Position};

use crate::args::{ClusterFlags, Command, SearchFlags};
use crate::failure::Failure;

pub fn run(program: impl FnOnce() -> Result<(), Failure>) -> Result<(), Failure> {
    program()
}

pub fn check(command: &Command) -> Result<(), Failure> {
    command
        .on_cluster()
        .map_or(Ok(()), |(_, flags)| flags.sharing(false).and(flags.timeout(false)).map(drop))
}

pub fn is_running() -> bool {
    false
}

pub fn build(_: &SearchFlags, _: Position, _: &Options) -> Result<Box<dyn Backend>, Error> {
    Err(Error::Invalid(ClusterFlags::NO_MPI.into()))
}

pub fn solve(
    _: &SearchFlags,
    _: &Position,
    _: Method,
    _: u64,
    _: Limits,
) -> Result<(Solution<Move>, (usize, Traffic)), Error> {
    Err(Error::Invalid(ClusterFlags::NO_MPI.into()))
}

pub fn library() -> Result<String, &'static str> {
    Err(ClusterFlags::NO_MPI)
}
