//! A forest chooses the moves that exact solvers do.

use pleach::forest::Root;
use pleach::{Forest, Game, Gumbel, Puct, Rng, StopReason, Turn, random_below};
use pleach_games::hex::Hex;
use pleach_oracles::{Generated, Solver, after_random_moves, legal_moves};

use crate::{assert_sound, knows_nothing, made_up, playouts, policies, rng};

fn assert_best<const PLAYERS: usize>(chance: bool, leaves: usize) {
    let games = (0..60).map(|seed| Generated::<PLAYERS> { seed, width: 4, depth: 3, chance });
    // By default Gumbel trusts a value, and may never try a move that it has ruled out. This network's are worthless.
    for policy in [Gumbel::new(0.0).value_scale(0.01).into(), policies()[1]] {
        let mut forest =
            Forest::builder(games.clone()).policy(policy).leaves(leaves).seed(1).build().unwrap();
        forest.run(playouts(3000), knows_nothing).unwrap();
        assert_sound(&forest);
        let mut regrets = Vec::new();
        for (tree, game) in games.clone().enumerate() {
            let (mut solver, decision) = (Solver::default(), forest.decision(tree));
            assert_eq!(forest.root(tree).visits(), 3000);
            let Turn::Player(mover) = game.turn() else {
                assert!(decision.action.is_none() && decision.value.is_some());
                continue;
            };
            let own = |rewards: [f32; PLAYERS]| rewards[usize::from(mover)];
            regrets.push(
                own(solver.value(&game))
                    - own(solver.after(&game, forest.best_move(tree).unwrap())),
            );
        }
        // With three players, the solver's value depends on how others break their ties.
        let wrong = regrets.iter().filter(|&&regret| regret > 0.05).count();
        assert!(wrong <= if PLAYERS == 2 { 0 } else { 4 }, "{policy:?}: {regrets:?}");
    }
}

#[test]
fn extra_turns_chance_and_three_players_get_the_best_move() {
    assert_best::<2>(false, 1);
    assert_best::<2>(true, 8);
    assert_best::<3>(true, 1);
}

#[test]
fn a_chance_event_at_the_root_is_worth_its_expectation() {
    let games = (0..).map(|seed| Generated::<2> { seed, width: 6, depth: 1, chance: true });
    let games = Vec::from_iter(games.filter(|game| game.turn() == Turn::Chance).take(8));
    let mut forest = Forest::builder(games.clone()).seed(1).build().unwrap();
    forest.run(playouts(20_000), |_| Err("every playout ends the game".into())).unwrap();
    for (tree, game) in games.iter().enumerate() {
        let exact = 2.0 * Solver::default().value(game)[0] - 1.0;
        assert!((forest.decision(tree).value.unwrap() - exact).abs() < 0.02);
    }
}

/// Each root is a bandit, whose steps end the game. So a leaf's value is exact.
#[test]
fn gumbel_is_no_worse_than_its_prior_from_two_playouts_up() {
    const TREES: usize = 2000;
    let random = &mut rng(1);
    for actions in [2, 5, 30] {
        let mut table = |top: u32| {
            Vec::from_iter((0..TREES * actions).map(|_| random_below(top, random) as f32 / 100.0))
        };
        let (values, mut logits) = (table(100), table(300));
        // Half of the priors know something, and the others are misled.
        let leaning = |index: usize| if (index / actions).is_multiple_of(2) { 2.0 } else { -2.0 };
        logits
            .iter_mut()
            .enumerate()
            .for_each(|(index, logit)| *logit += leaning(index) * values[index]);
        let mean_by = |tree: usize, weights: &[f32]| {
            let sum: f32 = weights
                .iter()
                .zip(&values[tree * actions..])
                .map(|(weight, value)| weight * value)
                .sum();
            sum / weights.iter().sum::<f32>()
        };
        let priors = Vec::from_iter(logits.iter().map(|logit| logit.exp()));
        let of_priors = Vec::from_iter(
            priors.chunks(actions).enumerate().map(|(tree, own)| mean_by(tree, own)),
        );

        let search = |count| {
            let roots = logits
                .chunks(actions)
                .zip(&of_priors)
                .map(|(logits, &value)| Root::new(logits, value));
            let mut forest = Forest::builder(roots).seed(7).build().unwrap();
            let outcome = forest.run(playouts(count), |steps| {
                for row in 0..steps.rows() {
                    steps.rewards[row] = values[steps.trees[row] * actions + steps.actions[row]];
                }
                steps.discounts.fill(0.0);
                Ok(())
            });
            outcome.map(|_| forest.decisions()).unwrap()
        };
        let worth = |decisions: &[pleach::forest::Decision]| {
            Vec::from_iter(
                decisions
                    .iter()
                    .enumerate()
                    .map(|(tree, own)| values[tree * actions + own.action.unwrap()]),
            )
        };
        let mean = |all: &[f32]| all.iter().sum::<f32>() / TREES as f32;
        // With no playouts the choice is a draw from the prior, by the same noise.
        let (drawn, mut line) = (worth(&search(0)), format!("prior {:.3}", mean(&of_priors)));
        assert!((mean(&drawn) - mean(&of_priors)).abs() < 0.02);
        for count in [2, 3, 4, 8, 16, 50] {
            let decisions = search(count);
            let chosen = worth(&decisions);
            assert!(chosen.iter().zip(&drawn).all(|(chosen, drawn)| chosen >= drawn));
            assert!(mean(&chosen) > mean(&of_priors) + 0.05);
            let targets =
                decisions.iter().enumerate().map(|(tree, own)| mean_by(tree, &own.weights));
            assert!(mean(&Vec::from_iter(targets)) > mean(&of_priors) + 0.03);
            line += &format!(", {count} playouts {:.3}", mean(&chosen));
        }
        println!("figure: the mean value of Gumbel's choice among {actions} actions: {line}");
    }
}

#[test]
fn with_exact_values_gumbel_wins_more_won_positions_of_hex_than_its_prior() {
    let (random, mut solver) = (&mut rng(1), Solver::default());
    let mover = |board: &Hex| board.to_move() as usize;
    let boards = (0..).map(|_| {
        after_random_moves(Hex::new(4).unwrap(), 7 + random.next_u32() as usize % 3, random)
    });
    let boards = Vec::from_iter(boards.filter(|board| board.winner().is_none()).take(400));
    let won = [0, 2, 4, 16].map(|count| {
        let mut forest = Forest::builder(boards.clone()).threads(1).seed(1).build().unwrap();
        forest.limit_all(count);
        while let Some(batch) = forest.ask().unwrap() {
            let exact =
                batch.positions.iter().map(|board| 2.0 * solver.value(board)[mover(board)] - 1.0);
            batch.values.iter_mut().zip(exact).for_each(|(own, exact)| *own = exact);
            forest.tell().unwrap();
        }
        let kept =
            |(tree, board)| solver.after(board, forest.best_move(tree).unwrap())[mover(board)];
        boards.iter().enumerate().map(kept).sum::<f32>()
    });
    let winnable: f32 = boards.iter().map(|board| solver.value(board)[mover(board)]).sum();
    println!(
        "figure: of {winnable} won positions of Hex 4x4, the prior and Gumbel at 2, 4 and 16 playouts win {won:?}"
    );
    assert!(won[1..].iter().all(|&own| own > 1.3 * won[0]));
}

#[test]
fn a_finished_game_no_playouts_and_a_single_move_each_give_a_result() {
    let start = Hex::new(2).unwrap();
    let after = |moves: &[&str]| {
        let mut board = start;
        moves.iter().for_each(|mv| board.play(mv.parse().unwrap()));
        board
    };
    for policy in policies() {
        let boards = [start, after(&["a1", "b1", "a2"]), after(&["a1", "a2", "b2"])];
        let mut forest = Forest::builder(boards).policy(policy).build().unwrap();
        assert!(forest.decisions().iter().all(|own| own.action.is_none() && own.value.is_none()));
        for count in [0, 5] {
            assert_eq!(forest.run(playouts(count), made_up).unwrap(), StopReason::Playouts);
            assert!(legal_moves(&start).contains(&forest.best_move(0).unwrap()));
            assert_eq!([1, 2].map(|tree| forest.best_move(tree)), [None, "b1".parse().ok()]);
            let sums = forest.decisions().into_iter().map(|own| own.weights.iter().sum::<f32>());
            assert!(sums.zip([1.0, 0.0, 1.0]).all(|(sum, wanted)| (sum - wanted).abs() < 1e-6));
        }
        assert_eq!(forest.totals().playouts, 10);
    }
}

#[test]
fn noise_is_mixed_once_into_the_roots_that_are_given_it() {
    let priors = |forest: &Forest<Hex>, tree| {
        Vec::from_iter(forest.root(tree).children().flat_map(|child| child.prior()))
    };
    let builder =
        Forest::builder([Hex::new(4).unwrap(); 3]).policy(Puct::default()).root_noise(0.3, 0.25);
    let mut forest = builder.seed(1).build().unwrap();
    forest.root_noise(0, 0.3, 0.0).unwrap();
    assert!(forest.root_noise(0, -1.0, 0.5).is_err());
    for moves in [16.0, 15.0] {
        forest.run(playouts(50), knows_nothing).unwrap();
        let [plain, one, other] = [0, 1, 2].map(|tree| priors(&forest, tree));
        assert!(plain.iter().all(|prior| (prior * moves - 1.0).abs() < 1e-6) && one != other);
        assert!(
            one.iter().all(|prior| prior * moves > 0.7499)
                && one.iter().any(|prior| prior * moves > 1.2)
        );
        forest.run(playouts(50), knows_nothing).unwrap();
        assert_eq!(priors(&forest, 1), one);
        (0..3).for_each(|tree| forest.advance(tree, forest.best_move(tree).unwrap()).unwrap());
    }
}

/// The first action is likelier, so it leads each round, but the second is better.
#[test]
fn a_search_that_is_cut_short_chooses_by_value_and_not_by_whose_turn_came() {
    let mut forest =
        Forest::builder([Root::new(&[1.0, 0.0], 0.0)]).policy(Gumbel::new(0.0)).build().unwrap();
    forest.limit(0, 100);
    for _ in 0..7 {
        let mut steps = forest.ask().unwrap().unwrap();
        let reward = if steps.parents[0] == 0 { steps.actions[0] as f32 } else { 0.0 };
        steps.answer(&[reward], &[1.0], &[0.0; 2], &[0.0]).unwrap();
        forest.tell().unwrap();
    }
    let decision = forest.decision(0);
    assert_eq!((decision.visits, decision.action), (vec![4, 3], Some(1)));
}

#[test]
fn gumbel_considers_as_many_moves_as_it_is_told() {
    for (considered, visits) in [(1, &[24][..]), (4, &[9, 9, 3, 3]), (100, &[2; 6])] {
        let policy = Gumbel::default().considered(considered);
        let mut forest = Forest::builder([Hex::new(4).unwrap()]).policy(policy).build().unwrap();
        forest.run(playouts(24), made_up).unwrap();
        let mut found = forest.decision(0).visits;
        found.sort_by(|a, b| b.cmp(a));
        assert_eq!((&found[..visits.len()], found.iter().sum()), (visits, 24));
    }
}
