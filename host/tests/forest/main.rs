//! Search with learned evaluation: forests, self-play, models, Gumbel, rewards along the way and the cache.
//! `verification/run forest` prints the figures that some of these find.

mod batches;
mod cache;
mod choices;
mod faults;
mod here;
mod model;
mod one_tree;
mod returns;
mod self_play;
mod twin;

use pleach::forest::{ForestPolicy, Observations, World};
use pleach::{Cause, Forest, Game, Gumbel, Limits, Puct, Rng, Streams};

fn playouts(count: u64) -> Limits {
    Limits::new().playouts(count)
}

/// Both, with no noise.
fn policies() -> [ForestPolicy; 2] {
    [Gumbel::new(0.0).into(), Puct::default().into()]
}

/// Numbers from -1 to 1 that depend only on the position.
fn numbers_of<G: Game>(position: &G) -> impl Iterator<Item = f32> + use<G> {
    let mut state = position.cache_key().unwrap();
    std::iter::repeat_with(move || {
        state = (state ^ state >> 29).wrapping_mul(0x9e37_79b9_7f4a_7c15).wrapping_add(1);
        (state >> 40) as f32 / (1 << 23) as f32 - 1.0
    })
}

/// Stands for a network.
fn made_up<G: Game>(batch: Observations<'_, G>) -> Result<(), Cause> {
    let (players, actions) = (batch.values.len() / batch.rows(), batch.logits.len() / batch.rows());
    let rows = batch.values.chunks_mut(players).zip(batch.logits.chunks_mut(actions));
    for (position, (values, logits)) in batch.positions.iter().zip(rows) {
        values
            .iter_mut()
            .chain(logits)
            .zip(numbers_of(position))
            .for_each(|(own, number)| *own = number);
    }
    Ok(())
}

fn knows_nothing<G>(batch: Observations<'_, G>) -> Result<(), Cause> {
    batch.values.fill(0.0);
    Ok(())
}

fn assert_sound<W: World>(forest: &Forest<W>) {
    (0..forest.trees()).for_each(|tree| assert_eq!(forest.check(tree), Ok(()), "tree {tree}"));
}

/// The visits and the sums of every node of every tree.
fn all_counts<W: World>(forest: &Forest<W>) -> Vec<pleach_oracles::Counts> {
    (0..forest.trees()).map(|tree| pleach_oracles::counts(forest.root(tree))).collect()
}

fn rng(seed: u64) -> impl Rng {
    Streams::new(seed).take_one()
}
