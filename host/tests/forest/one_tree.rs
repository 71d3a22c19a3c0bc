//! Gumbel and normalised values in a `Search`.

use pleach::{
    Forest, Game, Gumbel, Limits, Normalised, Observe, Policy, Scheduler, Search, Settings, Turn,
    Uct,
};
use pleach_oracles::{Generated, Solver, counts};

use crate::{made_up, numbers_of, playouts};

fn game(seed: u64) -> Generated<2> {
    Generated { seed, width: 6, depth: 5, chance: false }
}

#[test]
fn a_search_in_batches_reports_what_a_forest_decides() {
    for game in (0..20).map(game) {
        let builder = Search::builder(game).policy(Gumbel::new(0.0).of_actions(6)).threads(1);
        let search = builder.build_with_batches(1, |requests| {
            let position = *requests[0].position();
            let (numbers, Turn::Player(mover)) =
                (Vec::from_iter(numbers_of(&position).take(7)), position.turn())
            else {
                panic!()
            };
            let mut rewards = [0.5 + numbers[0] / 2.0, 0.5 - numbers[0] / 2.0];
            rewards.rotate_left(mover.into());
            requests[0].answer(rewards, |mv| numbers[1 + usize::from(mv)].exp());
            Ok(())
        });
        // So few that each gets one move. Later, a search gathers its next leaf before the last is answered.
        let report = search.unwrap().run(playouts(3)).unwrap();
        let mut forest = Forest::builder([game]).policy(Gumbel::new(0.0)).build().unwrap();
        forest.run(playouts(3), made_up).unwrap();
        let decision = forest.decision(0);
        assert_eq!(report.best_move(), forest.best_move(0));
        for row in report.moves {
            assert_eq!(row.visits, decision.visits[game.action(row.mv)].into());
            assert!((row.weight as f32 - decision.weights[game.action(row.mv)]).abs() < 1e-5);
        }
    }
}

#[test]
fn gumbel_finds_the_best_move_by_playouts_on_any_threads() {
    for (seed, threads) in (0..12).zip([1, 2, 5].into_iter().cycle()) {
        // A thread that is descheduled as it expands a node would leave that a leaf for most of a short search.
        let depth = if threads == 1 { 2 } else { 1 };
        let (game, mut solver) = (Generated { depth, ..game(seed) }, Solver::default());
        let builder = Search::builder(game).policy(Gumbel::new(0.0).value_scale(0.01));
        let mut search = builder.threads(threads).seed(1).build().unwrap();
        let report = search.run(playouts(20_001)).unwrap();
        assert_eq!((report.playouts, search.tree().check()), (20_001, Ok(())));
        assert_eq!(solver.after(&game, report.best_move().unwrap()), solver.value(&game));
        assert!((report.moves.iter().map(|row| row.weight).sum::<f64>() - 1.0).abs() < 1e-9);
        assert!(search.tree().root().variance().is_none());
    }
}

#[test]
fn gumbel_refuses_what_it_cannot_count() {
    let builder = Search::builder(game(1)).policy(Gumbel::default()).threads(2);
    let error = builder.clone().build().unwrap().run(Limits::new()).unwrap_err();
    assert!(error.to_string().contains("give a playout limit"));
    for scheduler in [Scheduler::Root, Scheduler::Leaf, Scheduler::Block] {
        assert!(
            builder
                .clone()
                .scheduler(scheduler)
                .build()
                .err()
                .unwrap()
                .to_string()
                .contains("one tree")
        );
    }
}

#[test]
fn a_policy_that_has_seen_the_whole_range_searches_as_the_plain_one_does() {
    fn tree<P: Policy>(policy: P) -> pleach_oracles::Counts {
        let (pages, rng) = (pleach::Pages::new(1 << 20).unwrap(), &mut crate::rng(1));
        let mut tree = pleach::Tree::new(pages, game(3), policy, Settings::default(), rng).unwrap();
        tree.limit_playouts(30_000);
        tree.batch(pleach::Heap::GROWING).search(&mut pleach::Playouts, rng, || None).unwrap();
        counts(tree.root())
    }
    let plain = tree(Uct::default());
    assert!(tree(Normalised::new(Uct::default()).seen(0.0, 1.0)) == plain);
    assert!(tree(Normalised::new(Uct::default()).seen(0.0, 2.0)) != plain);
}
