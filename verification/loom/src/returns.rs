//! Rewards along the way, the bounds of those, and Gumbel's root.

use std::cell::Cell;

use pleach_core::{Batch, Child, Game, Gumbel, Normalised, Parent, Policy, Tree, Turn};
use pleach_oracles::{Task, memory};

use crate::setup::{SCRATCH, Scratch, assert_sound, eager, explore, in_order, iterate, race, tiny};

thread_local!(static LAST_MEAN: Cell<f32> = const { Cell::new(0.0) });

/// Takes the first child, and notes the mean that it is shown.
#[derive(Clone, Copy)]
struct Spy;

impl Policy for Spy {
    const TRIES_ALL_FIRST: bool = false;

    fn parent_term(&self, _: Parent) -> f32 {
        0.0
    }

    fn score(&self, _: f32, child: Child) -> f32 {
        if child.visits > 0.0 {
            LAST_MEAN.set(child.mean);
        }
        0.0
    }
}

fn earn<G: Game<Rewards = [f32; 1]>, P: Policy>(batch: &mut Batch<'_, G, P, Scratch>, reward: f32) {
    batch.gather(&mut in_order()).unwrap();
    batch.leaves().into_parts().1.fill([reward]);
    batch.backup(&mut in_order()).unwrap();
}

#[test]
fn no_bound_is_lost() {
    explore(2, || {
        let policy = Normalised::new(Spy).seen(0.0, 0.0);
        let tree = Tree::new(memory(4), tiny(&[1]), policy, eager(), &mut in_order()).unwrap();
        race(&tree, 2, |batch, thread| earn(batch, [4.0, 8.0][thread]));
        tree.batch(SCRATCH).gather(&mut in_order()).unwrap();
        assert_eq!(LAST_MEAN.get(), 6.0 / 8.0, "a bound was lost");
        assert_sound(&tree);
    });
}

#[test]
fn each_playout_finds_the_gains_on_its_way() {
    explore(2, || {
        let (mut task, settings) = (Task::new(1, 0.5), eager().expand_after(9));
        let tree =
            Tree::new(memory(11), task, Normalised::new(Spy), settings, &mut in_order()).unwrap();
        race(&tree, 2, |batch, _| earn(batch, 2.0));
        task.play(0);
        let each = f64::from(task.step_rewards()[0] + 1.0);
        assert_eq!(tree.root().reward_sum(), 2.0 * each, "a gain was read before it was written");
        assert_sound(&tree);
    });
}

#[test]
fn threads_keep_to_the_moves_that_are_considered() {
    explore(2, || {
        let (policy, settings) = (Gumbel::new(0.0).considered(2), eager().expand_after(9));
        let mut tree =
            Tree::new(memory(13), tiny(&[3]), policy, settings, &mut in_order()).unwrap();
        tree.set_root_priors(f32::from).unwrap();
        tree.start_halving(4, &mut in_order());
        race(&tree, 2, |batch, _| iterate(batch));
        let visits = Vec::from_iter(tree.root().children().map(|child| child.visits()));
        assert!(visits[0] == 0 && visits[1] + visits[2] == 2);
        assert_sound(&tree);
    });
}

/// One choice among four, of which the last is the best.
#[derive(Clone, Copy)]
struct Bandit(Option<u8>);

impl Game for Bandit {
    type Move = u8;
    type Rewards = [f32; 1];

    fn turn(&self) -> Turn {
        if self.0.is_some() { Turn::Over } else { Turn::Player(0) }
    }

    fn legal_moves(&self, each: impl FnMut(u8)) {
        (0..4).for_each(each);
    }

    fn play(&mut self, mv: u8) {
        self.0 = Some(mv);
    }

    fn rewards(&self) -> [f32; 1] {
        [f32::from(self.0.unwrap()) / 3.0]
    }
}

/// The race is for the last two playouts before the moves are halved.
#[test]
fn a_race_does_not_drop_the_best_move() {
    fn pull(batch: &mut Batch<'_, Bandit, Gumbel, Scratch>) {
        batch.gather(&mut in_order()).unwrap();
        let rewards = batch.positions()[0].rewards();
        batch.leaves().into_parts().1.fill(rewards);
        batch.backup(&mut in_order()).unwrap();
    }
    explore(1, || {
        let policy = Gumbel::new(0.0).considered(4);
        let mut tree =
            Tree::new(memory(20), Bandit(None), policy, eager(), &mut in_order()).unwrap();
        tree.start_halving(16, &mut in_order());
        (0..6).for_each(|_| pull(&mut tree.batch(SCRATCH)));
        race(&tree, 2, |batch, _| pull(batch));
        (0..8).for_each(|_| pull(&mut tree.batch(SCRATCH)));
        let winner = tree.halving_winner().and_then(|winner| winner.last_move());
        assert_eq!(winner, Some(3), "the best move was dropped");
    });
}
