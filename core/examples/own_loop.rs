//! An engine that keeps its own loop, threads and memory, with the core alone.

use pleach_core::{
    AtomicU64, FinalMove, Game, Gathered, Inline, Puct, Settings, Stream, Streams, Tree, TreeError,
};
use pleach_games::hex::Hex;

static POOL: [AtomicU64; 1 << 20] = [const { AtomicU64::new(0) }; 1 << 20];

fn work(tree: &Tree<Hex, Puct, &[AtomicU64]>, rng: &mut Stream) -> Result<(), TreeError> {
    // Room for 16 leaves, 512 steps on the way to them, and 32 moves in a position.
    let mut batch = tree.batch(Inline::<16, 512, 32>);
    // With cheap playouts, `gather` is faster, and makes the children itself.
    while let Gathered::Leaves(count) = batch.gather_distinct(rng)? {
        let leaves = batch.leaves();
        for index in 0..count {
            leaves.set_priors(index, rng, leaves.positions()[index].priors())?;
        }
        // Here an engine calls its own evaluation. If that fails, `batch.cancel()` keeps the counts true.
        let (positions, rewards) = leaves.into_parts();
        for (position, reward) in positions.iter_mut().zip(rewards) {
            *reward = position.playout(rng);
        }
        batch.backup(rng)?;
    }
    Ok(())
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (mut streams, settings) = (Streams::new(1), Settings::default());
    let mut tree =
        Tree::new(&POOL[..], Hex::new(5)?, Puct::default(), settings, &mut streams.take_one())?;
    tree.limit_playouts(10_000);

    std::thread::scope(|scope| {
        let threads = [(); 4].map(|()| {
            let (tree, mut rng) = (&tree, streams.take_one());
            scope.spawn(move || work(tree, &mut rng))
        });
        threads.into_iter().try_for_each(|thread| thread.join().expect("no thread panics"))
    })?;

    let best = tree.root().best_child(FinalMove::Visits).and_then(|child| child.last_move());
    println!("{} after {} playouts", best.ok_or("the game is over")?, tree.root().visits());
    Ok(())
}
