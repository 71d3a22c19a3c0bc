//! Runs whose evaluator stays on the calling thread.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind};

use pleach::forest::{ForestBuilder, Observations, Root, Steps};
use pleach::{Error, Forest, Limits, StopHandle, StopReason};
use pleach_oracles::Generated;

use crate::{all_counts, assert_sound, made_up, playouts};

type Dice = Generated<3>;

fn dice(depth: u8) -> ForestBuilder<Dice> {
    let games = (0..12).map(|seed| Generated { seed, width: 6, depth, chance: true });
    Forest::builder(games).batch_size(3).seed(1)
}

#[test]
fn any_threads_grow_the_trees_of_a_plain_run_and_only_this_one_evaluates() {
    let mut plain = dice(12).build().unwrap();
    plain.run(playouts(60), made_up).unwrap();
    for threads in [1, 2, 5] {
        let (mut forest, mut seen) = (dice(12).threads(threads).build().unwrap(), Vec::new());
        // A reference to a cell cannot be sent.
        let (here, rows) = (std::thread::current().id(), &Cell::new(0));
        let evaluate = |batch: Observations<'_, Dice>| {
            assert_eq!(std::thread::current().id(), here);
            rows.set(rows.get() + batch.rows() as u64);
            made_up(batch)
        };
        let reason = forest.run_here(playouts(60), evaluate, |done| seen.push(done));
        assert_eq!(reason.unwrap(), StopReason::Playouts);
        assert_eq!((all_counts(&forest), rows.get()), (all_counts(&plain), plain.totals().rows));
        assert!(seen.is_sorted() && (12 * 50..=12 * 60).contains(seen.last().unwrap()));
    }
}

#[test]
fn an_error_a_panic_or_a_stop_loses_no_answer() {
    let mut plain = dice(12).build().unwrap();
    plain.run(playouts(40), made_up).unwrap();
    for (threads, fault) in [1, 4].into_iter().flat_map(|threads| [0, 1, 2].map(|n| (threads, n))) {
        let mut forest = dice(12).threads(threads).build().unwrap();
        let (stop, mut calls, mut rows) = (StopHandle::new(), 0, 0);
        let mut evaluate = |batch: Observations<'_, Dice>| {
            calls += 1;
            match (calls, fault) {
                (20, 0) => return Err("no device".into()),
                (20, 1) => panic!("the network broke"),
                (20, _) => stop.stop(),
                _ => (),
            }
            rows += batch.rows() as u64;
            made_up(batch)
        };
        let limits = playouts(40).stop_handle(stop.clone());
        let outcome =
            catch_unwind(AssertUnwindSafe(|| forest.run_here(limits, &mut evaluate, drop)));
        assert!(matches!(
            (fault, outcome),
            (0, Ok(Err(Error::InBatch { .. }))) | (1, Err(_)) | (2, Ok(Ok(StopReason::Interrupt)))
        ));
        assert_sound(&forest);
        forest.run_here(Limits::new(), evaluate, drop).unwrap();
        assert_eq!(all_counts(&forest), all_counts(&plain));
        assert!(fault == 1 || rows == plain.totals().rows, "an answer was asked for twice");
    }
}

#[test]
fn progress_can_stop_a_run_that_needs_no_evaluator() {
    for threads in [1, 3] {
        let mut forest = dice(1).threads(threads).memory(1 << 20).build().unwrap();
        let stop = StopHandle::new();
        let watch = |done| {
            if done > 100_000 {
                stop.stop();
            }
        };
        let limits = playouts(1 << 30).stop_handle(stop.clone());
        assert_eq!(forest.run_here(limits, made_up, watch).unwrap(), StopReason::Interrupt);
        assert!(forest.totals().rows <= 12 && forest.totals().playouts > 100_000);
    }
}

#[test]
fn a_stop_while_the_trees_move_to_more_memory_loses_nothing() {
    let [mut plain, mut forest] = [(); 2].map(|()| dice(12).build().unwrap());
    for own in [&mut plain, &mut forest] {
        own.run(playouts(2), made_up).unwrap();
    }
    let (stop, before, mut calls) = (StopHandle::new(), all_counts(&forest), 0);
    let watch = |_| {
        calls += 1;
        if calls == 5 {
            stop.stop();
        }
    };
    let limits = playouts(300).stop_handle(stop.clone());
    assert_eq!(forest.run_here(limits, made_up, watch).unwrap(), StopReason::Interrupt);
    assert!(calls < 12 && all_counts(&forest) == before, "it should stop among the 12 trees");
    forest.run(Limits::new(), made_up).unwrap();
    plain.run(playouts(300), made_up).unwrap();
    assert_eq!(all_counts(&forest), all_counts(&plain));
}

#[test]
fn self_play_gives_the_same_games_and_counts_them() {
    let expected = dice(6).self_play(8).unwrap().run(30, made_up).unwrap();
    let (mut play, mut seen) = (dice(6).threads(3).self_play(8).unwrap(), Vec::new());
    play.run_here(30, made_up, |games| seen.push(games)).unwrap();
    assert!(play.take(30) == expected);
    assert!(seen.is_sorted() && seen[0] == 0 && (1..=30).contains(seen.last().unwrap()));
}

#[test]
fn a_model_is_stepped_as_in_a_plain_run() {
    let step = |steps: Steps<'_>| {
        for row in 0..steps.rows() {
            assert!(steps.children[row] < steps.states);
            steps.rewards[row] = ((steps.parents[row] * 7 + steps.actions[row]) % 5) as f32;
            (steps.discounts[row], steps.values[row]) = (0.9, 0.0);
        }
        Ok(())
    };
    let roots = Forest::builder(vec![Root::new(&[0.0; 4], 0.0); 9]).threads(3).seed(1);
    let [mut plain, mut here] = [(); 2].map(|()| roots.build().unwrap());
    plain.run(playouts(50), step).unwrap();
    here.run_here(playouts(50), step, drop).unwrap();
    assert_eq!(all_counts(&here), all_counts(&plain));
}
