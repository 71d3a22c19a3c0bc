//! How many playouts found a move legal, in a game that is [dealt](Families::Dealt) anew for each.
//!
//! A policy is told this in place of the parent's visits. Otherwise a move that is seldom legal would be tried whenever it is. After
//! Peter Cowling, Edward Powley and Daniel Whitehouse, *Information Set Monte Carlo Tree Search*.
//!
//! The counts only guide choices, so those of a packet that is cancelled stay. The root's children have none, since they are always legal.

use core::ops::Range;

use super::Gains;
use crate::game::{Families, Game};
use crate::sync::{AtomicU64, Ordering};

#[derive(Clone, Copy)]
pub(crate) struct Offers<'t>(&'t [AtomicU64]);

impl<'t> Offers<'t> {
    /// How many columns they take.
    #[inline(always)]
    pub const fn columns<G: Game>() -> usize {
        matches!(G::FAMILIES, Families::Dealt) as usize
    }

    /// They come just before the gains, among `all` the columns, which have so many `slots`.
    #[inline(always)]
    pub fn among<G: Game>(all: &'t [AtomicU64], slots: usize) -> Self {
        let end = all.len() - Gains::columns::<G>() * slots;
        Offers(&all[end - Offers::columns::<G>() * slots..end])
    }

    /// Does nothing if the column is absent.
    #[inline]
    pub fn clear(self, slots: Range<usize>) {
        let words = self.0.get(slots).unwrap_or_default();
        words.iter().for_each(|word| word.store(0, Ordering::Relaxed));
    }

    /// Counts so many more `playouts`, and returns the new count.
    #[inline(always)]
    pub fn add(self, slot: usize, playouts: u32) -> u32 {
        let count =
            self.0[slot].fetch_add(playouts.into(), Ordering::Relaxed) + u64::from(playouts);
        count.try_into().unwrap_or(u32::MAX)
    }
}
