//! Single leaves for a device.

use pleach_core::search::singles::{Singles, Terms};
use pleach_core::{Total, Uct};

use crate::setup::{TinyTree, assert_sound, eager, explore, in_order, race, tiny, tree};

/// Gathers a block of three playouts, and backs it up as wins.
fn win_a_block(tree: &TinyTree, is_owned: bool) {
    let policy = Uct::new(0.0);
    let mut singles = Singles::new(vec![tree.trail(&policy, Terms { following: 2, is_owned })]);
    singles.turn_over(&[], 1, 3, &mut in_order()).unwrap();
    singles.turn_over(&[Total { sum: 3.0, squares: 3.0 }], 0, 3, &mut in_order()).unwrap();
}

#[test]
fn no_block_is_lost_in_a_shared_tree() {
    explore(2, || {
        let tree = tree(tiny(&[1]), 2, eager());
        race(&tree, 2, |_, _| win_a_block(&tree, false));
        for node in [tree.root()].into_iter().chain(tree.root().children()) {
            assert_eq!((node.visits(), node.reward_sum()), (6, 6.0), "a block was lost");
        }
        assert_sound(&tree);
    });
}

#[test]
fn a_reader_of_an_owned_tree_sees_whole_blocks() {
    explore(2, || {
        let tree = tree(tiny(&[1, 1]), 3, eager());
        race(&tree, 2, |_, thread| {
            if thread == 1 {
                return win_a_block(&tree, true);
            }
            let child = tree.root().children().next().unwrap();
            for counts in child.children().chain([child]).map(|node| node.counts()) {
                let seen = (counts.visits(), counts.value());
                assert!([(0, None), (3, Some(0.0)), (3, Some(1.0))].contains(&seen), "{seen:?}");
            }
        });
        assert_sound(&tree);
    });
}
