//! The host's cache of evaluations.

#[path = "../../../host/src/cache/table.rs"]
#[allow(dead_code)]
mod table;

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use table::Table;

use crate::setup::{explore, spawn};
use crate::sync::{AtomicU64, Mutex};

fn of_one_entry() -> Arc<Table> {
    Arc::new(Table::new(vec![Mutex::new(Default::default())]))
}

/// The cache's answer, or else that of `evaluate`, which is stored.
fn ask(table: &Table, key: u64, evaluate: impl FnOnce() -> f32) -> Vec<f32> {
    let mut answer = Vec::new();
    if let Err(ticket) = table.find(key, &mut answer) {
        answer.push(evaluate());
        table.store(ticket, answer.iter().copied());
    }
    answer
}

#[test]
fn no_answer_of_the_old_network_outlives_a_clearing() {
    explore(3, || {
        let (table, network) = (of_one_entry(), Arc::new(AtomicU64::new(0)));
        let (own_table, own_network) = (table.clone(), network.clone());
        let asker = spawn(move || ask(&own_table, 7, || own_network.load(Relaxed) as f32));
        network.store(1, Relaxed);
        table.clear();
        asker.join().unwrap();
        assert_eq!(ask(&table, 7, || 1.0), [1.0], "an old answer was found");
    });
}

#[test]
fn a_key_finds_its_own_answer_or_none() {
    explore(3, || {
        let table = of_one_entry();
        let twice = |table: Arc<Table>, key: u64| {
            for _ in 0..2 {
                assert_eq!(
                    ask(&table, key, || key as f32),
                    [key as f32],
                    "a key found another's answer"
                );
            }
        };
        let own = table.clone();
        let other = spawn(move || twice(own, 1));
        twice(table, 2);
        other.join().unwrap();
    });
}
