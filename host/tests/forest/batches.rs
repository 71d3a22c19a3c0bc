//! What is in a forest's batches, and how full they are.

use std::time::Duration;

use pleach::forest::Totals;
use pleach::{Forest, Game, Limits, Observe, StopReason, Turn, random_below};
use pleach_games::hex::Hex;
use pleach_games::othello::Othello;
use pleach_oracles::after_random_moves;

use crate::{all_counts, assert_sound, knows_nothing, made_up, playouts, policies, rng};

fn fullness(Totals { rows, batches, .. }: Totals) -> f64 {
    rows as f64 / (256 * batches) as f64
}

#[test]
#[ignore = "long: verification/run long"]
fn batches_of_a_thousand_games_are_full() {
    let random = &mut rng(1);
    let games =
        Vec::from_iter((0..1024).map(|_| {
            after_random_moves(Othello::new(), random_below(40, random) as usize, random)
        }));
    for (policy, name) in policies().into_iter().zip(["Gumbel", "PUCT"]) {
        let builder = Forest::builder(games.clone()).policy(policy).threads(2).seed(1);
        let full = [32, 200, 800].map(|count| {
            let mut forest = builder.build().unwrap();
            forest.run(playouts(count), made_up).unwrap();
            assert_eq!(forest.totals().playouts, 1024 * count);
            fullness(forest.totals())
        });
        let mut play = builder.self_play(8).unwrap();
        play.run(1100, made_up).unwrap();
        let playing = fullness(play.totals());
        println!(
            "figure: under {name}, batches are {full:.3?} full at 32, 200 and 800 playouts, and {playing:.3} in self-play"
        );
        assert!(full.iter().chain([&playing]).all(|&full| full >= 0.95));
    }
}

#[test]
fn each_row_shows_its_own_position() {
    let mut forest =
        Forest::builder([Hex::new(3).unwrap(); 9]).batch_size(8).leaves(3).build().unwrap();
    forest.limit_all(60);
    while let Some(batch) = forest.ask().unwrap() {
        assert!((1..=8).contains(&batch.rows()));
        assert!(
            batch.logits.iter().all(|&logit| logit == 0.0)
                && batch.values.iter().all(|value| value.is_nan())
        );
        for (row, position) in batch.positions.iter().enumerate() {
            let mut planes = [0.0; 27];
            position.observe(&mut planes);
            assert!(position.turn() != Turn::Over && batch.planes[27 * row..][..27] == planes);
            assert!(
                (0..10)
                    .all(|action| batch.legal[10 * row + action]
                        == position.move_of(action).is_some())
            );
        }
        // Those of illegal actions are not read.
        batch
            .logits
            .iter_mut()
            .zip(batch.legal)
            .for_each(|(logit, &legal)| *logit = if legal { 3.0 } else { f32::NAN });
        batch.values.fill(0.5);
        forest.tell().unwrap();
    }
    assert_sound(&forest);
    assert!(forest.decisions().iter().all(|decision| decision.visits.iter().sum::<u32>() == 60));
}

#[test]
fn one_tree_fills_batches_with_several_leaves_for_either_player() {
    for (policy, moves) in
        policies().into_iter().zip([0, 1]).chain(policies().into_iter().zip([1, 0]))
    {
        let board = after_random_moves(Hex::new(7).unwrap(), moves, &mut rng(1));
        let mut forest = Forest::builder([board]).policy(policy).leaves(16).build().unwrap();
        forest.run(playouts(800), knows_nothing).unwrap();
        let totals = forest.totals();
        assert!(totals.rows == 801 && totals.batches < 80, "{totals:?}");
        assert_sound(&forest);
    }
}

#[test]
fn each_tree_has_its_own_limit_and_the_callers_loop_gives_the_same_trees() {
    let builder = Forest::builder([Hex::new(5).unwrap(); 20]).threads(3).batch_size(4).seed(1);
    let [mut handed, mut driven] = [(); 2].map(|()| builder.build().unwrap());
    for forest in [&mut handed, &mut driven] {
        (1..20).for_each(|tree| forest.limit(tree, 3 * tree as u64));
    }
    handed.run(Limits::new(), made_up).unwrap();
    assert!(driven.is_searching(5) && !driven.is_searching(0) && driven.tell().is_err());
    // A batch that is not told comes again.
    while let Some(untold) = driven.ask().unwrap().map(|batch| batch.positions.to_vec()) {
        let batch = driven.ask().unwrap().unwrap();
        assert_eq!(batch.positions, untold);
        made_up(batch).unwrap();
        driven.tell().unwrap();
    }
    assert!(
        (0..20)
            .all(|tree| driven.root(tree).visits() as usize == 3 * tree
                && !driven.is_searching(tree))
    );
    assert_eq!(all_counts(&handed), all_counts(&driven));
}

#[test]
fn an_answer_is_ignored_once_its_tree_has_moved() {
    let mut forest = Forest::builder([Hex::new(4).unwrap(); 4]).build().unwrap();
    forest.run(playouts(30), made_up).unwrap();
    let best = forest.best_move(1).unwrap();
    forest.limit_all(1);
    made_up(forest.ask().unwrap().unwrap()).unwrap();
    forest.restart(0, Hex::new(4).unwrap()).unwrap();
    forest.advance(1, best).unwrap();
    assert!(forest.advance(2, "swap".parse().unwrap()).is_err());
    let kept = forest.root(1).visits();
    forest.tell().unwrap();
    assert_eq!([0, 1, 2, 3].map(|tree| forest.root(tree).visits()), [0, kept, 31, 31]);
    assert!(kept > 0 && forest.ask().unwrap().is_none());
    assert_sound(&forest);
}

#[test]
fn a_time_limit_leaves_the_trees_in_step() {
    let mut forest =
        Forest::builder([Hex::new(9).unwrap(); 40]).threads(1).batch_size(8).build().unwrap();
    let limits = Limits::new().time(Duration::from_millis(20));
    assert!(
        forest
            .run(limits.clone(), made_up)
            .unwrap_err()
            .to_string()
            .contains("a limit of playouts")
    );
    assert_eq!(forest.run(limits.playouts(u64::MAX), made_up).unwrap(), StopReason::Time);
    let visits = (0..40).map(|tree| forest.root(tree).visits());
    assert!(visits.clone().max().unwrap() - visits.min().unwrap() <= 1);
}

/// Large trees descend side by side. Near the end of a game many descents need no evaluator, and those trees get ahead.
#[test]
fn trees_that_share_batches_grow_as_each_would_alone() {
    let rng = &mut rng(2);
    let starts =
        Vec::from_iter((20..56).map(|moves| after_random_moves(Othello::new(), moves, rng)));
    for (policy, leaves) in policies().into_iter().flat_map(|policy| [(policy, 1), (policy, 3)]) {
        let grown = |starts: &[Othello]| {
            let builder = Forest::builder(starts.to_vec()).policy(policy).threads(1);
            let mut forest = builder.leaves(leaves).batch_size(23).build().unwrap();
            forest.run(playouts(250), made_up).unwrap();
            all_counts(&forest)
        };
        assert_eq!(grown(&starts), Vec::from_iter(starts.chunks(1).flat_map(grown)));
    }
}
