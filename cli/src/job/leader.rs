//! Rank 0's search, which has every rank do what it does.

use std::io::Write;
use std::time::Duration;

use pleach::{Limits, Move, Report, Walk};

use super::orders::{self, Answer, Order, after_run, encode};
use super::{JOB, Job, words};
use crate::args::SearchFlags;
use crate::engine::{Engine, Progress, Rank, best_solution};
use crate::failure::Failure;
use crate::games::Board;

struct Leader<B: Board>(Box<dyn Rank<B>>);

/// Gives an order, does this rank's part, and waits for all answers.
fn lead(
    order: &Order,
    own: impl FnOnce(&mut Job) -> Result<Answer, Failure>,
) -> Result<Vec<Answer>, Failure> {
    JOB.with_borrow_mut(|job| {
        let job = job.as_mut().expect("a leader is in a job");
        orders::give(&mut job.cluster, order);
        let own = own(job);
        orders::answers(&mut job.cluster, own)
    })
}

pub fn build<B: Board>(
    flags: &SearchFlags,
    position: B,
    seed: u64,
    side_lines: usize,
) -> Result<Box<dyn Engine<B>>, Failure> {
    let mut search = None;
    let answers =
        lead(&Order::Build { words: words(), position: encode(&position), seed }, |job| {
            let (built, answer) = job.place.build(flags, position, seed, side_lines)?;
            search = Some(built);
            Ok(answer)
        })?;
    if let Some(Answer::Warning(text)) =
        answers.iter().find(|answer| matches!(answer, Answer::Warning(_)))
    {
        writeln!(std::io::stderr(), "warning: {text}").ok();
    }
    Ok(Box::new(Leader(search.expect("no rank has failed"))))
}

impl<B: Board> Engine<B> for Leader<B> {
    fn run_with_progress(
        &mut self,
        limits: Limits,
        progress: Progress<'_, B::Move>,
    ) -> Result<Report<B::Move>, Failure> {
        let mut report = None;
        lead(&Order::Run, |job| {
            let (answer, outcome) =
                after_run(self.0.run_in(&mut job.cluster, job.sharing, limits, progress));
            report = Some(outcome);
            answer
        })?;
        report.expect("rank 0 has run")
    }

    fn restart(&mut self, position: B) -> Result<(), Failure> {
        lead(&Order::Restart(encode(&position)), |_| {
            self.0.restart(position).map(|()| Answer::Done)
        })
        .map(drop)
    }

    fn advance(&mut self, moves: &[B::Move]) -> Result<(), Failure> {
        let codes = moves.iter().map(|mv| mv.encode()).collect();
        lead(&Order::Advance(codes), |_| self.0.advance(moves).map(|()| Answer::Done)).map(drop)
    }

    fn advance_time(&self) -> Duration {
        self.0.advance_time()
    }

    fn walk(&self) -> Walk<'_, B> {
        self.0.walk()
    }

    fn solution(&self, seed: u64) -> Result<Vec<B::Move>, Failure> {
        let answers = lead(&Order::Solve { seed }, |_| super::follower::solution(&*self.0, seed))?;
        let solutions = answers.into_iter().filter_map(|answer| match answer {
            Answer::Solution(codes) => Some(codes.into_iter().map(Move::decode).collect()),
            _ => None,
        });
        Ok(best_solution(self.0.position(), solutions))
    }
}
