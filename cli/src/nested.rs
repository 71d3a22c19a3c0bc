//! Nested Monte Carlo search of SameGame with a beam, after Tristan Cazenave, *Nested Monte-Carlo
//! Search* and *Monte Carlo Beam Search*.
//!
//! It goes through the game move by move, with a beam of positions, each with the best whole game that is
//! known to pass through it. At each move it takes the best of those first, and plays every legal move
//! of each out once, until that move's share of the limits is spent. The results are the next beam. If
//! the game ends with some of the limits left, it starts again, from the best game so far.
//!
//! Threads take positions in turn and share nothing, so a seed and a playout limit repeat a search exactly.

use std::cmp::Reverse;
use std::collections::HashSet;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::thread;
use std::time::{Duration, Instant};

use pleach::{Rng, StopHandle, StopReason, Streams};
use pleach_games::TunedPlayouts;
use pleach_games::samegame::{MAX_SIZE, Move, SameGame};

use crate::failure::Failure;
use crate::games::legal_moves;
use crate::records::Recorded;

/// Each move gets this many times an even share of what is left, since early playouts are longer;
/// but never more than half of it.
const FRONT_LOAD: u32 = 2;

/// About the bytes that a line takes in this beam and the next.
const LINE_BYTES: u64 = 512;

pub struct Nested<'a> {
    pub start: &'a SameGame,
    pub kind: TunedPlayouts,
    pub playouts: Option<u64>,
    pub time: Option<Duration>,
    pub threads: usize,
    pub memory: u64,
    pub seed: u64,
    pub stop: StopHandle,
}

/// The state of a search.
pub struct Found {
    best: Line,
    pub playouts: u64,
    pub elapsed: Duration,
    /// `Solved` if every position was seen, so that no game is better.
    pub stopped_by: Option<StopReason>,
}

impl Found {
    pub fn score(&self) -> i32 {
        self.best.score
    }

    pub fn moves(&self) -> &[Move] {
        &self.best.moves
    }
}

/// A whole game from the start. It stands for the position at the beam's depth.
#[derive(Clone)]
struct Line {
    score: i32,
    moves: Box<[Move]>,
    /// A hash of that position's blocks and points.
    key: u64,
}

/// What one thread may spend on one move.
#[derive(Clone, Copy)]
struct Share {
    playouts: u64,
    until: Option<Instant>,
    lines: usize,
}

/// What one thread has made of its part of a beam.
#[derive(Default)]
struct Harvest {
    lines: Vec<Line>,
    playouts: u64,
    cut_short: bool,
}

impl Nested<'_> {
    /// Calls `progress` after each move. Even with no playouts allowed, there is a game to show.
    pub fn run(&self, progress: impl Fn(&Found)) -> Result<Found, Failure> {
        let (began, mut streams) = (Instant::now(), Streams::new(self.seed));
        let mut rngs: Vec<_> = (0..self.threads).map(|_| streams.take_one()).collect();
        let best = self.play_out(self.start.clone(), &mut rngs[0]);
        let mut found = Found { best, playouts: 0, elapsed: Duration::ZERO, stopped_by: None };
        let (mut beam, mut depth, mut whole) = (vec![found.best.clone()], 0, true);
        loop {
            beam.retain(|line| line.moves.len() > depth);
            found.elapsed = began.elapsed();
            found.stopped_by = self.reason(&found, beam.is_empty() && whole);
            if found.stopped_by.is_some() {
                return Ok(found);
            } else if beam.is_empty() {
                (beam, depth, whole) = (vec![found.best.clone()], 0, true);
            }
            progress(&found);

            let parts = ((beam[0].moves.len() - depth) as u32 / FRONT_LOAD).max(2);
            let playouts =
                self.playouts.map_or(u64::MAX, |all| (all - found.playouts).div_ceil(parts.into()));
            let until =
                self.time.and_then(|all| Instant::now().checked_add((all - found.elapsed) / parts));
            let lines = usize::try_from(self.memory / LINE_BYTES).unwrap_or(usize::MAX);
            let harvests =
                self.branch_all(&beam, depth, Share { playouts, until, lines }, &mut rngs)?;
            found.playouts += harvests.iter().map(|harvest| harvest.playouts).sum::<u64>();
            whole &= harvests.iter().all(|harvest| !harvest.cut_short);

            (beam, depth) =
                (harvests.into_iter().flat_map(|harvest| harvest.lines).collect(), depth + 1);
            beam.sort_by_key(|line| Reverse(line.score));
            let mut seen = HashSet::new();
            beam.retain(|line| seen.insert(line.key));
            if beam[0].score > found.best.score {
                found.best = beam[0].clone();
            }
        }
    }

    fn reason(&self, found: &Found, solved: bool) -> Option<StopReason> {
        let reasons = [
            (solved, StopReason::Solved),
            (Some(found.playouts) == self.playouts, StopReason::Playouts),
            (self.stop.is_stopped(), StopReason::Interrupt),
            (self.time.is_some_and(|time| found.elapsed >= time), StopReason::Time),
        ];
        reasons.into_iter().find_map(|(holds, reason)| holds.then_some(reason))
    }

    /// Deals the beam and the `share` out to the threads.
    fn branch_all(
        &self,
        beam: &[Line],
        depth: usize,
        share: Share,
        rngs: &mut [impl Rng + Send],
    ) -> Result<Vec<Harvest>, Failure> {
        let threads = rngs.len().min(beam.len());
        thread::scope(|scope| {
            let spawn = |(index, rng)| {
                let playouts =
                    share.playouts.saturating_add((threads - 1 - index) as u64) / threads as u64;
                let share = Share { playouts, lines: share.lines / threads, ..share };
                let lines = beam[index..].iter().step_by(threads);
                thread::Builder::new()
                    .spawn_scoped(scope, move || self.branch(lines, depth, share, rng))
            };
            let spawned: Result<Vec<_>, _> =
                rngs[..threads].iter_mut().enumerate().map(spawn).collect();
            let joined =
                spawned.map_err(pleach::Error::Spawn)?.into_iter().map(|thread| thread.join());
            Ok(joined.map(|harvest| harvest.expect("a panic ends the program")).collect())
        })
    }

    /// Plays out each move from the positions of `lines`. The first line goes on, and gets a playout if
    /// there is one to spend, however little time or memory there is.
    fn branch<'l>(
        &self,
        lines: impl Iterator<Item = &'l Line>,
        depth: usize,
        share: Share,
        rng: &mut impl Rng,
    ) -> Harvest {
        let mut harvest = Harvest::default();
        for line in lines {
            let position = self.start.after(&line.moves[..depth]);
            let after = |mv| position.after(&[mv]);
            harvest.lines.push(Line { key: key(&after(line.moves[depth])), ..line.clone() });
            for mv in legal_moves(&position) {
                let late = share.until.is_some_and(|until| Instant::now() >= until);
                let spent = late || harvest.lines.len() >= share.lines || self.stop.is_stopped();
                if harvest.playouts == share.playouts || spent && harvest.playouts > 0 {
                    return Harvest { cut_short: true, ..harvest };
                }
                harvest.lines.push(self.play_out(after(mv), rng));
                harvest.playouts += 1;
            }
        }
        harvest
    }

    fn play_out(&self, mut position: SameGame, rng: &mut impl Rng) -> Line {
        let (key, score) = (key(&position), self.kind.run_one(&mut position, rng)[0] as i32);
        Line { score, moves: position.moves()[self.start.moves().len()..].into(), key }
    }
}

fn key(position: &SameGame) -> u64 {
    let blocks: [_; MAX_SIZE] = std::array::from_fn(|column| position.bit_planes(column));
    BuildHasherDefault::<DefaultHasher>::new().hash_one((blocks.as_flattened(), position.points()))
}
