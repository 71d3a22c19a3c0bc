//! Nested search of SameGame.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use pleach::Limits;
use pleach::nested::{Nested, Solution};
use pleach_games::samegame::{MAX_SIZE, SameGame};

use crate::error::Error;
use crate::kinds::GameKind;
use crate::moves::Move;
use crate::options::Options;
use crate::position::Position;
use crate::tuning::Tuning;

/// The best whole game of SameGame that the `limits` allow, by [nested search](pleach::nested), which scores far
/// more than a tree does. `progress` is told of the best so far before each move.
///
/// Of the `options` it reads the threads, the memory, the seed, the playouts and the instruction set.
///
/// ```
/// use pleach_engines::{GameKind, Limits, Options, Setup, solve};
///
/// let grid = Setup::new().seed(1).start(GameKind::SameGame, 10)?;
/// let best = solve(&grid, &Options::new(), Limits::new().playouts(2000), |_| ())?;
/// assert_eq!(grid.after(&best.moves)?.points(), Some(best.reward));
/// # Ok::<(), pleach_engines::Error>(())
/// ```
pub fn solve(
    position: &Position,
    options: &Options,
    limits: Limits,
    mut progress: impl FnMut(&Solution<Move>),
) -> Result<Solution<Move>, Error> {
    run(position.clone().try_into()?, options, limits, &mut progress)
}

fn run(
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
    let found =
        search.run_with_progress(limits, |best| progress(&best.map_moves(Move::SameGame)))?;
    Ok(found.map_moves(Move::SameGame))
}

fn key(position: &SameGame) -> u64 {
    let blocks: [_; MAX_SIZE] = std::array::from_fn(|column| position.bit_planes(column));
    BuildHasherDefault::<DefaultHasher>::new().hash_one((blocks.as_flattened(), position.points()))
}
