//! What rank 0 tells the others. Each order but the last is answered by all.

use std::cmp::Reverse;
use std::time::Duration;

use pleach::Move;
use pleach_engines::{Engine, Error, Position};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::state::Job;
use crate::failure::Failure;
use crate::simulation::points_after;

/// Moves are their codes.
#[derive(Serialize, Deserialize)]
pub enum Order {
    Build {
        words: Vec<String>,
        position: Box<Position>,
        seed: Option<u64>,
    },
    Restart(Box<Position>),
    Advance(Vec<u64>),
    Run,
    /// For the best game that a tree's playouts have found.
    Tell,
    /// With no tree.
    Solve {
        is_nested: bool,
    },
    Leave,
}

#[derive(Serialize, Deserialize)]
pub enum Answer {
    Done,
    Warning(String),
    Solution { points: i64, moves: Vec<u64> },
    Refused(String),
    Failed(String),
}

impl Answer {
    pub fn done(outcome: Result<(), Error>) -> Result<Answer, Failure> {
        Ok(outcome.map(|()| Answer::Done)?)
    }

    pub fn solution(engine: &Engine) -> Answer {
        let moves = engine.solution();
        let points = points_after(&engine.position(), &moves).unwrap_or(i64::MIN);
        Answer::Solution { points, moves: moves.into_iter().map(Move::encode).collect() }
    }

    /// Rank 0 hears only the answer that matters most.
    fn weight(&self) -> (u8, i64) {
        match *self {
            Answer::Done => (0, 0),
            Answer::Solution { points, .. } => (1, points),
            Answer::Warning(_) => (2, 0),
            Answer::Refused(_) | Answer::Failed(_) => (3, 0),
        }
    }

    pub fn of(outcome: Result<Answer, Failure>) -> Answer {
        outcome.unwrap_or_else(|failure| match failure {
            Failure::Input(cause) => Answer::Refused(cause),
            other => Answer::Failed(other.to_string()),
        })
    }
}

fn encode(value: &impl Serialize) -> Vec<u8> {
    postcard::to_stdvec(value).expect("an order can be encoded")
}

fn decode<T: DeserializeOwned>(bytes: &[u8]) -> T {
    postcard::from_bytes(bytes).expect("all ranks are the same build")
}

/// One message of all ranks', by `choose`. If a rank is silent, it says so and ends the job.
fn combine(
    job: &mut Job,
    timeout: Duration,
    message: Vec<u8>,
    choose: fn(Vec<u8>, Vec<u8>) -> Vec<u8>,
) -> Vec<u8> {
    job.cluster.set_timeout(timeout);
    let total = job.cluster.combine(message, choose).unwrap_or_else(|error| {
        Failure::from(error).report();
        // Finalising would wait for ever. The launcher ends a job of which a rank has left without it.
        std::process::exit(1)
    });
    job.cluster.set_timeout(job.timeout);
    total
}

/// Only an order is not empty.
pub fn give(job: &mut Job, order: &Order) {
    combine(job, job.timeout, encode(order), Ord::max);
}

/// Rank 0 may be waiting for its user, so there is no timeout.
pub fn take(job: &mut Job) -> Order {
    decode(&combine(job, Duration::MAX, Vec::new(), Ord::max))
}

/// The weightiest answer, and of equal ones the lowest rank's.
pub fn answers(job: &mut Job, own: Result<Answer, Failure>) -> Result<Answer, Failure> {
    let weightier = |first, second| {
        std::cmp::max_by_key(first, second, |bytes: &Vec<u8>| {
            let (rank, answer): (usize, Answer) = decode(bytes);
            (answer.weight(), Reverse(rank))
        })
    };
    let own = encode(&(job.cluster.rank(), Answer::of(own)));
    let (rank, answer): (usize, _) = decode(&combine(job, job.timeout, own, weightier));
    let failure = match answer {
        Answer::Refused(cause) => Failure::Input(cause),
        Answer::Failed(cause) => Failure::System(cause),
        answer => return Ok(answer),
    };
    Err(if rank == 0 { failure } else { failure.of(&format!("rank {rank}")) })
}

/// The answer to `Run` or `Solve`. A rank that only heard of another's failure leaves the telling to that one.
pub fn after_run<T>(outcome: Result<T, Error>) -> (Result<Answer, Failure>, Result<T, Error>) {
    match outcome {
        Ok(report) => (Ok(Answer::Done), Ok(report)),
        Err(error @ Error::Search(pleach::Error::Rank { .. })) => (Ok(Answer::Done), Err(error)),
        Err(error @ Error::Invalid(_)) => (Err(Failure::input(&error)), Err(error)),
        Err(error) => (Err(Failure::System(error.to_string())), Err(error)),
    }
}
