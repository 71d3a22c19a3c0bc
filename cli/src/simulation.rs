//! A cluster in one process, for experiments at fixed playouts. The ranks take turns, and merge as real
//! ones do, but with no delay.

use std::time::Duration;

use pleach::cluster::{Gains, Sharing};
use pleach::{Limits, Report, StopReason};
use pleach_engines::{Backend, Engine, Error, Move, Options, Position, Progress};

use crate::args::{SearchFlags, Simulation};

pub struct Simulated {
    ranks: Vec<Engine>,
    playouts: u64,
    exchanges: u64,
    /// The nodes in each message of the last search.
    pub messages: Vec<usize>,
}

impl Simulated {
    /// Each rank has the `options` and the playouts of `flags`, and a share of their memory.
    pub fn new(
        Simulation { ranks, exchanges }: Simulation,
        flags: &SearchFlags,
        position: &Position,
        options: &Options,
    ) -> Result<Simulated, Error> {
        let memory = flags.memory.unwrap_or_else(pleach::default_memory) / ranks as u64;
        let build = |rank| {
            Engine::with_options(position.clone(), &options.clone().rank(rank).memory(memory))
        };
        let ranks = (0..ranks).map(build).collect::<Result<_, _>>()?;
        Ok(Simulated {
            ranks,
            playouts: flags.playouts.unwrap_or_default(),
            exchanges,
            messages: Vec::new(),
        })
    }
}

/// Of several ranks' solutions from `start`, the one that scores the most.
pub fn best_solution(
    start: &Position,
    solutions: impl IntoIterator<Item = Vec<Move>>,
) -> Vec<Move> {
    let score = |moves: &Vec<Move>| start.after(moves).ok()?.points().map(|points| points as i64);
    solutions.into_iter().max_by_key(score).unwrap_or_default()
}

impl Backend for Simulated {
    fn search(&mut self, limits: Limits, _: Progress<'_>) -> Result<Report<Move>, Error> {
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

    fn restart(&mut self, position: Position) -> Result<(), Error> {
        self.ranks.iter_mut().try_for_each(|rank| rank.restart(position.clone()))
    }

    fn advance(&mut self, moves: &[Move]) -> Result<(), Error> {
        self.ranks.iter_mut().try_for_each(|rank| rank.advance(moves))
    }

    fn solution(&self) -> Result<Vec<Move>, Error> {
        Ok(best_solution(&self.engine().position(), self.ranks.iter().map(Engine::solution)))
    }

    fn engine(&self) -> &Engine {
        &self.ranks[0]
    }
}
