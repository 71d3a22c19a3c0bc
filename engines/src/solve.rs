//! The best whole game of SameGame.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use pleach::Limits;
use pleach::cluster::Cluster;
use pleach::nested::{Nested, Solution};
use pleach_games::samegame::{MAX_SIZE, SameGame};

use crate::annealing;
use crate::error::Error;
use crate::kinds::{GameKind, Method};
use crate::moves::Move;
use crate::options::Options;
use crate::position::Position;
use crate::tuning::Tuning;

/// The best whole game of SameGame that the `limits` allow, by a [`Method`] that scores far
/// more than a tree does. `progress` is told of the best so far, some dozens of times.
///
/// Of the `options` it reads the method, the threads, the seed and the instruction set; nested search also reads the memory and the playouts.
///
/// ```
/// use pleach_engines::{GameKind, Limits, Options, Setup, solve};
///
/// let grid = Setup::new().seed(1).start(GameKind::SameGame, 10)?;
/// let best = solve(&grid, &Options::new(), Limits::new().playouts(2000), |_| ())?;
/// assert_eq!(grid.after(&best.moves)?.score(), Some(best.reward));
/// # Ok::<(), pleach_engines::Error>(())
/// ```
pub fn solve(
    position: &Position,
    options: &Options,
    limits: Limits,
    mut progress: impl FnMut(&Solution<Move>),
) -> Result<Solution<Move>, Error> {
    solve_with(None, position, options, limits, &mut progress)
}

/// Like [`solve`], together with the other ranks of a `cluster`. All must have the same position and method, and all get the same game.
///
/// The `limits` are those of rank 0, and a playout limit is for the whole job. Nested search [deals its beam out](Nested::run_in). Under
/// annealing each rank cools a population of its own, and the best game wins; `progress` then hears nothing.
pub fn solve_in(
    cluster: &mut Cluster<'_>,
    position: &Position,
    options: &Options,
    limits: Limits,
    mut progress: impl FnMut(&Solution<Move>),
) -> Result<Solution<Move>, Error> {
    solve_with(Some(cluster), position, options, limits, &mut progress)
}

fn solve_with(
    cluster: Option<&mut Cluster<'_>>,
    position: &Position,
    options: &Options,
    limits: Limits,
    progress: &mut dyn FnMut(&Solution<Move>),
) -> Result<Solution<Move>, Error> {
    let start = position.clone().try_into()?;
    match (solving_method(position, options), cluster) {
        (Method::Nested, cluster) => nested(cluster, start, options, limits, progress),
        (_, Some(cluster)) => islands(cluster, start, options, limits),
        (_, None) => annealing::run(start, options, limits, progress),
    }
}

/// Nested search is likely to see every position of a grid with no more blocks than this.
const SMALL: usize = 64;

/// The method that [`solve`] takes. Unless the `options` give one, it is nested search if they give a kind of playouts or the grid has up to
/// 64 blocks, and otherwise annealing.
pub fn solving_method(position: &Position, options: &Options) -> Method {
    let is_large = matches!(position, Position::SameGame(grid) if grid.blocks() > SMALL);
    options.method.unwrap_or(if is_large && options.playout.is_none() {
        Method::Anneal
    } else {
        Method::Nested
    })
}

fn nested(
    cluster: Option<&mut Cluster<'_>>,
    start: SameGame,
    options: &Options,
    limits: Limits,
    progress: &mut dyn FnMut(&Solution<Move>),
) -> Result<Solution<Move>, Error> {
    let playouts = Tuning::of(GameKind::SameGame, options)?.playouts;
    let search = Nested::new(start).key(key).playout(move |position, moves, rng| {
        let played = position.moves().len();
        playouts.run_one(position, rng);
        moves.extend_from_slice(&position.moves()[played..]);
    });
    let search = options.threads.into_iter().fold(search, Nested::threads);
    let search = options.memory.into_iter().fold(search, Nested::memory);
    let search = options.seed.into_iter().fold(search, Nested::seed);
    let progress = |best: &Solution<_>| progress(&best.map_moves(Move::SameGame));
    let found = match cluster {
        Some(cluster) => search.run_in(cluster, limits, progress),
        None => search.run_with_progress(limits, progress),
    };
    Ok(found?.map_moves(Move::SameGame))
}

fn islands(
    cluster: &mut Cluster<'_>,
    start: SameGame,
    options: &Options,
    limits: Limits,
) -> Result<Solution<Move>, Error> {
    // Another hash than nested search's, so that ranks with different methods are refused.
    let (limits, options) =
        (cluster.deal(limits, key(&start))?, options.clone().rank(cluster.rank()));
    let own = cluster
        .apart(&limits, |limits| annealing::run(start, &options, limits.clone(), &mut |_| ()))?;
    Ok(own.best_in(cluster)?)
}

fn key(position: &SameGame) -> u64 {
    let blocks: [_; MAX_SIZE] = std::array::from_fn(|column| position.bit_planes(column));
    BuildHasherDefault::<DefaultHasher>::new().hash_one((blocks.as_flattened(), position.points()))
}
