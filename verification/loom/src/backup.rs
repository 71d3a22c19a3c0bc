//! Backup against backup, against selection, and against cancelling.

use pleach_core::{Child, Parent, Policy, Tree};
use pleach_oracles::memory;

use crate::setup::{
    SCRATCH, TinyTree, assert_sound, eager, explore, gather, in_order, iterate, race, tiny, tree,
    win,
};

/// Asserts that the root and its only child have `wins` visits, all won.
fn assert_wins(tree: &TinyTree, wins: u32) {
    for node in [tree.root(), tree.root().children().next().unwrap()] {
        assert_eq!(node.visits(), wins, "an update of the visits was lost");
        assert_eq!(node.reward_sum(), wins.into(), "an update of the rewards was lost");
    }
    assert_sound(tree);
}

#[test]
fn no_update_is_lost() {
    for virtual_loss in [true, false] {
        for (threads, preemptions) in [(2, 3), (3, 2)] {
            explore(preemptions, move || {
                let tree = tree(tiny(&[1]), 2, eager().virtual_loss(virtual_loss));
                race(&tree, threads, |batch, _| iterate(batch));
                assert_wins(&tree, threads as u32);
            });
        }
    }
}

#[test]
fn no_clamped_reward_goes_uncounted() {
    explore(2, || {
        let tree = tree(tiny(&[1]), 2, eager());
        race(&tree, 2, |batch, _| {
            gather(batch);
            batch.leaves().into_parts().1.fill([2.0]);
            batch.backup(&mut in_order()).unwrap();
        });
        assert_eq!(tree.clamped_rewards(), 2, "a clamped reward was not counted");
        assert_wins(&tree, 2);
    });
}

/// Without virtual loss, W and N change together. So where all playouts win, W is always N.
#[test]
fn selection_sees_no_torn_counts() {
    #[derive(Clone, Copy)]
    struct Suspicious;

    impl Policy for Suspicious {
        const TRIES_ALL_FIRST: bool = false;

        fn parent_term(&self, parent: Parent) -> f32 {
            parent.visits
        }

        fn score(&self, _: f32, child: Child) -> f32 {
            assert_eq!(child.mean, child.visits.min(1.0), "W and N were torn apart");
            0.0
        }
    }

    explore(3, || {
        let settings = eager().virtual_loss(false);
        let tree = Tree::new(memory(2), tiny(&[1]), Suspicious, settings, &mut in_order()).unwrap();
        iterate(&mut tree.batch(SCRATCH));
        race(&tree, 2, |batch, _| iterate(batch));
    });
}

/// With virtual loss, N goes first. So a reader may see pending visits, but never a mean above 1.
#[test]
fn a_reader_sees_no_reward_without_its_visit() {
    explore(3, || {
        let tree = tree(tiny(&[1]), 2, eager());
        race(&tree, 2, |batch, thread| {
            if thread == 1 {
                iterate(batch);
            } else {
                let child = tree.root().children().next().unwrap();
                assert!(child.reward_sum() <= child.visits().into(), "W and N were torn apart");
            }
        });
    });
}

#[test]
fn cancelling_takes_out_only_its_own_visits() {
    for (threads, preemptions) in [(2, 3), (3, 2)] {
        explore(preemptions, move || {
            let tree = tree(tiny(&[1]), 2, eager());
            race(&tree, threads, |batch, thread| {
                gather(batch);
                if thread == 0 { win(batch) } else { batch.cancel() }
            });
            assert_wins(&tree, 1);
        });
    }
}

#[test]
fn every_open_batch_is_counted() {
    explore(3, || {
        let tree = tree(tiny(&[1]), 2, eager());
        race(&tree, 2, |_, _| drop(tree.batch(SCRATCH)));
        assert_sound(&tree);
    });
}

/// The three words of a node are updated apart. Whatever mixture of them selection reads, it must
/// get numbers, and in the end no sum may be lost.
#[test]
fn raw_sums_are_never_lost_and_never_give_nan() {
    #[derive(Clone, Copy)]
    struct Wary;

    impl Policy for Wary {
        const MOMENTS: bool = true;
        const TRIES_ALL_FIRST: bool = false;

        fn parent_term(&self, parent: Parent) -> f32 {
            parent.variance
        }

        fn score(&self, parent_variance: f32, child: Child) -> f32 {
            assert!(parent_variance >= 0.0 && child.variance >= 0.0 && !child.mean.is_nan());
            0.0
        }
    }

    explore(2, || {
        let tree = Tree::new(memory(4), tiny(&[1]), Wary, eager(), &mut in_order()).unwrap();
        race(&tree, 2, |batch, thread| {
            gather(batch);
            batch.leaves().into_parts().1.fill([[-3.0], [7.0]][thread]);
            batch.backup(&mut in_order()).unwrap();
        });
        for node in [tree.root(), tree.root().children().next().unwrap()] {
            assert_eq!(
                (node.value(), node.variance()),
                (Some(2.0), Some(25.0)),
                "a raw sum was lost"
            );
        }
        assert_sound(&tree);
    });
}
