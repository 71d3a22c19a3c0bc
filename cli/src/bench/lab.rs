//! The ways of measuring that the experiments share.

use std::cell::OnceCell;
use std::time::Duration;

use indicatif::ProgressBar;
use pleach::{Report, StopHandle};

use super::finding::Estimate;
use crate::args::{BenchArgs, SearchFlags};
use crate::failure::Failure;
use crate::games::Board;
use crate::matches::{Match, derived_seed};
use crate::output::counted;

pub struct Lab<'a, B> {
    pub args: &'a BenchArgs,
    pub board: &'a B,
    pub stop: StopHandle,
    pub bar: ProgressBar,
    /// What stopped the experiment, if a measurement failed. The earlier ones are kept.
    pub failure: OnceCell<Failure>,
}

/// An experiment's own limit.
pub enum Usual {
    Playouts(u64),
    Milliseconds(u64),
}

/// The limits of `flags` in words.
pub fn limits(flags: &SearchFlags) -> String {
    let playouts = flags.playouts.map(|playouts| counted(playouts, "playout"));
    let time = flags.time().map(|time| format!("{time:?}"));
    playouts.into_iter().chain(time).collect::<Vec<_>>().join(" or ")
}

impl<B: Board> Lab<'_, B> {
    /// The user's flags, with the `usual` limit unless they have one.
    pub fn flags(&self, usual: Usual) -> SearchFlags {
        let flags = self.args.search.plain::<B>();
        match usual {
            _ if flags.playouts.is_some() || flags.time.is_some() => flags,
            Usual::Playouts(playouts) => SearchFlags { playouts: Some(playouts), ..flags },
            Usual::Milliseconds(time) => {
                SearchFlags { time: Some(Duration::from_millis(time)), ..flags }
            }
        }
    }

    /// The same, where a limit of the other kind would spoil the experiment.
    pub fn equal(&self, usual: Usual) -> Result<SearchFlags, Failure> {
        let (needed, other, given) = match usual {
            Usual::Playouts(_) => ("playouts", "time", self.args.search.time.is_some()),
            Usual::Milliseconds(_) => ("time", "playouts", self.args.search.playouts.is_some()),
        };
        if given {
            return Err(Failure::Input(format!(
                "this experiment compares at equal {needed}: give --{needed}, not --{other}"
            )));
        }
        Ok(self.flags(usual))
    }

    /// The seed that all measurements of one round share.
    pub fn seed(&self, round: usize) -> u64 {
        derived_seed(self.args.position.seed, round as u64)
    }

    /// A new search of the position.
    pub fn search(&self, flags: &SearchFlags, round: usize) -> Result<Report<B::Move>, Failure> {
        let mut search = flags.build(self.board.clone(), self.seed(round))?;
        search.run(flags.limits().stop_handle(self.stop.clone()))
    }

    /// Measures every case once in each round, and returns the samples of each. Rounds go forwards
    /// and backwards in turn, so that a drift in the machine's speed favours no case.
    pub fn rounds<T>(
        &self,
        cases: &[T],
        mut measure: impl FnMut(&T, usize) -> Result<f64, Failure>,
    ) -> Vec<Vec<f64>> {
        self.expect(cases.len() * self.args.repeats);
        let mut samples = vec![Vec::new(); cases.len()];
        // The first use of memory is the slowest, which would count against the first case.
        self.unless_failed(cases.iter().take(1).try_for_each(|case| measure(case, 0).map(drop)));
        for round in 0..self.args.repeats {
            for step in (0..cases.len()).take_while(|_| !self.stop.is_stopped()) {
                let case = if round % 2 == 0 { step } else { cases.len() - 1 - step };
                let sample = self.unless_failed(measure(&cases[case], round));
                samples[case].extend(sample.filter(|_| !self.stop.is_stopped()));
                self.bar.inc(1);
            }
        }
        samples
    }

    pub fn medians<T>(
        &self,
        cases: &[T],
        measure: impl FnMut(&T, usize) -> Result<f64, Failure>,
    ) -> Vec<Option<Estimate>> {
        self.rounds(cases, measure).iter().map(|samples| Estimate::median(samples)).collect()
    }

    /// How the spread of [`rounds`](Lab::rounds) is to be read.
    pub fn range(&self) -> String {
        format!("Median and range of {}.", counted(self.args.repeats as u64, "interleaved round"))
    }

    /// Plays a match for each pair, and returns the first sides' scores in per cent.
    pub fn matches(&self, pairs: Vec<[SearchFlags; 2]>) -> Vec<Option<Estimate>> {
        self.expect(pairs.len() * self.args.games as usize);
        let play = |(index, pair): (usize, [SearchFlags; 2])| {
            let contest = Match {
                start: self.board,
                position: &self.args.position,
                sides: [&pair[0].clone().into(), &pair[1].clone().into()],
                games: self.args.games,
                opening: if self.board.is_puzzle() { 0 } else { OPENING },
                jobs: None,
                gtp_timeout: Duration::MAX,
                seed: self.seed(index),
                stop: &self.stop,
            };
            let score = contest.play(|_, _| {
                self.bar.inc(1);
                Ok(())
            })?;
            let ([low, high], samples) =
                (score.interval().map(|end| 100.0 * end), score.games() as usize);
            Ok(score.share().map(|share| Estimate { value: 100.0 * share, low, high, samples }))
        };
        pairs.into_iter().enumerate().map(|pair| self.unless_failed(play(pair))?).collect()
    }

    /// How the spread of [`matches`](Lab::matches) is to be read.
    pub fn interval(&self) -> String {
        let start = if self.board.is_puzzle() {
            "won by the higher score".into()
        } else {
            format!("from {OPENING} random moves")
        };
        format!("Score and 95% interval of {}, {start}.", counted(self.args.games.into(), "game"))
    }

    fn unless_failed<T>(&self, outcome: Result<T, Failure>) -> Option<T> {
        outcome.map_err(|failure| (self.failure.set(failure), self.stop.stop())).ok()
    }

    fn expect(&self, steps: usize) {
        self.bar.reset();
        self.bar.set_length(steps as u64);
    }
}

/// The random moves that start each pair of games, so that one opening does not decide a match.
const OPENING: u32 = 2;
