//! What a rank knows of its job.

use std::cell::RefCell;
use std::env;
use std::time::Duration;

use pleach::cluster::{Cluster, Sharing};

use super::place::Place;

pub struct Job {
    pub cluster: Cluster<'static>,
    pub place: Place,
    pub sharing: Sharing,
    /// How long it waits for another rank, but for rank 0's next order.
    pub timeout: Duration,
}

thread_local! {
    /// Only the main thread of rank 0 has one.
    pub static JOB: RefCell<Option<Job>> = const { RefCell::new(None) };
}

pub fn words() -> Vec<String> {
    env::args_os().map(|word| word.to_string_lossy().into_owned()).collect()
}
