//! Facts of the machine that seldom change, and take longer to read than a small search does.

use std::sync::Mutex;
use std::time::Duration;

use crate::platform::Instant;

/// How long a reading is trusted.
const LIFE: Duration = Duration::from_secs(1);

pub(crate) struct Recent(Mutex<Option<(Instant, u64)>>);

impl Recent {
    pub const fn new() -> Self {
        Recent(Mutex::new(None))
    }

    /// The last reading if it is recent, and otherwise a new one. It never waits for another thread.
    pub fn get(&self, read: fn() -> u64) -> u64 {
        let Ok(mut last) = self.0.try_lock() else { return read() };
        let recent = last.filter(|(when, _)| when.elapsed() < LIFE);
        last.insert(recent.unwrap_or_else(|| (Instant::now(), read()))).1
    }
}
