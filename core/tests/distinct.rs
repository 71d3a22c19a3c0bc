//! Distinct leaves where the scratch is small, or the game panics. The fuzz target `distinct` has the rest.

use std::panic::{AssertUnwindSafe, catch_unwind};

use pleach_core::{Game, Gathered, Inline, Puct, Settings, Tree, Turn};
use pleach_oracles::{Line, memory, rng};

#[test]
fn a_line_that_is_longer_than_the_scratch_is_cut_short() {
    let (cycle, random) = (Line { left: None, resolution: 8 }, &mut rng(1));
    let mut tree =
        Tree::new(memory(99), cycle, Puct::default(), Settings::default(), random).unwrap();
    tree.limit_playouts(100);
    let mut batch = tree.batch(Inline::<4, 10, 16>);
    while let Gathered::Leaves(count) = batch.gather_distinct(random).unwrap() {
        assert_eq!(count, 1);
        batch.leaves().set_priors(0, random, |_| 1.0).unwrap();
        batch.leaves().into_parts().1[0] = [0.5];
        batch.backup(random).unwrap();
    }
    drop(batch);
    assert_eq!((tree.root().visits(), tree.max_depth(), tree.check()), (100, 9, Ok(())));
}

/// Three moves at each turn, for ever. It panics on reaching the fifth level.
#[derive(Clone)]
struct Trap(u8);

impl Game for Trap {
    type Move = u8;
    type Rewards = [f32; 1];

    fn turn(&self) -> Turn {
        Turn::Player(0)
    }
    fn legal_moves(&self, each: impl FnMut(u8)) {
        (0..3).for_each(each);
    }
    fn play(&mut self, _: u8) {
        self.0 += 1;
        assert!(self.0 < 5, "a trap");
    }
    fn rewards(&self) -> [f32; 1] {
        [0.5]
    }
}

#[test]
fn a_panic_while_gathering_or_in_a_prior_leaves_the_counts_true() {
    for bad_prior in [30, u32::MAX] {
        let (random, mut answered) = (&mut rng(1), 0);
        let tree =
            Tree::new(memory(999), Trap(0), Puct::default(), Settings::default(), random).unwrap();
        let outcome = catch_unwind(AssertUnwindSafe(|| {
            let mut batch = tree.batch(Inline::<16, 256, 16>);
            while let Gathered::Leaves(count) = batch.gather_distinct(random).unwrap() {
                for leaf in 0..count {
                    let prior = |mv| {
                        if answered < bad_prior { f32::from(1 + mv) } else { panic!("a prior") }
                    };
                    batch.leaves().set_priors(leaf, random, prior).unwrap();
                }
                batch.leaves().into_parts().1.fill([0.5]);
                batch.backup(random).unwrap();
                answered += count as u32;
            }
        }));
        assert!(outcome.is_err() && answered >= 30);
        assert_eq!((tree.root().visits(), tree.check()), (answered, Ok(())));
    }
}
