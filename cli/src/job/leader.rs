//! Rank 0's search, which has every rank do what it does.

use pleach::cluster::Traffic;
use pleach::nested::Solution;
use pleach::{Limits, Move as _, Report};
use pleach_engines::{Backend, Engine, Error, Method, Move, Options, Position, Progress, solve_in};

use super::orders::{self, Answer, Order, after_run};
use super::state::{JOB, Job, words};
use crate::args::SearchFlags;
use crate::failure::Failure;
use crate::output;

struct Leader(Engine);

/// Gives an order, does this rank's part, and waits for the others.
fn lead(
    order: &Order,
    own: impl FnOnce(&mut Job) -> Result<Answer, Failure>,
) -> Result<Answer, Error> {
    JOB.with_borrow_mut(|job| {
        let job = job.as_mut().expect("a leader is in a job");
        orders::give(job, order);
        let own = own(job);
        orders::answers(job, own).map_err(|failure| Error::Other(failure.into()))
    })
}

/// Builds an engine on every rank.
pub fn build(
    flags: &SearchFlags,
    position: Position,
    options: &Options,
) -> Result<Box<dyn Backend>, Error> {
    let mut engine = None;
    let order = Order::Build {
        words: words(),
        position: Box::new(position.clone()),
        seed: options.given_seed(),
    };
    let answer = lead(&order, |job| {
        let (built, warning) = job.place.build(flags, position, options.clone())?;
        engine = Some(built);
        Ok(warning.map_or(Answer::Done, Answer::Warning))
    })?;
    if let Answer::Warning(text) = answer {
        output::warn(&text);
    }
    Ok(Box::new(Leader(engine.expect("no rank has failed"))))
}

/// Solves the position for which the ranks have last built an engine. Returns the ranks and this one's traffic too.
pub fn solve(
    flags: &SearchFlags,
    start: &Position,
    method: Method,
    seed: u64,
    limits: Limits,
) -> Result<(Solution<Move>, (usize, Traffic)), Error> {
    let mut found = None;
    lead(
        &Order::Solve { is_nested: method == Method::Nested },
        |Job { cluster, place, .. }| {
            let options = place.options(flags, flags.options().seed(seed).method(method));
            let (answer, outcome) = after_run(solve_in(cluster, start, &options, limits, |_| ()));
            found = Some(outcome.map(|best| (best, (cluster.ranks(), cluster.traffic()))));
            answer
        },
    )?;
    found.expect("rank 0 has run")
}

impl Backend for Leader {
    fn search(
        &mut self,
        limits: Limits,
        (period, progress): Progress<'_>,
    ) -> Result<Report<Move>, Error> {
        let mut report = None;
        lead(&Order::Run, |job| {
            let (answer, outcome) =
                after_run(self.0.run_in(&mut job.cluster, job.sharing, limits, period, progress));
            report = Some(outcome);
            answer
        })?;
        report.expect("rank 0 has run")
    }

    fn restart(&mut self, position: Position) -> Result<(), Error> {
        lead(&Order::Restart(Box::new(position.clone())), |_| {
            Answer::done(self.0.restart(position))
        })
        .map(drop)
    }

    fn advance(&mut self, moves: &[Move]) -> Result<(), Error> {
        let codes = moves.iter().map(|mv| mv.encode()).collect();
        lead(&Order::Advance(codes), |_| Answer::done(self.0.advance(moves))).map(drop)
    }

    fn solution(&self) -> Result<Vec<Move>, Error> {
        match lead(&Order::Tell, |_| Ok(Answer::solution(&self.0)))? {
            Answer::Solution { moves, .. } => Ok(moves.into_iter().map(Move::decode).collect()),
            _ => unreachable!("every rank tells its solution"),
        }
    }

    fn engine(&self) -> &Engine {
        &self.0
    }
}
