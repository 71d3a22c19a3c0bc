//! Bump allocation, up to the end of the pool and past it.

use crate::setup::{assert_sound, explore, three_expansions, tiny};

/// Three threads each expand a different node, with two children, in a pool that has `spare` slots.
fn allocate(spare: usize) {
    explore(3, move || {
        let tree = three_expansions(tiny(&[3, 2]), 4 + spare);
        let expanded = tree.root().children().filter(|node| node.children().len() > 0).count();
        assert!(tree.nodes() <= tree.capacity(), "the cursor passed the end of the pool");
        assert_eq!(tree.nodes(), 4 + 2 * expanded, "two families share their slots");
        assert_eq!((expanded, tree.is_full()), (spare / 2, spare < 6), "the pool filled wrongly");
        assert_sound(&tree);
    });
}

#[test]
fn families_that_just_fit_do_not_overlap() {
    allocate(6);
}

#[test]
fn the_cursor_stops_at_the_end_of_the_pool() {
    allocate(5);
    allocate(3);
}
