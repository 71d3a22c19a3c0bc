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

    /// The command line's default period. Ranks are worth less with few exchanges in a move, and each costs some playouts.
    pub const USUAL_PERIOD: Duration = Duration::from_millis(20);

    /// Each `period`, a millisecond or more, every rank adds to its trees what the others have gained at the moves of the root, and at
    /// the moves of each node that has at least 0.5% of the job's playouts.
    ///
    /// So that they do not all search the same lines, each rank but rank 0 also raises the means of the moves that it has searched most,
    /// by a few standard errors, unless the policy has [raw rewards](crate::Policy::MOMENTS). That stays in its
    /// [trees](crate::Search::trees), and is not in its reports' moves. Those are then [ranked](crate::Builder::final_move) by a lower bound.
    pub const fn every(period: Duration) -> Sharing {
        Sharing { period: Some(period), depth: 1000, fraction: 0.005 }
    }

    /// The levels below the root that are shared: at least 1, and 1,000 by default. More than 1,023 count as that many.
    #[must_use]
    pub const fn depth(mut self, levels: u32) -> Sharing {
        self.depth = levels;
        self
    }

    /// The least share of the job's playouts that a node has, for its moves to be shared: 0 to 1. Near 0, a deep tree has
    /// so many such nodes that merging them overruns a time limit.
    #[must_use]
    pub const fn fraction(mut self, fraction: f64) -> Sharing {
        self.fraction = fraction;
        self
    }

    pub(crate) fn levels(self) -> u64 {
        u64::from(self.depth).min(super::path::MOST_LEVELS)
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
