//! Rank 0's search, which has every rank do what it does.

use pleach::{Limits, Move as _, Report};
use pleach_engines::{Backend, Engine, Error, Move, Options, Position, Progress};

use super::orders::{self, Answer, Order, after_run};
use super::state::{JOB, Job, words};
use crate::args::SearchFlags;
use crate::failure::Failure;
use crate::output;
use crate::simulation::best_solution;

struct Leader(Engine);

/// Gives an order, does this rank's part, and waits for all answers.
fn lead(
    order: &Order,
    own: impl FnOnce(&mut Job) -> Result<Answer, Failure>,
) -> Result<Vec<Answer>, Error> {
    JOB.with_borrow_mut(|job| {
        let job = job.as_mut().expect("a leader is in a job");
        orders::give(&mut job.cluster, order);
        let own = own(job);
        orders::answers(&mut job.cluster, own).map_err(|failure| Error::Other(failure.into()))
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
    let answers = lead(&order, |job| {
        let (built, answer) = job.place.build(flags, position, options.clone())?;
        engine = Some(built);
        Ok(answer)
    })?;
    if let Some(Answer::Warning(text)) =
        answers.iter().find(|answer| matches!(answer, Answer::Warning(_)))
    {
        output::warn(text);
    }
    Ok(Box::new(Leader(engine.expect("no rank has failed"))))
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
        let answers = lead(&Order::Solve, |_| Ok(Answer::solution(&self.0)))?;
        let solutions = answers.into_iter().filter_map(|answer| match answer {
            Answer::Solution(codes) => Some(codes.into_iter().map(Move::decode).collect()),
            _ => None,
        });
        Ok(best_solution(&self.0.position(), solutions))
    }

    fn engine(&self) -> &Engine {
        &self.0
    }
}
