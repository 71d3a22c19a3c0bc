//! The experiments of `pleach bench`, and the forms of their findings.

mod cluster;
mod depth;
mod feed;
mod finding;
mod grid;
mod lab;
mod machine;
mod page;
mod plot;
mod puzzle;
mod repetition;
mod speed;
mod strength;
mod traffic;

use pleach::Scheduler;

use crate::args::{Experiment, PolicyName, SearchFlags};
use crate::failure::Failure;
use crate::games::Board;
pub use finding::Finding;
pub use lab::Lab;
pub use page::page;

pub fn run<B: Board>(lab: &Lab<'_, B>) -> Result<Vec<Finding>, Failure> {
    match lab.args.experiment {
        Experiment::Speed => speed::by_scheduler(lab),
        Experiment::Scaling => speed::by_threads(lab),
        Experiment::Grain => speed::by_tasks(lab),
        Experiment::Tokens => speed::by_tokens(lab),
        Experiment::Depth => depth::run(lab),
        Experiment::Effect => strength::effect(lab),
        Experiment::Strength => strength::at_equal_time(lab),
        Experiment::Root => strength::root(lab),
        Experiment::Puzzle => puzzle::run(lab),
        Experiment::Machine => machine::run(lab),
        Experiment::Traffic => traffic::run(lab),
        Experiment::Grid => grid::run(lab),
        Experiment::Repetition => repetition::run(lab),
        Experiment::Cluster => cluster::run(lab),
        Experiment::Feed => feed::run(lab),
    }
}

/// 1, 2, 4 and so on, and last of all `most`.
fn doubling_to(most: usize) -> Vec<usize> {
    (0..).map(|power| 1 << power).take_while(|&count| count < most).chain([most]).collect()
}

/// The user's scheduler beside `tree` if it is another one, and otherwise all of `usual`.
fn chosen(flags: &SearchFlags, usual: &[Scheduler]) -> Vec<Scheduler> {
    let wanted = |scheduler: &Scheduler| {
        [Scheduler::Tree, *scheduler].contains(&flags.scheduler) || *scheduler == Scheduler::Tree
    };
    let possible = |scheduler: &Scheduler| {
        let untraced =
            flags.policy == Some(PolicyName::Rave) && Scheduler::WITH_BLOCKS.contains(scheduler);
        !untraced && (!flags.on_gpu() || Scheduler::ON_DEVICES.contains(scheduler))
    };
    usual.iter().copied().filter(wanted).filter(possible).collect()
}
