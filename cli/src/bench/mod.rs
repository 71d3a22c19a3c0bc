//! The experiments of `pleach bench`, and the forms of their findings.

mod cluster;
mod depth;
mod feed;
mod finding;
mod grid;
mod lab;
mod locks;
mod machine;
mod margins;
mod page;
mod plot;
mod puzzle;
mod repetition;
mod rocki;
mod speed;
mod strength;
mod traffic;

use crate::args::Experiment;
use crate::failure::Failure;
pub use finding::Finding;
pub use lab::Lab;
pub use page::page;

pub fn run(lab: &Lab<'_>) -> Result<Vec<Finding>, Failure> {
    match lab.args.experiment {
        Experiment::Speed => speed::by_scheduler(lab),
        Experiment::Scaling => speed::by_threads(lab),
        Experiment::Grain => speed::by_tasks(lab),
        Experiment::Locks => locks::run(lab),
        Experiment::Tokens => speed::by_tokens(lab),
        Experiment::Depth => depth::run(lab),
        Experiment::Effect => strength::effect(lab),
        Experiment::Strength => strength::at_equal_time(lab),
        Experiment::Root => strength::root(lab),
        Experiment::Puzzle => puzzle::run(lab),
        Experiment::Machine => machine::run(lab),
        Experiment::Traffic => traffic::run(lab),
        Experiment::Grid => grid::run(lab),
        Experiment::Rocki => rocki::run(lab),
        Experiment::Repetition => repetition::run(lab),
        Experiment::Cluster => cluster::worth(lab),
        Experiment::Exchange => cluster::exchange(lab),
        Experiment::Feed => feed::run(lab),
    }
}
