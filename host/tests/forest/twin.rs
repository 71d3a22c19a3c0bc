//! A forest's tree is the one that the shared, lock-free steps make.

use pleach::{
    Forest, Gathered, Gumbel, Heap, Normalised, Observe, Pages, Policy, Puct, Rewards, Settings,
    Tree, Turn,
};
use pleach_oracles::{ConstantRng, Generated, Task, counts};

use crate::{numbers_of, playouts};

/// Each player's value, from the mover on, and a logit for each action.
type Network<G> = fn(&G) -> (Vec<f32>, Vec<f32>);

/// Gives a root or a leaf its priors through `set`, and returns the rewards and the mover's estimate.
fn answer<G: Observe>(
    position: &G,
    network: Network<G>,
    set: impl FnOnce(&dyn Fn(G::Move) -> f32),
) -> (G::Rewards, f32) {
    let ((values, logits), Turn::Player(mover)) = (network(position), position.turn()) else {
        panic!()
    };
    set(&|mv| logits[position.action(mv)].exp());
    let mut rewards = G::Rewards::all(0.0);
    let reward = |value: f32| if G::STEP_REWARDS { value } else { 0.5 + value / 2.0 };
    rewards.as_mut().iter_mut().zip(&values).for_each(|(own, &value)| *own = reward(value));
    rewards.as_mut().rotate_right(mover.into());
    (rewards, reward(values[0]))
}

fn assert_twins<G: Observe + Send, P: Policy>(start: G, policy: P, network: Network<G>)
where
    pleach::forest::ForestPolicy: From<P>,
{
    let mut forest = Forest::builder([start.clone()]).policy(policy).build().unwrap();
    let (in_order, settings) = (&mut ConstantRng(u64::MAX), Settings::default().packet(1));
    let mut tree =
        Tree::new(Pages::new(1 << 20).unwrap(), start, policy, settings, in_order).unwrap();
    for count in [100, 7, 40] {
        let outcome = forest.run(playouts(count), |mut batch| {
            let (values, logits) = network(&batch.positions[0]);
            Ok(batch.answer(&logits, &values)?)
        });
        outcome.unwrap();

        if tree.root().visits() == 0 {
            let (_, own) =
                answer(tree.position(), network, |prior| tree.set_root_priors(prior).unwrap());
            tree.set_root_estimate(own);
        }
        tree.limit_playouts(count);
        tree.start_halving(count as u32, in_order);
        let mut batch = tree.batch(Heap::GROWING);
        while let Gathered::Leaves(found) = batch.gather_distinct(in_order).unwrap() {
            if found == 1 {
                let leaves = batch.leaves();
                let set = |prior: &dyn Fn(_) -> _| leaves.set_priors(0, in_order, prior).unwrap();
                let (rewards, own) = answer(&leaves.positions()[0], network, set);
                leaves.set_estimate(0, own);
                leaves.into_parts().1[0] = rewards;
                batch.backup(in_order).unwrap();
            }
        }
        drop(batch);

        assert_eq!(counts(forest.root(0)), counts(tree.root()));
        let best = forest.best_move(0).unwrap();
        assert!(tree.winner_if(true).is_none_or(|winner| winner.last_move() == Some(best)));
        forest.advance(0, best).unwrap();
        tree.advance(&[best], in_order).unwrap();
    }
}

#[test]
fn three_players_get_the_same_tree() {
    let network: Network<Generated<3>> = |position| {
        (numbers_of(position).take(3).collect(), numbers_of(position).skip(3).take(20).collect())
    };
    for seed in 0..8 {
        let game = Generated { seed, width: 20, depth: 7, chance: false };
        assert_twins(game, Gumbel::new(0.0).of_actions(20), network);
        assert_twins(game, Normalised::new(Puct::default()), network);
    }
}

#[test]
fn rewards_along_the_way_give_the_same_tree() {
    let network: Network<Task> = |task| {
        let number = |index: usize| ((4 * task.state + index) as f32).sin();
        (vec![number(0)], (1..4).map(number).collect())
    };
    for seed in 0..8 {
        assert_twins(Task::new(seed, 0.9), Gumbel::new(0.0).of_actions(3), network);
    }
}
