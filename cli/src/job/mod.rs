//! The program as a job under MPI. Without the feature, `no_job.rs` stands in.
//!
//! Rank 0 runs the command as any one process would, but its search is a [`leader`], which has the other
//! ranks do all that it does. They read no flags or input of their own, and print nothing.

mod follower;
mod leader;
mod orders;
mod place;
mod state;

use std::env;

pub use leader::{build, solve};
use orders::Order;
use place::Place;
use pleach::cluster::{Cluster, Mpi, Sharing};
use pleach::mpi::{self, Threading};
use pleach_engines::matches::LAUNCHER_VARIABLES;
use state::{JOB, Job, words};

use crate::args::{ClusterFlags, Command};
use crate::failure::Failure;

/// Whether to start MPI. That is settled before the flags are read, so that one rank reports bad ones.
fn is_wanted(words: &[String]) -> bool {
    let mode = words.iter().enumerate().rev().find_map(|(index, word)| {
        let apart = words.get(index + 1).filter(|_| word == "--cluster");
        word.strip_prefix("--cluster=").or(apart.map(String::as_str))
    });
    let launched = LAUNCHER_VARIABLES.iter().any(|name| env::var_os(name).is_some());
    let fitting =
        words.get(1).is_some_and(|command| ["search", "solve", "gtp"].contains(&command.as_str()));
    fitting && mode.map_or(launched, |mode| mode != "off")
}

/// Runs `program` on rank 0, or in a process that is no rank.
pub fn run(program: impl FnOnce() -> Result<(), Failure>) -> Result<(), Failure> {
    if !is_wanted(&words()) {
        return program();
    }
    let (universe, _) =
        mpi::initialize_with_threading(Threading::Funneled).expect("MPI is started once");
    let world = universe.world();
    let cluster = match Mpi::new(&world).and_then(Cluster::new) {
        Ok(cluster) => cluster,
        Err(error) => {
            // Finalising could wait for ever for a rank of another version. Any exit without it ends the job.
            if mpi::topology::Communicator::rank(&world) != 0 {
                std::thread::sleep(std::time::Duration::from_secs(1));
            }
            std::mem::forget(universe);
            return Err(error.into());
        }
    };
    let job = Job {
        cluster,
        place: Place::of(&world),
        sharing: Sharing::REDUCE,
        timeout: ClusterFlags::USUAL_TIMEOUT,
    };
    if job.cluster.rank() != 0 {
        follower::follow(job);
        return Ok(());
    }
    JOB.set(Some(job));
    let outcome = program();
    JOB.take().iter_mut().for_each(|job| orders::give(job, &Order::Leave));
    outcome
}

pub fn check(command: &Command) -> Result<(), Failure> {
    let Some((_, flags)) = command.on_cluster() else { return Ok(()) };
    JOB.with_borrow_mut(|job| {
        let terms = (flags.sharing(job.is_some())?, flags.timeout(job.is_some())?);
        job.iter_mut().for_each(|job| (job.sharing, job.timeout) = terms);
        Ok(())
    })
}

/// Whether this process is rank 0 of a job.
pub fn is_running() -> bool {
    JOB.with_borrow(Option::is_some)
}

/// The name of the MPI library.
pub fn library() -> Result<String, &'static str> {
    let version = mpi::environment::library_version().unwrap_or_default();
    Ok(version.split([',', '\n', '\0']).next().unwrap_or_default().into())
}
