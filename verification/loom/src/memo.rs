//! The games' tables of what is settled.

#[path = "../../../games/src/hex/learned/ledger.rs"]
mod ledger;
#[path = "../../../games/src/memo.rs"]
#[allow(dead_code)]
mod table;

use std::sync::Arc;

use ledger::Ledger;
use pleach_core::AtomicU64;
use table::{Finding, Memo};

use crate::setup::{explore, spawn};

/// Both threads take the same free entry of the one bucket.
#[test]
fn a_question_finds_its_own_answer_or_none() {
    explore(2, || {
        let words = Arc::new([(); 4].map(|()| AtomicU64::new(0)));
        let settle = |words: &[AtomicU64; 4], key: u64, answer: bool| {
            Memo(words).note(key, Finding::of(answer), 1);
            assert_ne!(Memo(words).answer(key), Some(!answer), "a question found another's answer");
        };
        let own = words.clone();
        let other = spawn(move || settle(&own, 1 << 8, true));
        settle(&words, 2 << 8, false);
        other.join().unwrap();
        let found = [1 << 8, 2 << 8].map(|key| Memo(&*words).answer(key));
        assert!(
            matches!(found, [Some(true), Some(false) | None] | [None, Some(false)]),
            "{found:?}"
        );
    });
}

/// Both threads write the one entry, of the same position.
#[test]
fn an_entry_of_a_ledger_is_found_whole_or_not_at_all() {
    explore(2, || {
        let words = Arc::new([(); 5].map(|()| AtomicU64::new(0)));
        let entries = [(true, [u128::MAX; 2]), (false, [1 << 64 | 1; 2])];
        let own = words.clone();
        let other = spawn(move || Ledger(&*own).note(1, entries[0].0, entries[0].1));
        Ledger(&*words).note(1, entries[1].0, entries[1].1);
        let found = Ledger(&*words).find(1);
        assert!(found.is_none_or(|found| entries.contains(&found)), "an entry is torn");
        other.join().unwrap();
        assert_eq!(Ledger(&*words).find(2), None, "a position found another's entry");
    });
}
