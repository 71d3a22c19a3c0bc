//! Numbering the games of self-play as they begin, and giving them out in that order, however they end.
//!
//! The loom models compile this file with loom's locks, so it uses nothing else of the crate.

use std::collections::VecDeque;

use crate::sync::Mutex;

pub struct Ledger<T>(Mutex<Games<T>>);

struct Games<T> {
    /// The first game that has not ended, and how many may begin.
    first: u64,
    limit: u64,
    /// Those that have begun, from that one on. Each is `None` while it goes on, and `Some(None)` if it was dropped.
    begun: VecDeque<Option<Option<T>>>,
    /// The earlier ones that are yet to be given out.
    ready: VecDeque<T>,
}

impl<T> Ledger<T> {
    pub fn new() -> Self {
        Ledger(Mutex::new(Games {
            first: 0,
            limit: u64::MAX,
            begun: VecDeque::new(),
            ready: VecDeque::new(),
        }))
    }

    pub fn set_limit(&self, games: u64) {
        self.0.lock().limit = games;
    }

    /// The number of a new game, if another may begin.
    pub fn begin(&self) -> Option<u64> {
        let mut games = self.0.lock();
        let number =
            Some(games.first + games.begun.len() as u64).filter(|&next| next < games.limit)?;
        games.begun.push_back(None);
        Some(number)
    }

    /// Ends a game, or drops it.
    pub fn end(&self, number: u64, game: Option<T>) {
        let games = &mut *self.0.lock();
        games.begun[(number - games.first) as usize] = Some(game);
        while let Some(ended) = games.begun.pop_front_if(|game| game.is_some()) {
            games.ready.extend(ended.flatten());
            games.first += 1;
        }
    }

    /// How many of the next games have all ended.
    pub fn ready(&self) -> usize {
        self.0.lock().ready.len()
    }

    /// Up to `count` of the next games, as far as they have all ended.
    pub fn take(&self, count: usize) -> Vec<T> {
        let ready = &mut self.0.lock().ready;
        ready.drain(..count.min(ready.len())).collect()
    }
}
