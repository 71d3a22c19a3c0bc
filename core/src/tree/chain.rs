//! The children of a node that can get more, as with [hidden information or sampled moves](Families).
//!
//! A family cannot grow. So each has a spare child, which is no move, and whose own children are more moves of the same node:
//!
//! ```text
//! node -> [ a  b  MORE ]
//!                  '--> [ c  d  e  MORE ]
//! ```
//!
//! A spare child is claimed and expanded as any node is, and counts the playouts that pass through it. So keeping, pruning and
//! checking need not know of it. No move gets two children, since only the end of a chain is claimed, by a thread that has read all the rest.

use core::ops::Range;

use super::expand::{Claim, check_moves};
use super::link::Link;
use super::pool::Pool;
use super::{Columns, Settings, TreeError};
use crate::game::{Families, Game};
use crate::sync::Ordering;

/// Refuses what a tree of chains cannot do.
pub(super) fn check<G: Game>(columns: Columns, settings: Settings) -> Result<(), TreeError> {
    let reads_more = columns.amaf || columns.minimax || columns.squares || columns.estimates;
    Err(TreeError::Mismatch(if settings.solver {
        "the solver cannot prove anything with hidden information or sampled moves"
    } else if G::STEP_REWARDS && (reads_more || !columns.moments) {
        "this search sums rewards along the way, which have no known range: use Uct or Puct inside Normalised"
    } else if columns.shortlist > 0 {
        "with hidden information or sampled moves, there can be no shortlist"
    } else if reads_more {
        "with hidden information, the policy can read only visits, means and priors: use Uct or Puct"
    } else {
        return Ok(());
    }))
}

impl Pool<'_> {
    /// The spare child among `children`. The root of a dealt game has none, since its moves are the same in every deal.
    #[inline]
    pub fn spare(&self, children: Range<usize>) -> Option<usize> {
        children.rev().find(|&child| self.codes.code(self.links, child) == Families::MORE)
    }

    /// The families of `node`, in the order that they were made.
    #[inline]
    pub fn chain(&self, node: usize) -> impl Iterator<Item = Range<usize>> {
        let next = |family: &Range<usize>| Some(self.link(self.spare(family.clone())?).children());
        core::iter::successors(Some(self.link(node).children()), next)
    }

    /// Gives the `end` of a chain, whose link was just `seen`, children with these `codes` and a spare one. Returns
    /// their slots: none if another thread is there first, or the pool is full.
    #[cold]
    pub fn lengthen<G: Game>(
        &self,
        end: usize,
        seen: Link,
        codes: &[u64],
    ) -> Result<Range<usize>, TreeError> {
        let count = check_moves::<G::Move>(codes.len() + 1, 0)?;
        let claim = (!self.cursor.is_full()).then(|| Claim::new(self, end, seen)).flatten();
        let Some(mut claim) = claim else { return Ok(0..0) };
        let Some(slots) = self.allocate(count) else { return Ok(0..0) };
        self.clear(slots.clone());
        self.offers::<G>().clear(slots.clone());
        for (word, &code) in
            self.codes.0[slots.clone()].iter().zip(codes.iter().chain([&Families::MORE]))
        {
            word.store(code, Ordering::Relaxed);
        }
        claim.give(slots.clone());
        Ok(slots)
    }
}
