//! A cluster in one process, for experiments at fixed playouts. The ranks take turns, and merge as real ones do.

use std::time::{Duration, Instant};

use pleach::cluster::{Load, Sharing, exchange_in_memory};
use pleach::{Limits, Report, StopReason, TreeError, share};
use pleach_engines::{Backend, Engine, Error, Move, Options, Position, Progress};

use crate::args::{SearchFlags, Simulation};

/// A sum comes back after the playouts of a period over this: 4 ms of the usual 20. Among 16 ranks it makes four hops.
const DELAY_DIVISOR: u64 = 5;

pub struct Simulated {
    ranks: Vec<Engine>,
    playouts: u64,
    exchanges: u64,
    /// Those of the last search.
    pub costs: Vec<Cost>,
}

/// What one exchange took.
pub struct Cost {
    pub loads: Vec<Load>,
    /// The time that all ranks took to note their gains, and to take in the sum before.
    pub merging: Duration,
}

impl Cost {
    /// The bytes of all ranks' own messages.
    pub fn bytes(&self) -> f64 {
        self.loads.iter().map(|load| load.own_bytes as f64).sum()
    }
}

impl Simulated {
    /// Each rank has the `options` of the `flags`, and a share of their playouts and their memory.
    pub fn new(
        Simulation { ranks, exchanges }: Simulation,
        flags: &SearchFlags,
        position: &Position,
        options: &Options,
    ) -> Result<Simulated, Error> {
        let playouts = flags.playouts.filter(|_| flags.time.is_none());
        let playouts = playouts.ok_or_else(|| {
            Error::Invalid("simulated ranks need --playouts, and take no --time".into())
        })?;
        let memory = flags.memory.unwrap_or_else(pleach::default_memory) / ranks as u64;
        let build = |rank| {
            Engine::with_options(position.clone(), &options.clone().rank(rank).memory(memory))
        };
        let ranks =
            (0..ranks).map(build).collect::<Result<_, _>>().map_err(|error| match error {
                Error::Search(pleach::Error::Tree(TreeError::PoolTooSmall { .. })) => {
                    Error::Invalid(format!(
                        "--memory is dealt out to {ranks} ranks, and in each {error}"
                    ))
                }
                _ => error,
            })?;
        Ok(Simulated { ranks, playouts, exchanges, costs: Vec::new() })
    }
}

/// What a solution from `start` scores.
pub fn points_after(start: &Position, moves: &[Move]) -> Option<i64> {
    start.after(moves).ok()?.score().map(|points| points as i64)
}

impl Backend for Simulated {
    fn search(&mut self, limits: Limits, _: Progress<'_>) -> Result<Report<Move>, Error> {
        let sharing =
            if self.exchanges > 1 { Sharing::every(Duration::MAX) } else { Sharing::REDUCE };
        let (count, mut sum) = (self.ranks.len(), None);
        self.costs.clear();
        for period in 0..self.exchanges as usize {
            let (mut all, mut merging, mut is_over) = (Vec::new(), Duration::ZERO, false);
            for (number, rank) in self.ranks.iter_mut().enumerate() {
                let mut playouts =
                    share(share(self.playouts, count, number), self.exchanges as usize, period);
                if let Some(sum) = &sum {
                    let early = playouts.div_ceil(DELAY_DIVISOR);
                    rank.run(limits.clone().playouts(early))?;
                    playouts -= early;
                    timed(&mut merging, || rank.absorb(sum, sharing));
                }
                let report = rank.run(limits.clone().playouts(playouts))?;
                is_over |=
                    matches!(report.stopped_by, Some(StopReason::Solved | StopReason::Interrupt));
                all.push(timed(&mut merging, || rank.gains(sharing)));
            }
            let (total, loads) = exchange_in_memory(all);
            sum = Some(total);
            self.costs.push(Cost { loads, merging });
            if is_over {
                break;
            }
        }
        sum.iter().for_each(|sum| self.ranks.iter_mut().for_each(|rank| rank.absorb(sum, sharing)));
        let stopped = limits.reached(Instant::now());
        let mut report = self.ranks[0].run(limits.playouts(0))?;
        report.stopped_by = stopped.or(report.stopped_by);
        Ok(report)
    }

    fn restart(&mut self, position: Position) -> Result<(), Error> {
        self.ranks.iter_mut().try_for_each(|rank| rank.restart(position.clone()))
    }

    fn advance(&mut self, moves: &[Move]) -> Result<(), Error> {
        self.ranks.iter_mut().try_for_each(|rank| rank.advance(moves))
    }

    fn solution(&self) -> Result<Vec<Move>, Error> {
        let (start, solutions) =
            (self.engine().position(), self.ranks.iter().map(Engine::solution));
        Ok(solutions.max_by_key(|moves| points_after(&start, moves)).unwrap_or_default())
    }

    fn engine(&self) -> &Engine {
        &self.ranks[0]
    }
}

fn timed<T>(total: &mut Duration, work: impl FnOnce() -> T) -> T {
    let start = Instant::now();
    let outcome = work();
    *total += start.elapsed();
    outcome
}
