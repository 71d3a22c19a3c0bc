//! Remembering what an evaluator has said.

mod requests;
mod table;

use std::fmt;
use std::sync::Arc;

pub(crate) use requests::with_cache;
pub(crate) use table::Ticket;
use table::{Entry, Table};

use crate::sync::Mutex;
use crate::{Error, Pages, TreeError, Turn};

/// A bounded store of a network's answers, by each position's [key](crate::Game::cache_key) and its legal moves. The key
/// need not say who is to move, if the network sees all as the mover does.
///
/// Give it to a [forest](crate::forest::ForestBuilder::cache), or to a [search in batches](crate::Builder::cache).
/// Clones share one store, so keep one, and [clear](Cache::clear) it when the network changes. Searches that share it
/// must have the same game and the same network.
///
/// A position has one place in it, and replaces whatever was there. It takes 48 bytes, and 4 more for each value and
/// each legal move.
#[derive(Clone)]
pub struct Cache(Arc<Table>);

/// Who stores an answer. Their answers differ in form, so their keys must differ too.
#[derive(Clone, Copy)]
pub(crate) enum Asker {
    Forest,
    /// Its rewards are by player, so they depend on who is to move.
    Search(Turn),
}

impl Cache {
    pub(crate) const NO_KEY: Error = Error::Unsuited("a cache needs a game that gives a cache_key");

    /// A cache of so many `positions`, at least 1.
    pub fn new(positions: usize) -> Result<Cache, Error> {
        TreeError::require(positions > 0, "the positions of a cache", "1 or more", 0)?;
        let bytes = (positions as u64).saturating_mul(size_of::<Mutex<Entry>>() as u64);
        Pages::check(bytes)?;
        let mut entries = Vec::new();
        let refused = |cause| Error::Allocation { bytes, cause: std::io::Error::other(cause) };
        entries.try_reserve_exact(positions).map_err(refused)?;
        entries.resize_with(positions, Mutex::default);
        Ok(Cache(Arc::new(Table::new(entries))))
    }

    /// Forgets every answer, even those that are still on their way. It takes no time, and any thread may call it
    /// during a run. Trees keep the answers that they hold.
    pub fn clear(&self) {
        self.0.clear();
    }

    /// The most positions that it holds.
    pub fn capacity(&self) -> usize {
        self.0.len()
    }

    /// Appends the answer for a position with this `key` and the moves with these `codes` to `answers`, or gives the
    /// ticket with which to store it.
    #[inline]
    pub(crate) fn find(
        &self,
        (asker, key): (Asker, u64),
        codes: impl Iterator<Item = u64>,
        answers: &mut Vec<f32>,
    ) -> Result<(), Ticket> {
        // Each step can be undone, so positions that differ in only their key never meet.
        let mix =
            |hash: u64, word: u64| (hash ^ word ^ hash >> 29).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let asker = match asker {
            Asker::Search(Turn::Player(mover)) => 1 + u64::from(mover),
            _ => 0,
        };
        let start = [key, 0, asker, 0].into_iter().fold(0, mix);
        self.0.find(mix(codes.fold(start, mix), 0), answers)
    }

    #[inline]
    pub(crate) fn store(&self, ticket: Ticket, values: &[f32], priors: impl Iterator<Item = f32>) {
        self.0.store(ticket, values.iter().copied().chain(priors));
    }
}

impl fmt::Debug for Cache {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Cache").field("capacity", &self.capacity()).finish()
    }
}
