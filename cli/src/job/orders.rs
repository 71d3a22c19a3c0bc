//! What rank 0 tells the others. Each order but the last is answered by all.

use pleach::Move;
use pleach::cluster::Cluster;
use pleach_engines::{Engine, Error, Position};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::failure::Failure;

/// Moves are their codes.
#[derive(Serialize, Deserialize)]
pub enum Order {
    Build { words: Vec<String>, position: Box<Position>, seed: Option<u64> },
    Restart(Box<Position>),
    Advance(Vec<u64>),
    Run,
    Solve,
    Leave,
}

#[derive(Serialize, Deserialize)]
pub enum Answer {
    Done,
    Warning(String),
    Solution(Vec<u64>),
    Refused(String),
    Failed(String),
}

impl Answer {
    pub fn done(outcome: Result<(), Error>) -> Result<Answer, Failure> {
        Ok(outcome.map(|()| Answer::Done)?)
    }

    pub fn solution(engine: &Engine) -> Answer {
        Answer::Solution(engine.solution().into_iter().map(Move::encode).collect())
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

pub fn give(cluster: &mut Cluster<'_>, order: &Order) {
    cluster.gather(encode(order));
}

pub fn take(cluster: &mut Cluster<'_>) -> Order {
    decode(&cluster.gather(Vec::new())[0])
}

/// Every rank's answer, or the first failure.
pub fn answers(
    cluster: &mut Cluster<'_>,
    own: Result<Answer, Failure>,
) -> Result<Vec<Answer>, Failure> {
    let read = |(rank, bytes): (usize, Vec<u8>)| {
        let failure = match decode(&bytes) {
            Answer::Refused(cause) => Failure::Input(cause),
            Answer::Failed(cause) => Failure::System(cause),
            answer => return Ok(answer),
        };
        Err(if rank == 0 { failure } else { failure.of(&format!("rank {rank}")) })
    };
    cluster.gather(encode(&Answer::of(own))).into_iter().enumerate().map(read).collect()
}

/// The answer to `Run`. A rank that only heard of another's failure leaves the telling to that one.
pub fn after_run<T>(outcome: Result<T, Error>) -> (Result<Answer, Failure>, Result<T, Error>) {
    match outcome {
        Ok(report) => (Ok(Answer::Done), Ok(report)),
        Err(error @ Error::Search(pleach::Error::Rank { .. })) => (Ok(Answer::Done), Err(error)),
        Err(error) => (Err(Failure::System(error.to_string())), Err(error)),
    }
}
