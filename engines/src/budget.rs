//! The limits of one move, which may take several searches.

use std::time::Duration;

use pleach::Instant;
use pleach::Limits;

/// Its time runs from `since`, and so includes moving the tree.
#[derive(Clone)]
pub struct Budget {
    pub limits: Limits,
    pub since: Instant,
}

impl Budget {
    pub fn from_now(limits: Limits) -> Budget {
        Budget { limits, since: Instant::now() }
    }

    /// The same limits, with this share of the time that is left.
    pub fn share(&self, share: f32) -> Budget {
        let spared = self.left().unwrap_or_default().mul_f32(1.0 - share);
        let time = self.limits.max_time().map(|time| time.saturating_sub(spared).max(time / 4));
        Budget { limits: time.into_iter().fold(self.limits.clone(), Limits::time), ..*self }
    }

    pub fn left(&self) -> Option<Duration> {
        // However late it is, a move is worth a moment's search.
        let least = |time: Duration| (time / 4).min(Duration::from_millis(2));
        self.limits
            .max_time()
            .map(|time| time.saturating_sub(self.since.elapsed()).max(least(time)))
    }

    /// The limits of a search that starts now.
    pub fn limits_now(&self) -> Limits {
        self.left().into_iter().fold(self.limits.clone(), Limits::time)
    }
}
