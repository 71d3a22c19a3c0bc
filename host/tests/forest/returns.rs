//! Rewards along the way, with a discount.

use pleach::forest::Root;
use pleach::matches::Match;
use pleach::nested::Nested;
use pleach::{
    Forest, Game, Gumbel, Normalised, Scheduler, Search, Settings, Turn, Uct, random_below,
    random_playout,
};
use pleach_oracles::{Task, counts};

use crate::{assert_sound, knows_nothing, playouts, policies, rng};

const STEPS: usize = 1000;

/// Walks 1,000 steps, and counts the choices that differ from value iteration's. `choose` is given the last action
/// and the exact values of the states. Every third step is at random, so that the walk does not fall into a cycle.
fn mistakes(mut task: Task, mut choose: impl FnMut(Option<u8>, &[f32]) -> u8) -> usize {
    let (exact, random) = (task.solve(), &mut rng(1));
    let values =
        Vec::from_iter(exact.iter().map(|own| own.iter().copied().fold(f32::MIN, f32::max)));
    let (mut last, mut wrong, mut greedy_is_wrong) = (None, 0, 0);
    for step in 0..STEPS {
        let earns = |action: &u8| {
            let mut after = task;
            after.play(*action);
            after.step_rewards()[0]
        };
        let greedy = (0..3).max_by(|a, b| earns(a).total_cmp(&earns(b))).unwrap();
        let chosen = choose(last, &values);
        let is_wrong =
            |action: u8| usize::from(exact[task.state][usize::from(action)] < values[task.state]);
        (wrong, greedy_is_wrong) = (wrong + is_wrong(chosen), greedy_is_wrong + is_wrong(greedy));
        let action = if step % 3 == 2 { random_below(3, random) as u8 } else { chosen };
        task.play(action);
        last = Some(action);
    }
    assert!(greedy_is_wrong > STEPS / 10);
    wrong
}

#[test]
fn a_kept_tree_takes_the_actions_of_value_iteration_for_a_thousand_steps() {
    for (discount, policy) in
        [0.9, 0.997].into_iter().flat_map(|discount| policies().map(|own| (discount, own)))
    {
        let task = Task::new(1, discount);
        let mut forest = Forest::builder([task]).policy(policy).seed(1).build().unwrap();
        let mut kept = 0;
        let of_game = mistakes(task, |last, values| {
            last.into_iter().for_each(|action| forest.advance(0, action).unwrap());
            kept += forest.root(0).visits();
            let outcome = forest.run(playouts(100), |batch| {
                batch.values[0] = values[batch.positions[0].state];
                Ok(())
            });
            assert!(outcome.is_ok() && forest.memory_bytes() < 1 << 18);
            forest.best_move(0).unwrap()
        });
        assert_sound(&forest);
        assert!(kept as usize > 20 * STEPS);

        let (mut forest, mut states) = (
            Forest::builder([Root::new(&[0.0; 3], 0.0)]).policy(policy).build().unwrap(),
            vec![task],
        );
        let of_model = mistakes(task, |last, values| {
            last.into_iter().for_each(|action| forest.advance(0, action.into()).unwrap());
            let outcome = forest.run(playouts(100), |mut steps| {
                let mut state = states[steps.parents[0]];
                state.play(steps.actions[0] as u8);
                states.resize(steps.states, state);
                states[steps.children[0]] = state;
                Ok(steps.answer(
                    &state.step_rewards(),
                    &[discount],
                    &[0.0; 3],
                    &[values[state.state]],
                )?)
            });
            assert!(outcome.is_ok() && states.len() < 2000);
            forest.decision(0).action.unwrap() as u8
        });
        let name = if policy == policies()[0] { "Gumbel" } else { "PUCT" };
        println!(
            "figure: wrong choices in {STEPS} steps at {discount}, under {name}: {of_game} as a game, {of_model} as a model"
        );
        assert_eq!((of_game, of_model), (0, 0));
    }
}

#[test]
fn so_does_one_search_by_random_playouts() {
    let (task, settings) = (Task::new(1, 0.9), Settings::default().expand_after(1));
    let builder = Search::builder(task).policy(Normalised::new(Uct::default())).settings(settings);
    let mut search = builder.threads(1).seed(1).build().unwrap();
    let wrong = mistakes(task, |last, _| {
        search.advance(last.as_slice()).unwrap();
        search.run(playouts(1500)).unwrap().best_move().unwrap()
    });
    println!("figure: wrong choices in {STEPS} steps at 0.9, by UCT and random playouts: {wrong}");
    assert_eq!(wrong, 0);
}

/// Two players take turns for six moves, each of which gives its mover 1 and the other 10.
#[derive(Clone, Copy, Default)]
struct Gifts<const DECLARED: bool>(u8);

impl<const DECLARED: bool> Game for Gifts<DECLARED> {
    type Move = u8;
    type Rewards = [f32; 2];
    const STEP_REWARDS: bool = DECLARED;

    fn turn(&self) -> Turn {
        if self.0 == 6 { Turn::Over } else { Turn::Player(self.0 % 2) }
    }

    fn legal_moves(&self, each: impl FnMut(u8)) {
        (0..2).for_each(each);
    }

    fn play(&mut self, _: u8) {
        self.0 += 1;
    }

    fn rewards(&self) -> [f32; 2] {
        [64.0, 0.0]
    }

    fn step_rewards(&self) -> [f32; 2] {
        if self.0 % 2 == 1 { [1.0, 10.0] } else { [10.0, 1.0] }
    }

    fn discount(&self) -> f32 {
        0.5
    }
}

#[test]
fn every_node_holds_the_return_from_its_move_on_under_every_scheduler() {
    // For each mover in turn. The first's is 1 + 10/2 + 1/4 + 10/8 + 1/16 + 10/32 + 64/64.
    let returns = [8.875, 7.5625, 11.5, 6.25, 22.0, 1.0];
    assert_eq!(random_playout(&mut Gifts::<true>(0), &mut rng(1))[0], 8.875);
    let builder =
        Search::builder(Gifts::<true>(0)).policy(Normalised::new(Uct::default())).threads(2);
    let mut searches =
        Vec::from_iter(Scheduler::ALL.iter().map(|&own| builder.clone().scheduler(own).build()));
    for search in searches.iter_mut().map(|search| search.as_mut().unwrap()) {
        for first in 0..2 {
            search.run(playouts(20_000)).unwrap();
            let all = counts(search.tree().root());
            assert!(all.keys().any(|path| path.len() > 3));
            for (path, (visits, sum)) in all {
                assert_eq!(
                    sum / f64::from(visits),
                    returns[first + path.len().max(1) - 1],
                    "{path:?}"
                );
            }
            search.advance(&[0]).unwrap();
        }
    }
}

#[test]
fn the_scale_of_the_rewards_does_not_change_the_search() {
    let visits = |scale| {
        let mut task = Task::new(2, 0.9);
        task.scale = scale;
        let builder = Search::builder(task).policy(Normalised::new(Uct::default()));
        let mut search = builder.threads(1).seed(1).build().unwrap();
        search.run(playouts(5000)).unwrap();
        Vec::from_iter(
            counts(search.tree().root()).into_iter().map(|(path, (visits, _))| (path, visits)),
        )
    };
    assert!(
        visits(1.0) == visits(1024.0)
            && visits(1.0) == visits(1.0 / 1024.0)
            && visits(1.0) != visits(-1.0)
    );
}

#[test]
fn what_would_ignore_them_refuses_them() {
    let says = |error: Option<pleach::Error>, words: &str| {
        assert!(error.unwrap().to_string().contains(words), "{words}")
    };
    let task = Task::new(1, 0.9);
    says(Search::builder(task).build().err(), "use a policy that needs none");
    says(Nested::new(task).run(playouts(10)).err(), "only the rewards at the end");
    says(Match::new(task).check().err(), "only the rewards at the end");

    let (pages, random) = (pleach::Pages::new(1 << 16).unwrap(), &mut rng(1));
    let tree =
        pleach::Tree::new(pages, Gifts::<false>(0), Gumbel::default(), Settings::default(), random)
            .unwrap();
    says(
        tree.batch(pleach::Heap::GROWING).gather(random).err().map(Into::into),
        "set STEP_REWARDS",
    );

    let mut forest =
        Forest::builder([task, Task::new(1, 1.5), Task::new(1, f32::NAN)]).build().unwrap();
    forest.limit_all(10);
    let mut resume = || forest.run(pleach::Limits::new(), knows_nothing).err();
    says(resume(), "tree 1: a discount must be -1 to 1, not 1.5");
    says(resume(), "tree 2: a discount must be -1 to 1, not NaN");
    assert!(resume().is_none() && forest.root(0).visits() == 10);
}
