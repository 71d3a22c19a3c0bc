//! The host's conveyor. Loom itself fails a schedule in which every thread waits.

use std::sync::Arc;

use loom::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::conveyor::Conveyor;
use crate::setup::explore;

/// Carries `items` through, of which `failing` fails at that stage. Returns how many were finished,
/// and how many threads failed.
fn carry(
    threads: usize,
    tokens: usize,
    items: usize,
    failing: Option<(usize, usize)>,
) -> [usize; 2] {
    let shared =
        Arc::new((Conveyor::new(vec![0; tokens]), AtomicUsize::new(0), AtomicUsize::new(0)));
    let work = move |(conveyor, begun, ended): &(Conveyor<usize>, AtomicUsize, AtomicUsize)| {
        let check = |stage, item| if failing == Some((stage, item)) { Err(()) } else { Ok(()) };
        // The counts are loads and stores, which lose updates unless their stage is serial.
        conveyor.carry(
            &mut (),
            |(), item| {
                *item = begun.load(Relaxed);
                assert!(*item < ended.load(Relaxed) + tokens, "more items than tokens");
                // An item that fails here has not entered, so another thread may meet it too.
                check(0, *item)?;
                begun.store(items.min(*item + 1), Relaxed);
                Ok(*item < items)
            },
            |(), item| check(1, *item),
            |(), item| {
                assert_eq!(ended.load(Relaxed), *item, "an item came out of turn");
                check(2, *item).map(|()| ended.store(*item + 1, Relaxed))
            },
        )
    };
    let spawn = |shared: Arc<_>| loom::thread::spawn(move || work(&shared));
    let others: Vec<_> = (1..threads).map(|_| spawn(shared.clone())).collect();
    let outcomes =
        [work(&shared)].into_iter().chain(others.into_iter().map(|other| other.join().unwrap()));
    let failures = outcomes.filter(Result::is_err).count();
    [shared.2.load(Relaxed), failures]
}

#[test]
fn every_item_leaves_in_order() {
    for (threads, tokens, items, preemptions) in [(2, 1, 2, 3), (2, 2, 4, 3), (3, 2, 3, 2)] {
        explore(preemptions, move || assert_eq!(carry(threads, tokens, items, None), [items, 0]));
    }
}

#[test]
fn a_failure_at_any_stage_leaves_no_thread_waiting() {
    for stage in 0..3 {
        explore(3, move || {
            let [finished, failures] = carry(2, 2, 4, Some((stage, 1)));
            assert!(finished == 1 && (failures == 1 || stage == 0 && failures == 2));
        });
    }
}
