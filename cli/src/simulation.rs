//! A cluster in one process, for experiments at fixed playouts. The ranks take turns, and merge as real
//! ones do, but with no delay.

use std::time::Duration;

use pleach::cluster::{Gains, Sharing};
use pleach::{Limits, Report, StopReason, Walk};

use crate::args::SearchFlags;
use crate::engine::{Engine, Progress, Rank, best_solution};
use crate::failure::Failure;
use crate::games::Board;

#[derive(Clone, Copy)]
pub struct Simulation {
    pub ranks: usize,
    /// The exchanges in each search, the last included. One is as under reduce.
    pub exchanges: u64,
}

impl Simulation {
    /// Each rank has the playouts of `flags`, and a share of their memory.
    pub fn build<B: Board>(
        self,
        flags: &SearchFlags,
        position: &B,
        seed: u64,
    ) -> Result<Box<dyn Engine<B>>, Failure> {
        Ok(Box::new(self.start(flags, position, seed)?))
    }

    pub fn start<B: Board>(
        self,
        flags: &SearchFlags,
        position: &B,
        seed: u64,
    ) -> Result<Simulated<B>, Failure> {
        let memory = flags.memory.unwrap_or_else(pleach::default_memory) / self.ranks as u64;
        let build =
            |rank| flags.finish(flags.builder(position.clone(), seed)?.rank(rank).memory(memory));
        Ok(Simulated {
            ranks: (0..self.ranks).map(build).collect::<Result<_, _>>()?,
            playouts: flags.playouts.unwrap_or_default(),
            exchanges: self.exchanges,
            messages: Vec::new(),
        })
    }
}

pub struct Simulated<B: Board> {
    ranks: Vec<Box<dyn Rank<B>>>,
    playouts: u64,
    exchanges: u64,
    /// The nodes in each message of the last search.
    pub messages: Vec<usize>,
}

impl<B: Board> Engine<B> for Simulated<B> {
    fn run_with_progress(
        &mut self,
        limits: Limits,
        _: Progress<'_, B::Move>,
    ) -> Result<Report<B::Move>, Failure> {
        let sharing =
            if self.exchanges > 1 { Sharing::every(Duration::MAX) } else { Sharing::REDUCE };
        let until = |round: u64| {
            (u128::from(self.playouts) * u128::from(round) / u128::from(self.exchanges)) as u64
        };
        self.messages.clear();
        for round in 1..=self.exchanges {
            let mut all = Gains::default();
            for rank in &mut self.ranks {
                let report = rank.run(limits.clone().playouts(until(round) - until(round - 1)))?;
                if report.stopped_by == Some(StopReason::Interrupt) {
                    return Ok(report);
                }
                let gains = rank.gains(sharing);
                self.messages.push(gains.len());
                all.add(&gains);
            }
            self.ranks.iter_mut().for_each(|rank| rank.absorb(&all, sharing));
        }
        self.ranks[0].run(limits.playouts(0))
    }

    fn restart(&mut self, position: B) -> Result<(), Failure> {
        self.ranks.iter_mut().try_for_each(|rank| rank.restart(position.clone()))
    }

    fn advance(&mut self, moves: &[B::Move]) -> Result<(), Failure> {
        self.ranks.iter_mut().try_for_each(|rank| rank.advance(moves))
    }

    fn advance_time(&self) -> Duration {
        self.ranks.iter().map(|rank| rank.advance_time()).sum()
    }

    fn walk(&self) -> Walk<'_, B> {
        self.ranks[0].walk()
    }

    fn solution(&self, seed: u64) -> Result<Vec<B::Move>, Failure> {
        let solutions: Result<Vec<_>, _> =
            self.ranks.iter().map(|rank| rank.solution(seed)).collect();
        Ok(best_solution(self.ranks[0].position(), solutions?))
    }
}
