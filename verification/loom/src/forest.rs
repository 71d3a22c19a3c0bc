//! What the threads of a forest share: the evaluator, and the numbers of the games.

#[path = "../../../host/src/forest/ledger.rs"]
mod ledger;
#[path = "../../../host/src/forest/turns.rs"]
mod turns;

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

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

#[test]
fn games_are_numbered_once_and_given_out_in_order() {
    explore(3, || {
        let ledger = Ledger::new();
        ledger.set_limit(3);
        let ledger = on(2, ledger, |ledger, _| {
            while let Some(number) = ledger.begin() {
                assert!(!ledger.has(number as usize + 1), "a game was lost or numbered twice");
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
