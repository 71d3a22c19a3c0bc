//! The count of playouts that a tree has promised, against its limit.
//!
//! Visits are claimed here before they are added to any node, and no node has more than the root.
//! So the one count meets a playout limit exactly and keeps N from carrying into W.

use crate::stop::StopReason;
use crate::sync::{AtomicU32, Ordering, OwnLine};

pub(crate) struct Budget {
    claimed: OwnLine<AtomicU32>,
    limit: u32,
    /// Why the limit is where it is.
    reason: StopReason,
}

impl Budget {
    /// A budget of which `claimed` is spent, with up to `more` playouts left below `ceiling`.
    pub fn new(claimed: u32, more: u64, ceiling: u32) -> Self {
        let (limit, reason) = if more <= u64::from(ceiling - claimed) {
            (claimed + more as u32, StopReason::Playouts)
        } else {
            (ceiling, StopReason::VisitLimit)
        };
        Budget { claimed: OwnLine(AtomicU32::new(claimed)), limit, reason }
    }

    #[inline]
    pub fn claimed(&self) -> u32 {
        self.claimed.0.load(Ordering::Relaxed)
    }

    pub fn exhausted(&self) -> Option<StopReason> {
        (self.claimed() == self.limit).then_some(self.reason)
    }

    /// Claims `grant(claimed so far, left)` playouts, which must be no more than are left.
    #[inline(always)]
    pub fn claim(&self, grant: impl Fn(u32, u32) -> u32) -> Result<u32, StopReason> {
        let grant = |claimed: u32| grant(claimed, self.limit - claimed);
        let update = |claimed| (claimed < self.limit).then(|| claimed + grant(claimed));
        // Acquire: partner of the Release in `refund`.
        let before = self.claimed.0.fetch_update(Ordering::Acquire, Ordering::Relaxed, update);
        before.map(grant).map_err(|_| self.reason)
    }

    /// Counts one more playout, in a tree that no other thread can reach.
    #[cfg(feature = "std")]
    #[inline(always)]
    pub fn count_alone(&self) {
        self.claimed.0.store(self.claimed() + 1, Ordering::Relaxed);
    }

    /// Gives back playouts whose visits have been taken out of the nodes.
    pub fn refund(&self, playouts: u32) {
        // Release: partner of the Acquire in `claim`. Whoever claims these playouts again must add
        // its visits after ours are gone, or a node near the ceiling would hold both and carry.
        self.claimed.0.fetch_sub(playouts, Ordering::Release);
    }
}
