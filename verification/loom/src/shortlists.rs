//! Several threads reach a node whose shortlist is due for the other moves.

use pleach_core::{Node, Shortlist, Tree};
use pleach_oracles::{ByPrior, memory};

use crate::setup::{
    SCRATCH, Tiny, TinyTree, assert_sound, eager, explore, in_order, iterate, race, tiny,
};

/// The root's child has one of its three moves, and gets the others at its next visit.
fn due() -> TinyTree<Shortlist<ByPrior>> {
    let policy = Shortlist::new(ByPrior, 1).until_visits(2);
    let tree = Tree::new(memory(12), tiny(&[1, 3]), policy, eager(), &mut in_order()).unwrap();
    (0..2).for_each(|_| _ = iterate(&mut tree.batch(SCRATCH)));
    assert_eq!(moves(tree.root()), [Some(0)]);
    tree
}

fn moves(root: Node<'_, Tiny>) -> Vec<Option<u8>> {
    root.children().next().unwrap().children().map(|child| child.last_move()).collect()
}

#[test]
fn the_other_moves_are_added_once() {
    explore(2, || {
        let tree = due();
        race(&tree, 2, |batch, _| iterate(batch));
        assert_eq!(tree.nodes(), 6, "the other moves were added twice");
        assert_eq!(moves(tree.root()), [0, 1, 2].map(Some));
        assert_sound(&tree);
    });
}

#[test]
fn a_reader_sees_all_of_the_other_moves_or_none() {
    explore(2, || {
        let tree = due();
        race(&tree, 2, |batch, thread| {
            if thread == 1 {
                iterate(batch);
            } else {
                let seen = moves(tree.root());
                assert!(
                    seen == [Some(0)] || seen == [0, 1, 2].map(Some),
                    "a child was read before it was written"
                );
            }
        });
    });
}
