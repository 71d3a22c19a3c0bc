//! Leaves that a batch holds until its evaluator has answered.

use pleach_core::{Batch, Gathered, Settings, Tree};
use pleach_oracles::{ByPrior, memory};

use crate::setup::{
    SCRATCH, Scratch, Tiny, TinyTree, assert_sound, explore, in_order, race, tiny, win,
};

fn line() -> TinyTree<ByPrior> {
    Tree::new(memory(9), tiny(&[1, 2, 1, 1]), ByPrior, Settings::default(), &mut in_order())
        .unwrap()
}

fn gather(batch: &mut Batch<'_, Tiny, ByPrior, Scratch>) -> usize {
    match batch.gather_distinct(&mut in_order()).unwrap() {
        Gathered::Leaves(count) => count,
        Gathered::Stopped(_) => 0,
    }
}

#[test]
fn a_leaf_is_pending_once_and_a_collision_is_refunded() {
    explore(2, || {
        let mut tree = line();
        tree.limit_playouts(2);
        let leaves = race(&tree, 2, |batch, _| gather(batch));
        assert_eq!(leaves.iter().sum::<usize>(), 1, "a leaf is pending twice");
        assert_eq!(tree.root().visits(), 0, "a collision stayed in the tree");
        assert_sound(&tree);
    });
}

#[test]
fn an_answered_leaf_shows_its_children_with_their_priors() {
    explore(2, || {
        let mut tree = line();
        tree.limit_playouts(2);
        let leaves = race(&tree, 2, |batch, thread| {
            let count = gather(batch);
            if count == 1 {
                batch
                    .leaves()
                    .set_priors(0, &mut in_order(), |mv| [1.0, 3.0][usize::from(mv)])
                    .unwrap();
            }
            if thread == 1 {
                batch.cancel()
            } else {
                win(batch)
            }
            let children = tree.root().children().next().unwrap().children();
            let priors: Vec<_> = children.map(|child| child.prior().unwrap()).collect();
            assert!(
                priors.is_empty() || priors == [0.25, 0.75],
                "children came before their priors"
            );
            count
        });
        assert_eq!(tree.root().visits() as usize, leaves[0]);
        assert_eq!(gather(&mut tree.batch(SCRATCH)), 1, "a leaf was never given back");
        assert_sound(&tree);
    });
}
