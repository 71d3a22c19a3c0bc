//! Nested Monte Carlo search with a beam, for puzzles: games of one player and no chance. It needs no tree.
//!
//! It follows Tristan Cazenave, *Nested Monte-Carlo Search* and *Monte Carlo Beam Search*. The search goes
//! through the game move by move. It holds a beam of positions, each with the best whole game that is known to
//! pass through it. At each move it takes the best positions first, and plays every legal move of each out
//! once, until that move's share of the limits is spent. The results are the next beam. If the game ends with
//! some of the limits left, it starts again from the best game so far.
//!
//! Threads take positions in turn and share nothing, so a seed and a playout limit repeat a search exactly. So they do
//! [across a cluster](Nested::run_in).
//!
//! ```
//! use pleach::nested::Nested;
//! use pleach::{Limits, Streams};
//! use pleach_games::samegame::SameGame;
//!
//! let grid = SameGame::random(8, 8, 3, &mut Streams::new(1).take_one())?;
//! let best = Nested::new(grid).run(Limits::new().playouts(2000))?;
//! println!("{:?} scores {}", best.moves, best.reward);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod branching;
pub(crate) mod leaders;
mod solution;

use std::collections::HashSet;
use std::fmt;

use crate::cluster::Cluster;
use crate::platform::Instant;
use crate::{
    Error, Game, Limits, MAX_THREADS, Rewards, StopReason, Stream, Streams, available_threads,
    default_memory, random_seed,
};
use branching::{Allowance, Line};
use leaders::Standing;
pub use solution::Solution;

/// Each move gets this many times an even share of what is left, since early playouts are longer;
/// but never more than half of it.
const FRONT_LOAD: u32 = 2;

/// The bytes that a line is taken to need in this beam and the next, unless its moves show that it needs more.
const LINE_BYTES: usize = 512;

type Playout<G> = dyn Fn(&mut G, &mut Vec<<G as Game>::Move>, &mut Stream) + Send + Sync;
type Key<G> = dyn Fn(&G) -> u64 + Send + Sync;

/// A nested search, with its options.
#[must_use]
pub struct Nested<G: Game> {
    start: G,
    playout: Option<Box<Playout<G>>>,
    key: Option<Box<Key<G>>>,
    threads: usize,
    memory: u64,
    seed: u64,
}

impl<G: Game<Move: Send + Sync> + Sync> Nested<G> {
    /// A search of `start` by uniformly random playouts, on all cores.
    pub fn new(start: G) -> Self {
        let (threads, memory, seed) = (available_threads(), default_memory(), random_seed());
        Nested { start, playout: None, key: None, threads, memory, seed }
    }

    /// Playouts of your own. The function plays a position to its end, and pushes each move that it makes after those that the list already has.
    pub fn playout(
        mut self,
        playout: impl Fn(&mut G, &mut Vec<G::Move>, &mut Stream) + Send + Sync + 'static,
    ) -> Self {
        self.playout = Some(Box::new(playout));
        self
    }

    /// A hash of a position, with which the beam holds each once, by whichever moves it was reached. It must cover
    /// all that the final reward depends on, so **the score so far** as well as the board.
    pub fn key(mut self, key: impl Fn(&G) -> u64 + Send + Sync + 'static) -> Self {
        self.key = Some(Box::new(key));
        self
    }

    /// The number of threads, from 1 to [`MAX_THREADS`].
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = threads;
        self
    }

    /// About the most bytes that the beam may take; [`default_memory`] by default.
    pub fn memory(mut self, bytes: u64) -> Self {
        self.memory = bytes;
        self
    }

    /// The seed of all random choices; random by default.
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// Searches until a limit is reached. Even with no playouts allowed, there is a game to show.
    pub fn run(&self, limits: Limits) -> Result<Solution<G::Move>, Error> {
        self.run_with_progress(limits, |_| ())
    }

    /// Like [`run`](Nested::run), and passes the best game so far to `progress` before each move.
    pub fn run_with_progress(
        &self,
        limits: Limits,
        mut progress: impl FnMut(&Solution<G::Move>),
    ) -> Result<Solution<G::Move>, Error> {
        self.search(None, &limits, &mut progress)
    }

    /// Searches together with the other ranks, which must have the same start, under the `limits` of rank 0. All get the same game.
    ///
    /// Each rank has a beam of its own. After each move, the job's 256 best positions are dealt out to the ranks anew. A playout
    /// limit is for the whole job, and the threads and the memory are for each rank. Ranks may have the same seed. A stop handle or an
    /// error on any rank ends the run on all.
    pub fn run_in(
        &self,
        cluster: &mut Cluster<'_>,
        limits: Limits,
        mut progress: impl FnMut(&Solution<G::Move>),
    ) -> Result<Solution<G::Move>, Error> {
        let limits = cluster.deal(limits, self.fingerprint())?;
        self.search(Some(cluster), &limits, &mut progress)
    }

    fn search(
        &self,
        mut cluster: Option<&mut Cluster<'_>>,
        limits: &Limits,
        progress: &mut dyn FnMut(&Solution<G::Move>),
    ) -> Result<Solution<G::Move>, Error> {
        let (began, rank) = (Instant::now(), cluster.as_ref().map_or(0, |cluster| cluster.rank()));
        let (mut best, mut rngs) = apart(&mut cluster, limits, |_| self.begin(rank))?;
        let (mut beam, mut depth, mut whole, mut playouts) = (vec![best.clone()], 0, true, 0);
        loop {
            whole &= beam.iter().all(|line| line.ends || line.moves.len() > depth);
            beam.retain(|line| line.moves.len() > depth);
            let is_spent = Some(playouts) == limits.playouts;
            let mut job = Standing { whole, is_spent, reached: limits.reached(began), playouts };
            if let Some(cluster) = &mut cluster {
                job = leaders::meet(cluster, job, &mut best, &mut beam)?;
            }
            let stopped_by = (beam.is_empty() && job.whole).then_some(StopReason::Solved);
            let stopped_by =
                stopped_by.or(job.is_spent.then_some(StopReason::Playouts)).or(job.reached);
            let found = Solution {
                moves: best.moves.to_vec(),
                reward: best.reward,
                is_finished: best.ends,
                playouts: job.playouts,
                elapsed: began.elapsed(),
                stopped_by,
            };
            if stopped_by.is_some() {
                return Ok(found);
            } else if beam.is_empty() {
                (beam, depth, whole) = (vec![best.clone()], 0, true);
            }
            progress(&found);

            let parts = ((beam[0].moves.len() - depth) as u32 / FRONT_LOAD).max(2);
            let line_bytes = LINE_BYTES.max(size_of_val(&*beam[0].moves)) as u64;
            let harvests = apart(&mut cluster, limits, |limits| {
                let allowance = Allowance {
                    playouts: limits
                        .playouts
                        .map_or(u64::MAX, |all| (all - playouts).div_ceil(parts.into())),
                    until: limits
                        .time_left(began)
                        .and_then(|left| Instant::now().checked_add(left / parts)),
                    lines: usize::try_from(self.memory / line_bytes).unwrap_or(usize::MAX),
                    limits,
                };
                self.branch_all(&beam, depth, allowance, &mut rngs)
            })?;
            playouts += harvests.iter().map(|harvest| harvest.playouts).sum::<u64>();
            whole &= harvests.iter().all(|harvest| !harvest.cut_short);

            (beam, depth) =
                (harvests.into_iter().flat_map(|harvest| harvest.lines).collect(), depth + 1);
            best_first(&mut beam);
            if beam[0].reward > best.reward {
                best = beam[0].clone();
            }
        }
    }

    /// Checks the game and the options. Returns a first game, and each thread's stream.
    fn begin(&self, rank: usize) -> Result<(Line<G::Move>, Vec<Stream>), Error> {
        if G::Rewards::PLAYERS != 1 {
            return Err(Error::Unsuited("nested search is for games of one player"));
        } else if G::STEP_REWARDS {
            return Err(Error::Unsuited(
                "nested search reads only the rewards at the end of a game",
            ));
        } else if !(1..=MAX_THREADS).contains(&self.threads) {
            return Err(Error::Threads(self.threads));
        }
        let mut streams = Streams::new(self.seed).of_rank(rank);
        let mut rngs: Vec<_> = (0..self.threads).map(|_| streams.take_one()).collect();
        let first = self.play_out(self.start.clone(), Vec::new(), &mut rngs[0])?;
        if first.moves.is_empty() && !first.ends {
            return Err(Error::Unsuited("a playout made no move in a game that is not over"));
        }
        Ok((first, rngs))
    }
}

/// Sorts the `lines` by reward, and keeps the best of those that have one key.
fn best_first<M>(lines: &mut Vec<Line<M>>) {
    lines.sort_by(|a, b| b.reward.total_cmp(&a.reward));
    let mut seen = HashSet::new();
    lines.retain(|line| seen.insert(line.key));
}

/// Does some work, and meanwhile keeps in touch with the other ranks, if there are any.
fn apart<T: Send>(
    cluster: &mut Option<&mut Cluster<'_>>,
    limits: &Limits,
    work: impl FnOnce(&Limits) -> Result<T, Error> + Send,
) -> Result<T, Error> {
    match cluster {
        Some(cluster) => cluster.apart(limits, work),
        None => work(limits),
    }
}

impl<G: Game> fmt::Debug for Nested<G> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Nested")
            .field("threads", &self.threads)
            .field("seed", &self.seed)
            .finish_non_exhaustive()
    }
}
