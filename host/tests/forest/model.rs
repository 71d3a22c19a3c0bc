//! States that the trees do not own.

use std::collections::HashSet;

use pleach::forest::{Root, Steps};
use pleach::{Cause, Forest, Limits, random_below};

use crate::{all_counts, assert_sound, playouts, policies, rng};

/// A model whose state is its tree's number and the actions so far. Action 3 ends the game, and no action may come twice in a row.
struct Paths {
    states: Vec<Vec<usize>>,
    stepped: HashSet<Vec<usize>>,
}

impl Paths {
    fn new(trees: usize) -> Paths {
        Paths { states: (0..trees).map(|tree| vec![tree]).collect(), stepped: HashSet::new() }
    }

    fn step(&mut self, steps: Steps<'_>) -> Result<(), Cause> {
        assert!(steps.states >= self.states.len());
        self.states.resize(steps.states, Vec::new());
        for row in 0..steps.rows() {
            let (mut path, action) = (self.states[steps.parents[row]].clone(), steps.actions[row]);
            assert!(
                path[0] == steps.trees[row]
                    && !path[1..].contains(&3)
                    && path[1..].last() != Some(&action)
            );
            path.push(action);
            assert!(self.stepped.insert(path.clone()), "{path:?} was stepped twice");
            let number = path.iter().fold(0.0f32, |all, &own| (3.0 * all + own as f32).sin());
            (steps.rewards[row], steps.discounts[row]) =
                (number, if action == 3 { 0.0 } else { -0.9 });
            if action != 3 {
                (steps.values[row], steps.legal[4 * row + action]) = (number / 2.0, false);
            }
            assert!(steps.children[row] != steps.trees[row], "that number is for a restart");
            self.states[steps.children[row]] = path;
        }
        Ok(())
    }
}

fn roots(trees: usize) -> impl Iterator<Item = Root> {
    (0..trees).map(|_| Root::new(&[0.0; 4], 0.0))
}

#[test]
fn each_edge_is_stepped_once_and_numbers_are_used_again() {
    for (policy, leaves) in
        policies().into_iter().zip([1, 4]).chain(policies().into_iter().zip([4, 1]))
    {
        let walk = |threads| {
            let builder = Forest::builder(roots(5)).policy(policy).leaves(leaves).batch_size(8);
            let (mut forest, mut model) =
                (builder.threads(threads).seed(1).build().unwrap(), Paths::new(5));
            let (random, mut paths) = (&mut rng(1), model.states.clone());
            for step in 0..60 {
                // After a short search, the next action may never have been taken.
                forest.run(playouts([30, 0, 1][step % 3]), |steps| model.step(steps)).unwrap();
                assert!(
                    (0..5)
                        .all(|tree| model.states[forest.root_state(tree).unwrap()] == paths[tree])
                );
                let mut other = |path: &Vec<usize>| {
                    (path[path.len() - 1] + 1 + random_below(2, random) as usize) % 3
                };
                let actions = Vec::from_iter(paths.iter().map(|path| Some(other(path))));
                paths.iter_mut().zip(&actions).for_each(|(path, &action)| path.extend(action));
                forest.advance_all(&actions).unwrap();
            }
            assert_sound(&forest);
            assert!(
                model.stepped.len() > 4 * forest.states(),
                "{} {}",
                model.stepped.len(),
                forest.states()
            );
            (all_counts(&forest), model.states)
        };
        assert!(walk(1) == walk(3));
    }
}

#[test]
fn a_root_may_be_unknown_ended_or_new() {
    let (mut forest, mut model) = (Forest::builder(roots(2)).build().unwrap(), Paths::new(2));
    forest.advance_all(&[Some(3), Some(1)]).unwrap();
    assert_eq!(forest.root_state(1), None);
    assert!(
        forest
            .advance(1, 0)
            .unwrap_err()
            .to_string()
            .starts_with("tree 1: the step to its root has not been")
    );
    forest.run(playouts(20), |steps| model.step(steps)).unwrap();
    assert_eq!([0, 1].map(|tree| forest.root(tree).visits()), [0, 20]);
    assert_eq!(forest.decision(0).action, None);
    for (tree, action) in [(0, 0), (1, 1), (1, 4)] {
        assert_eq!(
            forest.advance(tree, action).unwrap_err().to_string(),
            format!("tree {tree}: that move is not legal at its root")
        );
    }

    forest
        .restart(0, Root::new(&[0.0, 9.0, 0.0, 0.0], 0.25).legal(&[true, false, false, false]))
        .unwrap();
    let decision = forest.decision(0);
    assert_eq!(
        (forest.root_state(0), decision.action, decision.value),
        (Some(0), Some(0), Some(0.25))
    );
}

#[test]
fn a_bad_step_names_its_tree_and_only_it_is_asked_again() {
    type Spoil = fn(&mut Steps<'_>);
    let faults: [(Spoil, _); 6] = [
        (|steps| steps.rewards[1] = f32::NAN, "a reward is NaN"),
        (|steps| steps.discounts[1] = 1.01, "a discount must be -1 to 1, not 1.01"),
        (|steps| steps.discounts[1] = f32::NAN, "a discount is NaN"),
        (|steps| steps.values[1] = 2e30, "a value must be"),
        (|steps| steps.logits[4] = f32::NAN, "the logit of a legal action is NaN"),
        (|steps| steps.legal[4..8].fill(false), "a state has no legal action"),
    ];
    for (spoil, words) in faults {
        let mut forest = Forest::builder(roots(3)).build().unwrap();
        forest.limit_all(1);
        let mut steps = forest.ask().unwrap().unwrap();
        let wrong = steps.answer(&[0.0; 3], &[1.0; 3], &[0.0; 3], &[0.0; 3]).unwrap_err();
        assert_eq!(wrong.to_string(), "tree 0: logits has 3 numbers, but must have 3 by 4");
        steps.answer(&[0.0; 3], &[1.0; 3], &[0.0; 12], &[0.0; 3]).unwrap();
        spoil(&mut steps);
        let asked = (steps.actions[1], steps.children[1]);
        let message = forest.tell().unwrap_err().to_string();
        assert!(message.starts_with(&format!("tree 1: {words}")), "{message}");
        assert_sound(&forest);
        let steps = forest.ask().unwrap().unwrap();
        assert_eq!((steps.trees, (steps.actions[0], steps.children[0])), (&[1][..], asked));
    }
}

#[test]
fn a_bad_root_is_refused_and_changes_nothing() {
    let mut forest = Forest::builder(roots(2)).build().unwrap();
    for (root, words) in [
        (Root::new(&[0.0; 5], 0.0), "it has 5 actions, but the forest has 4 actions"),
        (Root::new(&[0.0; 4], f32::NAN), "a value is NaN"),
        (Root::new(&[f32::NAN; 4], 0.0), "the logit of a legal action"),
        (Root::new(&[0.0; 4], 0.0).legal(&[false; 4]), "a state has no legal action"),
        (Root::new(&[0.0; 4], 0.0).legal(&[true]), "legal has 1 numbers"),
    ] {
        let built = Forest::builder(roots(1).chain([root.clone()])).build().err();
        for error in [built, forest.restart(1, root).err()] {
            assert!(error.unwrap().to_string().starts_with(&format!("tree 1: {words}")), "{words}");
        }
    }
    assert_eq!(forest.root(1).children().len(), 4);
    for actions in [0, 65_536] {
        assert!(
            Forest::builder([Root::new(&vec![0.0; actions], 0.0)])
                .build()
                .unwrap_err()
                .to_string()
                .contains("1 to 65535")
        );
    }
}

#[test]
fn a_single_line_needs_no_stack_and_its_kept_tree_stays_bounded() {
    let work = || {
        let mut forest = Forest::builder([Root::new(&[0.0], 0.0)]).build().unwrap();
        let one_each = |mut steps: Steps<'_>| Ok(steps.answer(&[1.0], &[1.0], &[0.0], &[0.0])?);
        forest.limit(0, 2000);
        forest.run(Limits::new(), one_each).unwrap();
        assert_eq!(forest.decision(0).action_values, [2001.0 / 2.0]);

        forest.restart(0, Root::new(&[0.0], 0.0)).unwrap();
        for _ in 0..300 {
            forest.run(playouts(10), one_each).unwrap();
            forest.advance(0, 0).unwrap();
            assert!(forest.memory_bytes() <= 48 * 16 * 11);
        }
        assert_sound(&forest);
    };
    std::thread::Builder::new().stack_size(1 << 17).spawn(work).unwrap().join().unwrap();
}
