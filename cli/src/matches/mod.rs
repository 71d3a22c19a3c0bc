//! Matches between two sides, for `pleach match` and for benchmarks of strength.

mod connection;
mod player;
mod referee;
mod remote;
mod score;

use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::mpsc;
use std::time::Duration;

use pleach::{Pages, Rng, Scheduler, StopHandle, Streams, Turn};
use pleach_games::Colour;

use crate::args::{PositionFlags, SearchFlags, Side, SideKind};
use crate::failure::Failure;
use crate::games::{Board, reseeded};
use crate::records::{Ending, Played};
use player::{Halt, Player, Searcher};
use remote::Remote;
pub use score::{Score, elo, wilson_lower};

pub struct Match<'a, B> {
    pub start: &'a B,
    pub position: &'a PositionFlags,
    pub sides: [&'a Side; 2],
    pub games: u32,
    pub opening: u32,
    /// The games at once, if not as many as is fair.
    pub jobs: Option<usize>,
    pub gtp_timeout: Duration,
    pub seed: u64,
    pub stop: &'a StopHandle,
}

/// A game of a match.
pub struct Finished<B: Board> {
    /// Counted from 1.
    pub number: u32,
    /// The first side's colour.
    pub first: Colour,
    pub game: Played<B>,
}

/// One of many seeds that come from `seed`.
pub fn derived_seed(seed: u64, index: u64) -> u64 {
    Streams::new(seed ^ index.wrapping_mul(0xd134_2543_de82_ef95)).take_one().next_u64()
}

impl<B: Board> Match<'_, B> {
    /// Refuses a match that could not be played.
    pub fn check(&self) -> Result<(), Failure> {
        if self.start.turn() == Turn::Over {
            return Err(Failure::input(
                "the game is over in this position, so there is nothing to play",
            ));
        }
        for (side, flag) in self.sides.iter().zip(["--first", "--second"]) {
            let checked = match &side.kind {
                SideKind::Search { flags, .. } => flags.build(self.start.clone(), 0).map(drop),
                SideKind::Gtp(_) => {
                    self.start.gtp_set_up(&mut |_| true).map(drop).map_err(Failure::input)
                }
            };
            checked.map_err(|failure| failure.of(flag))?;
        }
        Ok(())
    }

    /// The games at once. It is fair while every thread has a core, and both trees their memory. What a
    /// program or a GPU can bear is not known.
    pub fn jobs(&self) -> usize {
        let fair = || {
            let [first, second] =
                self.searches().filter(|sides| sides.iter().all(|flags| !flags.on_gpu()))?;
            let threads = |flags: &SearchFlags| match flags.scheduler {
                Scheduler::TaskThreads => flags.tasks.unwrap_or(flags.threads()),
                _ => flags.threads(),
            };
            let memory = |flags: &SearchFlags| flags.memory.unwrap_or_else(pleach::default_memory);
            let by_cores = pleach::available_threads() / threads(first).max(threads(second));
            let by_memory =
                Pages::machine_limit() / memory(first).saturating_add(memory(second)).max(1);
            Some(by_cores.min(by_memory as usize))
        };
        self.jobs.or_else(fair).unwrap_or(1).clamp(1, self.games as usize)
    }

    /// Both sides' flags, unless one is a program.
    fn searches(&self) -> Option<[&SearchFlags; 2]> {
        match self.sides.map(|side| &side.kind) {
            [SideKind::Search { flags: first, .. }, SideKind::Search { flags: second, .. }] => {
                Some([first, second])
            }
            _ => None,
        }
    }

    /// Plays until all games are done or the match is stopped. `report` gets each game as it ends,
    /// with the score so far. A failure stops the match.
    pub fn play(
        &self,
        mut report: impl FnMut(Finished<B>, Score) -> Result<(), Failure>,
    ) -> Result<Score, Failure> {
        let (begun, (sender, results)) = (&AtomicU32::new(0), mpsc::channel());
        let next =
            move || Some(begun.fetch_add(1, Ordering::Relaxed)).filter(|&index| index < self.games);
        std::thread::scope(|scope| {
            let start = |sender: mpsc::Sender<_>| {
                std::thread::Builder::new().spawn_scoped(scope, move || {
                    let mut players = self.sides.map(|side| self.player(side));
                    while let Some(index) = next().filter(|_| !self.stop.is_stopped()) {
                        sender.send(self.game(index, &mut players)).ok();
                    }
                })
            };
            let tally = || {
                let started = std::iter::repeat_n(sender, self.jobs())
                    .try_for_each(|sender| start(sender).map(drop));
                started.map_err(pleach::Error::Spawn)?;
                let mut score = Score::default();
                for result in results {
                    let finished: Finished<B> = match result {
                        Ok(finished) => finished,
                        Err(Halt::Failed(failure)) => return Err(failure),
                        Err(_) => continue,
                    };
                    *match finished.game.winner {
                        None => &mut score.draws,
                        Some(winner) if winner == finished.first => &mut score.wins,
                        Some(_) => &mut score.losses,
                    } += 1;
                    report(finished, score)?;
                }
                Ok(score)
            };
            tally().inspect_err(|_| self.stop.stop())
        })
    }

    fn player<'a>(&'a self, side: &'a Side) -> Box<dyn Player<B> + 'a> {
        match &side.kind {
            SideKind::Search { flags, keep_tree, .. } => {
                Box::new(Searcher::new(flags, *keep_tree, self.stop))
            }
            SideKind::Gtp(words) => Box::new(Remote::new(words, self.gtp_timeout, self.stop)),
        }
    }

    /// A game depends on the seed and its index alone, and not on which job plays it.
    fn game(
        &self,
        index: u32,
        players: &mut [Box<dyn Player<B> + '_>; 2],
    ) -> Result<Finished<B>, Halt> {
        let seed = |seed, part, index: u32| derived_seed(seed, u64::from(index) * 4 + part);
        let start = reseeded(self.start, self.position, seed(self.seed, 2, index))?;
        let rng = &mut Streams::new(seed(self.seed, 3, index / 2)).take_one();
        let mut seeds = [0, 1].map(|side| match self.sides[side].kind {
            SideKind::Search { seed: Some(own), .. } => seed(own, side as u64, index),
            _ => seed(self.seed, side as u64, index),
        });
        let moves = referee::opening(&start, self.opening, rng);
        let (mut names, mut players) =
            (self.sides.map(|side| side.name.clone()), players.each_mut());

        let opener = start.mover().unwrap_or(Colour::Black);
        let first =
            if index.is_multiple_of(2) || start.is_puzzle() { opener } else { opener.opponent() };
        if first == Colour::White {
            names.reverse();
            players.reverse();
            seeds.reverse();
        }
        let mut game = Played { start, moves, names, winner: None, ending: Ending::Counted };
        match self.searches().filter(|_| game.start.is_puzzle()) {
            Some(flags) => referee::duel(
                &mut game,
                flags.map(|flags| Searcher::new(flags, false, self.stop)),
                seeds,
            )?,
            None => referee::play(&mut game, players.map(|player| &mut **player as _), seeds)?,
        }
        Ok(Finished { number: index + 1, first, game })
    }
}
