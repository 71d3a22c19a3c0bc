//! Numbering the games of self-play as they begin, and giving them out in that order, however they end.
//!
//! The loom models compile this file with loom's locks, so it uses nothing else of the crate.

use std::collections::VecDeque;

use crate::sync::Mutex;

pub struct Ledger<T>(Mutex<Games<T>>);

struct Games<T> {
    /// How many have been given out, and how many may begin.
    taken: u64,
    limit: u64,
    /// The others that have begun, in order. Those that go on are `None`.
    begun: VecDeque<Option<T>>,
    /// How many of those have ended with none before them that goes on.
    ready: usize,
}

impl<T> Ledger<T> {
    pub fn new() -> Self {
        Ledger(Mutex::new(Games { taken: 0, limit: u64::MAX, begun: VecDeque::new(), ready: 0 }))
    }

    pub fn set_limit(&self, games: u64) {
        self.0.lock().limit = games;
    }

    /// The number of a new game, if another may begin.
    pub fn begin(&self) -> Option<u64> {
        let mut games = self.0.lock();
        let number =
            Some(games.taken + games.begun.len() as u64).filter(|&next| next < games.limit)?;
        games.begun.push_back(None);
        Some(number)
    }

    pub fn end(&self, number: u64, game: T) {
        let games = &mut *self.0.lock();
        games.begun[(number - games.taken) as usize] = Some(game);
        while let Some(Some(_)) = games.begun.get(games.ready) {
            games.ready += 1;
        }
    }

    /// Whether the next `count` games have all ended.
    pub fn has(&self, count: usize) -> bool {
        self.0.lock().ready >= count
    }

    /// Up to `count` of the next games, as far as they have all ended.
    pub fn take(&self, count: usize) -> Vec<T> {
        let games = &mut *self.0.lock();
        let count = count.min(games.ready);
        (games.taken, games.ready) = (games.taken + count as u64, games.ready - count);
        games.begun.drain(..count).flatten().collect()
    }
}
