//! The ways of measuring that the experiments share.

use std::cell::OnceCell;
use std::time::Duration;

use indicatif::ProgressBar;
use pleach::matches::{Finished, derived_seed};
use pleach::{Report, Scheduler, StopHandle};
use pleach_engines::{Backend, GameKind, Move, PolicyKind, Position};

use super::finding::Estimate;
use crate::args::{BenchArgs, SearchFlags};
use crate::backend;
use crate::failure::Failure;
use crate::output::counted;
use crate::set_up::match_from;

pub struct Lab<'a> {
    pub args: &'a BenchArgs,
    pub board: &'a Position,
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

impl Lab<'_> {
    /// The playouts that take a fraction of a second on one thread.
    pub fn playouts(&self) -> u64 {
        match self.board.kind() {
            GameKind::Hex => 1 << 20,
            GameKind::Othello => 1 << 18,
            _ => 1 << 14,
        }
    }

    /// The user's flags, with the `usual` limit unless they have one.
    pub fn flags(&self, usual: Usual) -> SearchFlags {
        let flags = self.args.search.plain(self.board.kind());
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
    pub fn search(&self, flags: &SearchFlags, round: usize) -> Result<Report<Move>, Failure> {
        self.run(&mut *backend::build(flags, self.board, self.seed(round))?, flags)
    }

    /// Runs `search` within the limits of `flags`.
    pub fn run(
        &self,
        search: &mut dyn Backend,
        flags: &SearchFlags,
    ) -> Result<Report<Move>, Failure> {
        Ok(search
            .search(flags.limits().stop_handle(self.stop.clone()), (Duration::MAX, &mut |_| ()))?)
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
        self.matches_showing(pairs, &mut |_, _| ())
    }

    /// The same, and shows `seen` each game with the index of its pair.
    pub fn matches_showing(
        &self,
        pairs: Vec<[SearchFlags; 2]>,
        seen: &mut dyn FnMut(usize, Finished<Position>),
    ) -> Vec<Option<Estimate>> {
        self.expect(pairs.len() * self.args.games as usize);
        let mut play = |(index, pair): (usize, [SearchFlags; 2])| {
            // No tree is kept, so that each move has just its own budget.
            let [first, second] = pair.map(|flags| backend::entrant(&flags, None, false));
            let contest = match_from(self.board, &self.args.position)
                .games(self.args.games)
                .opening(if self.board.kind().is_puzzle() { 0 } else { OPENING })
                .seed(self.seed(index))
                .stop_handle(self.stop.clone());
            let score = contest.play_with_progress(&first, &second, |game, _| {
                seen(index, game);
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
        let start = if self.board.kind().is_puzzle() {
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

/// 1, 2, 4 and so on, and last of all `most`.
pub fn doubling_to(most: usize) -> Vec<usize> {
    (0..).map(|power| 1 << power).take_while(|&count| count < most).chain([most]).collect()
}

/// The user's scheduler beside `tree` if it is another one, and otherwise all of `usual`.
pub fn chosen(flags: &SearchFlags, usual: &[Scheduler]) -> Vec<Scheduler> {
    let wanted = |scheduler: &Scheduler| {
        [Scheduler::Tree, *scheduler].contains(&flags.scheduler) || *scheduler == Scheduler::Tree
    };
    let possible = |scheduler: &Scheduler| {
        let untraced =
            flags.policy == Some(PolicyKind::Rave) && Scheduler::WITH_BLOCKS.contains(scheduler);
        !untraced && (!flags.on_gpu() || Scheduler::ON_DEVICES.contains(scheduler))
    };
    usual.iter().copied().filter(wanted).filter(possible).collect()
}
