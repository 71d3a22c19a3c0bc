//! A rank other than 0, which does as it is told.

use std::time::Duration;

use clap::Parser;
use pleach::{Limits, Move};
use pleach_engines::{Method, Position, solve_in};

use super::orders::{self, Answer, Order, after_run};
use super::state::Job;
use crate::args::{Args, SearchFlags};

pub fn follow(mut job: Job) {
    let mut order = orders::take(&mut job);
    while let Order::Build { words, position, seed } = order {
        let args = Args::try_parse_from(words).expect("rank 0 has read these flags");
        let (flags, terms) = args.command.on_cluster().expect("the command is one for a cluster");
        job.timeout = terms.timeout(true).expect("rank 0 has checked it");
        order = serve(&mut job, flags, *position, seed);
    }
}

/// Builds an engine and carries out orders on it. Returns the first that is not for this engine. Rank 0
/// hears of every failure, and reports it.
fn serve(job: &mut Job, flags: &SearchFlags, position: Position, seed: Option<u64>) -> Order {
    let (mut engine, mut answer) =
        match job.place.build(flags, position, flags.options().seed(seed)) {
            Ok((engine, warning)) => {
                (Some(engine), Ok(warning.map_or(Answer::Done, Answer::Warning)))
            }
            Err(failure) => (None, Err(failure)),
        };
    loop {
        orders::answers(job, answer).ok();
        answer = match (orders::take(job), &mut engine) {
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
            (Order::Tell, Some(engine)) => Ok(Answer::solution(engine)),
            (Order::Solve { is_nested }, Some(engine)) => {
                let method = if is_nested { Method::Nested } else { Method::Anneal };
                let options = job.place.options(flags, flags.options().seed(seed).method(method));
                after_run(solve_in(
                    &mut job.cluster,
                    &engine.position(),
                    &options,
                    Limits::new(),
                    |_| (),
                ))
                .0
            }
            (other, _) => return other,
        };
    }
}
