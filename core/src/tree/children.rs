//! The slots of one node's children, which are one family, or two if the node began with a [shortlist](super::shortlist).

use core::ops::Range;

#[derive(Clone)]
pub(crate) struct Children {
    pub first: Range<usize>,
    /// The moves that were not on the shortlist, once they have slots.
    pub rest: Range<usize>,
    /// The number of those moves, until then.
    pub missing: usize,
}

impl Children {
    /// One family that has all of its parent's moves.
    #[inline(always)]
    pub fn whole(family: Range<usize>) -> Self {
        Children { first: family, rest: 0..0, missing: 0 }
    }

    #[inline(always)]
    pub fn families(&self) -> [Range<usize>; 2] {
        [self.first.clone(), self.rest.clone()]
    }

    /// The slot of the child with this index.
    #[inline(always)]
    pub fn slot(&self, child: usize) -> usize {
        match child.checked_sub(self.first.len()) {
            Some(later) if !self.rest.is_empty() => self.rest.start + later,
            _ => self.first.start + child,
        }
    }

    /// The children that have these `indices`, of which the last may be past the end.
    #[inline(always)]
    pub fn part(&self, indices: Range<usize>) -> Self {
        let cut = |family: &Range<usize>, before: usize| {
            let slot = |index: usize| (family.start + index.saturating_sub(before)).min(family.end);
            slot(indices.start)..slot(indices.end)
        };
        Children { first: cut(&self.first, 0), rest: cut(&self.rest, self.first.len()), missing: 0 }
    }
}

impl Iterator for Children {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        self.first.next().or_else(|| self.rest.next())
    }

    #[inline(always)]
    fn size_hint(&self) -> (usize, Option<usize>) {
        let len = self.first.len() + self.rest.len();
        (len, Some(len))
    }
}

impl ExactSizeIterator for Children {}
