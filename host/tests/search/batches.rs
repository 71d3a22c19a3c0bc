//! Searches with a batch evaluator.

use std::collections::HashSet;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc;
use std::time::Duration;

use pleach::{
    Builder, Error, Game, Limits, Proof, Puct, Rave, Request, Scheduler, Search, Settings,
    StopHandle, StopReason, TreeError, Turn, Uct,
};
use pleach_games::go::{Go, Move};
use pleach_games::hex::Hex;
use pleach_games::othello::Othello;
use pleach_oracles::{Counts, Traced, counts, legal_moves, made_up_priors, rng};

fn builder<G: Game>(game: G) -> Builder<G, Puct> {
    Search::builder(game).policy(Puct::default()).threads(3).memory(64 << 20).seed(1)
}

fn hex(size: usize) -> Builder<Hex, Puct> {
    builder(Hex::new(size).unwrap())
}

fn playouts(count: u64) -> Limits {
    Limits::new().playouts(count)
}

fn draws(requests: &mut [Request<Hex>]) -> Result<(), pleach::Cause> {
    requests.iter_mut().for_each(|request| request.answer([0.5; 2], |_| 1.0));
    Ok(())
}

type Answered<G> = Vec<(Traced<G>, [f32; 2])>;

/// A search whose evaluator gives random wins, and reports each batch with its answers.
fn logged<G: Game<Move: Send, Rewards = [f32; 2]> + Send + Sync + 'static>(
    builder: Builder<Traced<G>, Puct>,
    falloff: f32,
) -> (Search<Traced<G>, Puct>, mpsc::Receiver<Answered<G>>) {
    let ((calls, log), mut random) = (mpsc::channel(), rng(1));
    let search = builder.build_with_batches(256, move |requests| {
        for request in &mut *requests {
            let black = pleach::random_below(2, &mut random) as f32;
            request.answer(
                [black, 1.0 - black],
                made_up_priors(request.moves().len(), falloff, &mut random),
            );
        }
        Ok(calls.send(
            requests.iter().map(|asked| (asked.position().clone(), asked.rewards())).collect(),
        )?)
    });
    (search.unwrap(), log)
}

#[test]
fn no_node_is_sent_twice_and_each_holds_exactly_the_answers() {
    for (size, falloff) in [(11, 1.0), (11, 0.1), (5, 0.1)] {
        let start = Traced::new(Hex::new(size).unwrap());
        let (mut search, log) = logged(builder(start.clone()), falloff);
        assert_eq!(search.run(playouts(6001)).unwrap().playouts, 6001);
        let root = log.recv().unwrap();
        assert!(root.len() == 1 && root[0].0.path().is_empty());
        let (mut expected, mut sent) = (Counts::new(), HashSet::new());
        for (leaf, rewards) in log.try_iter().flatten() {
            assert!(sent.insert(leaf.path().to_vec()), "{:?} was sent twice", leaf.path());
            leaf.add_to(&mut expected, &rewards);
        }
        // A finished game is not sent: it has rewards of its own.
        let (found, mut finished) = (counts(search.tree().root()), 0);
        for (path, &(visits, _)) in &found {
            let mut end = start.clone();
            path.iter().for_each(|&code| end.play(pleach::Move::decode(code)));
            if end.turn() == Turn::Over {
                (0..visits).for_each(|_| end.add_to(&mut expected, &end.rewards()));
                finished += visits;
            }
        }
        assert!(found == expected && (finished > 0 || size > 5), "{size} {falloff} {finished}");
        assert_eq!(search.tree().check(), Ok(()));
    }
}

#[test]
fn batches_are_nine_tenths_full_once_the_tree_has_10000_visits() {
    for (falloff, threads) in [(1.0, 1), (0.5, 3), (0.1, 1), (0.1, 4)] {
        let (mut search, log) =
            logged(builder(Traced::new(Othello::new())).threads(threads), falloff);
        search.run(playouts(10_000)).unwrap();
        log.try_iter().for_each(drop);
        // The last batches of a run are cut short by its limit.
        search.run(playouts(40 * 256)).unwrap();
        let sizes: Vec<_> = log.try_iter().map(|batch| batch.len()).take(20).collect();
        assert!(sizes.iter().all(|&size| size <= 256));
        assert!(10 * sizes.iter().sum::<usize>() >= 9 * 256 * sizes.len(), "{falloff} {sizes:?}");
    }
}

#[test]
fn a_full_tree_goes_on_with_distinct_leaves_whether_or_not_it_is_pruned() {
    for prune in [false, true] {
        let builder = builder(Traced::new(Hex::new(9).unwrap())).memory(200_000).prune(prune);
        let (mut search, log) = logged(builder, 0.5);
        let report = search.run(playouts(5000)).unwrap();
        assert_eq!((report.playouts, report.pool_full, report.prunings > 0), (5000, true, prune));
        for batch in log.try_iter() {
            assert_eq!(
                batch.iter().map(|(leaf, _)| leaf.path()).collect::<HashSet<_>>().len(),
                batch.len()
            );
        }
        assert_eq!(search.tree().check(), Ok(()));
    }
}

#[test]
fn a_failure_or_a_panic_comes_back_and_the_search_can_go_on() {
    for (panics, failing_call) in [(false, 1), (false, 2), (false, 40), (true, 40)] {
        let ((sizes, log), mut calls) = (mpsc::channel(), 0);
        let search = hex(11).build_with_batches(32, move |requests| {
            calls += 1;
            draws(requests)?;
            if calls == failing_call {
                assert!(!panics, "the network is on fire");
                return Err(std::fmt::Error.into());
            }
            Ok(sizes.send(requests.len() as u32)?)
        });
        let mut search = search.unwrap();
        match catch_unwind(AssertUnwindSafe(|| search.run(playouts(9000)))) {
            Ok(Err(Error::Evaluator(cause))) => assert!(cause.is::<std::fmt::Error>()),
            other => assert!(panics && other.is_err()),
        }
        // The first call was for the root's priors.
        let answered: u32 = log.try_iter().skip(1).sum();
        assert_eq!((search.tree().root().visits(), search.tree().check()), (answered, Ok(())));
        assert_eq!(search.run(playouts(500)).unwrap().playouts, 500);
    }
}

#[test]
fn zero_nan_and_infinite_priors_or_values_give_a_legal_move_or_an_error() {
    let (start, infinite) = (Hex::new(4).unwrap(), f32::INFINITY);
    let odd = [0.0, f32::from_bits(1), f32::MAX, -1.0, infinite, -infinite, f32::NAN];
    for (number, good_calls) in
        odd.into_iter().flat_map(|number| [0, 1, 30].map(|calls| (number, calls)))
    {
        for place in ["every prior", "one prior", "value"] {
            let mut calls = 0;
            let search = hex(4).build_with_batches(8, move |requests| {
                calls += 1;
                for request in requests {
                    let at = |here: bool| if here && calls > good_calls { number } else { 0.5 };
                    let first = request.moves()[0];
                    let prior =
                        |mv| at(place == "every prior" || place == "one prior" && mv == first);
                    request.answer([at(place == "value"), 0.5], prior);
                }
                Ok(())
            });
            let mut search = search.unwrap();
            let refused =
                if place == "value" { number.is_nan() } else { !(0.0..infinite).contains(&number) };
            match search.run(playouts(600)) {
                Ok(report) => {
                    assert!(!refused && legal_moves(&start).contains(&report.best_move().unwrap()));
                    assert!((0.0..=1.0).contains(&report.value.unwrap()));
                }
                Err(error) => {
                    let named = if place == "value" { "a reward" } else { "a prior must be" };
                    assert!(
                        refused && error.to_string().contains(named),
                        "{place} {number}: {error}"
                    );
                }
            }
            assert_eq!(search.tree().check(), Ok(()));
            assert!(
                search
                    .walk()
                    .min_visits(0)
                    .skip(1)
                    .all(|node| (0.0..=1.0).contains(&node.prior.unwrap()))
            );
        }
    }
    let unanswered = hex(4).build_with_batches(8, |_| Ok(())).unwrap().run(playouts(9));
    assert!(matches!(unanswered, Err(Error::Tree(TreeError::RewardNotANumber))));
}

#[test]
fn visits_follow_the_priors_where_values_are_equal_and_a_kept_root_is_not_sent_again() {
    let (calls, log) = mpsc::channel();
    // Go's tree holds a draw exactly, where Hex's would round it to a win or a loss.
    let search = builder(Go::new(9).unwrap()).threads(1).build_with_batches(1, move |requests| {
        let first = requests[0].moves()[0];
        requests[0].answer([0.5; 2], |mv| if mv == first { 81.0 } else { 1.0 });
        Ok(calls.send(())?)
    });
    let mut search = search.unwrap();
    for (mv, root_calls) in [(Move::at(0, 0), 1), (Move::at(1, 0), 0)] {
        let report = search.run(playouts(400)).unwrap();
        // Its prior is a half, and it gets each round of visits before the others do.
        let share = report.moves[0].visits as f32 / search.tree().root().visits() as f32;
        assert!(report.best_move() == Some(mv) && (0.49..0.62).contains(&share), "{share}");
        assert_eq!(log.try_iter().count(), 400 + root_calls);
        search.advance(&[mv]).unwrap();
    }
}

#[test]
fn one_thread_repeats_and_a_policy_without_priors_grows_its_tree_too() {
    let tree = || {
        let mut search =
            hex(5).policy(Uct::default()).threads(1).build_with_batches(64, draws).unwrap();
        assert!(search.run(playouts(3000)).unwrap().max_depth >= 3);
        counts(search.tree().root())
    };
    assert!(tree() == tree());
}

#[test]
fn a_run_ends_on_time_on_a_stop_and_on_a_proof() {
    let mut search = hex(11).build_with_batches(16, draws).unwrap();
    let timed = search.run(Limits::new().time(Duration::from_millis(20))).unwrap();
    let stop = StopHandle::new();
    let limits = Limits::new().stop_handle(stop.clone());
    let stopped =
        search.run_with_progress(limits, Duration::from_millis(5), |_| stop.stop()).unwrap();
    assert_eq!(
        [timed.stopped_by, stopped.stopped_by],
        [StopReason::Time, StopReason::Interrupt].map(Some)
    );
    assert_eq!(search.tree().check(), Ok(()));

    let search = hex(3).settings(Settings::default().solver(true)).build_with_batches(16, draws);
    let report = search.unwrap().run(Limits::new()).unwrap();
    assert_eq!((report.stopped_by, report.proof), (Some(StopReason::Solved), Some(Proof::Win)));
}

#[test]
fn what_cannot_serve_batches_is_refused_when_the_search_is_built() {
    let errors = [
        (hex(5).build_with_batches(0, draws).err(), "1 to 65535, not 0"),
        (hex(5).build_with_batches(65_536, draws).err(), "1 to 65535, not 65536"),
        (hex(5).scheduler(Scheduler::Root).build_with_batches(8, draws).err(), "tree scheduler"),
        (hex(5).policy(Rave::default()).build_with_batches(8, draws).err(), "RAVE"),
        (
            hex(5)
                .settings(Settings::default().virtual_loss(false))
                .build_with_batches(8, draws)
                .err(),
            "virtual loss",
        ),
    ];
    for (error, words) in errors {
        assert!(error.unwrap().to_string().contains(words), "{words}");
    }
}
