//! A cache's entries, and the count of its clearings.
//!
//! An answer may be on its way while the cache is cleared, and must not be found afterwards. So each entry bears the
//! era in which its question was asked, and clearing only begins a new era.
//!
//! The loom models compile this file with loom's locks and atomics, so it uses nothing else of the crate.

use std::sync::atomic::Ordering;

use crate::sync::{AtomicU64, Mutex};

#[derive(Default)]
pub struct Entry {
    ticket: Ticket,
    answer: Vec<f32>,
}

/// A question that is yet to be answered.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Ticket {
    key: u64,
    /// From 1, so that a new entry matches none.
    era: u64,
}

pub struct Table {
    entries: Vec<Mutex<Entry>>,
    era: AtomicU64,
}

impl Table {
    /// There is at least one entry.
    pub fn new(entries: Vec<Mutex<Entry>>) -> Self {
        Table { entries, era: AtomicU64::new(1) }
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn clear(&self) {
        // Release: partner of the Acquire in `find`. Whoever asks in the new era sees the new network.
        self.era.fetch_add(1, Ordering::Release);
    }

    /// Appends the answer for a well-mixed `key` to `answers`, or gives the ticket with which to store it.
    #[inline]
    pub fn find(&self, key: u64, answers: &mut Vec<f32>) -> Result<(), Ticket> {
        // Acquire: partner of the Release in `clear`.
        let ticket = Ticket { key, era: self.era.load(Ordering::Acquire) };
        let entry = self.entry(key).lock();
        if entry.ticket != ticket {
            return Err(ticket);
        }
        answers.extend_from_slice(&entry.answer);
        Ok(())
    }

    /// Stores an `answer`, in place of whatever had its entry.
    #[inline]
    pub fn store(&self, ticket: Ticket, answer: impl Iterator<Item = f32>) {
        let mut entry = self.entry(ticket.key).lock();
        entry.ticket = ticket;
        entry.answer.clear();
        entry.answer.reserve_exact(answer.size_hint().0);
        entry.answer.extend(answer);
    }

    #[inline]
    fn entry(&self, key: u64) -> &Mutex<Entry> {
        &self.entries[((u128::from(key) * self.entries.len() as u128) >> 64) as usize]
    }
}
