//! What the threads of a forest share: the evaluator, and the numbers of the games.

#[path = "../../../host/src/forest/desk.rs"]
mod desk;
#[path = "../../../host/src/forest/ledger.rs"]
mod ledger;
#[path = "../../../host/src/forest/turns.rs"]
mod turns;

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use desk::{Desk, Task};
use ledger::Ledger;
use turns::Turns;

use crate::setup::{explore, spawn};
use crate::sync::AtomicU64;

/// Runs `work` on so many `threads`, and gives each its number.
fn on<S: Send + Sync + 'static>(threads: u64, shared: S, work: fn(&S, u64)) -> Arc<S> {
    let shared = Arc::new(shared);
    let start = |(own, number): (Arc<S>, _)| spawn(move || work(&own, number));
    let others = Vec::from_iter((1..threads).map(|number| start((shared.clone(), number))));
    work(&shared, 0);
    others.into_iter().for_each(|other| other.join().unwrap());
    shared
}

#[test]
fn calls_never_overlap_and_none_follows_a_failure() {
    explore(3, || {
        let shared = on(3, (Turns::new(()), AtomicU64::new(0)), |(turns, calls), _| {
            // The count is a load and a store, which would lose a call that overlapped.
            let call = |_: &mut (), _: &mut ()| {
                let before = calls.load(Relaxed);
                assert!(before < 3, "a call followed a failure");
                calls.store(before + 1, Relaxed);
                if before == 2 { Err(()) } else { Ok(()) }
            };
            while turns.exchange((), call) == Ok(Some(())) {}
        });
        assert_eq!(shared.1.load(Relaxed), 3);
    });
}

#[test]
fn each_batch_is_answered_once_and_comes_back_to_one_thread() {
    explore(2, || {
        let shared = on(3, (Turns::new(()), AtomicU64::new(0)), |(turns, ended), number| {
            let call = |_: &mut (), (_, answers): &mut (u64, u32)| {
                *answers += 1;
                Ok::<(), ()>(())
            };
            let mut batch = (1 << (8 * number), 0);
            while batch.1 < 2 {
                batch = turns.exchange(batch, call).unwrap().unwrap();
            }
            ended.fetch_add(batch.0 * u64::from(batch.1), Relaxed);
        });
        assert_eq!(shared.1.load(Relaxed), 0x02_02_02);
    });
}

/// Each of two batches counts its tasks, and ends when it is filled a second time. Task number `failing` fails. Returns
/// the tasks that the batches had, with a byte for each.
fn at_a_desk(threads: u64, failing: u64) -> u64 {
    let desk = Desk::new([(1, 0), (1 << 8, 0)].into_iter());
    let shared = on(threads, (desk, AtomicU64::new(0), failing), |(desk, all, failing), thread| {
        let perform = |(unit, tasks): &mut (u64, u64), task| {
            assert!(task == Task::Fill || thread == 0, "a helper was made to answer");
            assert!((task == Task::Answer) == (*tasks == 1), "a batch had the wrong task");
            all.fetch_add(*unit, Relaxed);
            *tasks += 1;
            if (*unit, *tasks) == (1, *failing) {
                return Err(());
            }
            Ok([Some(Task::Answer), Some(Task::Fill), None][*tasks as usize - 1])
        };
        desk.seat(thread == 0).work(perform).ok();
    });
    shared.1.load(Relaxed)
}

#[test]
fn only_one_thread_answers_at_a_desk_and_no_batch_is_left() {
    for (threads, preemptions) in [(2, 3), (3, 1)] {
        explore(preemptions, move || {
            assert_eq!(at_a_desk(threads, 0), 0x03_03, "a batch was left")
        });
    }
}

#[test]
fn a_failure_at_a_desk_leaves_no_thread_waiting() {
    for failing in 1..=3 {
        explore(3, move || assert_eq!(at_a_desk(2, failing) & 0xff, failing));
    }
}

#[test]
fn games_are_numbered_once_and_given_out_in_order() {
    explore(3, || {
        let ledger = Ledger::new();
        ledger.set_limit(3);
        let ledger = on(2, ledger, |ledger, _| {
            while let Some(number) = ledger.begin() {
                assert!(ledger.ready() as u64 <= number, "a game was lost or numbered twice");
                ledger.end(number, Some(number));
            }
        });
        assert_eq!(
            [ledger.take(1), ledger.take(9)].concat(),
            [0, 1, 2],
            "a game was lost or numbered twice"
        );
    });
}
