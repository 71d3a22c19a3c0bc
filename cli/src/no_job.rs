//! What stands in for `job/` in a build without the `mpi` feature.

use pleach_engines::{Backend, Error, Options, Position};

use crate::args::{ClusterFlags, Command, SearchFlags};
use crate::failure::Failure;

pub fn run(program: impl FnOnce() -> Result<(), Failure>) -> Result<(), Failure> {
    program()
}

pub fn check(command: &Command) -> Result<(), Failure> {
    command.on_cluster().map_or(Ok(()), |(_, flags)| flags.sharing(false).map(drop))
}

pub fn is_running() -> bool {
    false
}

pub fn build(_: &SearchFlags, _: Position, _: &Options) -> Result<Box<dyn Backend>, Error> {
    Err(Error::Invalid(ClusterFlags::NO_MPI.into()))
}

pub fn library() -> Result<String, &'static str> {
    Err(ClusterFlags::NO_MPI)
}
