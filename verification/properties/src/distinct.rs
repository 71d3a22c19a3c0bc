//! Batches of distinct leaves, gathered, answered and cancelled in any order.

use std::collections::HashSet;

use pleach_core::{Batch, Game, Gathered, Inline, Puct, Settings, Tree, Turn};
use pleach_oracles::{Generated, Traced, memory, rng};

use crate::Choices;

type Position = Traced<Generated<3>>;

/// No leaf is ever pending twice, each has a player to move, and collisions leave nothing in the tree.
pub fn distinct(bytes: &[u8]) {
    let mut choose = Choices::new(bytes);
    let (seed, width) = (choose.among(0..=u16::MAX).into(), choose.among(1..=5));
    let root =
        Traced::new(Generated { seed, width, depth: choose.among(1..=9), chance: choose.yes() });
    let (words, random) = (memory(choose.among(9..=200)), &mut rng(seed));
    let policy = Puct::new(f32::from(choose.among(0..=8u8)) / 2.0);
    let settings =
        Settings::default().packet(choose.among(1..=8)).expand_after(choose.among(0..=3));
    let mut tree = Tree::new(words, root, policy, settings, random).unwrap();
    let (preset, more) = (choose.among(0..=100), choose.among(0..=600u32));
    tree.add_playouts(&[], preset, [1.0; 3]).unwrap();
    tree.limit_playouts(more.into());

    let mut batches: [Batch<'_, Position, _, Inline<8, 24, 16>>; 3] =
        [(); 3].map(|()| tree.batch(Inline));
    while choose.remain() {
        let batch = &mut batches[choose.among(0..=2)];
        let (held, before) = (batch.positions().len() as u32, tree.root().visits());
        match choose.among(0..=7) {
            0..=2 => match batch.gather_distinct(random).unwrap() {
                Gathered::Leaves(count) => assert_eq!(count, batch.positions().len()),
                Gathered::Stopped(_) => assert_eq!(tree.root().visits(), preset + more),
            },
            3 => {
                batch.cancel();
                assert_eq!(tree.root().visits(), before - held);
            }
            _ => {
                let leaves = batch.leaves();
                for leaf in 0..held as usize {
                    let weights = [0.0, 0.1, 1.0, 9.0, 1.0, 1.0, 1.0, f32::NAN];
                    if choose.among(0..=7) > 0 {
                        leaves.set_priors(leaf, random, |_| weights[choose.among(0..=7)]).ok();
                    }
                }
                leaves
                    .into_parts()
                    .1
                    .fill([1, 2, 3].map(|_| f32::from(choose.among(0..=4u8)) / 4.0));
                batch.backup(random).unwrap();
                assert_eq!(tree.root().visits(), before);
            }
        }
        let mut pending = HashSet::new();
        for leaf in batches.iter().flat_map(Batch::positions) {
            assert!(matches!(leaf.turn(), Turn::Player(_)), "a leaf has no player to move");
            assert!(pending.insert(leaf.path()), "a leaf is pending twice");
        }
    }
    drop(batches);
    assert_eq!(tree.check(), Ok(()));
}
