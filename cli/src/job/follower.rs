//! A rank other than 0, which does as it is told.

use std::time::Duration;

use clap::Parser;
use pleach::{Limits, Move};
use pleach_engines::Position;

use super::orders::{self, Answer, Order, after_run};
use super::state::Job;
use crate::args::{Args, SearchFlags};

pub fn follow(mut job: Job) {
    let mut order = orders::take(&mut job.cluster);
    while let Order::Build { words, position, seed } = order {
        let args = Args::try_parse_from(words).expect("rank 0 has read these flags");
        let (flags, _) = args.command.on_cluster().expect("the command is one for a cluster");
        order = serve(&mut job, flags, *position, seed);
    }
}

/// Builds an engine and carries out orders on it. Returns the first that is not for this engine. Rank 0
/// hears of every failure, and reports it.
fn serve(job: &mut Job, flags: &SearchFlags, position: Position, seed: Option<u64>) -> Order {
    let (mut engine, mut answer) =
        match job.place.build(flags, position, flags.options().seed(seed)) {
            Ok((engine, answer)) => (Some(engine), Ok(answer)),
            Err(failure) => (None, Err(failure)),
        };
    loop {
        orders::answers(&mut job.cluster, answer).ok();
        answer = match (orders::take(&mut job.cluster), &mut engine) {
            (Order::Restart(position), Some(engine)) => Answer::done(engine.restart(*position)),
            (Order::Advance(codes), Some(engine)) => Answer::done(
                engine.advance(&codes.into_iter().map(Move::decode).collect::<Vec<_>>()),
            ),
            (Order::Run, Some(engine)) => {
                after_run(engine.run_in(
                    &mut job.cluster,
                    job.sharing,
                    Limits::new(),
                    Duration::MAX,
                    |_| (),
                ))
                .0
            }
            (Order::Solve, Some(engine)) => Ok(Answer::solution(engine)),
            (other, _) => return other,
        };
    }
}
