//! What ranks share, and how often.

use std::time::Duration;

use crate::TreeError;

/// How the ranks of a job work together.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sharing {
    /// `None` if they only sum their results.
    pub(crate) period: Option<Duration>,
    pub(crate) depth: u32,
    pub(crate) fraction: f64,
}

impl Sharing {
    /// Each rank searches alone, and the moves at the root are summed at the end.
    pub const REDUCE: Sharing = Sharing { period: None, depth: 1, fraction: 1.0 };

    /// Each `period`, a millisecond or more, every rank adds to its trees what the others have gained
    /// at the moves of the root, and at the nodes in the top 3 levels that hold at least 5% of the playouts,
    /// with their siblings.
    pub const fn every(period: Duration) -> Sharing {
        Sharing { period: Some(period), depth: 3, fraction: 0.05 }
    }

    /// The levels below the root that are shared: at least 1.
    #[must_use]
    pub const fn depth(mut self, levels: u32) -> Sharing {
        self.depth = levels;
        self
    }

    /// The least share of the root's playouts that a shared node has: 0 to 1. It is enough to have
    /// that either of the rank's own playouts, or of all that its tree holds. Near 0, a deep tree has
    /// so many such nodes that merging them overruns a time limit.
    #[must_use]
    pub const fn fraction(mut self, fraction: f64) -> Sharing {
        self.fraction = fraction;
        self
    }

    /// Checks the values.
    #[doc(hidden)]
    pub fn check(self) -> Result<(), TreeError> {
        let seconds = self.period.map_or(1.0, |period| period.as_secs_f64());
        TreeError::require(seconds >= 1e-3, "the share period", "at least 0.001 s", seconds)?;
        TreeError::require(self.depth > 0, "the share depth", "at least 1", self.depth)?;
        let fits = (0.0..=1.0).contains(&self.fraction);
        TreeError::require(fits, "the share fraction", "0 to 1", self.fraction)
    }
}
