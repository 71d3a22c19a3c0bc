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

/// Runs `work` on two threads.
fn twice<S: Send + Sync + 'static>(shared: S, work: fn(&S)) -> Arc<S> {
    let shared = Arc::new(shared);
    let own = shared.clone();
    let other = spawn(move || work(&own));
    work(&shared);
    other.join().unwrap();
    shared
}

#[test]
fn calls_never_overlap_and_none_follows_a_failure() {
    explore(3, || {
        let shared = twice((Turns::new(()), AtomicU64::new(0)), |(turns, calls)| {
            // The count is a load and a store, which would lose a call that overlapped.
            let call = |_: &mut ()| {
                let before = calls.load(Relaxed);
                assert!(before < 3, "a call followed a failure");
                calls.store(before + 1, Relaxed);
                if before == 2 { Err(()) } else { Ok(()) }
            };
            while turns.take(call) == Ok(true) {}
        });
        assert_eq!(shared.1.load(Relaxed), 3);
    });
}

#[test]
fn games_are_numbered_once_and_given_out_in_order() {
    explore(3, || {
        let ledger = Ledger::new();
        ledger.set_limit(3);
        let ledger = twice(ledger, |ledger| {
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
